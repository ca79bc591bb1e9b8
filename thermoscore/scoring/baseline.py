"""The baseline protocol (Kalafatoglu Eyiguler et al. 2019): the storm response, freed of the quiet-time bias.

It works on orbit means. The scope `none` scores them as they are, and each of `sh1` to `sh6` after one shift.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from thermoscore.core.times import Floats, Ints, Mask, Span
from thermoscore.results.scores import Score
from thermoscore.results.storms import Response
from thermoscore.scoring import metrics
from thermoscore.scoring.moments import ERROR, Moments
from thermoscore.scoring.ranking import Estimates
from thermoscore.scoring.samples import as_scores, defined
from thermoscore.scoring.storm_orbits import LEAST_QUIET_ORBITS, StormOrbits, find_storm_orbits, whole_orbits
from thermoscore.scoring.storm_shape import deepest_low, find_peak, recovery_h, time_delay_h
from thermoscore.scoring.windows import Windows

_SCOPE_WITH_INTERVALS = "sh1"


@dataclass
class BaselineScores:
    """The outcome of the baseline protocol.

    Attributes:
        response: The observed storm; None if no quiet interval precedes it.
        notes: What is absent or cut short, and why.
    """

    scores: list[Score] = field(default_factory=list)
    response: Response | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _ShiftedMeans:
    """The observed or the modelled orbit means as one scope sees them, all in kg/m³.

    Attributes:
        density: The mean of every orbit, after the scope's shift.
        quiet_level: The mean of the quiet orbits, after the shift. It is NaN if they are too few.
        reference: The density of which a rise or fall is given in percent. It is the series' own quiet level, which
            a shift changes only if it scales the series.
    """

    density: Floats
    quiet_level: float
    reference: float


# A quiet density: one level, or a value for each orbit.
_Quiet = Floats | float


def _add_quiet_difference(
    observed: _ShiftedMeans, modelled: _ShiftedMeans, quiet_observed: _Quiet, quiet_modelled: _Quiet
) -> tuple[_ShiftedMeans, _ShiftedMeans]:
    """Move the model to the observed quiet level. The paper's Table 2 subtracts, which would double the bias."""
    density = modelled.density + quiet_observed - quiet_modelled
    level = modelled.quiet_level + observed.quiet_level - modelled.quiet_level
    return observed, replace(modelled, density=density, quiet_level=level)


def _subtract_own_quiet(
    observed: _ShiftedMeans, modelled: _ShiftedMeans, quiet_observed: _Quiet, quiet_modelled: _Quiet
) -> tuple[_ShiftedMeans, _ShiftedMeans]:
    """Move each series to a quiet level of 0."""
    return (
        replace(observed, density=observed.density - quiet_observed, quiet_level=0.0),
        replace(modelled, density=modelled.density - quiet_modelled, quiet_level=0.0),
    )


def _scale_by_quiet_ratio(
    observed: _ShiftedMeans, modelled: _ShiftedMeans, quiet_observed: _Quiet, quiet_modelled: _Quiet
) -> tuple[_ShiftedMeans, _ShiftedMeans]:
    """Scale the model to the observed quiet level."""
    density = modelled.density * quiet_observed / quiet_modelled
    level = modelled.quiet_level * observed.quiet_level / modelled.quiet_level
    return observed, _ShiftedMeans(density=density, quiet_level=level, reference=level)


@dataclass(frozen=True)
class _Shift:
    """One way of taking out the quiet-time bias.

    Attributes:
        apply: Takes the observed and modelled series and their quiet densities, and returns both series, shifted.
        is_point_by_point: Whether the quiet densities are the quiet orbits over and over, and not their mean.
    """

    scope: str
    apply: Callable[[_ShiftedMeans, _ShiftedMeans, _Quiet, _Quiet], tuple[_ShiftedMeans, _ShiftedMeans]]
    is_point_by_point: bool = False


_SHIFTS = (
    _Shift("sh1", _add_quiet_difference),
    _Shift("sh2", _subtract_own_quiet),
    _Shift("sh3", _scale_by_quiet_ratio),
    _Shift("sh4", _add_quiet_difference, is_point_by_point=True),
    _Shift("sh5", _subtract_own_quiet, is_point_by_point=True),
    _Shift("sh6", _scale_by_quiet_ratio, is_point_by_point=True),
)


@dataclass(frozen=True)
class _Timeline:
    """Where the storm lies among n orbits.

    Attributes:
        middle: Each orbit's middle time, of shape (n,).
        duration: Each orbit's length in seconds, of shape (n,).
        is_whole: Which orbits have no gap that matters, of shape (n,).
        storm: The positions of the storm's orbits.
        peak_candidates: The positions of those that may be its peak: the whole ones, or all if none is whole.
    """

    middle: Floats
    duration: Floats
    is_whole: Mask
    storm: Ints
    peak_candidates: Ints

    @classmethod
    def of(cls, windows: Windows, storm: Ints) -> "_Timeline":
        """Lay out the orbits of `windows`, of which those at the positions `storm` are the storm's."""
        is_whole = whole_orbits(windows)
        candidates = storm[is_whole[storm]]
        if not len(candidates):
            candidates = storm
        return cls(
            middle=windows.middle, duration=windows.duration, is_whole=is_whole, storm=storm, peak_candidates=candidates
        )


@dataclass(frozen=True)
class _Measures:
    """One series' response to the storm. A measure is NaN where the series does not show it.

    Attributes:
        idc: The density above the quiet level, integrated over the storm, in kg s/m³.
        change_max_pct: The rise of the peak above the quiet level.
        change_mean_pct: The mean rise during the storm.
        recovery_h: The e-folding time of the fall from the peak.
        overcooling_pct: How far the density then falls under its quiet level.
    """

    idc: float
    change_max_pct: float
    change_mean_pct: float
    recovery_h: float
    overcooling_pct: float


def score_baseline(
    observed: Windows,
    models: dict[str, Windows],
    kp: Floats,
    storm_span: Span,
    threshold: float | None,
    quiet_span: Span | None,
) -> BaselineScores:
    """Find the storm in the observed orbit means, and score each model's response to it.

    Args:
        observed: The n orbits, with all the observations in them.
        models: The same orbits, with the samples on which each model is scored.
        kp: The highest Kp in each orbit, of shape (n,).
        storm_span: The storm is the one whose density peaks within this span.
        threshold: The event's own threshold of a quiet change, in kg/m³, if it has one.
        quiet_span: The event's own quiet interval, if it has one.
    """
    # The storm is sought among the whole orbits alone.
    whole = np.flatnonzero(whole_orbits(observed))
    density = observed.observed[whole]
    middle = observed.middle[whole]
    in_span = _within(middle, storm_span)
    if not len(in_span):
        return BaselineScores(notes=["The baseline protocol is absent: the storm holds no whole orbit."])
    peak = int(in_span[np.argmax(density[in_span])])
    named_quiet = _within(middle, quiet_span) if quiet_span else None
    found = find_storm_orbits(density, kp[whole], peak, threshold, named_quiet)

    result = BaselineScores()
    if found is None:
        found = StormOrbits(storm=in_span, quiet=np.array([], dtype=np.int64))
        result.notes.append(
            "No quiet interval precedes the storm, so the baseline protocol gives unshifted scores alone."
        )
    if not found.recovered:
        result.notes.append(
            "The density never returns to its quiet level, so the baseline protocol's storm ends with the data."
        )

    # Between its onset and its end, an orbit with a small gap is scored too.
    during = np.arange(whole[found.storm[0]], whole[found.storm[-1]] + 1)
    orbits = replace(found, storm=during[observed.used[during]], quiet=whole[found.quiet])
    result.response = _observed_response(observed, orbits, middle[peak])
    for model, windows in models.items():
        result.scores += _model_scores(model, windows, orbits)
    return result


def _within(time: Floats, span: Span) -> Ints:
    """Return the positions of the times that lie in the span."""
    start, end = span
    return np.flatnonzero((time >= start) & (time < end))


def _observed_response(observed: Windows, orbits: StormOrbits, peak_time: float) -> Response | None:
    """Describe the observed storm; None if no quiet interval precedes it."""
    if orbits.threshold is None:
        return None
    series = _unshifted(observed.observed, orbits.quiet)
    measures = _measure(series, _Timeline.of(observed, orbits.storm), peak_time)
    return Response(
        onset=float(observed.edges[orbits.storm[0]]),
        end=float(observed.edges[orbits.storm[-1] + 1]),
        orbits=len(orbits.storm),
        quiet_start=float(observed.edges[orbits.quiet[0]]),
        quiet_end=float(observed.edges[orbits.quiet[-1] + 1]),
        quiet_orbits=len(orbits.quiet),
        quiet_level=series.quiet_level,
        threshold=orbits.threshold,
        idc=measures.idc,
        change_max_pct=measures.change_max_pct,
        change_mean_pct=measures.change_mean_pct,
        recovery_h=defined(measures.recovery_h),
        overcooling_pct=defined(measures.overcooling_pct),
    )


def _unshifted(density: Floats, quiet: Ints) -> _ShiftedMeans:
    """Pair orbit means with their quiet level, which is NaN if there are too few quiet orbits."""
    level = np.nan
    if len(quiet) >= LEAST_QUIET_ORBITS:
        level = float(density[quiet].mean())
    return _ShiftedMeans(density=density, quiet_level=level, reference=level)


def _model_scores(model: str, windows: Windows, orbits: StormOrbits) -> list[Score]:
    """Score one model in every scope, on those of the storm's and the quiet orbits that it has."""
    storm = orbits.storm[windows.used[orbits.storm]]
    quiet = orbits.quiet[windows.used[orbits.quiet]]
    if not len(storm):
        return []
    timeline = _Timeline.of(windows, storm)
    observed = _unshifted(windows.observed, quiet)
    modelled = _unshifted(windows.modelled, quiet)
    scores = _scope_scores(model, "none", timeline, observed, modelled)
    if len(quiet) < LEAST_QUIET_ORBITS:
        return scores

    # For each orbit, the quiet one that it meets when the quiet orbits are repeated from their start.
    repeated = quiet[(np.arange(len(observed.density)) - quiet[0]) % len(quiet)]
    for shift in _SHIFTS:
        if shift.is_point_by_point:
            shifted = shift.apply(observed, modelled, observed.density[repeated], modelled.density[repeated])
        else:
            shifted = shift.apply(observed, modelled, observed.quiet_level, modelled.quiet_level)
        scores += _scope_scores(model, shift.scope, timeline, *shifted)
    return scores


def _scope_scores(
    model: str, scope: str, timeline: _Timeline, observed: _ShiftedMeans, modelled: _ShiftedMeans
) -> list[Score]:
    """Score one model in one scope: first the shape of its response, and then its errors orbit by orbit."""
    storm = timeline.storm
    shape = as_scores(model, "baseline", scope, _shape_metrics(timeline, observed, modelled), len(storm))
    errors = _error_estimates(model, observed.density[storm], modelled.density[storm])
    return shape + errors.scores("baseline", scope, with_intervals=scope == _SCOPE_WITH_INTERVALS)


def _shape_metrics(timeline: _Timeline, observed: _ShiftedMeans, modelled: _ShiftedMeans) -> dict[str, float]:
    """Compare the height, time and size of the model's response with the observed one's. Undefined values are NaN."""
    candidates = timeline.peak_candidates
    peak = candidates[np.argmax(observed.density[candidates])]
    peak_time = timeline.middle[peak]
    ratio_max = _ratio(modelled.density[candidates].max(), observed.density[peak])
    delay = time_delay_h(timeline.middle[timeline.is_whole], modelled.density[timeline.is_whole], peak_time)
    of_observed = _measure(observed, timeline, peak_time)
    of_model = _measure(modelled, timeline, peak_time)
    return {
        "ratio_max": ratio_max,
        "ratio_avg": _ratio(modelled.density[timeline.storm].mean(), observed.density[timeline.storm].mean()),
        "time_delay_h": delay,
        "idc": of_model.idc,
        "idc_ratio": _ratio(of_model.idc, of_observed.idc),
        "change_max_pct": of_model.change_max_pct,
        "change_mean_pct": of_model.change_mean_pct,
        "peak_error": metrics.peak_error(ratio_max, delay) if ratio_max > 0 else np.nan,
        "recovery_h": of_model.recovery_h,
        "recovery_error_h": of_model.recovery_h - of_observed.recovery_h,
        "overcooling_pct": of_model.overcooling_pct,
        "overcooling_error_pct": of_model.overcooling_pct - of_observed.overcooling_pct,
    }


def _ratio(top: float, bottom: float) -> float:
    """Divide two numbers, with NaN if `bottom` is 0."""
    return float(metrics.quotient(np.asarray(top), np.asarray(bottom)))


def _measure(series: _ShiftedMeans, timeline: _Timeline, observed_peak_time: float) -> _Measures:
    """Measure one series' rise during the storm, and its fall after its own peak."""
    excess = series.density - series.quiet_level
    storm = timeline.storm

    time = timeline.middle[timeline.is_whole]
    peak = find_peak(time, series.density[timeline.is_whole], observed_peak_time)
    recovery = low = np.nan
    if peak is not None and not np.isnan(series.quiet_level):
        recovery = recovery_h(time, excess[timeline.is_whole], peak)
        low = deepest_low(time, excess[timeline.is_whole], peak)

    return _Measures(
        idc=float((excess[storm] * timeline.duration[storm]).sum()),
        change_max_pct=100 * excess[timeline.peak_candidates].max() / series.reference,
        change_mean_pct=100 * excess[storm].mean() / series.reference,
        recovery_h=recovery,
        overcooling_pct=-100 * low / series.reference,
    )


def _error_estimates(model: str, observed: Floats, modelled: Floats) -> Estimates:
    """Prepare `mae`, `nrmse` and `pe`, from the shifted means of the storm's orbits."""
    orbits = Moments.of_samples(observed, modelled)
    # Shifted densities may be negative, and no metric here needs their logarithm.
    orbits.mean[~np.isfinite(orbits.mean)] = 0
    observed_range = np.asarray(np.ptp(observed))

    def nrmse(moments: Moments) -> Floats:
        return metrics.quotient(metrics.rmse(moments), observed_range)

    return Estimates.of({model: orbits}, {"mae": metrics.mae, "nrmse": nrmse, "pe": _prediction_efficiency}, ERROR)


def _prediction_efficiency(moments: Moments) -> Floats:
    """Compute 1 - sqrt(Σ(O - C)² / Σ(O - mean O)²). The root is meant: this is not nse."""
    return 1 - np.sqrt(1 - metrics.nse(moments))
