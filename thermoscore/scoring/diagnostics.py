"""Where a model fails: by season, activity, place and local time. The error is x = ln(O/C) throughout."""

import numpy as np
from scipy.special import fdtrc

from thermoscore.core.times import DAY, YEAR, Floats, Ints, year_start
from thermoscore.core.track import chunks
from thermoscore.results.diagnostics import Diagnostics, Harmonic, PolarScore, RatioMap, Trend, WindowSeries
from thermoscore.scoring import metrics
from thermoscore.scoring.samples import Selection, compact, defined
from thermoscore.scoring.uncertainty import correlation_length, t_quantile
from thermoscore.scoring.windows import Windows

POLAR_LATITUDE = 40.0
_LEAST_WINDOWS = 20
_LEAST_RANGE = {"kp": 1.0, "f107": 20.0}
_SLOPE_STEP = {"kp": 1.0, "f107": 10.0}
_SEASONAL_P = 0.01
_LEAST_SEASONAL_AMPLITUDE = 0.01


def window_series(scope: str, observed: Windows, models: dict[str, Windows]) -> WindowSeries:
    """The windows' means and their ratios, to five digits."""
    return WindowSeries(
        scope,
        np.round(observed.middle).tolist(),
        compact(observed.observed),
        {model: compact(windows.modelled) for model, windows in models.items()},
        {model: compact(windows.observed / windows.modelled) for model, windows in models.items()},
    )


def sample_series(selection: Selection, most: int) -> WindowSeries:
    """Single samples, evenly thinned, for events too short to have windows."""
    rows = slice(None, None, len(selection.track) // most + 1)
    observed, models = (selection.observed[rows], {name: density[rows] for name, density in selection.models.items()})
    modelled = {name: compact(density) for name, density in models.items()}
    ratio = {name: compact(observed / density) for name, density in models.items()}
    return WindowSeries("epoch", selection.track.time[rows].tolist(), compact(observed), modelled, ratio)


def running_day(models: dict[str, Windows]) -> WindowSeries:
    """The orbit ratios, averaged over the 24 h around each orbit."""
    time = next(iter(models.values())).middle
    first, last = np.searchsorted(time, time - DAY / 2), np.searchsorted(time, time + DAY / 2)
    ratio = {}
    for model, windows in models.items():
        sums = np.cumsum(
            [np.append(0, np.nan_to_num(v)) for v in (np.log(windows.observed / windows.modelled), windows.used)],
            axis=1,
        )
        total, count = sums[:, last] - sums[:, first]
        ratio[model] = compact(np.where(windows.used, np.exp(total / np.maximum(count, 1)), np.nan))
    return WindowSeries("24h-running", np.round(time).tolist(), [], {}, ratio)


def _fit(design: Floats, values: Floats, driver: Floats | None = None) -> tuple[Floats, Floats, float]:
    """Least squares. The covariance and degrees of freedom allow for the residuals' autocorrelation."""
    inverse = np.linalg.pinv(np.einsum("ni,nj->ij", design, design))
    coefficients = inverse @ np.einsum("ni,n->i", design, values)
    residual = values - np.einsum("ni,i->n", design, coefficients)
    length = correlation_length(residual)
    if driver is not None:
        # A slope suffers only from the persistence that the residuals share with its driver.
        length = max(correlation_length(driver * residual), min(length, correlation_length(driver)))
    freedom = max(len(values) / length - design.shape[1], 1.0)
    return coefficients, inverse * float((residual**2).sum()) / freedom, freedom


def harmonics(model: str, time: Floats, error: Floats) -> list[Harmonic]:
    """The annual and semiannual cycles in daily errors, if they reach into every part of the year."""
    phase = 2 * np.pi * (time - year_start(time)) / YEAR
    if len(time) < 100 or len(np.unique(phase // (np.pi / 6))) < 11 or np.ptp(time) < 0.9 * YEAR:
        return []
    waves = [wave(cycles * phase) for cycles in (1, 2) for wave in (np.cos, np.sin)]
    coefficients, covariance, freedom = _fit(np.column_stack([*waves, np.ones(len(time))]), error)
    found = []
    for cycles, name in enumerate(("annual", "semiannual"), 1):
        pair = slice(2 * cycles - 2, 2 * cycles)
        cosine, sine = coefficients[pair]
        statistic = coefficients[pair] @ np.linalg.pinv(covariance[pair, pair]) @ coefficients[pair] / 2
        amplitude = float(np.hypot(cosine, sine))
        significant = amplitude >= _LEAST_SEASONAL_AMPLITUDE and fdtrc(2, freedom, statistic) < _SEASONAL_P
        peak_day = np.arctan2(sine, cosine) % (2 * np.pi) / (2 * np.pi * cycles) * YEAR / DAY + 1
        found.append(Harmonic(model, name, 100 * float(np.expm1(amplitude)), float(peak_day), bool(significant)))
    return found


def _bins(driver: str, values: Floats) -> tuple[Floats, Ints]:
    """Edges, and the bin of each value: whole steps of Kp, or eight equal steps of F10.7."""
    if driver == "kp":
        edges = np.arange(np.round(values.min()) - 0.5, np.round(values.max()) + 1)
    else:
        edges = values.min() // 10 * 10 + 5 * np.ceil((np.ptp(values) + 10) / 40) * np.arange(9)
    return edges, np.clip(np.searchsorted(edges, values, side="right") - 1, 0, len(edges) - 2)


def _mean_ratio(total: np.ndarray, count: np.ndarray) -> list[float | None]:
    return compact(np.exp(metrics.quotient(total, np.asarray(count, dtype=float))))


def trend(model: str, driver: str, values: Floats, error: Floats) -> Trend:
    """The least-squares slope of `error` against a driver's values, with its 95% interval."""
    centred = (values - values.mean()) / _SLOPE_STEP[driver]
    (slope, _), covariance, freedom = _fit(np.column_stack([centred, np.ones(len(values))]), error, centred)
    half = t_quantile(freedom) * np.sqrt(covariance[0, 0])
    edges, cell = _bins(driver, values)
    ratio = _mean_ratio(np.bincount(cell, error, len(edges) - 1), np.bincount(cell, minlength=len(edges) - 1))
    slope, low, high = (100 * np.expm1([slope, slope - half, slope + half])).tolist()
    return Trend(model, driver, slope, low, high, ((edges[1:] + edges[:-1]) / 2).tolist(), ratio)


def cross_validated_rmse(drivers: list[Floats], density: Floats) -> float:
    """Mean RMSE of a linear fit over up to 100 unshuffled folds, each held out in turn (Kodikara et al. 2018)."""
    design = np.column_stack([np.ones(len(density)), *(values - values.mean() for values in drivers)])
    sizes = np.array([len(fold) for fold in np.array_split(density, min(100, len(density) // 5))])
    firsts = np.cumsum(sizes) - sizes
    normal = np.add.reduceat(design[:, :, None] * design[:, None, :], firsts)
    right = np.add.reduceat(design * density[:, None], firsts)
    coefficients = np.einsum("fij,fj->fi", np.linalg.pinv(normal.sum(axis=0) - normal), right.sum(axis=0) - right)
    errors = (design * np.repeat(coefficients, sizes, axis=0)).sum(axis=1) - density
    return float(np.sqrt(np.add.reduceat(errors**2, firsts) / sizes).mean())


def _against_activity(result: Diagnostics, models: dict[str, Windows], drivers: dict[str, Floats]) -> None:
    first = next(iter(models.values()))
    used = first.used & np.isfinite(drivers["kp"] + drivers["f107"])
    if used.sum() < _LEAST_WINDOWS:
        return
    varied = {name: values[used] for name, values in drivers.items() if np.ptp(values[used]) >= _LEAST_RANGE[name]}
    # A few days give too few values of the daily flux to tell it from anything else.
    if np.ptp(first.middle[used]) < 10 * DAY:
        varied.pop("f107", None)
    errors = {model: np.log(windows.observed / windows.modelled)[used] for model, windows in models.items()}
    result.trends = [trend(model, name, values, errors[model]) for name, values in varied.items() for model in models]
    sets: dict[str, list[Floats]] = {"mean": []}
    sets |= {name: [values] for name, values in varied.items()}
    if len(varied) == 2:
        sets["both"] = list(varied.values())
        (rows, row), (columns, column) = _bins("kp", varied["kp"]), _bins("f107", varied["f107"])
        cell, size = row * (len(columns) - 1) + column, (len(rows) - 1) * (len(columns) - 1)
        counts = np.bincount(cell, minlength=size)
        ratio = {model: _mean_ratio(np.bincount(cell, error, size), counts) for model, error in errors.items()}
        result.activity = RatioMap(rows.tolist(), columns.tolist(), counts.tolist(), ratio)
    if varied:
        for name, density in ({"observed": first.observed} | {m: w.modelled for m, w in models.items()}).items():
            result.explained[name] = {
                key: cross_validated_rmse(columns, density[used]) for key, columns in sets.items()
            }


def _local_time_map(selection: Selection) -> RatioMap:
    latitudes, hours = np.arange(-90.0, 91, 15), np.arange(0.0, 25, 2)
    counts, totals = np.zeros(144, dtype=np.int64), {model: np.zeros(144) for model in selection.ranked}
    for rows in chunks(len(selection.track)):
        valid = selection.valid[selection.ranked[0]][rows]
        track = selection.track[rows][valid]
        cell = np.minimum((track.latitude + 90) / 15, 11).astype(int) * 12 + np.minimum(
            track.local_time() / 2, 11
        ).astype(int)
        counts += np.bincount(cell, minlength=144)
        for model, total in totals.items():
            total += np.bincount(
                cell, np.log(selection.observed[rows][valid] / selection.models[model][rows][valid]), 144
            )
    ratio = {model: _mean_ratio(total, counts) for model, total in totals.items()}
    return RatioMap(latitudes.tolist(), hours.tolist(), counts.tolist(), ratio)


def _polar_scores(selection: Selection) -> list[PolarScore]:
    scores, latitude = [], selection.track.latitude
    for region, inside in (("north", latitude > POLAR_LATITUDE), ("south", latitude < -POLAR_LATITUDE)):
        for model in selection.ranked if inside.any() else ():
            (moments,) = selection.binned(model, np.array([-np.inf, np.inf]), only=inside)
            values = (
                defined(metric(moments))
                for metric in (metrics.mean_oc, metrics.std_oc, metrics.correlation, metrics.std_ratio, metrics.bias)
            )
            scores.append(PolarScore(model, region, int(moments.n[0]), *values))
    return scores


def activity_scope(windows: dict[str, dict[str, Windows]]) -> str | None:
    """The shortest scope whose means can be set against activity."""
    return next((scope for scope in ("orbit", "day") if scope in windows), None)


def diagnose(selection: Selection, windows: dict[str, dict[str, Windows]], drivers: dict[str, Floats]) -> Diagnostics:
    """Of the ranked models. `drivers` holds kp and f107 for each window of `activity_scope`."""
    result = Diagnostics(activity_scope(windows))
    if not selection.ranked:
        return result
    if result.scope:
        _against_activity(result, {model: windows[result.scope][model] for model in selection.ranked}, drivers)
    for model in selection.ranked if "day" in windows else ():
        days = windows["day"][model]
        result.harmonics += harmonics(model, days.middle[days.used], np.log(days.observed / days.modelled)[days.used])
    if np.isfinite(selection.track.latitude[0]):
        result.local_time, result.polar = _local_time_map(selection), _polar_scores(selection)
    return result
