"""Where a model fails: over time, and by season, activity, place and local time. An error is ln(O/C) throughout."""

import numpy as np

from thermoscore.core.times import DAY, Floats, Ints, Mask
from thermoscore.core.track import chunks
from thermoscore.results.diagnostics import Diagnostics, PolarScore, RatioMap, Trend, WindowSeries
from thermoscore.scoring.fits import cross_validated_rmse, fit_slope, harmonics
from thermoscore.scoring.metrics import FORMULAS
from thermoscore.scoring.samples import Selection, compact, defined, geometric_means
from thermoscore.scoring.windows import Windows

POLAR_LATITUDE = 40.0
_POLAR_METRICS = ("mean_oc", "std_oc", "r", "std_ratio", "bias")
# The cells of the map by latitude and local time, in degrees and hours.
_LATITUDE_STEP = 15
_LOCAL_TIME_STEP = 2
# Errors are set against a driver only if there are this many windows, over which it has this range.
_LEAST_WINDOWS = 20
_LEAST_RANGE = {"kp": 1.0, "f107": 20.0}
# A shorter span gives too few values of the daily flux to tell it from anything else.
_LEAST_SPAN_FOR_FLUX = 10 * DAY
# A slope is given per this step of its driver.
_SLOPE_STEP = {"kp": 1.0, "f107": 10.0}
_FLUX_BINS = 8


def window_series(scope: str, observed: Windows, models: dict[str, Windows]) -> WindowSeries:
    """Collect one scope's means and their O/C for a picture, to five digits."""
    return WindowSeries(
        scope=scope,
        time=np.round(observed.middle).tolist(),
        observed=compact(observed.observed),
        modelled={model: compact(windows.modelled) for model, windows in models.items()},
        ratio={model: compact(windows.ratio) for model, windows in models.items()},
    )


def sample_series(selection: Selection, most: int) -> WindowSeries:
    """Collect single samples and their O/C for a picture, thinned evenly to at most `most`."""
    rows = slice(None, None, len(selection.track) // most + 1)
    observed = selection.observed[rows]
    return WindowSeries(
        scope="epoch",
        time=selection.track.time[rows].tolist(),
        observed=compact(observed),
        modelled={model: compact(density[rows]) for model, density in selection.models.items()},
        ratio={model: compact(observed / density[rows]) for model, density in selection.models.items()},
    )


def running_day(models: dict[str, Windows]) -> WindowSeries:
    """Compute the geometric mean of each model's orbit ratios over the 24 h around each orbit."""
    time = _any_model(models).middle
    first = np.searchsorted(time, time - DAY / 2)
    last = np.searchsorted(time, time + DAY / 2)

    def sum_over_day(values: Floats | Mask) -> Floats:
        running_sum = np.cumsum(np.append(0.0, values))
        return running_sum[last] - running_sum[first]

    ratio = {}
    for model, windows in models.items():
        total = sum_over_day(np.nan_to_num(np.log(windows.ratio)))
        count = sum_over_day(windows.used)
        ratio[model] = compact(np.where(windows.used, np.exp(total / np.maximum(count, 1)), np.nan))
    return WindowSeries(scope="24h-running", time=np.round(time).tolist(), observed=[], modelled={}, ratio=ratio)


def _any_model(models: dict[str, Windows]) -> Windows:
    """Return one model's windows, for what is the same in all."""
    first, *_ = models.values()
    return first


def activity_scope(windows: dict[str, dict[str, Windows]]) -> str | None:
    """Return the shortest scope whose means can be set against activity; None without orbits and days."""
    for scope in ("orbit", "day"):
        if scope in windows:
            return scope
    return None


def diagnose(selection: Selection, windows: dict[str, dict[str, Windows]], drivers: dict[str, Floats]) -> Diagnostics:
    """Find where the ranked models fail, as far as the data can show it.

    Args:
        selection: The event's samples.
        windows: The timescale protocol's windows, by scope and then by model.
        drivers: `kp` and `f107`, each with a value for every window of `activity_scope`.
    """
    result = Diagnostics(scope=activity_scope(windows))
    if not selection.ranked:
        return result
    if result.scope:
        _add_activity(result, {model: windows[result.scope][model] for model in selection.ranked}, drivers)
    if "day" in windows:
        for model in selection.ranked:
            days = windows["day"][model]
            result.harmonics += harmonics(model, days.middle[days.used], np.log(days.ratio)[days.used])
    if np.isfinite(selection.track.latitude[0]):
        result.local_time = _local_time_map(selection)
        result.polar = _polar_scores(selection)
    return result


def _add_activity(result: Diagnostics, models: dict[str, Windows], drivers: dict[str, Floats]) -> None:
    """Add to `result` how the errors depend on the drivers that vary enough, and how much density those explain."""
    shared = _any_model(models)
    used = shared.used & np.isfinite(drivers["kp"] + drivers["f107"])
    if used.sum() < _LEAST_WINDOWS:
        return
    varied = {name: values[used] for name, values in drivers.items() if np.ptp(values[used]) >= _LEAST_RANGE[name]}
    if np.ptp(shared.middle[used]) < _LEAST_SPAN_FOR_FLUX:
        varied.pop("f107", None)
    if not varied:
        return

    errors = {model: np.log(windows.ratio)[used] for model, windows in models.items()}
    for name, values in varied.items():
        result.trends += [trend(model, name, values, error) for model, error in errors.items()]
    if "kp" in varied and "f107" in varied:
        result.activity = _activity_map(varied["kp"], varied["f107"], errors)
    result.explained["observed"] = _rmse_by_drivers(shared.observed[used], varied)
    for model, windows in models.items():
        result.explained[model] = _rmse_by_drivers(windows.modelled[used], varied)


def trend(model: str, driver: str, values: Floats, error: Floats) -> Trend:
    """Fit the slope of the errors against the values of `kp` or `f107`, and average O/C in bins of that driver."""
    slope, half_width = fit_slope((values - values.mean()) / _SLOPE_STEP[driver], error)
    slope_pct, low, high = (100 * np.expm1([slope, slope - half_width, slope + half_width])).tolist()
    edges, bin_of_value = _bins(driver, values)
    bins = len(edges) - 1
    return Trend(
        model=model,
        driver=driver,
        slope_pct=slope_pct,
        ci_low=low,
        ci_high=high,
        centres=((edges[1:] + edges[:-1]) / 2).tolist(),
        ratio=geometric_means(np.bincount(bin_of_value, error, bins), np.bincount(bin_of_value, minlength=bins)),
    )


def _bins(driver: str, values: Floats) -> tuple[Floats, Ints]:
    """Return the edges of a driver's bins, and each value's bin: whole steps of Kp, or eight equal steps of F10.7."""
    if driver == "kp":
        edges = np.arange(np.round(values.min()) - 0.5, np.round(values.max()) + 1)
    else:
        # Round numbers: the first edge is a multiple of 10 sfu, and the step one of 5 sfu.
        first = values.min() // 10 * 10
        step = 5 * np.ceil((np.ptp(values) + 10) / (5 * _FLUX_BINS))
        edges = first + step * np.arange(_FLUX_BINS + 1)
    return edges, np.clip(np.searchsorted(edges, values, side="right") - 1, 0, len(edges) - 2)


def _activity_map(kp: Floats, f107: Floats, errors: dict[str, Floats]) -> RatioMap:
    """Average each model's O/C in cells, with rows of Kp and columns of F10.7."""
    kp_edges, row = _bins("kp", kp)
    flux_edges, column = _bins("f107", f107)
    cell = row * _FLUX_BINS + column
    cells = (len(kp_edges) - 1) * _FLUX_BINS
    counts = np.bincount(cell, minlength=cells)
    return RatioMap(
        rows=kp_edges.tolist(),
        columns=flux_edges.tolist(),
        counts=counts.tolist(),
        ratio={model: geometric_means(np.bincount(cell, error, cells), counts) for model, error in errors.items()},
    )


def _rmse_by_drivers(density: Floats, drivers: dict[str, Floats]) -> dict[str, float]:
    """Cross-validate linear fits of density: to no driver (`mean`), to each one, and to `both` if there are two."""
    rmse = {"mean": cross_validated_rmse([], density)}
    for name, values in drivers.items():
        rmse[name] = cross_validated_rmse([values], density)
    if len(drivers) > 1:
        rmse["both"] = cross_validated_rmse(list(drivers.values()), density)
    return rmse


def _local_time_map(selection: Selection) -> RatioMap:
    """Average each ranked model's O/C in cells, with rows of latitude and columns of local time."""
    latitude_edges = np.arange(-90.0, 91, _LATITUDE_STEP)
    hour_edges = np.arange(0.0, 25, _LOCAL_TIME_STEP)
    bands = len(latitude_edges) - 1
    sectors = len(hour_edges) - 1
    cells = bands * sectors
    counts = np.zeros(cells, dtype=np.int64)
    error_sums = {model: np.zeros(cells) for model in selection.ranked}
    for rows in chunks(len(selection.track)):
        keep = selection.shared[rows]
        track = selection.track[rows][keep]
        band = np.minimum((track.latitude + 90) / _LATITUDE_STEP, bands - 1).astype(int)
        sector = np.minimum(track.local_time() / _LOCAL_TIME_STEP, sectors - 1).astype(int)
        cell = band * sectors + sector
        counts += np.bincount(cell, minlength=cells)
        observed = selection.observed[rows][keep]
        for model in selection.ranked:
            error = np.log(observed / selection.models[model][rows][keep])
            error_sums[model] += np.bincount(cell, error, cells)
    return RatioMap(
        rows=latitude_edges.tolist(),
        columns=hour_edges.tolist(),
        counts=counts.tolist(),
        ratio={model: geometric_means(sums, counts) for model, sums in error_sums.items()},
    )


def _polar_scores(selection: Selection) -> list[PolarScore]:
    """Score each ranked model poleward of 40°, in each hemisphere in which the satellite gets that far."""
    latitude = selection.track.latitude
    regions = {"north": latitude > POLAR_LATITUDE, "south": latitude < -POLAR_LATITUDE}
    all_times = np.array([-np.inf, np.inf])
    scores = []
    for region, is_inside in regions.items():
        if not is_inside.any():
            continue
        for model in selection.ranked:
            (moments,) = selection.binned(model, all_times, only=is_inside)
            values = {metric: defined(FORMULAS[metric](moments)) for metric in _POLAR_METRICS}
            scores.append(PolarScore(model=model, region=region, n=int(moments.n[0]), **values))
    return scores
