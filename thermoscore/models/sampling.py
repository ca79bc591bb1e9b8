"""Interpolating log density within one snapshot: in height per column, then across."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import Floats, Ints, Mask
from thermoscore.formats.grids.field import Field
from thermoscore.formats.netcdf import FILL_FROM
from thermoscore.models.base import ABOVE_TOP, IN_GAP, INVALID_VALUE, OUTSIDE_RUN

# The codes for whether a sample has a density, and why not. Of several reasons, the highest counts.
FOUND, INVALID, BELOW, ABOVE, ELSEWHERE, GAP, OUTSIDE = range(7)
_REASONS = {
    INVALID: INVALID_VALUE,
    BELOW: "below the model's bottom",
    ABOVE: ABOVE_TOP,
    ELSEWHERE: "outside the model's region",
    GAP: IN_GAP,
    OUTSIDE: OUTSIDE_RUN,
}

# A step along an axis is a hole, left by cutting cells out, if it is this many times the steps beside it.
_HOLE_FACTOR_ACROSS = 1.5
_HOLE_FACTOR_IN_HEIGHT = 2.5
# So is a step across that is both this many times the usual one and this many degrees.
_WIDE_HOLE_FACTOR = 3
_WIDE_HOLE_DEGREES = 20
# Longitudes are repeated this far beyond each end, which is enough for a cubic stencil.
_WRAPPED_COLUMNS = 3
_AT_POLE_DEGREES = 1e-3
# A grid reaches a pole if its last row is no further from it than this many steps.
_STEPS_TO_POLE = 1.01
# A height under this, in the file's unit, is a fill value.
_NEGATIVE_FILL = -1e3


@dataclass(frozen=True)
class _Stencil:
    """The grid points that each wanted value is interpolated from.

    Attributes:
        index: The points, along one new first axis for each direction of interpolation.
        weight: Their Lagrange weights, of the same shape.
        is_inside: For each wanted value, false if it lies in a hole or beyond the ends.
    """

    index: Ints
    weight: Floats
    is_inside: Mask


@dataclass(frozen=True)
class _LatitudeAxis:
    """A grid's latitudes, which may go on beyond the poles.

    Attributes:
        latitudes: Degrees, rising.
        rows: The grid's row at each latitude.
        longitude_shift: 180 degrees for a row that is seen across a pole, else 0.
        holes: Which steps between latitudes are holes.
    """

    latitudes: Floats
    rows: Ints
    longitude_shift: Floats
    holes: Mask


def stencil_size(cubic: bool) -> int:
    """Return the number of grid points that interpolation needs along each horizontal axis."""
    return 4 if cubic else 2


def count_reasons(codes: Ints) -> Counter[str]:
    """Count the samples without a density by reason, from each sample's code."""
    counts = np.bincount(codes, minlength=OUTSIDE + 1).tolist()
    return Counter({reason: counts[code] for code, reason in _REASONS.items() if counts[code]})


def sample(field: Field, latitude: Floats, longitude: Floats, altitude: Floats, cubic: bool) -> tuple[Floats, Ints]:
    """Interpolate a field to n points, given in degrees and km.

    Returns:
        ln(density in kg/m³), and each point's code: FOUND, or the reason why its value is to be ignored.
    """
    cells = _horizontal_stencil(field, latitude, longitude, stencil_size(cubic))
    logs, failure = _interpolate_in_height(field, cells.index, altitude)
    total = (cells.weight * np.where(failure == FOUND, logs, 0)).sum(axis=(0, 1))
    return total, np.where(cells.is_inside, failure.max(axis=(0, 1)), ELSEWHERE)


def _holes(steps: Floats, factor: float, is_circular: bool = False) -> Mask:
    """Mark the steps along an axis that are over `factor` times both of the steps beside them."""
    if len(steps) < 2:
        return np.zeros(len(steps), dtype=bool)
    # At the end of an open axis, the one neighbour counts for both sides.
    padded = np.pad(steps, 1, mode="wrap" if is_circular else "reflect")
    return steps > factor * np.maximum(padded[:-2], padded[2:])


def _holes_in_degrees(steps: Floats, is_circular: bool) -> Mask:
    """Mark the holes among steps in latitude or longitude."""
    lower_median = np.sort(steps)[(len(steps) - 1) // 2]
    is_wide = steps > max(_WIDE_HOLE_FACTOR * lower_median, _WIDE_HOLE_DEGREES)
    return _holes(steps, _HOLE_FACTOR_ACROSS, is_circular) | is_wide


def _axis_stencil(nodes: Floats, holes: Mask, wanted: Floats, size: int) -> _Stencil:
    """Choose `size` nodes of one axis around each wanted value, all within one stretch between holes."""
    stretch_starts = np.flatnonzero(np.append(True, holes))
    stretch_ends = np.flatnonzero(np.append(holes, True))
    stretch = np.maximum(np.searchsorted(nodes[stretch_starts], wanted, side="right") - 1, 0)
    start, end = stretch_starts[stretch], stretch_ends[stretch]
    is_inside = (wanted >= nodes[start]) & (wanted <= nodes[end]) & (end - start >= size - 1)

    centred = np.searchsorted(nodes, wanted) - size // 2
    within_stretch = np.minimum(np.maximum(centred, start), end - size + 1)
    index = np.add.outer(np.arange(size), np.maximum(within_stretch, 0))

    near = nodes[index]
    weight = np.ones(index.shape)
    for own in range(size):
        for other in range(size):
            if other != own:
                weight[own] *= (wanted - near[other]) / (near[own] - near[other])
    return _Stencil(index, weight, is_inside)


def _latitude_axis(latitudes: Floats, has_all_longitudes: bool) -> _LatitudeAxis:
    """Continue the latitudes over each pole that the grid reaches: beyond it lie the same rows, half a turn away."""
    steps = np.diff(latitudes)
    holes = _holes_in_degrees(steps, is_circular=False)
    rows = np.arange(len(latitudes))
    if not has_all_longitudes:
        return _LatitudeAxis(latitudes, rows, longitude_shift=np.zeros(len(rows)), holes=holes)

    off_pole = rows[np.abs(latitudes) < 90 - _AT_POLE_DEGREES]
    south = north = rows[:0]
    if 90 + latitudes[0] <= _STEPS_TO_POLE * steps[0] and not holes[0]:
        south = off_pole[:2][::-1]
    if 90 - latitudes[-1] <= _STEPS_TO_POLE * steps[-1] and not holes[-1]:
        north = off_pole[-2:][::-1]
    return _LatitudeAxis(
        latitudes=np.concatenate([-180 - latitudes[south], latitudes, 180 - latitudes[north]]),
        rows=np.concatenate([south, rows, north]),
        longitude_shift=np.repeat([180.0, 0.0, 180.0], [len(south), len(rows), len(north)]),
        holes=np.concatenate([np.zeros(len(south), bool), holes, np.zeros(len(north), bool)]),
    )


def _horizontal_stencil(field: Field, latitude: Floats, longitude: Floats, size: int) -> _Stencil:
    """Choose the cells around each point, of shape (size, size, points). Cells are numbered row by row."""
    west = field.longitude[0]
    width = len(field.longitude)
    # Longitudes are always closed to a circle; in a regional grid, one of its steps is a hole.
    column_holes = _holes_in_degrees(np.diff(field.longitude, append=west + 360), is_circular=True)

    axis = _latitude_axis(field.latitude, has_all_longitudes=not column_holes.any())
    in_latitude = _axis_stencil(axis.latitudes, axis.holes, latitude, size)

    turns, columns = np.divmod(np.arange(-_WRAPPED_COLUMNS, width + _WRAPPED_COLUMNS + 1), width)
    longitudes = field.longitude[columns] + 360 * turns
    wanted = (longitude + axis.longitude_shift[in_latitude.index] - west) % 360 + west
    in_longitude = _axis_stencil(longitudes, column_holes[columns[:-1]], wanted, size)

    return _Stencil(
        index=axis.rows[in_latitude.index] * width + columns[in_longitude.index],
        weight=in_latitude.weight * in_longitude.weight,
        is_inside=in_latitude.is_inside & in_longitude.is_inside.all(axis=0),
    )


def _gather(values: np.ndarray, level: Ints, cell: Ints) -> Floats:
    """Take the value at each level and cell as float64, from an array of (level, latitude, longitude) or (level,)."""
    if values.ndim == 1:
        return values.take(level).astype(np.float64)
    return values.take(level * values[0].size + cell).astype(np.float64)


def _level_below(height: np.ndarray, cell: Ints, wanted: Floats) -> Ints:
    """Find the lower of the two levels around each wanted height, by a binary search in every column at once."""
    top = len(height) - 1
    level = np.zeros(cell.shape, dtype=np.int64)
    for power in reversed(range(top.bit_length())):
        trial = np.minimum(level + 2**power, top - 1)
        level = np.where(_gather(height, trial, cell) < wanted, trial, level)
    return level


def _interpolate_in_height(field: Field, cell: Ints, altitude: Floats) -> tuple[Floats, Ints]:
    """Interpolate ln(density in kg/m³) linearly within each cell's column, and give each its code."""
    height = np.ascontiguousarray(field.height)
    density = np.ascontiguousarray(field.density)
    wanted = altitude / field.km_per_unit
    level = _level_below(height, cell, wanted)
    low, high = _gather(height, level, cell), _gather(height, level + 1, cell)
    at_low, at_high = _gather(density, level, cell), _gather(density, level + 1, cell)
    with np.errstate(all="ignore"):
        logs = np.log(at_low * field.kg_m3_per_unit) + (wanted - low) / (high - low) * np.log(at_high / at_low)

    has_densities = (at_low > 0) & (at_low < FILL_FROM) & (at_high > 0) & (at_high < FILL_FROM)
    has_heights = (high > low) & (low > _NEGATIVE_FILL)
    failure = np.where(has_densities & has_heights, FOUND, INVALID)

    is_low_known = low < FILL_FROM
    is_under_high = (wanted <= high) & (high < FILL_FROM)
    failure[is_low_known & (wanted < low)] = BELOW
    failure[is_low_known & ~is_under_high] = ABOVE

    is_in_hole = _holes(np.diff(field.column), _HOLE_FACTOR_IN_HEIGHT)[level] & (wanted < high)
    failure[is_in_hole & (failure == FOUND)] = ELSEWHERE
    return logs, failure
