"""The losses that an earlier release did not write as scores, but which follow from what it stored."""

from dataclasses import replace

from thermoscore.results.event import SatelliteResult
from thermoscore.results.scores import Score
from thermoscore.scoring.drag import debiased_scores
from thermoscore.scoring.metrics import DRAG_METRIC, peak_error, rms_from_mean_and_spread
from thermoscore.scoring.samples import as_scores


def with_implied_scores(part: SatelliteResult) -> SatelliteResult:
    """Add `rms_oc` and `peak_error` to a result of release 0.1, and the along-track error to one of 0.1 or 0.2."""
    implied = []
    # Release 0.1 stored no verdict.
    if part.verdict is None:
        for score in part.scores:
            implied += _implied_by(score, part)
    for error in part.drag:
        mean_oc = part.by_key.get((error.model, "timescale", "epoch", "mean_oc"))
        if mean_oc and (error.model, "timescale", "epoch", DRAG_METRIC) not in part.by_key:
            implied += debiased_scores(error, samples=mean_oc.n)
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
