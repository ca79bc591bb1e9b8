"""The baseline protocol (Kalafatoglu Eyiguler et al. 2019): the storm response, freed of the quiet-time bias."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from thermoscore.core.times import Floats, Ints, Mask
from thermoscore.results.scores import Score
from thermoscore.results.storms import Response
from thermoscore.scoring import metrics
from thermoscore.scoring.metrics import peak_error
from thermoscore.scoring.moments import ERROR, Moments
from thermoscore.scoring.ranking import Estimates
from thermoscore.scoring.samples import defined
from thermoscore.scoring.storm_shape import deepest_low, peak_of, recovery_h, time_delay_h
from thermoscore.scoring.windows import Windows

QUIET_KP_BELOW = 8 / 3 - 0.01
THRESHOLD_SHARE = 0.06
_LEAST_QUIET_ORBITS = 2
_LARGEST_GAP = 0.03

Level = Floats | float
# From observed, modelled and their quiet levels to the shifted observed and modelled.
Shift = Callable[[Floats, Floats, Level, Level], tuple[Floats, Floats]]
_SHIFTS: list[Shift] = [
    # The paper's Table 2 subtracts this difference, which would double the bias.
    lambda o, c, quiet_o, quiet_c: (o, c + quiet_o - quiet_c),
    lambda o, c, quiet_o, quiet_c: (o - quiet_o, c - quiet_c),
    lambda o, c, quiet_o, quiet_c: (o, c * quiet_o / quiet_c),
]


@dataclass(frozen=True)
class StormOrbits:
    """Positions in the series of orbit means."""

    storm: Ints
    quiet: Ints
    threshold: float | None = None
    recovered: bool = True


@dataclass
class BaselineScores:
    """The scores, the observed storm if it has a quiet interval, and what is absent and why."""

    scores: list[Score] = field(default_factory=list)
    response: Response | None = None
    notes: list[str] = field(default_factory=list)


def find_storm_orbits(
    density: Floats, kp: Floats, peak: int, threshold: float | None, named_quiet: Ints | None = None
) -> StormOrbits | None:
    """The quiet orbits, and those from onset to the return to the quiet level; None without a quiet interval."""
    rise = np.diff(density, prepend=np.nan)
    quiet = calm = (
        np.flatnonzero(kp[:peak] < QUIET_KP_BELOW) if named_quiet is None else named_quiet[named_quiet < peak]
    )
    # The threshold and the quiet level define each other; a second round settles both.
    for _ in range(2 if named_quiet is None and len(density) > 1 else 0):
        if len(quiet) >= _LEAST_QUIET_ORBITS:
            change = np.abs(np.where(calm == 0, rise[1], rise[calm]))
            quiet = calm[change <= (threshold or THRESHOLD_SHARE * density[quiet].mean())]
    if len(quiet) < _LEAST_QUIET_ORBITS:
        return None
    level = float(density[quiet].mean())
    threshold = threshold or THRESHOLD_SHARE * level
    later = np.arange(quiet[-1] + 1, peak + 1)
    climbing = later[(rise[later] > threshold) & (np.append(rise, np.nan)[later + 1] > 0)]
    # A slow storm may never climb by the threshold in one orbit.
    onset = int(next(iter([*climbing, *later[density[later] > level + threshold]]), peak))
    back = peak + 1 + np.flatnonzero(density[peak + 1 :] <= level + threshold)
    return StormOrbits(np.arange(onset, back[0] + 1 if len(back) else len(density)), quiet, threshold, len(back) > 0)


def whole_orbits(windows: Windows) -> Mask:
    """The orbits that may set a storm's onset, peak or end. The mean of one with a gap of 19% can be 18% off."""
    usual = np.median(windows.coverage[windows.used]) if windows.used.any() else 1.0
    # A sample more or less is chance.
    return windows.used & (windows.coverage >= usual - _LARGEST_GAP - windows.cadence / np.diff(windows.edges))


def _excess(series: Floats, level: float, reference: float, duration: Floats, tops: Mask) -> tuple[float, float, float]:
    """Density above the quiet level integrated over time, and the change of the maximum and mean in percent."""
    above = series - level
    return float((above * duration).sum()), 100 * above[tops].max() / reference, 100 * above.mean() / reference


def _pe(moments: Moments) -> Floats:
    """1 - sqrt(Σ(O - C)² / Σ(O - mean O)²). The root is meant: this is not nse."""
    return 1 - np.sqrt(1 - metrics.nse(moments))


def _aftermath(time: Floats, series: Floats, level: float, reference: float, peak_time: float) -> tuple[float, float]:
    """The recovery time in hours, and how far the density then falls under its quiet level, in percent."""
    peak = peak_of(time, series, peak_time)
    if peak is None or np.isnan(level):
        return np.nan, np.nan
    return recovery_h(time, series - level, peak), -100 * deepest_low(time, series - level, peak) / reference


def _scope_scores(
    model: str, scope: str, windows: Windows, storm: Ints, shifted: tuple[Floats, Floats], levels: Floats
) -> list[Score]:
    """`levels` holds the shifted observed and modelled quiet levels, then the unshifted ones."""
    observed, modelled = (series[storm] for series in shifted)
    samples, spread = Moments.of_samples(observed, modelled), np.ptp(observed) or np.nan
    # Shifted densities may be negative, and no metric here needs their logarithm.
    samples.mean[~np.isfinite(samples.mean)] = 0
    duration, whole = np.diff(windows.edges)[storm], whole_orbits(windows)
    tops = whole[storm] if whole[storm].any() else np.ones(len(storm), dtype=bool)
    # A rise is measured against the series' own quiet level. Only a shift that scales the series scales that too.
    own = levels[:2] if scope in ("sh3", "sh6") else levels[2:]
    idc, change_max, change_mean = _excess(modelled, levels[1], own[1], duration, tops)
    time, peak_time = windows.middle[whole], windows.middle[storm][tops][np.argmax(observed[tops])]
    ratio_max = float(metrics.quotient(modelled[tops].max(), observed[tops].max()))
    delay = time_delay_h(time, shifted[1][whole], peak_time)
    real, found = (_aftermath(time, shifted[n][whole], levels[n], own[n], peak_time) for n in (0, 1))
    values = {
        "ratio_max": ratio_max,
        "ratio_avg": metrics.quotient(modelled.mean(), observed.mean()),
        "time_delay_h": delay,
        "idc": idc,
        "idc_ratio": metrics.quotient(np.asarray(idc), np.asarray(_excess(observed, levels[0], 1, duration, tops)[0])),
        "change_max_pct": change_max,
        "change_mean_pct": change_mean,
        "peak_error": peak_error(ratio_max, delay) if ratio_max > 0 else np.nan,
        "recovery_h": found[0],
        "recovery_error_h": found[0] - real[0],
        "overcooling_pct": found[1],
        "overcooling_error_pct": found[1] - real[1],
    }
    scores = [
        Score(model, "baseline", scope, name, defined(np.asarray(value)), len(storm)) for name, value in values.items()
    ]
    errors = Estimates.of(
        {model: samples}, {"mae": metrics.mae, "nrmse": lambda m: metrics.rmse(m) / spread, "pe": _pe}, ERROR
    )
    return scores + errors.scores("baseline", scope, with_intervals=scope == "sh1")


def _model_scores(model: str, windows: Windows, orbits: StormOrbits) -> list[Score]:
    storm, quiet = (chosen[windows.used[chosen]] for chosen in (orbits.storm, orbits.quiet))
    series = windows.observed, windows.modelled
    if not len(storm):
        return []
    if len(quiet) < _LEAST_QUIET_ORBITS:
        return _scope_scores(model, "none", windows, storm, series, np.full(4, np.nan))
    means = np.array([values[quiet].mean() for values in series])
    repeated = quiet[(np.arange(len(series[0])) - quiet[0]) % len(quiet)]
    scores = _scope_scores(model, "none", windows, storm, series, np.tile(means, 2))
    for number, shift in enumerate(_SHIFTS * 2, 1):
        quiet_o, quiet_c = means if number <= 3 else (values[repeated] for values in series)
        levels = np.concatenate([*shift(means[:1], means[1:], *means), means])
        scores += _scope_scores(model, f"sh{number}", windows, storm, shift(*series, quiet_o, quiet_c), levels)
    return scores


def score_baseline(
    observed: Windows,
    models: dict[str, Windows],
    kp: Floats,
    storm_span: tuple[float, float],
    threshold: float | None,
    quiet_span: tuple[float, float] | None,
) -> BaselineScores:
    """`kp` is the highest in each orbit. The storm is the one whose density peaks within `storm_span`."""
    whole = whole_orbits(observed)
    used = np.flatnonzero(whole)
    density, middle = observed.observed[used], observed.middle[used]

    def within(span: tuple[float, float]) -> Ints:
        return np.flatnonzero((middle >= span[0]) & (middle < span[1]))

    candidates = within(storm_span)
    if not len(candidates):
        return BaselineScores(notes=["The baseline protocol is absent: the storm holds no whole orbit."])
    peak = int(candidates[np.argmax(density[candidates])])
    found = find_storm_orbits(density, kp[used], peak, threshold, within(quiet_span) if quiet_span else None)
    result = BaselineScores()
    if found is None:
        found = StormOrbits(candidates, candidates[:0])
        result.notes.append(
            "No quiet interval precedes the storm, so the baseline protocol gives unshifted scores alone."
        )
    during = np.arange(used[found.storm[0]], used[found.storm[-1]] + 1)
    orbits = StormOrbits(during[observed.used[during]], used[found.quiet])
    if found.threshold:
        level, edges = float(density[found.quiet].mean()), observed.edges
        result.response = Response(
            *(float(edges[orbits.storm[0]]), float(edges[orbits.storm[-1] + 1]), len(orbits.storm)),
            *(float(edges[orbits.quiet[0]]), float(edges[orbits.quiet[-1] + 1]), len(orbits.quiet)),
            *(level, found.threshold),
            *_excess(observed.observed[orbits.storm], level, level, np.diff(edges)[orbits.storm], whole[orbits.storm]),
            *map(defined, _aftermath(middle, density, level, level, middle[peak])),
        )
    if not found.recovered:
        result.notes.append(
            "The density never returns to its quiet level, so the baseline protocol's storm ends with the data."
        )
    result.scores = [score for model, windows in models.items() for score in _model_scores(model, windows, orbits)]
    return result
