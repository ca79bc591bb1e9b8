"""Orbits, days, solar rotations and years: their edges in time, and the means within them."""

from dataclasses import dataclass, replace

import numpy as np

from thermoscore.core.times import DAY, MINUTE, Floats, Mask, as_datetime, calendar_seconds
from thermoscore.core.track import GAP_IN_CADENCES, LEAST_COVERAGE, Track
from thermoscore.scoring.moments import MODELLED, OBSERVED, Moments
from thermoscore.scoring.samples import Comparison

# Each scope's nominal length in seconds.
SCOPES = {"orbit": 90 * MINUTE, "day": DAY, "27-day": 27 * DAY, "year": 365 * DAY}
LONGEST_ORBIT_CADENCE = 16 * MINUTE
_SHORTEST_GAP = 4 * MINUTE
_SHORTEST_ORBIT = 80 * MINUTE
LONGEST_ORBIT = 155 * MINUTE
# A maximum of latitude under this share of the highest one is not the top of an orbit.
_LEAST_TOP_SHARE = 0.6


def orbit_edges(track: Track, cadence: float) -> Floats | None:
    """Find the times of the northmost points, carried through gaps and past both ends; None if there are none."""
    if not 0 < cadence <= LONGEST_ORBIT_CADENCE or not track.is_placed:
        return None
    northmost = _northmost_times(track, cadence)
    steps = np.diff(northmost)
    single_orbits = steps[(steps > _SHORTEST_ORBIT - cadence) & (steps < LONGEST_ORBIT)]
    if not len(single_orbits):
        return None
    return _completed(northmost, float(single_orbits.mean()), track.time)


def _northmost_times(track: Track, cadence: float) -> Floats:
    """Find the time of the northmost sample of each orbit in which that is seen."""
    time, latitude = track.time, track.latitude
    top = np.flatnonzero((latitude[1:-1] > latitude[:-2]) & (latitude[1:-1] >= latitude[2:])) + 1
    # A maximum beside a gap is only the edge of the data.
    longer_step = np.maximum(time[top] - time[top - 1], time[top + 1] - time[top])
    beside_gap = longer_step > max(GAP_IN_CADENCES * cadence, _SHORTEST_GAP)
    top = top[~beside_gap & (latitude[top] > _LEAST_TOP_SHARE * latitude.max())]
    # Rounded positions can give one orbit several maxima.
    is_first_of_orbit = np.diff(time[top], prepend=-np.inf) > _SHORTEST_ORBIT / 2
    return time[top][is_first_of_orbit]


def edges_around(time: Floats, cadence: float) -> Floats | None:
    """Give each value of a series of orbit means an orbit of its own; None if the cadence is not that of orbits."""
    if not _SHORTEST_ORBIT <= cadence <= LONGEST_ORBIT:
        return None
    return _completed(time - cadence / 2, cadence, time)


def _completed(known: Floats, period: float, time: Floats) -> Floats:
    """Fill in the orbits' edges between the known ones, and carry them on until they enclose all of `time`."""
    orbits_between = np.maximum(np.round(np.diff(known) / period), 1)
    orbit_number = np.concatenate([[0], np.cumsum(orbits_between)])
    inner = np.interp(np.arange(orbit_number[-1] + 1), orbit_number, known)
    before = known[0] - period * np.arange((known[0] - time[0]) // period + 1, 0, -1)
    after = known[-1] + period * np.arange(1, (time[-1] - known[-1]) // period + 2)
    return np.round(np.concatenate([before, inner, after]), 3)


def calendar_edges(scope: str, start: float, end: float) -> Floats:
    """Return the edges of the UTC days, 27-day blocks or calendar years that cover the span."""
    if scope == "year":
        first_year = as_datetime(start).year
        last_year = as_datetime(end - 1).year
        return calendar_seconds(np.arange(first_year, last_year + 2, dtype=float))
    if scope == "day":
        start = start // DAY * DAY
    length = SCOPES[scope]
    return start + length * np.arange(np.ceil((end - start) / length) + 1)


def edges_within(edges: Floats, start: float, end: float) -> Floats:
    """Keep the edges of the windows that reach into the span."""
    first = max(int(np.searchsorted(edges, start, side="right")) - 1, 0)
    last = int(np.searchsorted(edges, end))
    return edges[first : last + 1]


@dataclass(frozen=True)
class Windows:
    """One model's moments inside each of the w windows of a scope.

    Attributes:
        edges: The times between the windows and at both ends, of shape (w + 1,).
        moments: One group for each window.
        cadence: The seconds that one sample stands for.
    """

    edges: Floats
    moments: Moments
    cadence: float

    @property
    def middle(self) -> Floats:
        """Each window's middle time."""
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def duration(self) -> Floats:
        """Each window's length in seconds."""
        return np.diff(self.edges)

    @property
    def coverage(self) -> Floats:
        """The share of each window that its samples fill."""
        return np.minimum(self.moments.n * self.cadence / self.duration, 1)

    @property
    def used(self) -> Mask:
        """Which windows are full enough to be scored."""
        return self.coverage >= LEAST_COVERAGE - 1e-9

    @property
    def observed(self) -> Floats:
        """The observed mean in each window, in kg/m³; NaN in those that are left out."""
        return np.where(self.used, self.moments.mean[OBSERVED], np.nan)

    @property
    def modelled(self) -> Floats:
        """The model's mean in each window, in kg/m³; NaN in those that are left out."""
        return np.where(self.used, self.moments.mean[MODELLED], np.nan)

    @property
    def ratio(self) -> Floats:
        """O/C of each window's means; NaN in those that are left out."""
        return self.observed / self.modelled

    def means(self) -> Moments:
        """Return the used windows' means, each as one sample."""
        return Moments.of_samples(self.observed[self.used], self.modelled[self.used])


def orbit_means(comparison: Comparison, edges: Floats) -> tuple[Windows, dict[str, Windows]]:
    """Group all samples by orbit: those of the observations alone, and those on which each model is scored."""
    span = edges[0], edges[-1] + 1
    # Set against themselves, the observations lose no sample to a model's gaps.
    alone = replace(comparison, models={"observed": comparison.observed}).select(*span)
    (observed,) = alone.binned("observed", edges)
    selection = comparison.select(*span)
    models = {}
    for model in selection.models:
        (moments,) = selection.binned(model, edges)
        models[model] = Windows(edges, moments, comparison.cadence)
    return Windows(edges, observed, comparison.cadence), models
