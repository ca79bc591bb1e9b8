"""Running a smooth model less often along a dense track, with its error checked as it goes."""

from collections.abc import Callable

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, Ints, Mask
from thermoscore.core.track import Track, cadence
from thermoscore.drivers.lookups import Values

NODE_STEP = 120.0
# The drivers, and the model's day of the year, change only at these times.
_STEADY = 3 * HOUR
_LONGEST_CADENCE, _SHORTEST_SPAN = 40.0, 10 * DAY
_ORDER = 5
# A kink or step between nodes leaves an error of under a tenth of the sixth difference around it.
_ROUGHEST = 6e-3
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


def _stretches(time: Floats, step: float) -> list[tuple[int, int]]:
    """Runs of rows with constant drivers and no gap."""
    steps = np.diff(time)
    breaks = np.flatnonzero((np.diff(time // _STEADY) != 0) | (steps > 2.5 * step) | (steps <= 0)) + 1
    return list(zip([0, *breaks.tolist()], [*breaks.tolist(), len(time)], strict=True))


def _nodes(first: int, end: int, every: float) -> Ints:
    """Evenly spread, and twice as dense at both ends, where a spline is least sure. A short stretch is all nodes."""
    count = int(np.ceil((end - 1 - first) / every))
    if count < 2 * _ORDER:
        return np.arange(first, end)
    places = np.concatenate([[0, 0.5], np.arange(1, count), [count - 0.5, count]])
    return np.unique(first + np.round(places * (end - 1 - first) / count).astype(np.int64))


def _rough(time: Floats, logs: Floats) -> Mask:
    """For each node, whether the model may be too rough from there to the next."""
    differences = logs
    for order in range(1, _ORDER + 2):
        differences = np.diff(differences) / (time[order:] - time[:-order]) * order * NODE_STEP
    # Near the ends fewer differences see a flaw, and it can cancel in one of them.
    differences[[0, 1, -2, -1]] *= 3
    is_rough = ~(np.abs(differences) < _ROUGHEST)
    # Each difference spans seven nodes.
    return np.convolve(is_rough, np.ones(_ORDER + 2)) > 0


def interpolated(density: Density, track: Track, drivers: Values) -> Floats:
    """The density from quintic splines of its logarithm, and exact wherever the model or the track is not smooth."""
    from scipy.interpolate import make_interp_spline

    def exact(rows: Ints) -> Floats:
        return density(track[rows], {name: values[rows] for name, values in drivers.items()})

    step = cadence(track.time)
    if not step:
        return density(track, drivers)
    stretches = _stretches(track.time, step)
    nodes = [_nodes(first, end, NODE_STEP / step) for first, end in stretches]
    result, rows = np.empty(len(track)), np.concatenate(nodes)
    result[rows] = exact(rows)
    latitude, longitude = np.radians(track.latitude), np.radians(track.longitude)
    place = np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude), track.altitude]
    )
    doubtful = np.zeros(len(track), dtype=bool)
    for (first, end), own in zip(stretches, nodes, strict=True):
        if len(own) == end - first:
            continue
        if not np.all((result[own] > 0) & np.isfinite(result[own])):
            doubtful[first:end] = True
            continue
        time, logs = track.time[first:end] - track.time[first], np.log(result[own])
        smooth = make_interp_spline(time[own - first], np.column_stack([place[own], logs]), _ORDER, check_finite=False)(
            time
        )
        is_off = ~(np.abs(smooth[:, :4] - place[first:end]) < (*[_OFF_COURSE] * 3, _OFF_HEIGHT)).all(axis=1)
        doubtful[first:end] = is_off | np.repeat(_rough(time[own - first], logs), np.diff(own, append=end))
        result[first:end] = np.exp(smooth[:, 4])
    if doubtful.any():
        result[doubtful] = exact(np.flatnonzero(doubtful))
    return result
