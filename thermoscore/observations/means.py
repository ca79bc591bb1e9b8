"""Points at which to run a model so that their weighted mean is what was observed."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss

from thermoscore.core.times import DAY, Floats, Ints, Mask
from thermoscore.core.track import LEAST_COVERAGE, Track, cadence, wrap_longitude

_LATITUDES, _LOCAL_TIMES, _BLOCKS = 6, 4, 8
# A fifth of an orbit can move its mean by 18%, while a gap in a day of orbits matters little.
_LEAST_WINDOW_COVERAGE = 0.98
# The share of a window that lies before its stamp.
SHARE_BEFORE = {"centred": 0.5, "trailing": 1.0, "leading": 0.0}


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
    covered = counts * cadence(orbit.time) >= LEAST_COVERAGE * DAY
    used = on_a_day & covered[day]
    return DailyPoints(orbit[used], (np.cumsum(covered) - 1)[day[used]], np.ones(used.sum())), covered


@dataclass(frozen=True)
class WindowPoints:
    """An orbit's samples, and the windows over which they are averaged. A longer step than `longest_step` is a gap."""

    track: Track
    start: Floats
    end: Floats
    longest_step: float

    def means(self, density: Floats) -> Floats:
        """Each window's mean over time, by the trapezoid rule; NaN where too much of the window lacks values."""
        time, step = self.track.time, np.diff(self.track.time)
        height = (density[1:] + density[:-1]) / 2
        step = np.where((step <= self.longest_step) & np.isfinite(height), step, 0.0)

        def over_windows(areas: Floats) -> Floats:
            so_far = np.concatenate([[0.0], np.cumsum(areas)])
            return np.interp(self.end, time, so_far) - np.interp(self.start, time, so_far)

        length, filled = self.end - self.start, over_windows(step)
        least = np.where(length < DAY, _LEAST_WINDOW_COVERAGE, LEAST_COVERAGE) * length
        return over_windows(step * np.nan_to_num(height)) / np.where(filled >= least, filled, np.nan)


def window_points(start: Floats, end: Floats, orbit: Track) -> tuple[WindowPoints, Mask]:
    """The orbit's samples in and just around the windows that it covers, and which windows those are."""
    longest_step = 2.5 * cadence(orbit.time)
    covered = np.isfinite(WindowPoints(orbit, start, end, longest_step).means(orbit.altitude))
    start, end = start[covered], end[covered]
    opened = np.bincount(np.maximum(np.searchsorted(orbit.time, start) - 1, 0), minlength=len(orbit) + 2)
    closed = np.bincount(np.searchsorted(orbit.time, end) + 1, minlength=len(orbit) + 2)
    return WindowPoints(orbit[np.cumsum(opened - closed)[: len(orbit)] > 0], start, end, longest_step), covered
