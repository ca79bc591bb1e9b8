"""Interpolating log density within one snapshot: in height per column, then across."""

import numpy as np

from thermoscore.core.times import Floats, Ints, Mask
from thermoscore.formats.grids.field import Field
from thermoscore.formats.netcdf import FILL_FROM

# Why a sample has no density, by its code. Of several reasons, the last counts.
REASONS = (
    "",
    "without a valid value",
    "below the model's bottom",
    "above the model's top",
    "outside the model's region",
    "in a gap",
    "outside the run",
)
INVALID, BELOW, ABOVE, ELSEWHERE, GAP, OUTSIDE = range(1, 7)


def _holes(steps: Floats, factor: float, is_round: bool = False) -> Mask:
    """Which steps along an axis were left by cutting cells out: those far longer than the steps beside them."""
    if len(steps) < 2:
        return np.zeros(len(steps), dtype=bool)
    beside = np.concatenate([steps[[-1 if is_round else 1]], steps, steps[[0 if is_round else -2]]])
    return steps > factor * np.maximum(beside[:-2], beside[2:])


def _holes_in_degrees(steps: Floats, is_round: bool) -> Mask:
    return _holes(steps, 1.5, is_round) | (steps > max(3 * np.sort(steps)[(len(steps) - 1) // 2], 20))


def _stencil(nodes: Floats, holes: Mask, wanted: Floats, size: int) -> tuple[Ints, Floats, Mask]:
    """The `size` nodes around each wanted value and their Lagrange weights, along a new first axis.

    The nodes never span a hole. The mask is false where a value lies in one, or beyond the ends.
    """
    starts, ends = np.flatnonzero(np.append(True, holes)), np.flatnonzero(np.append(holes, True))
    stretch = np.maximum(np.searchsorted(nodes[starts], wanted, side="right") - 1, 0)
    start, end = starts[stretch], ends[stretch]
    inside = (wanted >= nodes[start]) & (wanted <= nodes[end]) & (end - start >= size - 1)
    first = np.maximum(np.minimum(np.maximum(np.searchsorted(nodes, wanted) - size // 2, start), end - size + 1), 0)
    index = np.add.outer(np.arange(size), first)
    near, weight = nodes[index], np.ones(index.shape)
    for own in range(size):
        for other in range(size):
            if other != own:
                weight[own] *= (wanted - near[other]) / (near[own] - near[other])
    return index, weight, inside


def _horizontal(field: Field, latitude: Floats, longitude: Floats, size: int) -> tuple[Ints, Ints, Floats, Mask]:
    """Rows, columns and weights, shaped (size, size, sample), and which samples are inside the grid."""
    west, latitudes = field.longitude[0], field.latitude
    # Longitudes are always closed to a circle; in a regional grid, one of its steps is a hole.
    column_holes = _holes_in_degrees(np.diff(field.longitude, append=west + 360), is_round=True)
    turns, columns = np.divmod(np.arange(-3, len(field.longitude) + 4), len(field.longitude))
    row_holes = _holes_in_degrees(np.diff(latitudes), is_round=False)
    rows, across = np.arange(len(latitudes)), np.zeros(len(latitudes))
    if not column_holes.any():
        # Beyond a pole lie the same rows, half a turn away.
        ring = rows[np.abs(latitudes) < 90 - 1e-3]
        south = (
            ring[1::-1] if 90 + latitudes[0] <= 1.01 * (latitudes[1] - latitudes[0]) and not row_holes[0] else ring[:0]
        )
        north = (
            ring[:-3:-1]
            if 90 - latitudes[-1] <= 1.01 * (latitudes[-1] - latitudes[-2]) and not row_holes[-1]
            else ring[:0]
        )
        rows = np.concatenate([south, rows, north])
        across = np.concatenate([np.full(len(south), 180.0), across, np.full(len(north), 180.0)])
        row_holes = np.concatenate([np.zeros(len(south), bool), row_holes, np.zeros(len(north), bool)])
        latitudes = np.concatenate([-180 - latitudes[south], latitudes, 180 - latitudes[north]])
    row, row_weight, in_rows = _stencil(latitudes, row_holes, latitude, size)
    wanted = (longitude + across[row] - west) % 360 + west
    longitudes = field.longitude[columns] + 360 * turns
    column, column_weight, in_columns = _stencil(longitudes, column_holes[columns[:-1]], wanted, size)
    return rows[row][None], columns[column], row_weight * column_weight, in_rows & in_columns.all(axis=0)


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
    failure = np.where(valid, 0, INVALID)
    failure[(wanted < low) & (low < FILL_FROM)] = BELOW
    failure[~((wanted <= high) & (high < FILL_FROM)) & (low < FILL_FROM)] = ABOVE
    failure[_holes(np.diff(field.column), 2.5)[level] & (wanted < high) & (failure == 0)] = ELSEWHERE
    total = (weight * np.where(failure == 0, logs, 0)).sum(axis=(0, 1))
    return total, np.where(inside, failure.max(axis=(0, 1)), ELSEWHERE)
