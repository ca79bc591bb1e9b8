"""Points at which to run a model so that their weighted mean is a day's global or orbit mean."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss

from thermoscore.core.times import DAY, Floats, Ints, Mask
from thermoscore.core.track import Track, cadence, wrap_longitude

_LATITUDES, _LOCAL_TIMES, _BLOCKS = 6, 4, 8
_LEAST_ORBIT_COVERAGE = 0.8


@dataclass(frozen=True)
class DailyPoints:
    """The points, the day that each belongs to, and its weight in that day's mean."""

    track: Track
    day: Ints
    weight: Floats

    def means(self, density: Floats) -> Floats:
        """NaN for a day in which the model lacks any point."""
        return np.bincount(self.day, self.weight * density) / np.bincount(self.day, self.weight)


def global_points(days: Track) -> DailyPoints:
    """In each 3-hour interval of ap, Gauss-Legendre latitudes (equal-area weights) at four local times.

    Every point has a time of its own, so the result is a track that any kind of model can follow.
    """
    sines, weights = leggauss(_LATITUDES)
    count = _LATITUDES * _LOCAL_TIMES * _BLOCKS
    block, meridian, row = np.unravel_index(np.arange(count), (_BLOCKS, _LOCAL_TIMES, _LATITUDES))
    fraction = (np.arange(count) + 0.5) / count
    # The meridians turn from block to block, so that neither tides nor longitudes alias into the mean.
    local_time = (meridian + block * 3 % _BLOCKS / _BLOCKS) / _LOCAL_TIMES
    latitude, longitude = np.degrees(np.arcsin(sines[row])), wrap_longitude(360 * (local_time - fraction))
    time = (days.time[:, None] + np.round(fraction * DAY)).ravel()
    track = Track(time, np.tile(latitude, len(days)), np.tile(longitude, len(days)), np.repeat(days.altitude, count))
    return DailyPoints(track, np.repeat(np.arange(len(days)), count), np.tile(weights[row], len(days)))


def orbit_points(days: Track, orbit: Track) -> tuple[DailyPoints, Mask]:
    """The orbit's samples on the days that it covers, and which days those are."""
    day = np.minimum(np.searchsorted(days.time, orbit.time // DAY * DAY), len(days) - 1)
    on_a_day = days.time[day] == orbit.time // DAY * DAY
    counts = np.bincount(day[on_a_day], minlength=len(days))
    covered = counts * cadence(orbit.time) >= _LEAST_ORBIT_COVERAGE * DAY
    used = on_a_day & covered[day]
    return DailyPoints(orbit[used], (np.cumsum(covered) - 1)[day[used]], np.ones(used.sum())), covered
