"""Whether a file's clock is hours off, from where day and night fall in its densities."""

from dataclasses import replace

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats
from thermoscore.core.track import Track
from thermoscore.drivers.lookups import space_weather
from thermoscore.drivers.table import DailyTable
from thermoscore.models.msis import msis_density
from thermoscore.observations.series import Series

_SHIFTS_H = np.arange(-12, 15)
_SAMPLES, _LEAST_SAMPLES = 400, 100
# Over weeks, the model's drifting bias would hide the pattern.
_SHORTEST_SPAN, _LONGEST_SPAN = 0.9 * DAY, 10 * DAY
# With a right clock, no shift of this size left less than 0.95 of the spread on any whole real series.
_LEAST_SHIFT_H = 3
_MOST_LEFT, _MOST_LEFT_IF_SHORT, _SHORT = 0.87, 0.7, 3 * DAY
_WORTH_A_LOOK = 0.99
# These formats state their clock.
_TRUSTED = ("TU Delft", "VirES", "CCMC track", "CDF", "Sutton", "Mehta")


def clock_warnings(series: Series, name: str, table: DailyTable) -> list[str]:
    """A warning if NRLMSISE-00 fits the densities much better with their stamps some hours earlier or later."""
    if series.sampling != "point" or not series.track.is_placed or series.origins[0].format.startswith(_TRUSTED):
        return []
    found = clock_error(series.track, series.density, table)
    if not found:
        return []
    hours, left = found
    return [
        f"The clock seems about {abs(hours)} h {'ahead of' if hours > 0 else 'behind'} UTC: with that shift, the day "
        f"and night sides fall where they should, and NRLMSISE-00's spread is {1 - left:.0%} smaller. If so, give the "
        f"offset with --set {name}.clock={hours:+03}:00; longitudes that are {abs(hours) * 15}° off would look alike."
    ]


def clock_error(track: Track, density: Floats, table: DailyTable) -> tuple[int, float] | None:
    """The hours by which the stamps are ahead, and the share of the spread that is left; None if they seem right."""
    count = int(np.searchsorted(track.time, track.time[0] + _LONGEST_SPAN))
    span = track.time[count - 1] - track.time[0]
    if count < _LEAST_SAMPLES or span < _SHORTEST_SPAN:
        return None
    # Steps of the golden ratio never fall in step with the orbit.
    rows = np.unique((np.arange(_SAMPLES) * 0.6180339887 % 1 * count).astype(int))
    # Every third hour shows whether any shift could help, at a third of the cost.
    coarse = _SHIFTS_H[_SHIFTS_H % _LEAST_SHIFT_H == 0]
    spreads = _spreads(track[rows], density[rows], table, coarse)
    if not spreads.min() < _WORTH_A_LOOK * spreads[coarse == 0][0]:
        return None
    if np.isnan(spreads := _spreads(track[rows], density[rows], table, _SHIFTS_H)).any():
        return None
    hours, as_given = int(_SHIFTS_H[np.argmin(spreads)]), float(spreads[_SHIFTS_H == 0][0])
    most_left = _MOST_LEFT_IF_SHORT if span < _SHORT else _MOST_LEFT
    if abs(hours) < _LEAST_SHIFT_H or spreads.min() >= most_left * as_given:
        return None
    return hours, float(spreads.min() / as_given)


def _spreads(track: Track, density: Floats, table: DailyTable, shifts_h: np.ndarray) -> Floats:
    """NRLMSISE-00's spread with the stamps moved back by each shift; NaN if it lacks drivers."""
    points = track[np.tile(np.arange(len(track)), len(shifts_h))]
    points = replace(points, time=points.time - np.repeat(shifts_h * HOUR, len(track)))
    drivers = space_weather(table, points.time)
    if np.isnan(list(drivers.values())).any():
        return np.full(len(shifts_h), np.nan)
    return np.log(density / msis_density(points, drivers).reshape(len(shifts_h), -1)).std(axis=1)
