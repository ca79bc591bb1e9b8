"""The edges of orbits, days, solar rotations and years."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import DAY, MINUTE, Floats, Mask, as_datetime, calendar_seconds
from thermoscore.core.track import LEAST_COVERAGE, Track
from thermoscore.scoring.moments import MODELLED, OBSERVED, Moments

SCOPES = {"orbit": 90 * MINUTE, "day": DAY, "27-day": 27 * DAY, "year": 365 * DAY}
LONGEST_ORBIT_CADENCE = 16 * MINUTE
_ORBIT_RANGE = 80 * MINUTE, 155 * MINUTE


def orbit_edges(track: Track, cadence: float) -> Floats | None:
    """The times of the northmost points, carried through gaps and past both ends; None if none can be found."""
    time, latitude = track.time, track.latitude
    if not 0 < cadence <= LONGEST_ORBIT_CADENCE or not track.is_placed:
        return None
    top = np.flatnonzero((latitude[1:-1] > latitude[:-2]) & (latitude[1:-1] >= latitude[2:])) + 1
    # A maximum beside a gap is only the edge of the data.
    beside_gap = np.maximum(time[top] - time[top - 1], time[top + 1] - time[top]) > max(2.5 * cadence, 4 * MINUTE)
    top = top[~beside_gap & (latitude[top] > 0.6 * latitude.max())]
    peaks = time[top][np.diff(time[top], prepend=-np.inf) > _ORBIT_RANGE[0] / 2]
    steps = np.diff(peaks)
    single = steps[(steps > _ORBIT_RANGE[0] - cadence) & (steps < _ORBIT_RANGE[1])]
    if not len(single):
        return None
    return _carried_on(peaks, float(single.mean()), time)


def edges_around(time: Floats, cadence: float) -> Floats | None:
    """For a series of one value an orbit, edges with each value in the middle of its own; else None."""
    if not _ORBIT_RANGE[0] <= cadence <= _ORBIT_RANGE[1]:
        return None
    return _carried_on(time - cadence / 2, cadence, time)


def _carried_on(peaks: Floats, period: float, time: Floats) -> Floats:
    steps = np.diff(peaks)
    number = np.concatenate([[0], np.cumsum(np.maximum(np.round(steps / period), 1))])
    inner = np.interp(np.arange(number[-1] + 1), number, peaks)
    before = peaks[0] - period * np.arange((peaks[0] - time[0]) // period + 1, 0, -1)
    after = peaks[-1] + period * np.arange(1, (time[-1] - peaks[-1]) // period + 2)
    return np.round(np.concatenate([before, inner, after]), 3)


def calendar_edges(scope: str, start: float, end: float) -> Floats:
    """The edges of the UTC days, 27-day blocks or calendar years that cover the span."""
    if scope == "year":
        return calendar_seconds(np.arange(as_datetime(start).year, as_datetime(end - 1).year + 2, dtype=float))
    first = start // DAY * DAY if scope == "day" else start
    return first + SCOPES[scope] * np.arange(np.ceil((end - first) / SCOPES[scope]) + 1)


def edges_within(edges: Floats, start: float, end: float) -> Floats:
    """The edges of the windows that reach into the span."""
    return edges[max(int(np.searchsorted(edges, start, side="right")) - 1, 0) : int(np.searchsorted(edges, end)) + 1]


@dataclass(frozen=True)
class Windows:
    """One model's moments inside each window of a scope."""

    edges: Floats
    moments: Moments
    cadence: float

    @property
    def middle(self) -> Floats:
        """Each window's middle time."""
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def coverage(self) -> Floats:
        """The share of each window that its samples fill."""
        return np.minimum(self.moments.n * self.cadence / np.diff(self.edges), 1)

    @property
    def used(self) -> Mask:
        """Which windows are full enough to be scored."""
        return self.coverage >= LEAST_COVERAGE - 1e-9

    @property
    def observed(self) -> Floats:
        """Each window's mean; NaN in those that are left out."""
        return np.where(self.used, self.moments.mean[OBSERVED], np.nan)

    @property
    def modelled(self) -> Floats:
        """The model's mean in each window; NaN in those that are left out."""
        return np.where(self.used, self.moments.mean[MODELLED], np.nan)

    def means(self) -> Moments:
        """The used windows' means, each as one sample."""
        return Moments.of_samples(self.observed[self.used], self.modelled[self.used])
