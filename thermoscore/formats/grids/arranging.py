"""Putting a snapshot's cells in order, and leaving out those that are not the model's own."""

from dataclasses import replace
from typing import Any

import numpy as np

from thermoscore.core.times import Floats, Ints
from thermoscore.formats.grids.field import Field

GHOST_CELLS = 2
_ALL = slice(None)
_SAME_DEGREES = 1e-3
# Above this a grid's lowest level was cut by the user: the models begin at about 100 km.
_LOWER_BOUNDARY_KM = 120.0


def cropped(field: Field, levels: Any = _ALL, rows: Any = _ALL, columns: Any = _ALL) -> Field:
    """The chosen levels, latitudes and longitudes."""

    def chosen(values: np.ndarray) -> np.ndarray:
        return values[levels] if values.ndim == 1 else values[levels][:, rows][:, :, columns]

    return replace(
        field,
        longitude=field.longitude[columns],
        latitude=field.latitude[rows],
        height=chosen(field.height),
        density=chosen(field.density),
    )


def rising(field: Field) -> Field:
    """The field with all three axes in rising order, each place once, and no row beyond a pole."""
    column = field.column[np.isfinite(field.column)]
    levels: slice | Ints = slice(None, None, -1) if len(column) and column[0] > column[-1] else _ALL
    if field.height.ndim == 1:
        levels = _as_slice(np.argsort(field.height))
    rows = _distinct(field.latitude)
    rows = rows[np.abs(field.latitude[rows]) <= 90 + _SAME_DEGREES]
    if np.ptp(field.longitude) > 360 and _is_even(field.longitude):
        # Ghost cells overlap at both ends, so the model's own are in the middle.
        middle = (field.longitude.min() + field.longitude.max()) / 2
        field = cropped(field, columns=np.abs(field.longitude - middle) < 180 + _SAME_DEGREES)
    west = field.longitude.min() - _SAME_DEGREES
    field = replace(field, longitude=field.longitude - (field.longitude - west) // 360 * 360)
    return cropped(field, levels, _as_slice(rows), _as_slice(_distinct(field.longitude)))


def without_ghosts(field: Field, across: bool = True, vertical: bool = True) -> Field:
    """An ordered field without the two boundary cells at each end of its axes, as GITM and Aether write them.

    Around the globe and across a pole they are copies of the model's own cells, which `rising` has dropped.
    """
    if vertical:
        bottom = GHOST_CELLS if field.column[0] < _LOWER_BOUNDARY_KM else 0
        field = cropped(field, slice(bottom, -GHOST_CELLS))
    if across and len(field.latitude) > 1:
        south, north = 90 - np.abs(field.latitude[[0, -1]]) > np.diff(field.latitude)[[0, -1]]
        field = cropped(field, rows=slice(GHOST_CELLS if south else 0, -GHOST_CELLS if north else None))
    if across and len(field.longitude) > 1 and not goes_round(field.longitude):
        first = (np.argmax(_steps_round(field.longitude)) + 1) % len(field.longitude)
        field = cropped(
            field, columns=np.sort(np.roll(np.arange(len(field.longitude)), -first)[GHOST_CELLS:-GHOST_CELLS])
        )
    return field


def goes_round(longitude: Floats) -> bool:
    """Whether longitudes, in any order and with any repeats, leave no part of the circle out."""
    steps = _steps_round(np.sort(longitude % 360))
    steps = steps[steps > _SAME_DEGREES]
    return len(steps) > 2 and bool(steps.max() <= 1.5 * np.sort(steps)[-2])


def ghosts_were_cut(longitude: Floats) -> bool:
    """Whether a file's longitudes go round the globe exactly once."""
    return goes_round(longitude) and float(np.ptp(longitude)) < 360 - _SAME_DEGREES


def _is_even(values: Floats) -> bool:
    return bool(np.ptp(np.diff(np.sort(values))) < _SAME_DEGREES)


def _steps_round(longitude: Floats) -> Floats:
    return np.diff(longitude, append=longitude[0] + 360)


def _distinct(values: Floats) -> Ints:
    """The positions of the values in rising order, each value once."""
    order = np.argsort(values, kind="stable")
    return order[np.diff(values[order], prepend=-np.inf) > _SAME_DEGREES]


def _as_slice(order: Ints) -> slice | Ints:
    """Slices spare a copy of the field."""
    return slice(order[0], order[-1] + 1) if len(order) and np.all(np.diff(order) == 1) else order
