"""The baseline protocol (Kalafatoglu Eyiguler et al. 2019): the storm response, freed of the quiet-time bias.

It works on orbit means. The scope `none` scores them as they are, and each of `sh1` to `sh6` after one shift.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from thermoscore.core.times import HOUR, Floats, Ints, Span
from thermoscore.results.scores import Score
from thermoscore.results.storms import Response
from thermoscore.scoring import metrics
from thermoscore.scoring.moments import ERROR, Moments
from thermoscore.scoring.ranking import Estimates
from thermoscore.scoring.samples import as_scores, defined
from thermoscore.scoring.storm_orbits import LEAST_QUIET_ORBITS, StormOrbits, find_storm_orbits, whole_orbits
from thermoscore.scoring.storm_peaks import highest_peak, matching_peak
from thermoscore.scoring.storm_shape import deepest_low, is_recovery_interrupted, recovery_h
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
        storm: The positions of the storm's orbits.
        whole: The positions of the orbits that have no gap that matters. Peaks and recoveries are found among them.
        peak: The place of the observed peak within `whole`.
        model_peak: The place of the model's maximum that answers it, if there is one.
    """

    middle: Floats
    duration: Floats
    storm: Ints
    whole: Ints
    peak: int
    model_peak: int | None

    @classmethod
    def of(cls, windows: Windows, storm: Ints, peak_time: float) -> "_Timeline":
        """Lay out the orbits of `windows`, of which those at the positions `storm` are the storm's."""
        is_whole = whole_orbits(windows)
        if not is_whole[storm].any():
            is_whole = windows.used
        whole = np.flatnonzero(is_whole)
        time = windows.middle[whole]
        # A model may lack the very orbit of the peak.
        peak = int(np.argmin(np.abs(time - peak_time)))
        return cls(
            middle=windows.middle,
            duration=windows.duration,
            storm=storm,
            whole=whole,
            peak=peak,
            model_peak=matching_peak(time, windows.observed[whole], windows.modelled[whole], peak),
        )

    @property
    def delay_h(self) -> float:
        """The hours from the observed peak to the model's: positive if it is late, and NaN if it has none."""
        if self.model_peak is None:
            return np.nan
        time = self.middle[self.whole]
        return float(time[self.model_peak] - time[self.peak]) / HOUR


@dataclass(frozen=True)
class _Measures:
    """One series' response to the storm. A measure is NaN where the series does not show it.

    Attributes:
        peak_density: The density at its peak, in kg/m³.
        idc: The density above the quiet level, integrated over the storm, in kg s/m³.
        change_max_pct: The rise of the peak above the quiet level.
        change_mean_pct: The mean rise during the storm.
        recovery_h: The e-folding time of the fall from the peak.
        is_interrupted: Whether a second peak comes within that time.
        overcooling_pct: How far the density then falls under its quiet level.
    """

    peak_density: float
    idc: float
    change_max_pct: float
    change_mean_pct: float
    recovery_h: float
    is_interrupted: bool
    overcooling_pct: float


def score_baseline(
    observed: Windows,
    models: dict[str, Windows],
    kp: Floats,
    storm_span: Span,
    event_span: Span,
    threshold: float | None,
    quiet_span: Span | None,
) -> BaselineScores:
    """Find the storm in the observed orbit means, and score each model's response to it.

    Args:
        observed: The n orbits, with all the observations in them.
        models: The same orbits, with the samples on which each model is scored.
        kp: The highest Kp in each orbit, of shape (n,).
        storm_span: The storm is the one whose density peaks within this span.
        event_span: The event's dates. A higher peak outside them is not the event's.
        threshold: The event's own threshold of a quiet change, in kg/m³, if it has one.
        quiet_span: The event's own quiet interval, if it has one.
    """
    # The storm is sought among the whole orbits alone.
    whole = np.flatnonzero(whole_orbits(observed))
    density = observed.observed[whole]
    middle = observed.middle[whole]
    in_storm = _within(middle, storm_span)
    if not len(in_storm):
        return BaselineScores(notes=["The baseline protocol is absent: the storm holds no whole orbit."])
    in_event = np.intersect1d(in_storm, _within(middle, event_span))
    peak = highest_peak(density, in_event, in_storm)
    named_quiet = _within(middle, quiet_span) if quiet_span else None
    found = find_storm_orbits(middle, density, kp[whole], peak, threshold, named_quiet)
    if found is None:
        found = StormOrbits(storm=in_storm, quiet=np.array([], dtype=np.int64))

    # Between its onset and its end, an orbit with a small gap is scored too.
    during = np.arange(whole[found.storm[0]], whole[found.storm[-1]] + 1)
    orbits = replace(found, storm=during[observed.used[during]], quiet=whole[found.quiet])
    scores = []
    interrupted = []
    for model, windows in models.items():
        storm = orbits.storm[windows.used[orbits.storm]]
        if not len(storm):
            continue
        timeline = _Timeline.of(windows, storm, middle[peak])
        quiet = orbits.quiet[windows.used[orbits.quiet]]
        scores += _model_scores(model, windows, timeline, quiet)
        if _measure(_unshifted(windows.modelled, quiet), timeline, timeline.model_peak).is_interrupted:
            interrupted.append(model)

    response = _observed_response(observed, orbits, middle[peak], interrupted)
    notes = _notes(response, orbits)
    if peak not in in_event:
        notes.append("The density has no peak within the event's dates, so that of the storm's phases is scored.")
    return BaselineScores(scores=scores, response=response, notes=notes)


def _notes(response: Response | None, orbits: StormOrbits) -> list[str]:
    """Say which of the storm's measures are absent or cut short, and why."""
    if response is None:
        return ["No quiet interval precedes the storm, so the baseline protocol gives unshifted scores alone."]
    notes = []
    if not orbits.recovered:
        notes.append(
            "The density never returns to its quiet level, so the baseline protocol's storm ends with the data."
        )
    if response.recovery_interrupted:
        notes.append("A second peak interrupts the observed recovery, so its time is not that of the cooling alone.")
    if response.overcooling_pct is None:
        notes.append(
            "Overcooling is undefined: it needs data for the five days after the peak, and an event that lasts so long."
        )
    return notes


def _within(time: Floats, span: Span) -> Ints:
    """Return the positions of the times that lie in the span."""
    start, end = span
    return np.flatnonzero((time >= start) & (time < end))


def _observed_response(
    observed: Windows, orbits: StormOrbits, peak_time: float, models_interrupted: list[str]
) -> Response | None:
    """Describe the observed storm; None if no quiet interval precedes it."""
    if orbits.threshold is None:
        return None
    series = _unshifted(observed.observed, orbits.quiet)
    timeline = _Timeline.of(observed, orbits.storm, peak_time)
    measures = _measure(series, timeline, timeline.peak)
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
        recovery_interrupted=measures.is_interrupted,
        models_interrupted=models_interrupted,
    )


def _unshifted(density: Floats, quiet: Ints) -> _ShiftedMeans:
    """Pair orbit means with their quiet level, which is NaN if there are too few quiet orbits."""
    level = np.nan
    if len(quiet) >= LEAST_QUIET_ORBITS:
        level = float(density[quiet].mean())
    return _ShiftedMeans(density=density, quiet_level=level, reference=level)


def _model_scores(model: str, windows: Windows, timeline: _Timeline, quiet: Ints) -> list[Score]:
    """Score one model in every scope, on those of the storm's and the `quiet` orbits that it has."""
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
    of_observed = _measure(observed, timeline, timeline.peak)
    of_model = _measure(modelled, timeline, timeline.model_peak)
    ratio_max = _ratio(of_model.peak_density, of_observed.peak_density)
    delay = timeline.delay_h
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


def _measure(series: _ShiftedMeans, timeline: _Timeline, peak: int | None) -> _Measures:
    """Measure one series' rise during the storm, and its fall after `peak`, which is its own, if it has one."""
    excess = series.density - series.quiet_level
    storm = timeline.storm
    whole = timeline.whole
    time = timeline.middle[whole]

    recovery = low = np.nan
    is_interrupted = False
    if peak is None:
        peak = timeline.peak
    elif not np.isnan(series.quiet_level):
        recovery = recovery_h(time, excess[whole], peak)
        is_interrupted = is_recovery_interrupted(time, excess[whole], peak)
        low = deepest_low(time, excess[whole], peak)

    return _Measures(
        peak_density=float(series.density[whole[peak]]),
        idc=float((excess[storm] * timeline.duration[storm]).sum()),
        change_max_pct=100 * excess[whole[peak]] / series.reference,
        change_mean_pct=100 * excess[storm].mean() / series.reference,
        recovery_h=recovery,
        is_interrupted=is_interrupted,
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
