"""A verdict as the cards and the terminal show it, and the parts of it that events and campaigns share."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from thermoscore.catalog.added_models import PERSISTENCE
from thermoscore.results.event import Result
from thermoscore.results.scores import Answer
from thermoscore.verdict import leads
from thermoscore.verdict.advantages import forecast_sees_observations
from thermoscore.verdict.answers import answer_from
from thermoscore.verdict.evidence import (
    aside_words,
    gap_sentences,
    joined,
    lead_sentence,
    loss_text,
    scale_sentence,
    worst_sentence,
)
from thermoscore.verdict.questions import AT_THE_PEAK, FOR_AN_ORBIT, MAIN_QUESTIONS, QUESTIONS, Question

WITHOUT_OBSERVATIONS = "Models that see no recent observations"
WITH_OBSERVATIONS = "Methods that see recent observations, ranked apart"
NONE_RANKED = "No model is ranked: none has enough of the samples."
_NO_ORBIT_ANSWER = (
    "There is no answer for an orbit. It takes two days of densities with their heights, as samples along the orbit or "
    "as orbit means, and a model that has 80% of the event's samples."
)
_UPDATED_ON_THE_WAY = (
    "A method that is updated by observations also sees those within the 24 h, so its along-track error is not that of "
    "a forecast. For those, use 'thermoscore forecast'."
)
_OLDER_PEAKS = (
    "An earlier release scored the peak, and could take its height and its time from different maxima. Score the storm "
    "again before you rely on it."
)

# Returns what to say of an answer's best model before its loss, and what to say after its rivals.
Detail = Callable[[Question, Answer], tuple[str, str]]


@dataclass(frozen=True)
class Finding:
    """A question's title, the closest model, a few words beside its name, and the evidence in a few sentences."""

    question: str
    answer: str
    aside: str
    evidence: str

    @property
    def line(self) -> str:
        """The question and its answer, without the evidence."""
        if self.aside:
            return f"{self.question}: {self.answer} ({self.aside})"
        return f"{self.question}: {self.answer}"


@dataclass(frozen=True)
class FindingGroup:
    """The findings among models that are ranked together. A verdict's only group has no title."""

    title: str
    findings: list[Finding]


@dataclass(frozen=True)
class Findings:
    """A verdict in words.

    Attributes:
        groups: The findings, one for each question that has an answer.
        before: What must be known first, such as a missing peak.
        after: How far the verdict holds.
        kind: The kind of block that it is in a report.
    """

    groups: list[FindingGroup]
    before: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)
    kind: str = "findings"


def main_groups(answers: dict[str, Answer], with_observations: dict[str, Answer], detail: Detail) -> list[FindingGroup]:
    """Put the answers to the main questions into words, with the methods that see recent observations apart."""
    groups = []
    for title, by_question in ((WITHOUT_OBSERVATIONS, answers), (WITH_OBSERVATIONS, with_observations)):
        findings = []
        for question in MAIN_QUESTIONS:
            if answer := by_question.get(question.key):
                findings.append(_finding(question, answer, *detail(question, answer)))
        if findings:
            groups.append(FindingGroup(title if with_observations else "", findings))
    return groups


def lead_groups(answers: dict[str, Answer], results: list[Result]) -> list[FindingGroup]:
    """Put into words the answers at the leads that are shown for these results."""
    findings = []
    for key in leads.shown(results):
        if key not in answers:
            continue
        question = QUESTIONS[key]
        answer = answers[key]
        closing = joined(_best_of_other_kind(question, answer), leads.detail(results, key, answer.best))
        finding = _finding(question, _among_own_kind(answer), opening="", closing=closing)
        findings.append(replace(finding, aside=aside_words(answer)))
    return [FindingGroup("", findings)] if findings else []


def _finding(question: Question, answer: Answer, opening: str, closing: str) -> Finding:
    sentences = [opening, gap_sentences(question, answer), worst_sentence(answer), lead_sentence(answer)]
    sentences += [closing, scale_sentence(answer)]
    return Finding(question=question.title, answer=answer.best, aside=aside_words(answer), evidence=joined(*sentences))


def _among_own_kind(answer: Answer) -> Answer:
    """Keep the forecasts that, like the best one, do or do not start from observations."""
    kind = forecast_sees_observations(answer.best)
    losses = {model: loss for model, loss in answer.losses.items() if forecast_sees_observations(model) == kind}
    # Persistence has a sentence of its own.
    if PERSISTENCE not in (answer.best, *answer.equal):
        losses.pop(PERSISTENCE, None)
    equal = [model for model in answer.equal if model in losses]
    gaps = {model: gap for model, gap in answer.gaps.items() if model in losses}
    return replace(answer, losses=losses, equal=equal, gaps=gaps)


def _best_of_other_kind(question: Question, answer: Answer) -> str:
    """Name the closest of the forecasts that `_among_own_kind` leaves out."""
    kind = forecast_sees_observations(answer.best)
    losses = {model: loss for model, loss in answer.losses.items() if forecast_sees_observations(model) != kind}
    if not losses:
        return ""
    best = answer_from(losses).best
    if best == PERSISTENCE:
        return ""
    others = "models that see no observations" if kind else "forecasts that start from observations"
    return f"Of the {others}, {best} is closest, with {loss_text(question.metric, losses[best])}."


def orbit_remarks(answers: dict[str, Answer], with_observations: dict[str, Answer]) -> list[str]:
    """Say what the orbit's question needs if it alone has no answer, or what it means for methods that see the data."""
    if FOR_AN_ORBIT.key in with_observations:
        return [_UPDATED_ON_THE_WAY]
    if answers and FOR_AN_ORBIT.key not in answers:
        return [_NO_ORBIT_ANSWER]
    return []


def older_peaks_remark(results: list[Result]) -> list[str]:
    """Warn if the answer for the peak rests on a result of release 0.1 or 0.2, which stored no `sample_times`."""
    parts = [part for result in results for part in result.satellites]
    if any(AT_THE_PEAK.key in part.answers and part.sample_times is None for part in parts):
        return [_OLDER_PEAKS]
    return []


def has_rivals(*answer_sets: dict[str, Answer]) -> bool:
    """Tell whether any answer compares two models."""
    return any(len(answer.losses) > 1 for answers in answer_sets for answer in answers.values())
