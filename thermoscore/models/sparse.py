"""Running a smooth model less often along a dense track, with its error checked as it goes."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, Ints, Mask
from thermoscore.core.track import Track, cadence
from thermoscore.drivers.lookups import Values

NODE_STEP = 120.0
# The drivers, and the model's day of the year, change only at these times.
_STEADY = 3 * HOUR
_LONGEST_CADENCE, _SHORTEST_SPAN = 40.0, 10 * DAY
_ORDER = 5
# A kink or step between nodes leaves an error of about 1% of the tenth difference around it.
_DIFFERENCE, _ROUGHEST = 10, 0.04
# An interval's largest error is up to three times that at its thirds. A much larger one rings through the whole spline.
_TOLERANCE, _RINGING = 3e-4, 3e-3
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
    """Evenly spread, and twice as dense at both ends, where a spline is least sure. A short stretch has none."""
    count = int(np.ceil((length - 1) / every))
    if count < _DIFFERENCE:
        return np.arange(0)
    places = np.concatenate([[0, 0.5], np.arange(1, count), [count - 0.5, count]])
    return np.unique(np.round(places * (length - 1) / count).astype(np.int64))


def _splines(time: Floats, nodes: list[Ints], values: Floats) -> Floats:
    """One spline for each stretch, at all times. Knots that are repeated at a stretch's start keep them apart."""
    from scipy.interpolate import make_interp_spline

    # A copy, since SciPy refuses the unaligned arrays that come from a cluster.
    time = time - time[0]
    knots = [np.concatenate([np.full(_ORDER + 1, time[own[0]]), time[own[3:-3]]]) for own in nodes]
    knots.append(np.full(_ORDER + 1, time[-1]))
    return np.asarray(make_interp_spline(time[np.concatenate(nodes)], values, _ORDER, np.concatenate(knots))(time))


def _needs_a_look(time: Floats, logs: Floats, stretch: Ints) -> Mask:
    """For each interval between nodes, whether the model is rough there, or a stretch's end is too near to tell."""
    differences = logs
    for order in range(1, _DIFFERENCE + 1):
        differences = np.diff(differences) / (time[order:] - time[:-order]) * order * NODE_STEP
    is_smooth = (np.abs(differences) < _ROUGHEST) & (stretch[_DIFFERENCE:] == stretch[:-_DIFFERENCE])
    around_node = np.pad(is_smooth, _DIFFERENCE // 2)
    return ~(around_node[:-1] & around_node[1:]) & (stretch[:-1] == stretch[1:])


def _place(track: Track) -> Floats:
    """Each sample's direction and height, in units of how far it may be off."""
    latitude, longitude = (np.radians(angle, dtype=np.float32) for angle in (track.latitude, track.longitude))
    across, up = np.cos(latitude) / _OFF_COURSE, np.sin(latitude) / _OFF_COURSE
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), up, track.altitude / _OFF_HEIGHT])


def interpolated(density: Density, track: Track, drivers: Values) -> Floats:
    """The density from quintic splines of its logarithm, and exact wherever the model or the track is not smooth.

    Where the nodes look rough, the interval is evaluated at its thirds. If the spline misses those, all of it is.
    """

    def exact(rows: Ints) -> Floats:
        if not len(rows):
            return np.empty(0)
        return density(track[rows], {name: values[rows] for name, values in drivers.items()})

    step = cadence(track.time)
    if not step or not np.all(np.diff(track.time) > 0):
        return density(track, drivers)
    stretch = _stretch_of(track.time, step)
    lengths = np.bincount(stretch)
    starts = np.cumsum(lengths) - lengths
    each = [start + _nodes(int(length), NODE_STEP / step) for start, length in zip(starts, lengths, strict=True)]
    nodes = np.concatenate(each)
    if not len(nodes):
        return density(track, drivers)
    at_nodes, place = exact(nodes), _place(track)
    is_usable = (at_nodes > 0) & np.isfinite(at_nodes)
    logs = np.log(np.where(is_usable, at_nodes, 1))
    smooth = _splines(
        track.time, [own for own in each if len(own)], np.nan_to_num(np.column_stack([place[nodes], logs]))
    )

    looked_at = np.flatnonzero(_needs_a_look(track.time[nodes], logs, stretch[nodes]))
    third = np.round(np.diff(nodes)[looked_at] / 3).astype(np.int64)
    probes = np.concatenate([nodes[looked_at] + third, nodes[looked_at + 1] - third])
    miss = np.abs(exact(probes) / np.exp(smooth[probes, 4]) - 1)
    is_missed = np.zeros(len(nodes), dtype=bool)
    is_missed[looked_at] = ~(miss.reshape(2, -1).max(axis=0) < _TOLERANCE)
    is_missed = np.convolve(is_missed, np.ones(3), "same") > 0
    is_given_up = np.array([not len(own) for own in each])
    is_given_up[stretch[nodes[~is_usable]]] = is_given_up[stretch[probes[~(miss < _RINGING)]]] = True
    doubtful = is_given_up[stretch]
    doubtful[nodes[0] :] |= np.repeat(is_missed, np.diff(nodes, append=len(track)))
    for column in range(4):
        doubtful |= ~(np.abs(smooth[:, column] - place[:, column]) < 1)

    result = np.exp(np.where(doubtful, 0, smooth[:, 4]))
    result[doubtful] = exact(np.flatnonzero(doubtful))
    return result
