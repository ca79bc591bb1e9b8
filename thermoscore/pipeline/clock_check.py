"""Finding a clock that is hours off, from where day and night fall in a file's densities."""

from dataclasses import dataclass, replace

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, Ints
from thermoscore.core.track import Track
from thermoscore.drivers.lookups import space_weather
from thermoscore.drivers.table import DailyTable
from thermoscore.models.msis import msis_density
from thermoscore.observations.series import Series

# The offsets of the world's time zones.
_SHIFTS_H = np.arange(-12, 15)
_SAMPLES = 400
_LEAST_SAMPLES = 100
# Steps of the golden ratio never fall in step with the orbit.
_GOLDEN_RATIO = 0.6180339887
_SHORTEST_SPAN = 0.9 * DAY
# Over weeks, the model's drifting bias would hide the pattern.
_LONGEST_SPAN = 10 * DAY
# With a right clock, no shift of this size left less than 0.95 of the spread on any whole real series.
_LEAST_SHIFT_H = 3
# A shift is reported if it leaves less than this share of the spread. A short series needs stronger evidence.
_MOST_SPREAD_LEFT = 0.87
_MOST_SPREAD_LEFT_IF_SHORT = 0.7
_SHORT_SPAN = 3 * DAY
# Every hour is tried only if a coarse search leaves less than this share.
_MOST_SPREAD_LEFT_IF_COARSE = 0.99
_DEGREES_PER_HOUR = 15


@dataclass(frozen=True)
class _ClockOffset:
    """The hours by which the stamps are ahead of UTC, and the share of the spread that is left without them."""

    hours: int
    spread_left: float


def clock_warnings(series: Series, name: str, table: DailyTable) -> list[str]:
    """Return a warning if NRLMSISE-00 fits the densities much better with their stamps some hours earlier or later.

    `name` is the satellite's, and `table` holds the space weather that drives the model.
    """
    if series.sampling != "point" or not series.track.is_placed or series.states_clock or not np.ptp(series.density):
        return []
    offset = _find_offset(series.density_track(), series.density, table)
    if offset is None:
        return []
    size_h = abs(offset.hours)
    direction = "ahead of" if offset.hours > 0 else "behind"
    return [
        f"The clock seems about {size_h} h {direction} UTC: with that shift, the day and night sides fall where they "
        f"should, and NRLMSISE-00's spread is {1 - offset.spread_left:.0%} smaller. If so, give the offset with "
        f"--set {name}.clock={offset.hours:+03}:00; longitudes that are {size_h * _DEGREES_PER_HOUR}° off would look "
        "alike."
    ]


def _find_offset(track: Track, density: Floats, table: DailyTable) -> _ClockOffset | None:
    """Find the shift of the stamps that fits best. Return None if they seem right, or if it cannot be told."""
    count = int(np.searchsorted(track.time, track.time[0] + _LONGEST_SPAN))
    span = track.time[count - 1] - track.time[0]
    if count < _LEAST_SAMPLES or span < _SHORTEST_SPAN:
        return None
    fractions = (np.arange(_SAMPLES) * _GOLDEN_RATIO) % 1
    rows = np.unique((fractions * count).astype(int))
    track = track[rows]
    density = density[rows]
    if not _could_a_shift_help(track, density, table):
        return None

    spreads = _spreads(track, density, table, _SHIFTS_H)
    if np.isnan(spreads).any():
        return None
    hours = int(_SHIFTS_H[np.argmin(spreads)])
    unshifted = float(spreads[_SHIFTS_H == 0][0])
    most_left = _MOST_SPREAD_LEFT_IF_SHORT if span < _SHORT_SPAN else _MOST_SPREAD_LEFT
    if abs(hours) < _LEAST_SHIFT_H or spreads.min() >= most_left * unshifted:
        return None
    return _ClockOffset(hours, spread_left=float(spreads.min() / unshifted))


def _could_a_shift_help(track: Track, density: Floats, table: DailyTable) -> bool:
    """Try every third hour, which shows at a third of the cost whether any shift lowers the spread."""
    shifts_h = _SHIFTS_H[_SHIFTS_H % _LEAST_SHIFT_H == 0]
    spreads = _spreads(track, density, table, shifts_h)
    return spreads.min() < _MOST_SPREAD_LEFT_IF_COARSE * spreads[shifts_h == 0][0]


def _spreads(track: Track, density: Floats, table: DailyTable, shifts_h: Ints) -> Floats:
    """Compute the standard deviation of ln(density / NRLMSISE-00) with the stamps moved back by each shift in hours.

    The result has the shape of `shifts_h`, and is all NaN if the table lacks any of the drivers.
    """
    points = track[np.tile(np.arange(len(track)), len(shifts_h))]
    points = replace(points, time=points.time - np.repeat(shifts_h * HOUR, len(track)))
    drivers = space_weather(table, points.time)
    if np.isnan(list(drivers.values())).any():
        return np.full(len(shifts_h), np.nan)
    modelled = msis_density(points, drivers).reshape(len(shifts_h), len(track))
    return np.log(density / modelled).std(axis=1)
