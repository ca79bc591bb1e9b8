"""The verdict of a satellite, an event or a campaign in plain words, for the cards and the terminal."""

from dataclasses import dataclass, field

from thermoscore.catalog import configs
from thermoscore.core.numbers import level_words, peak_words
from thermoscore.core.wording import counted, listed
from thermoscore.results.campaign import Board
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer
from thermoscore.scoring.protocols import FORECAST, HINDCAST
from thermoscore.verdict.campaign import boards_over_all_cases
from thermoscore.verdict.evidence import (
    confidence_sentences,
    forecast_sentences,
    gap_sentences,
    joined,
    scale_sentence,
    short_answer,
)
from thermoscore.verdict.gains import blend_gain, gain_sentences
from thermoscore.verdict.questions import (
    AS_IT_IS,
    AT_THE_PEAK,
    LEAD_QUESTIONS,
    MAIN_QUESTIONS,
    ONCE_CALIBRATED,
    Question,
)

# A verdict by lead shows these, and the longest lead that the data reach.
_SHOWN_LEADS = ("lead_3h", "lead_24h")

_ONE_EVENT = "One short event does not rank models: another may reverse this. Score a suite of events to settle it."
_FEW_EVENTS = "Fewer than four events do not rank models."
_OTHER_TIMES = "Each lead has its own valid times: a long one can reach past a storm, and then looks easy."
_CONFIDENCE = (
    "A model is ruled out if another beats it by over 5%, at 95% confidence for all comparisons together. Gaps under "
    "5% are practically equal."
)


@dataclass(frozen=True)
class Finding:
    """A question's title, its answer in a few words, and the evidence in a few sentences."""

    question: str
    answer: str
    evidence: str


@dataclass(frozen=True)
class Findings:
    """A verdict in words.

    Attributes:
        findings: One for each question that has an answer.
        before: What must be known first, such as a missing peak.
        after: How far the verdict holds.
        kind: The kind of block that it is in a report.
    """

    findings: list[Finding]
    before: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)
    kind: str = "findings"


def of_satellite(part: SatelliteResult, with_reach: bool = True, by_lead: bool = False) -> Findings:
    """Put one satellite's verdict into words.

    Args:
        part: The satellite's result, with its answers.
        with_reach: Whether to say how far the verdict holds.
        by_lead: Whether to answer for a forecast's leads, in place of the main questions.
    """
    shown = _shown(part.answers, by_lead)
    findings = []
    for question, answer in shown.items():
        findings.append(_finding(question, answer, _satellite_detail(part, question, answer)))
    after = []
    if not by_lead:
        after += _seasonal_errors(part)
    if with_reach or not findings:
        after += _reach(shown, by_lead, without_confidence=_ONE_EVENT)
    return Findings(findings=findings, before=part.caveats + gain_sentences(part), after=after)


def of_event(result: Result, by_lead: bool = False) -> Findings:
    """Put into words the verdict of an event's only satellite, or else the one over all of them."""
    if len(result.satellites) == 1:
        return of_satellite(result.satellites[0], by_lead=by_lead)
    shown = _shown(result.answers, by_lead)
    findings = []
    for question, answer in shown.items():
        findings.append(_finding(question, answer, _dissenting_satellites(result, question, answer.best)))
    caveats = []
    for part in result.satellites:
        caveats += [f"{configs.satellite_title(part.satellite)}: {caveat}" for caveat in part.caveats]
    averaged = f"These are means over the {len(result.satellites)} series below."
    reach = _reach(shown, by_lead, without_confidence=_ONE_EVENT)
    return Findings(findings=findings, before=caveats, after=[joined(averaged, *reach)])


def of_campaign(answers: dict[str, Answer], boards: list[Board], by_lead: bool = False) -> Findings:
    """Put the verdict over a campaign's events into words. The first board is the headline."""
    shown = _shown(answers, by_lead)
    findings = []
    for question, answer in shown.items():
        findings.append(_finding(question, answer, _campaign_detail(boards, question, answer)))
    before = []
    if ONCE_CALIBRATED in shown and (gain := blend_gain(shown[ONCE_CALIBRATED].losses)):
        before.append(f"Each event was left out of its own fit. {gain}")
    return Findings(findings=findings, before=before, after=_reach(shown, by_lead, without_confidence=_FEW_EVENTS))


def _shown(answers: dict[str, Answer], by_lead: bool) -> dict[Question, Answer]:
    """Choose the answers to show: those to the main questions, or else those at up to three leads."""
    if by_lead:
        leads = [question for question in LEAD_QUESTIONS if question.key in answers]
        questions = [question for question in leads if question.key in _SHOWN_LEADS or question == leads[-1]]
    else:
        questions = [question for question in MAIN_QUESTIONS if question.key in answers]
    return {question: answers[question.key] for question in questions}


def _finding(question: Question, answer: Answer, detail: str) -> Finding:
    """Put one answer into words. `detail` says more of its best model, and may be empty."""
    sentences = [gap_sentences(question, answer), confidence_sentences(answer), detail]
    if question == AS_IT_IS:
        sentences.append(scale_sentence(answer))
    return Finding(question=question.title, answer=short_answer(answer), evidence=joined(*sentences))


def _reach(shown: dict[Question, Answer], by_lead: bool, without_confidence: str) -> list[str]:
    """Say how far the answers hold. `without_confidence` is what to say if none has a confidence set."""
    if not shown:
        return ["No model is ranked: none has enough of the samples."]
    if all(len(answer.losses) == 1 for answer in shown.values()):
        return []
    has_confidence_set = any(answer.contenders for answer in shown.values())
    reach = _CONFIDENCE if has_confidence_set else without_confidence
    if by_lead:
        return [joined(reach, _OTHER_TIMES)]
    return [reach]


def _satellite_detail(part: SatelliteResult, question: Question, answer: Answer) -> str:
    """Say how the best model errs on this satellite."""
    model = answer.best
    if question == AS_IT_IS:
        return _level_sentence(part, model)
    if question == ONCE_CALIBRATED:
        is_said_already = part.answers[AS_IT_IS.key].best == model
        return "" if is_said_already else f"Uncalibrated, {_level_sentence(part, model)}"
    if question == AT_THE_PEAK:
        ratio_max, delay_h = part.peak(model)
        return f"The peak of {model} is {listed(peak_words(ratio_max, delay_h))}."
    return _lead_detail(part, question, answer)


def _level_sentence(part: SatelliteResult, model: str) -> str:
    """Say how much too high or too low a model is."""
    text = f"{model} is {level_words(part.value(model, 'mean_oc'))} on average"
    # A good mean must not hide a missed storm. The peak's ratio is C/O, whereas the words are for O/C.
    ratio_max, _ = part.peak(model)
    if ratio_max and AT_THE_PEAK.key in part.answers:
        text += f", and {level_words(1 / ratio_max)} at the peak"
    return f"{text}."


def _lead_detail(part: SatelliteResult, question: Question, answer: Answer) -> str:
    """Compare the best forecast at one lead with its references, and say on how many forecasts that rests."""
    forecast = part.by_key.get((answer.best, FORECAST, question.key, question.metric))
    hindcast = part.by_key.get((answer.best, HINDCAST, question.key, question.metric))
    if forecast is None:
        return forecast_sentences(answer, hindcast_loss=None)
    hindcast_loss = None
    if hindcast and hindcast.n == forecast.n:
        hindcast_loss = hindcast.value
    return joined(forecast_sentences(answer, hindcast_loss), f"From {counted(forecast.n, 'forecast')}.")


def _seasonal_errors(part: SatelliteResult) -> list[str]:
    """Name the models whose error has a significant cycle, in one sentence for each cycle."""
    sentences = []
    significant = [harmonic for harmonic in part.diagnostics.harmonics if harmonic.significant]
    for cycle in ("annual", "semiannual"):
        models = [f"{one.model} (±{one.amplitude_pct:.0f}%)" for one in significant if one.cycle == cycle]
        if models:
            sentences.append(f"A significant {cycle} error shows in {listed(models)}.")
    return sentences


def _dissenting_satellites(result: Result, question: Question, best: str) -> str:
    """Name the satellites on which another model is clearly better than the one that is best over all."""
    sentences = []
    for part in result.satellites:
        own = part.answers.get(question.key)
        if own and best not in (own.best, *own.equal):
            sentences.append(f"On {configs.satellite_title(part.satellite)}, {own.best} is better.")
    return joined(*sentences)


def _campaign_detail(boards: list[Board], question: Question, answer: Answer) -> str:
    """Say how the best model errs over the events."""
    if question in LEAD_QUESTIONS:
        return forecast_sentences(answer, _hindcast_loss(boards, question, answer))
    if question == AS_IT_IS and (mean_oc := boards[0].value(answer.best, "mean_oc")):
        return f"{answer.best} is {level_words(mean_oc)} on average."
    return ""


def _hindcast_loss(boards: list[Board], question: Question, forecast: Answer) -> float | None:
    """Return the best forecast's loss with the observed drivers; None unless that is known for as many events."""
    board = boards_over_all_cases(boards).get(f"{HINDCAST}/{question.key}")
    if board is None:
        return None
    hindcast = board.answers.get(AS_IT_IS.key)
    if hindcast is None or hindcast.rounds != forecast.rounds:
        return None
    return hindcast.losses.get(forecast.best)
