"""Running a smooth model less often along a dense track, with its error checked as it goes."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, Ints, Mask
from thermoscore.core.track import Track, cadence
from thermoscore.drivers.lookups import Values
from thermoscore.models.between_nodes import POINTS, BetweenNodes

NODE_STEP = 120.0
# The drivers, and the model's day of the year, change only at these times.
_STEADY = 3 * HOUR
_LONGEST_CADENCE, _SHORTEST_SPAN = 40.0, 10 * DAY
# A kink or step between nodes leaves an error of about 1% of the tenth difference around it.
_DIFFERENCE, _ROUGHEST = 10, 0.04
# An interval's largest error is up to three times that at its thirds. A gross one spoils all that its nodes reach.
_TOLERANCE, _GROSS = 3e-4, 3e-3
# How far a sample may lie off the smooth path: in km of height, and in radians. Each is worth about 2e-4 at most.
_OFF_HEIGHT, _OFF_COURSE = 0.004, 1e-4

Density = Callable[[Track, Values], Floats]


def is_long_and_dense(track: Track) -> bool:
    """Whether interpolating would save much."""
    return bool(
        len(track) > 2
        and track.time[-1] - track.time[0] >= _SHORTEST_SPAN
        and 0 < cadence(track.time) <= _LONGEST_CADENCE
    )


def _stretch_of(time: Floats, step: float) -> Ints:
    """Each row's number among the runs of rows with constant drivers and no gap."""
    steps = np.diff(time)
    breaks = (np.diff(np.floor(time / _STEADY)) != 0) | (steps > 2.5 * step)
    return np.concatenate([[0], np.cumsum(breaks)])


@lru_cache(maxsize=256)
def _nodes(length: int, every: float) -> Ints:
    """Evenly spread, and twice as dense at both ends, where a polynomial is least sure. A short stretch has none."""
    count = int(np.ceil((length - 1) / every))
    if count < _DIFFERENCE:
        return np.arange(0)
    places = np.concatenate([[0, 0.5], np.arange(1, count), [count - 0.5, count]])
    return np.unique(np.round(places * (length - 1) / count).astype(np.int64))


def _needs_a_look(time: Floats, logs: Floats, stretch: Ints) -> Mask:
    """For each interval between nodes, whether the model is rough there, or a stretch's end is too near to tell."""
    differences = logs
    for order in range(1, _DIFFERENCE + 1):
        differences = np.diff(differences) / (time[order:] - time[:-order]) * order * NODE_STEP
    is_smooth = (np.abs(differences) < _ROUGHEST) & (stretch[_DIFFERENCE:] == stretch[:-_DIFFERENCE])
    around_node = np.pad(is_smooth, _DIFFERENCE // 2)
    return ~(around_node[:-1] & around_node[1:]) & (stretch[:-1] == stretch[1:])


def _is_off_path(track: Track, nodes: Ints, between: BetweenNodes) -> Mask:
    """Which samples do not lie where the nodes around them lead one to expect, or have no nodes around them."""
    latitude, longitude = (np.radians(angle, dtype=np.float32) for angle in (track.latitude, track.longitude))
    across, up = np.cos(latitude) / _OFF_COURSE, np.sin(latitude) / _OFF_COURSE
    is_on = np.ones(len(track), dtype=bool)
    for place in (across * np.cos(longitude), across * np.sin(longitude), up, track.altitude / _OFF_HEIGHT):
        is_on &= np.abs(between(place[nodes].astype(np.float64)) - place) < 1
    return ~is_on


class SparseTrack:
    """A track's nodes, which all smooth models share."""

    def __init__(self, track: Track) -> None:
        self._track, self._nodes = track, np.arange(0)
        step = cadence(track.time)
        if not step or not np.all(np.diff(track.time) > 0):
            return
        self._stretch = _stretch_of(track.time, step)
        lengths = np.bincount(self._stretch).tolist()
        starts = np.cumsum(lengths) - lengths
        self._nodes = np.concatenate(
            [start + _nodes(length, NODE_STEP / step) for start, length in zip(starts, lengths, strict=True)]
        )
        if len(self._nodes):
            self._between = BetweenNodes(track.time, self._nodes, self._stretch[self._nodes])
            self._is_off_path = _is_off_path(track, self._nodes, self._between)

    def run(self, density: Density, drivers: Values) -> Floats:
        """The density, interpolated in its logarithm, and exact wherever the model or the track is not smooth."""
        if not len(self._nodes):
            return density(self._track, drivers)

        def exact(rows: Ints) -> Floats:
            if not len(rows):
                return np.empty(0)
            return density(self._track[rows], {name: values[rows] for name, values in drivers.items()})

        with np.errstate(all="ignore"):
            logs = np.log(exact(self._nodes))
            result = np.exp(self._between(logs))
            doubtful = self._is_off_path | ~np.isfinite(result) | self._is_missed(logs, result, exact)
        result[doubtful] = exact(np.flatnonzero(doubtful))
        return result

    def _is_missed(self, logs: Floats, found: Floats, exact: Callable[[Ints], Floats]) -> Mask:
        """Where the nodes look rough, the model is run at the interval's thirds. This marks the samples near a miss."""
        nodes = self._nodes
        looked_at = np.flatnonzero(_needs_a_look(self._track.time[nodes], logs, self._stretch[nodes]))
        third = np.round(np.diff(nodes)[looked_at] / 3).astype(np.int64)
        probes = np.concatenate([nodes[looked_at] + third, nodes[looked_at + 1] - third])
        miss = np.zeros(len(nodes))
        miss[looked_at] = np.abs(exact(probes) / found[probes] - 1).reshape(2, -1).max(axis=0)
        is_near = _spread(~(miss < _TOLERANCE), 1) | _spread(~(miss < _GROSS), POINTS)
        return np.repeat(np.append(False, is_near), np.diff(nodes, prepend=0, append=len(found)))


def _spread(marks: Mask, reach: int) -> Mask:
    return np.convolve(marks, np.ones(2 * reach + 1))[reach:-reach] > 0
