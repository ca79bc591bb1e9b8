"""Putting a snapshot's cells in order, and leaving out those that are not the model's own."""

from dataclasses import replace

import numpy as np

from thermoscore.core.times import Floats, Ints, Mask
from thermoscore.formats.grids.field import Field

# GITM and Aether write this many boundary cells at each end of each axis.
GHOST_CELLS = 2
# Where GITM's and Aether's own cells begin, unless a run sets otherwise.
_OWN_CELLS_FROM_KM = 99.99
# Above this a grid's lowest level was cut by the user: the models begin at about 100 km.
_LOWER_BOUNDARY_KM = 120.0
_SAME_DEGREES = 1e-3
# A step in longitude that is this many times the next widest is a gap.
_GAP_FACTOR = 1.5
_ALL = slice(None)

_Selection = slice | Ints | Mask


def cropped(field: Field, levels: _Selection = _ALL, rows: _Selection = _ALL, columns: _Selection = _ALL) -> Field:
    """Return a field with only the chosen levels, latitudes (rows) and longitudes (columns)."""

    def crop(values: np.ndarray) -> np.ndarray:
        if values.ndim == 1:
            return values[levels]
        return values[levels][:, rows][:, :, columns]

    return replace(
        field,
        longitude=field.longitude[columns],
        latitude=field.latitude[rows],
        height=crop(field.height),
        density=crop(field.density),
    )


def in_rising_order(field: Field) -> Field:
    """Sort a field's three axes. Keep each place once, and drop any row beyond a pole."""
    levels = _rising_levels(field)
    rows = _distinct_in_order(field.latitude)
    rows = rows[np.abs(field.latitude[rows]) <= 90 + _SAME_DEGREES]
    field = _within_one_turn(field)
    columns = _distinct_in_order(field.longitude)
    return cropped(field, levels, _as_slice(rows), _as_slice(columns))


def _rising_levels(field: Field) -> slice | Ints:
    """Return the index that puts a field's levels in order of rising height."""
    if field.height.ndim == 1:
        return _as_slice(np.argsort(field.height))
    heights = field.column[np.isfinite(field.column)]
    if len(heights) and heights[0] > heights[-1]:
        return slice(None, None, -1)
    return _ALL


def _within_one_turn(field: Field) -> Field:
    """Bring all longitudes within 360° east of the westernmost."""
    if np.ptp(field.longitude) > 360 and _is_evenly_spaced(field.longitude):
        # Ghost cells overlap at both ends, so the model's own are in the middle.
        middle = (field.longitude.min() + field.longitude.max()) / 2
        field = cropped(field, columns=np.abs(field.longitude - middle) < 180 + _SAME_DEGREES)
    west = field.longitude.min() - _SAME_DEGREES
    turns = (field.longitude - west) // 360
    return replace(field, longitude=field.longitude - turns * 360)


def without_vertical_ghosts(field: Field) -> Field:
    """Drop a sorted field's ghost levels at the top, and at the bottom unless the user has cut that off."""
    bottom = GHOST_CELLS if field.column[0] < _LOWER_BOUNDARY_KM else 0
    return cropped(field, levels=slice(bottom, -GHOST_CELLS))


def without_horizontal_ghosts(field: Field) -> Field:
    """Drop a sorted field's ghost rows and columns at the edges of a region.

    Around the globe and across a pole they are copies of the model's own cells, which `in_rising_order` has dropped.
    """
    if len(field.latitude) > 1:
        latitude = field.latitude
        steps = np.diff(latitude)
        reaches_south_pole = 90 - abs(latitude[0]) <= steps[0]
        reaches_north_pole = 90 - abs(latitude[-1]) <= steps[-1]
        first = 0 if reaches_south_pole else GHOST_CELLS
        end = None if reaches_north_pole else -GHOST_CELLS
        field = cropped(field, rows=slice(first, end))
    count = len(field.longitude)
    if count > 1 and not _circles_the_globe(field.longitude):
        # The region begins after the widest gap, which need not be at the end of the array.
        west_edge = (np.argmax(_eastward_steps(field.longitude)) + 1) % count
        west_to_east = np.roll(np.arange(count), -west_edge)
        field = cropped(field, columns=np.sort(west_to_east[GHOST_CELLS:-GHOST_CELLS]))
    return field


def without_remaining_ghosts(field: Field, file_longitude: Floats) -> Field:
    """Drop the ghost cells of a sorted field, except those that the user has already cut off.

    `file_longitude` holds the longitudes as the file has them, before any repeats were dropped.
    """
    if not ghosts_were_cut(file_longitude):
        return without_horizontal_ghosts(without_vertical_ghosts(field))
    if field.column[0] < _OWN_CELLS_FROM_KM:
        return without_vertical_ghosts(field)
    return field


def ghosts_were_cut(longitude: Floats) -> bool:
    """Tell whether a file's longitudes circle the globe exactly once, so that none is a ghost cell."""
    return _circles_the_globe(longitude) and float(np.ptp(longitude)) < 360 - _SAME_DEGREES


def _circles_the_globe(longitude: Floats) -> bool:
    """Tell whether longitudes, in any order and with any repeats, leave no gap in the circle."""
    steps = _eastward_steps(np.sort(longitude % 360))
    steps = np.sort(steps[steps > _SAME_DEGREES])
    return len(steps) > 2 and bool(steps[-1] <= _GAP_FACTOR * steps[-2])


def _is_evenly_spaced(degrees: Floats) -> bool:
    return bool(np.ptp(np.diff(np.sort(degrees))) < _SAME_DEGREES)


def _eastward_steps(longitude: Floats) -> Floats:
    """Compute the step from each rising longitude to the next, and from the last round to the first."""
    return np.diff(longitude, append=longitude[0] + 360)


def _distinct_in_order(degrees: Floats) -> Ints:
    """Return the positions of the values in rising order, each value once."""
    order = np.argsort(degrees, kind="stable")
    return order[np.diff(degrees[order], prepend=-np.inf) > _SAME_DEGREES]


def _as_slice(positions: Ints) -> slice | Ints:
    """Turn consecutive positions into a slice, which spares a copy of the field. Leave others as they are."""
    if len(positions) and np.all(np.diff(positions) == 1):
        return slice(positions[0], positions[-1] + 1)
    return positions
