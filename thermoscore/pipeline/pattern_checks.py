"""Telling what densities stand for from their pattern round the orbit, with NRLMSISE-00 as the yardstick.

Each check compares the changes between samples, in which the model's slow errors cancel. docs/validation.md has the
figures behind the limits.
"""

from dataclasses import replace

import numpy as np

from thermoscore.catalog.schema import ObservationSpec
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, HOUR, MINUTE, Floats, Ints, duration_text
from thermoscore.core.track import GAP_IN_CADENCES, Track, cadence
from thermoscore.drivers.lookups import space_weather
from thermoscore.drivers.table import DailyTable
from thermoscore.models.msis import msis_density
from thermoscore.observations.means import SHARE_BEFORE, WindowPoints
from thermoscore.observations.observed import Observed
from thermoscore.observations.placing import LONGEST_STEP
from thermoscore.observations.series import at_height
from thermoscore.observations.variation import QUARTER_ORBIT, average_advice, needs_average_error

_MOST_PAIRS = 300
_LEAST_PAIRS = 12
_SHORTEST_SPAN = 12 * HOUR
# Means over a shorter window differ too little from single samples to be told from them.
_SHORTEST_WINDOW = 19 * MINUTE
_LONGEST_SPAN_OF_WINDOWS = 10 * DAY
_LONGEST_SPAN_OF_RUNNING_MEANS = 2 * DAY
_RUNNING_WINDOWS = (30 * MINUTE, 45 * MINUTE, HOUR)
_ORBIT_STEP = 2 * MINUTE
# Another reading of the densities is believed if it leaves less than this share of the misfit.
_MOST_LEFT_BY_MEANS = 0.65
_SURELY_AT_FIXED_HEIGHT = 0.7
_PERHAPS_AT_FIXED_HEIGHT = 0.88
_SURELY_AT_OWN_HEIGHT = 1.15
# A few values must show it more plainly.
_MOST_LEFT_BY_FEW_MEANS = 0.4
_LEAST_STEPS_OF_FEW = 6
# Values that are over an hour apart and came without positions are seldom single samples, so less evidence will do.
_SELDOM_SAMPLES_STEP = 65 * MINUTE
_MOST_LEFT_BY_LONG_MEANS = 0.9
_LEAST_SPARSE_STEPS = 3
# Limits on the correlation of the changes with the model's: for densities that follow it, and for some that do not.
_GOOD_CORRELATION = 0.6
_NO_CORRELATION = 0.3
_USUAL_FLUX = 120.0
_USUAL_AP = 10.0


def check_pattern(observed: Observed, spec: ObservationSpec, table: DailyTable) -> list[str]:
    """Refuse the user's single samples if they fit much better as means, or as normalised to a fixed height.

    Return a warning if that is less sure, or if they do not follow the orbit that they were placed on. `table` holds
    the space weather.
    """
    series = observed.series
    if not spec.path or observed.are_means or not series.track.is_placed or not series.claims_orbit:
        return []
    if len(series.density) >= _LEAST_PAIRS and not np.ptp(series.density):
        return [f"{spec.where}: all its densities are the same, so a spread or a correlation means nothing."]
    name = observed.satellite
    if not spec.average and _fit_better_as_means(observed, table):
        sign = "its densities follow the orbit's means much better than its single positions"
        raise needs_average_error(spec.where, sign, name, cadence(series.track.time))
    if not spec.normalised_km:
        misfit_left = _misfit_left_at_fixed_height(series.track, series.density, table)
        if series.normalised_km:
            _check_height_in_title(misfit_left, series.normalised_km, name, spec)
        elif misfit_left < _PERHAPS_AT_FIXED_HEIGHT:
            message = f"{spec.where}: {normalised_advice(name)}"
            if misfit_left < _SURELY_AT_FIXED_HEIGHT:
                raise InputError(message)
            return [f"{message}."]
    if observed.orbit is not None and _ignore_the_orbit(series.density_track(), series.density, table):
        return [
            f"The densities do not rise and fall as they should along {spec.orbit}. It may be another satellite's "
            "orbit, or one of the two clocks may be off."
        ]
    if not spec.average and (window_s := _running_window(series.density_track(), series.density, table)):
        return [
            f"{spec.where}: its densities fit running means over about {duration_text(window_s)} much better than "
            f"single samples, as which they are scored; {average_advice(name, window_s)}."
        ]
    return []


def _check_height_in_title(misfit_left: float, height_km: float, name: str, spec: ObservationSpec) -> None:
    """Refuse densities whose title has a height, if they follow the satellite's own height all the same."""
    if misfit_left > _SURELY_AT_OWN_HEIGHT:
        raise InputError(
            f"{spec.where}: the title of its densities says {height_km:g} km, but they fall where the satellite "
            f"climbs; say that they are for its own height with --set {name}.normalised_km=none, or that they are "
            f"normalised with --set {name}.normalised_km={height_km:g}"
        )


def normalised_advice(name: str) -> str:
    """Word the finding that densities seem normalised, and the settings that settle it.

    Averaging over part of an orbit weakens the same pattern. No height is guessed, as that would hide the models' bias.
    """
    return (
        "its densities do not fall where the satellite climbs, so they seem normalised to a fixed height, or averaged. "
        f"Give the height that their source states with --set {name}.normalised_km=HEIGHT, or their window with "
        f"--set {name}.average=DURATION; if they are neither, add --set {name}.normalised_km=none"
    )


def seem_normalised(track: Track, density: Floats, table: DailyTable) -> bool:
    """Tell whether the model fits the densities much better at one fixed height than at the track's own."""
    return _misfit_left_at_fixed_height(track, density, table) < _PERHAPS_AT_FIXED_HEIGHT


def _misfit_left_at_fixed_height(track: Track, density: Floats, table: DailyTable) -> float:
    """Compute the model's misfit at one fixed height over that at the track's own. It is 1 if nothing can be told."""
    rows = _pairs(track.time)
    if rows is None:
        return 1.0
    change = _change(np.log(density[rows]))
    at_own_height = _change(_log_model(track[rows], table))
    at_one_height = _change(_log_model(at_height(track[rows], float(track.altitude[rows].mean())), table))
    own_misfit = np.std(change - at_own_height)
    correlations = [_correlation(change, modelled) for modelled in (at_one_height, at_own_height)]
    if own_misfit > 0 and max(correlations) > _GOOD_CORRELATION:
        return float(np.std(change - at_one_height) / own_misfit)
    return 1.0


def _ignore_the_orbit(track: Track, density: Floats, table: DailyTable) -> bool:
    """Tell whether the densities' changes round the orbit have nothing to do with the model's."""
    rows = _pairs(track.time)
    if rows is None:
        return False
    return _correlation(_change(np.log(density[rows])), _change(_log_model(track[rows], table))) < _NO_CORRELATION


def _fit_better_as_means(observed: Observed, table: DailyTable) -> bool:
    """Tell whether sparse densities fit the model's means much better than its values at their positions."""
    series = observed.series
    track = series.density_track()
    step = cadence(track.time)
    if step < _SHORTEST_WINDOW or np.ptp(series.density) == 0:
        return False
    count = min(_MOST_PAIRS, len(track))
    track = track[:count]
    observed_logs = np.log(series.density[:count])
    readings = [_log_global_mean(track, table)]
    if observed.orbit is not None:
        end = min(track.time[-1] + step, track.time[0] + _LONGEST_SPAN_OF_WINDOWS)
        orbit = observed.orbit[observed.orbit.between(track.time[0] - step, end)]
        orbit = at_height(orbit[:: max(1, int(_ORBIT_STEP // max(cadence(orbit.time), 1)))], series.normalised_km)
        if len(orbit) > 1:
            readings += _log_window_means(track.time, step, orbit, _log_model(orbit, table))
    as_samples = _log_model(track, table)
    least_steps, most_left = _LEAST_PAIRS, _MOST_LEFT_BY_MEANS
    if count <= _LEAST_PAIRS:
        least_steps, most_left = _LEAST_STEPS_OF_FEW, _MOST_LEFT_BY_FEW_MEANS
    if observed.orbit is not None and step > _SELDOM_SAMPLES_STEP:
        least_steps, most_left = _LEAST_SPARSE_STEPS, _MOST_LEFT_BY_LONG_MEANS
    for as_means in readings:
        misfits = np.diff([observed_logs - as_means, observed_logs - as_samples])
        misfits = misfits[:, np.isfinite(misfits).all(axis=0)]
        if misfits.shape[1] >= least_steps and misfits[0].std() < most_left * misfits[1].std():
            return True
    return False


def _running_window(track: Track, density: Floats, table: DailyTable) -> float | None:
    """Find the window of running means that dense values fit much better than the model's single samples, if any."""
    step = cadence(track.time)
    if not 0 < step <= LONGEST_STEP:
        return None
    end = track.between(track.time[0], track.time[0] + _LONGEST_SPAN_OF_RUNNING_MEANS).stop
    chosen = slice(0, end, max(1, int(_ORBIT_STEP // step)))
    track, observed_logs = track[chosen], np.log(density[chosen])
    rows = _pairs(track.time)
    if rows is None:
        return None
    modelled = _log_model(track, table)
    as_samples = _change((observed_logs - modelled)[rows])
    observed_change = _change(observed_logs[rows])
    best_window, least_left = None, _MOST_LEFT_BY_MEANS
    for window_s in _RUNNING_WINDOWS:
        for means in _log_window_means(track.time, window_s, track, modelled):
            as_means = _change((observed_logs - means)[rows])
            is_known = np.isfinite(as_means)
            if np.count_nonzero(is_known) < _LEAST_PAIRS or not as_samples[is_known].any():
                continue
            left = as_means[is_known].std() / as_samples[is_known].std()
            follows = _correlation(observed_change[is_known], _change(means[rows])[is_known]) > _GOOD_CORRELATION
            if left < least_left and follows:
                best_window, least_left = window_s, left
    return best_window


def _log_global_mean(track: Track, table: DailyTable) -> Floats:
    """Compute ln of the model's mean over four places round the globe, at the track's times and its usual height."""
    level = at_height(track, float(np.median(track.altitude)))
    noon = -360 * (track.time % DAY / DAY - 0.5)
    places = [(35.0, 0), (-35.0, 90), (35.0, 180), (-35.0, 270)]
    logs = []
    for latitude, east_of_noon in places:
        place = replace(level, latitude=np.full(len(track), latitude), longitude=noon + east_of_noon)
        logs.append(_log_model(place, table))
    return np.mean(logs, axis=0)


def _log_window_means(time: Floats, window_s: float, orbit: Track, modelled_logs: Floats) -> list[Floats]:
    """Compute ln of the model's means along the orbit, for each way in which a window can lie about its stamp."""
    density = np.exp(modelled_logs)
    longest_step = GAP_IN_CADENCES * cadence(orbit.time)
    readings = []
    for share_before in SHARE_BEFORE.values():
        start = time - share_before * window_s
        readings.append(np.log(WindowPoints(orbit, start, start + window_s, longest_step).means(density)))
    return readings


def _pairs(time: Floats) -> Ints | None:
    """Choose samples all through the series, and for each the next that is a quarter orbit or more later.

    Return the first rows followed by the second ones, or None if there are too few.
    """
    if not len(time):
        return None
    first = np.unique(np.linspace(0, len(time) - 1, _MOST_PAIRS).astype(int))
    second = np.searchsorted(time, time[first] + QUARTER_ORBIT)
    first, second = first[second < len(time)], second[second < len(time)]
    is_near = time[second] - time[first] <= 2 * QUARTER_ORBIT
    first, second = first[is_near], second[is_near]
    if len(first) < _LEAST_PAIRS or time[first[-1]] - time[first[0]] < _SHORTEST_SPAN:
        return None
    return np.concatenate([first, second])


def _change(values: Floats) -> Floats:
    """Subtract the values at the first rows of `_pairs` from those at the second."""
    at_first, at_second = values.reshape(2, -1)
    return at_second - at_first


def _correlation(one: Floats, other: Floats) -> float:
    """Compute Pearson's correlation, which is NaN if either series is constant or unknown."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return float(np.corrcoef(one, other)[0, 1])


def _log_model(track: Track, table: DailyTable) -> Floats:
    """Compute ln of NRLMSISE-00's density. Where the table lacks a driver, a moderate value stands in."""
    drivers = {}
    for name, values in space_weather(table, track.time).items():
        drivers[name] = np.nan_to_num(values, nan=_USUAL_FLUX if name.startswith("f107") else _USUAL_AP)
    return np.log(msis_density(track, drivers))
