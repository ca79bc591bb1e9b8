"""From one event's scores to its verdict: for each satellite, and over all of them."""

from dataclasses import replace

import numpy as np

from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer, Score, Verdict
from thermoscore.scoring.metrics import peak_error, rms_from_mean_and_spread
from thermoscore.scoring.moments import LOG_RATIO
from thermoscore.scoring.protocols import FORECAST
from thermoscore.scoring.ranking import in_order_of_rank, ranks
from thermoscore.scoring.samples import as_scores
from thermoscore.scoring.windows import Windows
from thermoscore.verdict.answers import (
    Rounds,
    answer_from,
    answer_from_rounds,
    versus_leader,
    with_contenders,
    with_scale_doubt,
    with_wins,
)
from thermoscore.verdict.questions import AS_IT_IS, AT_THE_PEAK, LEAD_QUESTIONS, ONCE_CALIBRATED, QUESTIONS, Question

# With fewer days, a confidence set would rest on one or two episodes.
_LEAST_DAYS = 27


def judged(part: SatelliteResult, windows: dict[str, dict[str, Windows]]) -> SatelliteResult:
    """Add to a satellite's result its answers and its verdict, and rank its models by spread.

    Args:
        part: The satellite's result, with its scores and standings.
        windows: The orbits and days of the headline table, by scope and then by model, as far as they are known.
    """
    answers = {}
    for question in QUESTIONS.values():
        losses = _losses(part, question)
        if not losses:
            continue
        answer = answer_from(question, losses)
        if question in (AS_IT_IS, ONCE_CALIBRATED):
            answer = _with_evidence_of_windows(answer, question, part, windows)
        if question == AS_IT_IS:
            answer = _with_scale_doubt_of(answer, [part])
        answers[question.key] = answer

    standings = part.standings
    if calibrated := answers.get(ONCE_CALIBRATED.key):
        places = ranks(calibrated.losses)
        standings = [replace(standing, rank=places.get(standing.model)) for standing in standings]
        standings = versus_leader(standings, calibrated)

    best = {key: answer.best for key, answer in answers.items()}
    verdict = Verdict(
        as_is=best.get(AS_IT_IS.key), calibrated=best.get(ONCE_CALIBRATED.key), peak=best.get(AT_THE_PEAK.key)
    )
    return replace(part, standings=in_order_of_rank(standings), verdict=verdict, answers=answers)


def _losses(part: SatelliteResult, question: Question) -> dict[str, float]:
    """Return the losses of the models that can be compared; none if this result cannot answer the question."""
    if question in LEAD_QUESTIONS:
        if not part.forecast:
            return {}
        return part.at_lead(FORECAST, question.key, question.metric)
    if question == AT_THE_PEAK:
        # A caveat says that the samples miss the peak.
        if part.caveats:
            return {}
        return _ranked_values(part, "baseline", "none", question.metric)
    return _headline_values(part, question.metric)


def _ranked_values(part: SatelliteResult, protocol: str, scope: str, metric: str) -> dict[str, float]:
    """Return one score of each ranked model for which it is defined."""
    values = {}
    for standing in part.standings:
        score = part.by_key.get((standing.model, protocol, scope, metric))
        if standing.rank and score and score.value is not None:
            values[standing.model] = score.value
    return values


def _headline_values(part: SatelliteResult, metric: str) -> dict[str, float]:
    return _ranked_values(part, part.protocol, part.scope, metric)


def _with_evidence_of_windows(
    answer: Answer, question: Question, part: SatelliteResult, windows: dict[str, dict[str, Windows]]
) -> Answer:
    """Add the wins by orbit, or else by day, and a confidence set if there are enough days."""
    if "orbit" in windows:
        answer = with_wins(answer, _squared_errors(part, question, windows["orbit"]), "orbit")
    if "day" in windows:
        by_day = _squared_errors(part, question, windows["day"])
        if "orbit" not in windows:
            answer = with_wins(answer, by_day, "day")
        if len(by_day[answer.best]) >= _LEAST_DAYS:
            answer = with_contenders(answer, question, by_day, in_sequence=True)
    return answer


def _squared_errors(part: SatelliteResult, question: Question, windows: dict[str, Windows]) -> Rounds:
    """Compute the mean of ln²(O/C) in each used window. Once calibrated, a model is freed of its overall bias."""
    errors = {}
    for model, mean_oc in _headline_values(part, "mean_oc").items():
        moments = windows[model].moments[windows[model].used]
        window_bias = moments.mean[LOG_RATIO]
        if question == ONCE_CALIBRATED:
            window_bias = window_bias - np.log(mean_oc)
        errors[model] = moments.squares[LOG_RATIO] / moments.n + window_bias**2
    return errors


def _with_scale_doubt_of(answer: Answer, parts: list[SatelliteResult]) -> Answer:
    """Add who would lead if the observations of all these satellites were off by the same factor."""

    def by_satellite(metric: str) -> Rounds:
        return {model: np.array([part.value(model, metric) for part in parts]) for model in answer.losses}

    return with_scale_doubt(answer, mean_oc=by_satellite("mean_oc"), std_oc=by_satellite("std_oc"))


def with_verdicts(result: Result) -> Result:
    """Add a verdict to each satellite that lacks one, and the answers over all satellites if there are several."""
    parts = []
    for part in result.satellites:
        if part.verdict is None:
            part = judged(_with_implied_scores(part), windows={})
        parts.append(part)

    answers = {}
    if len(parts) > 1:
        # A later release may have stored answers to questions that this one does not know.
        keys = [key for part in parts for key in part.answers if key in QUESTIONS]
        for key in dict.fromkeys(keys):
            if answer := _over_satellites(QUESTIONS[key], [part for part in parts if key in part.answers]):
                answers[key] = answer
    return replace(result, satellites=parts, answers=answers)


def _over_satellites(question: Question, parts: list[SatelliteResult]) -> Answer | None:
    """Answer a question by the mean of the satellites' losses; None if no model has a loss on all of them."""
    own_answers = [part.answers[question.key] for part in parts]
    losses = {}
    for model in own_answers[0].losses:
        if all(model in own.losses for own in own_answers):
            losses[model] = np.array([own.losses[model] for own in own_answers])
    if not losses:
        return None
    answer = answer_from_rounds(question, losses, "satellite")

    confidence_sets = [own.contenders for own in own_answers if own.contenders]
    if len(confidence_sets) == len(own_answers):
        # The satellites share their weather, so a model is out only if it is out on every one.
        kept = {answer.best, *answer.equal}.union(*confidence_sets)
        answer = replace(answer, contenders=[model for model in answer.losses if model in kept])
    if question == AS_IT_IS:
        answer = _with_scale_doubt_of(answer, parts)
    return answer


def _with_implied_scores(part: SatelliteResult) -> SatelliteResult:
    """Add the two losses that release 0.1 did not store, but which follow from what it did."""
    implied = []
    for score in part.scores:
        implied += _implied_by(score, part)
    return replace(part, scores=part.scores + implied)


def _implied_by(score: Score, part: SatelliteResult) -> list[Score]:
    """Derive `rms_oc` from a `mean_oc`, or `peak_error` from a `ratio_max`, unless the result has it already."""
    if score.value is None or score.value <= 0:
        return []

    def beside(metric: str) -> Score | None:
        return part.by_key.get((score.model, score.protocol, score.scope, metric))

    values = {}
    if score.metric == "mean_oc" and not beside("rms_oc"):
        spread = beside("std_oc")
        if spread and spread.value is not None:
            values["rms_oc"] = float(rms_from_mean_and_spread(score.value, spread.value))
    if score.metric == "ratio_max" and not beside("peak_error"):
        delay = beside("time_delay_h")
        if delay and delay.value is not None:
            values["peak_error"] = peak_error(score.value, delay.value)
    return as_scores(score.model, score.protocol, score.scope, values, score.n)
