"""Points at which to run a model so that their weighted mean is what was observed."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import leggauss

from thermoscore.core.orbits import periods
from thermoscore.core.times import DAY, MINUTE, Floats, Ints, Mask, duration_text
from thermoscore.core.track import GAP_IN_CADENCES, LEAST_COVERAGE, Track, cadence, wrap_longitude

# A day's global mean takes this many latitudes and local times, in each 3-hour interval of ap.
_LATITUDES = 6
_LOCAL_TIMES = 4
_AP_INTERVALS = 8
# A fifth of an orbit can move its mean by 18%, while a gap in a day of orbits matters little.
_LEAST_WINDOW_COVERAGE = 0.98
# For each `window` setting, the share of the window that lies before its stamp, and the words for that.
SHARE_BEFORE = {"centred": 0.5, "trailing": 1.0, "leading": 0.0}
_WINDOW_WORDS = {"centred": "centred on", "trailing": "ending at", "leading": "starting at"}


@dataclass(frozen=True)
class DailyPoints:
    """The points over which a model is averaged to give daily means.

    Attributes:
        track: The n points.
        day: The index of the daily mean that each point belongs to, of shape (n,).
        weight: Each point's weight in that mean, of shape (n,).
    """

    track: Track
    day: Ints
    weight: Floats

    def means(self, density: Floats) -> Floats:
        """Average values of shape (n,) over each day. A day's mean is NaN if any of its values is."""
        return np.bincount(self.day, self.weight * density) / np.bincount(self.day, self.weight)


def global_points(days: Track) -> DailyPoints:
    """Spread points over the globe, at the height and on the day of each daily mean.

    Each 3-hour interval of ap gets Gauss-Legendre latitudes (equal-area weights) at four local times. Every point has
    a time of its own, so the result is a track that any kind of model can follow.
    """
    sines, weights = leggauss(_LATITUDES)
    per_day = _LATITUDES * _LOCAL_TIMES * _AP_INTERVALS
    interval, meridian, parallel = np.unravel_index(np.arange(per_day), (_AP_INTERVALS, _LOCAL_TIMES, _LATITUDES))
    # Both times are fractions of a day.
    universal_time = (np.arange(per_day) + 0.5) / per_day
    # The meridians turn by 3/8 of their spacing in each interval, so that neither tides nor longitudes alias.
    turn = (interval * 3 % _AP_INTERVALS) / _AP_INTERVALS
    local_time = (meridian + turn) / _LOCAL_TIMES
    latitude = np.degrees(np.arcsin(sines[parallel]))
    longitude = wrap_longitude(360 * (local_time - universal_time))
    track = Track(
        time=(days.time[:, None] + np.round(universal_time * DAY)).ravel(),
        latitude=np.tile(latitude, len(days)),
        longitude=np.tile(longitude, len(days)),
        altitude=np.repeat(days.altitude, per_day),
    )
    day = np.repeat(np.arange(len(days)), per_day)
    return DailyPoints(track, day, weight=np.tile(weights[parallel], len(days)))


@dataclass(frozen=True)
class GlobalWindowPoints(DailyPoints):
    """The points of daily global means, which are then averaged over longer windows.

    A day that lies partly in a window counts in proportion, so that a model that gives only daily means is treated
    exactly as the others are.

    Attributes:
        midnights: The start of each day that `day` counts, in Unix seconds.
        start: The start of each window.
        end: The end of each window.
    """

    midnights: Floats
    start: Floats
    end: Floats

    def means(self, density: Floats) -> Floats:
        """Average values of shape (n,) over each window. Its mean is NaN if any of its values is."""
        daily = super().means(density)
        means = self._sum_over_windows(np.nan_to_num(daily)) * DAY / (self.end - self.start)
        return np.where(self._sum_over_windows(np.isnan(daily)) > 0, np.nan, means)

    def _sum_over_windows(self, daily: Floats | Mask) -> Floats:
        """Sum one value for each day over each window."""
        sum_at_end = np.cumsum(daily, dtype=float)
        sum_at_start = np.concatenate([[0.0], sum_at_end[:-1]])
        edges = np.column_stack([self.midnights, self.midnights + DAY]).ravel()
        running_sum = np.column_stack([sum_at_start, sum_at_end]).ravel()
        return np.interp(self.end, edges, running_sum) - np.interp(self.start, edges, running_sum)


def global_window_points(start: Floats, end: Floats, height_km: float) -> GlobalWindowPoints:
    """Spread points over the globe at one height, on every day that the windows reach into."""
    spans = [np.arange(first // DAY * DAY, last, DAY) for first, last in zip(start, end, strict=True)]
    midnights = np.unique(np.concatenate(spans))
    daily = global_points(replace(Track.unplaced(midnights), altitude=np.full(len(midnights), height_km)))
    return GlobalWindowPoints(daily.track, daily.day, daily.weight, midnights=midnights, start=start, end=end)


def orbit_points(days: Track, orbit: Track) -> tuple[DailyPoints, Mask]:
    """Return the orbit's samples on the days that it covers, and a mask of those days."""
    midnight = orbit.time // DAY * DAY
    day = np.minimum(np.searchsorted(days.time, midnight), len(days) - 1)
    is_on_a_day = days.time[day] == midnight
    counts = np.bincount(day[is_on_a_day], minlength=len(days))
    covered = counts * cadence(orbit.time) >= LEAST_COVERAGE * DAY
    used = is_on_a_day & covered[day]
    index_among_covered = np.cumsum(covered) - 1
    return DailyPoints(orbit[used], day=index_among_covered[day[used]], weight=np.ones(used.sum())), covered


@dataclass(frozen=True)
class WindowPoints:
    """An orbit's samples, and the windows of time over which a model is averaged along it.

    Attributes:
        track: The n samples.
        start: The start of each window, in Unix seconds.
        end: The end of each window.
        longest_step: In seconds. A longer step between two samples is a gap.
    """

    track: Track
    start: Floats
    end: Floats
    longest_step: float

    def means(self, density: Floats) -> Floats:
        """Average values of shape (n,) over each window, by the trapezoid rule; NaN if too much of it lacks values."""
        step = np.diff(self.track.time)
        step_mean = (density[1:] + density[:-1]) / 2
        usable_step = np.where((step <= self.longest_step) & np.isfinite(step_mean), step, 0.0)
        covered_s = self._sum_over_windows(usable_step)
        integral = self._sum_over_windows(usable_step * np.nan_to_num(step_mean))
        length = self.end - self.start
        least_s = np.where(length < DAY, _LEAST_WINDOW_COVERAGE, LEAST_COVERAGE) * length
        return integral / np.where(covered_s >= least_s, covered_s, np.nan)

    def _sum_over_windows(self, per_step: Floats) -> Floats:
        """Sum values of shape (n - 1,) over each window. A step that lies partly inside counts in proportion."""
        running_sum = np.concatenate([[0.0], np.cumsum(per_step)])
        return np.interp(self.end, self.track.time, running_sum) - np.interp(self.start, self.track.time, running_sum)


def windows_at(time: Floats, window_s: float | None, alignment: str | None, orbit: Track) -> tuple[Floats, Floats, str]:
    """Return the start and the end of the window at each stamp, and words for such means.

    A `window_s` of None stands for one orbit, whose length varies. `alignment` is the `window` setting.
    """
    if window_s is None:
        length = periods(orbit, time)
        over = f"one orbit ({np.median(length) / MINUTE:.1f} min)"
    else:
        length = np.full(len(time), window_s)
        over = duration_text(window_s)
    alignment = alignment or "centred"
    start = time - SHARE_BEFORE[alignment] * length
    return start, start + length, f"means over {over} {_WINDOW_WORDS[alignment]} each time"


def window_points(start: Floats, end: Floats, orbit: Track) -> tuple[WindowPoints, Mask]:
    """Return the orbit's samples in and just around the windows that it covers, and a mask of those windows."""
    longest_step = GAP_IN_CADENCES * cadence(orbit.time)
    covered = np.isfinite(WindowPoints(orbit, start, end, longest_step).means(orbit.altitude))
    start = start[covered]
    end = end[covered]
    # Each window needs the samples from the last one before it to the first one after it.
    first_row = np.maximum(np.searchsorted(orbit.time, start) - 1, 0)
    end_row = np.searchsorted(orbit.time, end) + 1
    opened = np.bincount(first_row, minlength=len(orbit) + 2)
    closed = np.bincount(end_row, minlength=len(orbit) + 2)
    open_windows = np.cumsum(opened - closed)[: len(orbit)]
    return WindowPoints(orbit[open_windows > 0], start, end, longest_step), covered
