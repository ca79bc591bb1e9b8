"""Running a smooth model less often along a dense track, with its error checked as it goes."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, Ints, Mask
from thermoscore.core.track import GAP_IN_CADENCES, Track, cadence
from thermoscore.drivers.lookups import Values
from thermoscore.models.between_nodes import POINTS, BetweenNodes

# The seconds between nodes, the samples at which the model is run.
NODE_STEP = 120.0
# Interpolating pays on a track with at most this many seconds between samples, and at least this span.
_LONGEST_CADENCE = 40.0
_SHORTEST_SPAN = 10 * DAY
# The drivers, and the model's day of the year, change only at multiples of this time.
_DRIVER_STEP = 3 * HOUR
# A kink or step between nodes leaves an error of about 1% of the tenth difference around it.
_DIFFERENCE_ORDER = 10
_LARGEST_SMOOTH_DIFFERENCE = 0.04
# The relative error allowed at an interval's thirds. Its largest error is up to three times that.
_TOLERANCE = 3e-4
# An error this large spoils every interval that shares a node with its own.
_GROSS_ERROR = 3e-3
# How far a sample may lie off the smooth path. Each is worth about 2e-4 in density at most.
_OFF_HEIGHT_KM = 0.004
_OFF_COURSE_RADIANS = 1e-4

Density = Callable[[Track, Values], Floats]


def is_long_and_dense(track: Track) -> bool:
    """Tell whether interpolating along the track would save much."""
    if len(track) <= 2 or track.time[-1] - track.time[0] < _SHORTEST_SPAN:
        return False
    return 0 < cadence(track.time) <= _LONGEST_CADENCE


def _number_stretches(time: Floats, step: float) -> Ints:
    """Give each sample the number of its stretch, a run of samples with constant drivers and no gap."""
    drivers_change = np.diff(np.floor(time / _DRIVER_STEP)) != 0
    is_gap = np.diff(time) > GAP_IN_CADENCES * step
    return np.concatenate([[0], np.cumsum(drivers_change | is_gap)])


@lru_cache(maxsize=256)
def _nodes_of_stretch(length: int, samples_per_node: float) -> Ints:
    """Choose the nodes among a stretch's rows. A short stretch has none.

    They are evenly spread, and twice as dense at both ends, where a polynomial is least sure.
    """
    intervals = int(np.ceil((length - 1) / samples_per_node))
    if intervals < _DIFFERENCE_ORDER:
        return np.arange(0)
    places = np.concatenate([[0, 0.5], np.arange(1, intervals), [intervals - 0.5, intervals]])
    return np.unique(np.round(places * (length - 1) / intervals).astype(np.int64))


def _needs_probing(time: Floats, logs: Floats, stretch: Ints) -> Mask:
    """Mark each interval between nodes where the model is rough, or a stretch's end is too near to tell.

    The arguments are the nodes' times, ln(density) and stretch numbers.
    """
    differences = logs
    for order in range(1, _DIFFERENCE_ORDER + 1):
        differences = np.diff(differences) / (time[order:] - time[:-order]) * order * NODE_STEP
    is_in_one_stretch = stretch[_DIFFERENCE_ORDER:] == stretch[:-_DIFFERENCE_ORDER]
    is_smooth = (np.abs(differences) < _LARGEST_SMOOTH_DIFFERENCE) & is_in_one_stretch
    is_smooth_at_node = np.pad(is_smooth, _DIFFERENCE_ORDER // 2)
    is_smooth_interval = is_smooth_at_node[:-1] & is_smooth_at_node[1:]
    return ~is_smooth_interval & (stretch[:-1] == stretch[1:])


def _is_off_path(track: Track, nodes: Ints, interpolate: BetweenNodes) -> Mask:
    """Mark the samples that do not lie where the nodes around them lead one to expect, or have no nodes around them."""
    latitude = np.radians(track.latitude, dtype=np.float32)
    longitude = np.radians(track.longitude, dtype=np.float32)
    # Each coordinate is in units of its tolerance.
    from_axis = np.cos(latitude) / _OFF_COURSE_RADIANS
    coordinates = (
        from_axis * np.cos(longitude),
        from_axis * np.sin(longitude),
        np.sin(latitude) / _OFF_COURSE_RADIANS,
        track.altitude / _OFF_HEIGHT_KM,
    )
    is_on_path = np.ones(len(track), dtype=bool)
    for coordinate in coordinates:
        expected = interpolate(coordinate[nodes].astype(np.float64))
        is_on_path &= np.abs(expected - coordinate) < 1
    return ~is_on_path


def _widen(marks: Mask, reach: int) -> Mask:
    """Mark also the `reach` places on either side of each mark."""
    return np.convolve(marks, np.ones(2 * reach + 1))[reach:-reach] > 0


class SparseTrack:
    """A track with its nodes, at which a smooth model is run. A track that is out of order has none."""

    def __init__(self, track: Track) -> None:
        self._track = track
        self._nodes = np.arange(0)
        step = cadence(track.time)
        if not step or not np.all(np.diff(track.time) > 0):
            return

        self._stretch = _number_stretches(track.time, step)
        nodes = []
        start = 0
        for length in np.bincount(self._stretch).tolist():
            nodes.append(start + _nodes_of_stretch(length, NODE_STEP / step))
            start += length
        self._nodes = np.concatenate(nodes)
        if len(self._nodes):
            self._interpolate = BetweenNodes(track.time, self._nodes, self._stretch[self._nodes])
            self._is_off_path = _is_off_path(track, self._nodes, self._interpolate)

    def run(self, density: Density, drivers: Values) -> Floats:
        """Interpolate a model's log density between the nodes, and run it wherever it or the track is not smooth."""
        if not len(self._nodes):
            return density(self._track, drivers)

        def exact(rows: Ints) -> Floats:
            if not len(rows):
                return np.empty(0)
            return density(self._track[rows], {name: values[rows] for name, values in drivers.items()})

        with np.errstate(all="ignore"):
            logs = np.log(exact(self._nodes))
            result = np.exp(self._interpolate(logs))
            is_doubtful = self._is_off_path | ~np.isfinite(result) | self._is_near_error(logs, result, exact)
        result[is_doubtful] = exact(np.flatnonzero(is_doubtful))
        return result

    def _is_near_error(self, logs: Floats, interpolated: Floats, exact: Callable[[Ints], Floats]) -> Mask:
        """Run the model at the thirds of each interval that looks rough, and mark the samples near a large error."""
        nodes = self._nodes
        probed = np.flatnonzero(_needs_probing(self._track.time[nodes], logs, self._stretch[nodes]))
        third = np.round(np.diff(nodes)[probed] / 3).astype(np.int64)
        probes = np.concatenate([nodes[probed] + third, nodes[probed + 1] - third])
        error = np.zeros(len(nodes))
        error[probed] = np.abs(exact(probes) / interpolated[probes] - 1).reshape(2, -1).max(axis=0)

        # The comparisons are negated so that NaN counts as an error.
        is_bad_interval = _widen(~(error < _TOLERANCE), 1) | _widen(~(error < _GROSS_ERROR), POINTS)
        # The first count is of the samples before any node.
        sample_counts = np.diff(nodes, prepend=0, append=len(interpolated))
        return np.repeat(np.append(False, is_bad_interval), sample_counts)
