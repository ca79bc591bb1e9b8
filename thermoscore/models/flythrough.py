"""Interpolating log density from snapshots to a track: in height per column, then across, then in time."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, HOUR, Floats, Ints, Mask
from thermoscore.core.track import Track
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.netcdf import FILL_FROM

_REASONS = (
    "",
    "without a valid value",
    "below the model's bottom",
    "above the model's top",
    "outside the model's region",
    "in a gap",
    "outside the run",
)
_INVALID, _BELOW, _ABOVE, _ELSEWHERE, _GAP, _OUTSIDE = range(1, 7)
_SAME_TIME_S = 1.0
_LONGEST_STEP = 3 * HOUR


@dataclass(frozen=True)
class Snapshot:
    """The time at position `index` in a file."""

    time: float
    file: GridFile
    index: int


def timeline(files: list[GridFile]) -> tuple[list[Snapshot], int]:
    """The snapshots in order of time, each time once, and how many repeats were left out."""
    snapshots = [Snapshot(time, file, index) for file in files for index, time in enumerate(file.times.tolist())]
    by_time = {round(snapshot.time): snapshot for snapshot in sorted(snapshots, key=lambda s: s.file.priority)}
    return [by_time[time] for time in sorted(by_time)], len(snapshots) - len(by_time)


def fields(snapshots: list[Snapshot], lowest_km: float = 0.0) -> Iterator[Field]:
    """Each snapshot's field in turn. Levels wholly under `lowest_km` may be left out."""
    for _, group in groupby(snapshots, key=lambda snapshot: snapshot.file.path):
        run = list(group)
        yield from run[0].file.snapshots([snapshot.index for snapshot in run], lowest_km)


def default_max_gap(snapshots: list[Snapshot]) -> float:
    """The longest step in seconds to interpolate over: 1.5 times the usual one, up to 4.5 h."""
    steps = np.sort(np.diff([snapshot.time for snapshot in snapshots]))
    return 1.5 * min(float(steps[(len(steps) - 1) // 2]), _LONGEST_STEP) if len(steps) else 0.0


def fly_through(snapshots: list[Snapshot], track: Track, max_gap: float, cubic: bool) -> tuple[Floats, Counter[str]]:
    """Density at each sample, and the count of those without one. Only one snapshot is held at a time."""
    times = np.array([snapshot.time for snapshot in snapshots])
    time = np.clip(track.time, times[0], times[-1])
    before = np.searchsorted(times, time, side="right") - 1
    step = np.append(np.diff(times), 1.0)[before]
    later_weight = (time - times[before]) / step
    reason = np.where((step > max_gap) & (later_weight > 0), _GAP, 0)
    reason[np.abs(time - track.time) > _SAME_TIME_S] = _OUTSIDE
    starts = np.searchsorted(before, np.arange(-1, len(times) + 1))
    visits = []
    for index in range(len(times)):
        rows = np.arange(starts[index], starts[index + 2])
        weight = np.where(before[rows] == index, 1 - later_weight[rows], later_weight[rows])
        if (used := (reason[rows] == 0) & (weight > 0)).any():
            visits.append((snapshots[index], rows[used], weight[used]))
    log_density = np.zeros(len(track))
    for (snapshot, rows, weight), field in zip(
        visits, fields([visit[0] for visit in visits], track.altitude.min()), strict=True
    ):
        part = track[rows]
        turned = 360 * (part.time - snapshot.time) / DAY if field.follows_sun else 0.0
        _check_field(field, snapshot, cubic)
        values, failure = sample(field, part.latitude, part.longitude + turned, part.altitude, cubic)
        log_density[rows] += weight * values
        reason[rows] = np.maximum(reason[rows], failure)
    counts = np.bincount(reason, minlength=len(_REASONS))
    return np.where(reason == 0, np.exp(log_density), np.nan), +Counter(
        dict(zip(_REASONS[1:], counts[1:].tolist(), strict=True))
    )


def _check_field(field: Field, snapshot: Snapshot, cubic: bool) -> None:
    path = snapshot.file.path
    if min(field.density.shape[1:]) < (4 if cubic else 2) or len(field.density) < 2:
        raise InputError(f"{path}: its grid of {field.density.shape} points is too small to interpolate in")
    column = field.height if field.height.ndim == 1 else field.height[:, field.height.shape[1] // 2, 0]
    column = column[np.abs(column) < FILL_FROM].astype(float) * field.km_per_unit
    if len(column) and not (80 < column[-1] < 20_000 and np.all(np.diff(column) > 0)):
        raise InputError(
            f"{path}: its heights, {column[0]:.4g} to {column[-1]:.4g} km, do not rise through the thermosphere; "
            "the file is damaged or their unit is wrong (see altitude_unit)"
        )


def _stencil(nodes: Floats, wanted: Floats, size: int) -> tuple[Ints, Floats]:
    """The `size` nodes around each wanted value and their Lagrange weights, along a new first axis."""
    first = np.clip(np.searchsorted(nodes, wanted) - size // 2, 0, len(nodes) - size)
    index = np.add.outer(np.arange(size), first)
    near, weight = nodes[index], np.ones(index.shape)
    for own in range(size):
        for other in range(size):
            if other != own:
                weight[own] *= (wanted - near[other]) / (near[own] - near[other])
    return index, weight


def _horizontal(field: Field, latitude: Floats, longitude: Floats, size: int) -> tuple[Ints, Ints, Floats, Mask]:
    """Rows, columns and weights, shaped (size, size, sample), and which samples are inside the grid."""
    longitudes, latitudes = field.longitude, field.latitude
    longitudes = longitudes[longitudes < longitudes[0] + 360 - 1e-3]
    rows, columns, across = np.arange(len(latitudes)), np.arange(len(longitudes)), np.zeros(len(latitudes))
    west = longitudes[0]
    if longitudes[0] + 360 - longitudes[-1] <= 1.01 * np.diff(longitudes).max():
        longitudes = np.concatenate([longitudes[-2:] - 360, longitudes, longitudes[:2] + 360])
        columns = np.concatenate([columns[-2:], columns, columns[:2]])
        # Beyond a pole lie the same rows, half a turn away.
        ring, reach = rows[np.abs(latitudes) < 90 - 1e-3], 90 - 1.01 * np.diff(latitudes).max()
        south, north = (
            ring[1::-1] if latitudes[0] <= -reach else ring[:0],
            ring[:-3:-1] if latitudes[-1] >= reach else ring[:0],
        )
        rows = np.concatenate([south, rows, north])
        across = np.concatenate([np.full(len(south), 180.0), across, np.full(len(north), 180.0)])
        latitudes = np.concatenate([-180 - latitudes[south], latitudes, 180 - latitudes[north]])
    row, row_weight = _stencil(latitudes, latitude, size)
    wanted = (longitude + across[row] - west) % 360 + west
    column, column_weight = _stencil(longitudes, wanted, size)
    inside = (latitude >= latitudes[0]) & (latitude <= latitudes[-1]) & np.all(wanted <= longitudes[-1], axis=0)
    return rows[row][None], columns[column], row_weight * column_weight, inside


def _gather(values: np.ndarray, level: Ints, cell: Ints) -> Floats:
    flat = level if values.ndim == 1 else level * values[0].size + cell
    return values.take(flat).astype(np.float64)


def sample(field: Field, latitude: Floats, longitude: Floats, altitude: Floats, cubic: bool) -> tuple[Floats, Ints]:
    """Log density at each point, and the code of the reason where there is none."""
    row, column, weight, inside = _horizontal(field, latitude, longitude, 4 if cubic else 2)
    cell = row * len(field.longitude) + column
    height, density = np.ascontiguousarray(field.height), np.ascontiguousarray(field.density)
    wanted, top = altitude / field.km_per_unit, len(height) - 1
    # A binary search in every column at once.
    level = np.zeros(cell.shape, dtype=np.int64)
    for power in reversed(range(top.bit_length())):
        trial = np.minimum(level + (1 << power), top - 1)
        level = np.where(_gather(height, trial, cell) < wanted, trial, level)
    low, high = _gather(height, level, cell), _gather(height, level + 1, cell)
    lower, upper = _gather(density, level, cell), _gather(density, level + 1, cell)
    valid = (lower > 0) & (lower < FILL_FROM) & (upper > 0) & (upper < FILL_FROM) & (high > low) & (low > -1e3)
    with np.errstate(all="ignore"):
        logs = np.log(lower * field.kg_m3_per_unit) + (wanted - low) / (high - low) * np.log(upper / lower)
    failure = np.where(valid, 0, _INVALID)
    failure[(wanted < low) & (low < FILL_FROM)] = _BELOW
    failure[~((wanted <= high) & (high < FILL_FROM)) & (low < FILL_FROM)] = _ABOVE
    total = (weight * np.where(failure == 0, logs, 0)).sum(axis=(0, 1))
    return total, np.where(inside, failure.max(axis=(0, 1)), _ELSEWHERE)
