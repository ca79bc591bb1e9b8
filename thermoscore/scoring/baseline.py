"""The baseline protocol (Kalafatoglu Eyiguler et al. 2019): the storm response, freed of the quiet-time bias.

It works on orbit means. The scope `none` scores them as they are, and each of `sh1` to `sh6` after one shift.
Peaks and recoveries come from each series' own samples, and all else from those on which the model is scored.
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
from thermoscore.scoring.storm_means import OwnMeans, are_whole
from thermoscore.scoring.storm_orbits import LEAST_QUIET_ORBITS, StormOrbits, find_storm_orbits
from thermoscore.scoring.storm_peaks import REACH, highest_peak, least_response, matching_peak, may_be_hidden
from thermoscore.scoring.storm_shape import deepest_low, is_recovery_interrupted, recovery_h
from thermoscore.scoring.windows import Windows

_SCOPE_WITH_INTERVALS = "sh1"
_PEAK_UNOBSERVED = (
    "The storm's peak may be missing: the observations begin, end or have a gap where they are highest. No model's "
    "peak or recovery is scored."
)


@dataclass
class BaselineScores:
    """The outcome of the baseline protocol.

    Attributes:
        response: The observed storm; None if no quiet interval precedes it.
        notes: What is absent or cut short, and why.
        caveats: That the observations lack the peak, if they do.
    """

    scores: list[Score] = field(default_factory=list)
    response: Response | None = None
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)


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
class _Peak:
    """Where one series' peak lies among n orbits.

    Attributes:
        orbit: The position of the orbit that gives its height. It is None if the samples lack the peak.
        is_maximum: Whether the series peaks there. A model that has no peak is measured at the observed one.
        least_delay_h: For a model that has no peak, the least delay that it can have.
    """

    orbit: int | None
    is_maximum: bool = True
    least_delay_h: float = REACH / HOUR


# A model that is highest so near the end of the data has had no time to fall from there.
_STILL_CLIMBING = 5 * HOUR
_UNKNOWN_PEAK = _Peak(orbit=None, is_maximum=False)


@dataclass(frozen=True)
class _PeakMeasures:
    """One series' peak and its fall from it. A measure is NaN where the series does not show it.

    Attributes:
        time: The middle of the peak's orbit.
        density: The density there, in kg/m³.
        change_max_pct: The rise of the peak above the quiet level.
        recovery_h: The e-folding time of the fall from the peak.
        is_interrupted: Whether a second peak comes within that time.
        overcooling_pct: How far the density then falls under its quiet level.
    """

    time: float = np.nan
    density: float = np.nan
    change_max_pct: float = np.nan
    recovery_h: float = np.nan
    is_interrupted: bool = False
    overcooling_pct: float = np.nan


def score_baseline(
    observed: Windows,
    models: dict[str, Windows],
    kp: Floats,
    storm_span: Span,
    event_span: Span,
    threshold: float | None,
    quiet_span: Span | None,
    own: OwnMeans,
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
        own: Each series' means in the same orbits, from all its own samples.
    """
    # The peak is sought among the whole orbits alone.
    whole = np.flatnonzero(np.isfinite(own.observed))
    density = own.observed[whole]
    middle = observed.middle[whole]
    in_storm = _within(middle, storm_span)
    if not len(in_storm):
        return BaselineScores(notes=["The baseline protocol is absent: the storm holds no whole orbit."])
    in_event = np.intersect1d(in_storm, _within(middle, event_span))
    highest = highest_peak(density, in_event, in_storm)
    peak = _Peak(int(whole[highest]))
    searched = in_event if highest in in_event else in_storm
    if may_be_hidden(whole, middle, density, highest, span=(middle[searched[0]], middle[searched[-1]])):
        peak = _UNKNOWN_PEAK

    orbits = _storm_orbits(observed, own.observed, kp, int(whole[highest]), storm_span, threshold, quiet_span)
    scores = []
    interrupted = []
    for model, windows in models.items():
        modelled = own.models[model]
        model_peak = _model_peak(observed.middle, own.observed, modelled, peak)
        own_quiet = orbits.quiet[np.isfinite(modelled[orbits.quiet])]
        at_peak = {}
        for scope, (of_observed, of_model) in _in_every_scope(own.observed, modelled, own_quiet).items():
            measures = _measure_peak(observed.middle, of_model, model_peak)
            at_peak[scope] = _peak_metrics(
                _measure_peak(observed.middle, of_observed, peak), measures, model_peak.least_delay_h
            )
            if scope == "none" and measures.is_interrupted:
                interrupted.append(model)
        scores += _model_scores(model, windows, replace(orbits, quiet=own_quiet), at_peak)

    response = _observed_response(observed, own.observed, orbits, peak, interrupted)
    notes = _notes(response, orbits)
    if highest not in in_event:
        notes.append("The density has no peak within the event's dates, so that of the storm's phases is scored.")
    caveats = [_PEAK_UNOBSERVED] if peak.orbit is None else []
    return BaselineScores(scores=scores, response=response, notes=notes, caveats=caveats)


def _storm_orbits(
    observed: Windows,
    density: Floats,
    kp: Floats,
    highest: int,
    storm_span: Span,
    threshold: float | None,
    quiet_span: Span | None,
) -> StormOrbits:
    """Find the quiet orbits and the storm's around its `highest` one, as positions among all n orbits."""
    # The thresholds are a few percent, so an orbit with a bridged gap sets neither the onset nor the end.
    is_exact = are_whole(observed.coverage, observed.used, observed.cadence / observed.duration)
    exact = np.union1d(np.flatnonzero(is_exact & np.isfinite(density)), [highest])
    middle = observed.middle[exact]
    named_quiet = _within(middle, quiet_span) if quiet_span else None
    peak = int(np.searchsorted(exact, highest))
    found = find_storm_orbits(middle, density[exact], kp[exact], peak, threshold, named_quiet)
    if found is None:
        found = StormOrbits(storm=_within(middle, storm_span), quiet=np.array([], dtype=np.int64))
    # Between its onset and its end, an orbit with a small gap is scored too.
    during = np.arange(exact[found.storm[0]], exact[found.storm[-1]] + 1)
    return replace(found, storm=during[observed.used[during]], quiet=exact[found.quiet])


def _model_peak(middle: Floats, observed: Floats, modelled: Floats, observed_peak: _Peak) -> _Peak:
    """Find the model's peak among n orbit means, which are NaN where a series has none."""
    whole = np.flatnonzero(np.isfinite(observed + modelled))
    if observed_peak.orbit is None or observed_peak.orbit not in whole[1:-1]:
        return _UNKNOWN_PEAK
    time = middle[whole]
    place = int(np.searchsorted(whole, observed_peak.orbit))
    found = matching_peak(time, observed[whole], modelled[whole], place)
    if found is not None:
        return _UNKNOWN_PEAK if may_be_hidden(whole, time, modelled[whole], found) else _Peak(int(whole[found]))

    # A model that climbs until its own samples stop may peak where it has none.
    near = whole[np.abs(time - time[place]) <= REACH]
    top = near[np.argmax(modelled[near])]
    climbs = np.log(modelled[top] / modelled[near].min()) > least_response(time, observed[whole], place)
    beside_top = slice(max(top - 1, 0), top + 2)
    if climbs and np.any(np.isfinite(observed[beside_top]) & np.isnan(modelled[beside_top])):
        return _UNKNOWN_PEAK
    if climbs and time[-1] - middle[top] <= _STILL_CLIMBING and top > observed_peak.orbit:
        # The data end before it peaks, so it is known to be only so late.
        return replace(observed_peak, is_maximum=False, least_delay_h=(middle[top] - time[place]) / HOUR)
    return replace(observed_peak, is_maximum=False)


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
    if response.overcooling_pct is None and response.change_max_pct is not None:
        notes.append(
            "Overcooling is undefined: it needs data for the five days after the peak, and an event that lasts so long."
        )
    return notes


def _within(time: Floats, span: Span) -> Ints:
    """Return the positions of the times that lie in the span."""
    start, end = span
    return np.flatnonzero((time >= start) & (time < end))


def _observed_response(
    observed: Windows, density: Floats, orbits: StormOrbits, peak: _Peak, models_interrupted: list[str]
) -> Response | None:
    """Describe the observed storm, from the `density` of its whole orbits; None if no quiet interval precedes it."""
    if orbits.threshold is None:
        return None
    series = _unshifted(density, orbits.quiet)
    measures = _measure_peak(observed.middle, series, peak)
    with_gappy_orbits = replace(series, density=np.where(np.isfinite(density), density, observed.observed))
    idc, change_mean_pct = _rise(with_gappy_orbits, orbits.storm, observed.duration)
    return Response(
        onset=float(observed.edges[orbits.storm[0]]),
        end=float(observed.edges[orbits.storm[-1] + 1]),
        orbits=len(orbits.storm),
        quiet_start=float(observed.edges[orbits.quiet[0]]),
        quiet_end=float(observed.edges[orbits.quiet[-1] + 1]),
        quiet_orbits=len(orbits.quiet),
        quiet_level=series.quiet_level,
        threshold=orbits.threshold,
        idc=idc,
        change_max_pct=defined(measures.change_max_pct),
        change_mean_pct=change_mean_pct,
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


def _in_every_scope(observed: Floats, modelled: Floats, quiet: Ints) -> dict[str, tuple[_ShiftedMeans, _ShiftedMeans]]:
    """Shift the observed and the modelled means as each scope does. With too few quiet orbits there is only `none`."""
    unshifted = _unshifted(observed, quiet), _unshifted(modelled, quiet)
    scopes = {"none": unshifted}
    if len(quiet) < LEAST_QUIET_ORBITS:
        return scopes

    # For each orbit, the quiet one that it meets when the quiet orbits are repeated from their start.
    repeated = quiet[(np.arange(len(observed)) - quiet[0]) % len(quiet)]
    for shift in _SHIFTS:
        if shift.is_point_by_point:
            scopes[shift.scope] = shift.apply(*unshifted, observed[repeated], modelled[repeated])
        else:
            scopes[shift.scope] = shift.apply(*unshifted, unshifted[0].quiet_level, unshifted[1].quiet_level)
    return scopes


def _model_scores(
    model: str, windows: Windows, orbits: StormOrbits, at_peak: dict[str, dict[str, float]]
) -> list[Score]:
    """Score one model in every scope, on those of the orbits that it has. `at_peak` holds its peak's metrics."""
    storm = orbits.storm[windows.used[orbits.storm]]
    if not len(storm):
        return []
    quiet = orbits.quiet[windows.used[orbits.quiet]]
    scores = []
    for scope, (observed, modelled) in _in_every_scope(windows.observed, windows.modelled, quiet).items():
        observed_idc, _ = _rise(observed, storm, windows.duration)
        idc, change_mean_pct = _rise(modelled, storm, windows.duration)
        shape = at_peak[scope] | {
            "ratio_avg": _ratio(modelled.density[storm].mean(), observed.density[storm].mean()),
            "idc": idc,
            "idc_ratio": _ratio(idc, observed_idc),
            "change_mean_pct": change_mean_pct,
        }
        in_order = {name: shape[name] for name in metrics.BASELINE_METRICS if name in shape}
        scores += as_scores(model, "baseline", scope, in_order, len(storm))
        errors = _error_estimates(model, observed.density[storm], modelled.density[storm])
        scores += errors.scores("baseline", scope, with_intervals=scope == _SCOPE_WITH_INTERVALS)
    return scores


def _peak_metrics(observed: _PeakMeasures, modelled: _PeakMeasures, least_delay_h: float) -> dict[str, float]:
    """Compare the height and time of the model's peak, and its fall, with the observed. Undefined values are NaN.

    A model that has no peak is charged `least_delay_h`.
    """
    ratio_max = _ratio(modelled.density, observed.density)
    delay = (modelled.time - observed.time) / HOUR
    charged_delay = least_delay_h if np.isnan(delay) else delay
    return {
        "ratio_max": ratio_max,
        "time_delay_h": delay,
        "change_max_pct": modelled.change_max_pct,
        "peak_error": metrics.peak_error(ratio_max, charged_delay) if ratio_max > 0 else np.nan,
        "recovery_h": modelled.recovery_h,
        "recovery_error_h": modelled.recovery_h - observed.recovery_h,
        "overcooling_pct": modelled.overcooling_pct,
        "overcooling_error_pct": modelled.overcooling_pct - observed.overcooling_pct,
    }


def _ratio(top: float, bottom: float) -> float:
    """Divide two numbers, with NaN if `bottom` is 0."""
    return float(metrics.quotient(np.asarray(top), np.asarray(bottom)))


def _rise(series: _ShiftedMeans, storm: Ints, duration: Floats) -> tuple[float, float]:
    """Measure a series' excess in the storm's orbits: its integral in kg s/m³, and its mean in percent."""
    excess = series.density[storm] - series.quiet_level
    return float((excess * duration[storm]).sum()), float(100 * excess.mean() / series.reference)


def _measure_peak(middle: Floats, series: _ShiftedMeans, peak: _Peak) -> _PeakMeasures:
    """Measure a series' height at its peak, and its fall from there if that is a maximum."""
    if peak.orbit is None:
        return _PeakMeasures()
    excess = series.density - series.quiet_level
    measures = _PeakMeasures(
        density=float(series.density[peak.orbit]), change_max_pct=float(100 * excess[peak.orbit] / series.reference)
    )
    if not peak.is_maximum:
        return measures
    measures = replace(measures, time=float(middle[peak.orbit]))
    if np.isnan(series.quiet_level):
        return measures

    whole = np.flatnonzero(np.isfinite(excess))
    time = middle[whole]
    place = int(np.searchsorted(whole, peak.orbit))
    return replace(
        measures,
        recovery_h=recovery_h(time, excess[whole], place),
        is_interrupted=is_recovery_interrupted(time, excess[whole], place),
        overcooling_pct=-100 * deepest_low(time, excess[whole], place) / series.reference,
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
