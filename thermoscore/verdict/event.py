"""From a result's scores to its verdict."""

from dataclasses import replace

import numpy as np

from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer, Score, Verdict
from thermoscore.scoring.metrics import peak_error, rms_from_mean_and_spread
from thermoscore.scoring.moments import LOG_RATIO
from thermoscore.scoring.protocols import FORECAST, PROTOCOLS
from thermoscore.scoring.windows import Windows
from thermoscore.verdict import answers as verdict

# With fewer days, a confidence set would rest on one or two episodes.
_LEAST_DAYS = 27


def with_implied_scores(part: SatelliteResult) -> SatelliteResult:
    """The result with the two losses that release 0.1 did not store, but which follow from what it did."""
    implied = []
    for score in part.scores:
        model, protocol, scope = key = score.model, score.protocol, score.scope
        partner = part.by_key.get((*key, "std_oc" if score.metric == "mean_oc" else "time_delay_h"))
        if not score.value or score.value < 0 or not partner or partner.value is None:
            continue
        if score.metric == "mean_oc" and (*key, "rms_oc") not in part.by_key:
            implied.append(
                Score(
                    model,
                    protocol,
                    scope,
                    "rms_oc",
                    float(rms_from_mean_and_spread(score.value, partner.value)),
                    score.n,
                )
            )
        if score.metric == "ratio_max" and (*key, "peak_error") not in part.by_key:
            implied.append(Score(model, protocol, scope, "peak_error", peak_error(score.value, partner.value), score.n))
    return replace(part, scores=part.scores + implied)


def _values(part: SatelliteResult, protocol: str, scope: str, metric: str) -> dict[str, float]:
    scores = (
        part.by_key.get((standing.model, protocol, scope, metric)) for standing in part.standings if standing.rank
    )
    return {score.model: score.value for score in scores if score and score.value is not None}


def _losses(part: SatelliteResult) -> dict[str, dict[str, float]]:
    return {
        "as_is": _values(part, part.protocol, part.scope, "rms_oc"),
        "calibrated": _values(part, part.protocol, part.scope, "std_oc"),
        # A caveat says that the samples miss the peak.
        "peak": {} if part.caveats else _values(part, "baseline", "none", "peak_error"),
        **{scope: part.at_lead(FORECAST, scope, "rms_oc") for scope in PROTOCOLS[FORECAST].scopes if part.forecast},
    }


def _with_scale_doubt(found: Answer, parts: list[SatelliteResult]) -> Answer:
    mean_oc, std_oc = (
        {
            model: np.array([_values(part, part.protocol, part.scope, metric)[model] for part in parts])
            for model in found.losses
        }
        for metric in ("mean_oc", "std_oc")
    )
    return verdict.with_scale_doubt(found, mean_oc, std_oc)


def _squared_errors(part: SatelliteResult, question: str, windows: dict[str, Windows]) -> verdict.Rounds:
    """Each window's mean x², with the model's overall bias taken out once it is calibrated."""
    rounds = {}
    for model, mean_oc in _values(part, part.protocol, part.scope, "mean_oc").items():
        moments, bias = windows[model].moments[windows[model].used], np.log(mean_oc) * (question == "calibrated")
        rounds[model] = moments.squares[LOG_RATIO] / moments.n + (moments.mean[LOG_RATIO] - bias) ** 2
    return rounds


def judged(part: SatelliteResult, windows: dict[str, dict[str, Windows]]) -> SatelliteResult:
    """The satellite's result with its verdict. `windows` holds the headline table's orbits and days, if known."""
    answers = {question: verdict.answer(question, losses) for question, losses in _losses(part).items() if losses}
    unit = next((scope for scope in ("orbit", "day") if scope in windows), None)
    for question in answers.keys() & {"as_is", "calibrated"}:
        if unit:
            answers[question] = verdict.with_wins(
                answers[question], _squared_errors(part, question, windows[unit]), unit
            )
        days = _squared_errors(part, question, windows["day"]) if "day" in windows else {}
        if len(days.get(next(iter(answers[question].losses)), ())) >= _LEAST_DAYS:
            answers[question] = verdict.with_contenders(answers[question], question, days, in_sequence=True)
    if "as_is" in answers:
        answers["as_is"] = _with_scale_doubt(answers["as_is"], [part])
    stored = answers
    best = {question: answer.best for question, answer in stored.items()}
    standings = part.standings
    if by_spread := stored.get("calibrated"):
        places = {
            m: 1 + sum(o < loss - 1e-12 for o in by_spread.losses.values()) for m, loss in by_spread.losses.items()
        }
        standings = [replace(s, rank=places.get(s.model), versus_leader=by_spread.standing(s.model)) for s in standings]
    return replace(
        part,
        standings=sorted(standings, key=lambda standing: standing.rank or np.inf),
        verdict=Verdict(best.get("as_is"), best.get("calibrated"), best.get("peak")),
        answers=stored,
    )


def with_verdicts(result: Result) -> Result:
    """The result with a verdict for each satellite that lacks one, and one over all satellites."""
    parts = [part if part.verdict else judged(with_implied_scores(part), {}) for part in result.satellites]
    answers = {}
    for question in dict.fromkeys(question for part in parts if len(parts) > 1 for question in part.answers):
        having = [part for part in parts if question in part.answers]
        each = [part.answers[question] for part in having]
        models = [model for first in each[:1] for model in first.losses if all(model in one.losses for one in each)]
        if not models:
            continue
        rounds = {model: np.array([one.losses[model] for one in each]) for model in models}
        found = verdict.answer(question, {model: float(losses.mean()) for model, losses in rounds.items()})
        found = verdict.with_wins(found, rounds, "satellite")
        if all(one.contenders for one in each):
            # The satellites share their weather, so a model is out only if it is out on every one.
            kept = {model for one in each for model in one.contenders or ()} | {next(iter(found.losses)), *found.equal}
            found = replace(found, contenders=[model for model in found.losses if model in kept])
        answers[question] = _with_scale_doubt(found, having) if question == "as_is" else found
    return replace(result, satellites=parts, answers=answers)
