"""Telling a grid's axes apart by their names and meaning, never by their order."""

from dataclasses import dataclass
from typing import Literal

from thermoscore.formats.grids.dataset import Dataset, Variable

AxisRole = Literal["time", "level", "latitude", "longitude"]
HORIZONTAL: tuple[AxisRole, ...] = ("latitude", "longitude")
SPACE: tuple[AxisRole, ...] = ("level", *HORIZONTAL)

# The names, standard names and units that mark an axis, in lower case.
_MARKS: dict[AxisRole, set[str]] = {
    "longitude": {"lon", "lons", "long", "longitude", "glon", "degrees_east", "degree_east", "degrees_e", "degree_e"},
    "latitude": {"lat", "lats", "latitude", "glat", "degrees_north", "degree_north", "degrees_n", "degree_n"},
    "time": {"time", "times", "t", "valid_time", "step", "forecast_period", "forecast_reference_time", "datesec"},
}


@dataclass(frozen=True)
class Axis:
    """The role of a dimension, and the name of the variable that gives its values, if there is one."""

    role: AxisRole
    coordinate: str | None


def find_axis(dataset: Dataset, dimension: str) -> Axis:
    """Find a dimension's role and coordinate. A dimension that is marked as nothing else is taken for the levels."""
    if dataset.has(dimension) and dataset[dimension].dimensions == (dimension,):
        return Axis(_role_of(dataset[dimension]) or "level", coordinate=dimension)

    # The coordinate may have another name than its dimension, as long as the two do not contradict each other.
    role_by_name = _role_marked_by({dimension.lower()})
    for variable in dataset.variables.values():
        if variable.dimensions != (dimension,):
            continue
        role = _role_of(variable)
        if role and role_by_name in (None, role):
            return Axis(role, coordinate=variable.name)
    return Axis(role_by_name or "level", coordinate=None)


def _role_of(variable: Variable) -> AxisRole | None:
    """Return the role that a variable's name, unit or standard name marks, if any."""
    if " since " in variable.unit.lower():
        return "time"
    return _role_marked_by({variable.name.lower(), variable.unit.lower(), variable.text("standard_name").lower()})


def _role_marked_by(words: set[str]) -> AxisRole | None:
    """Return the first role that any of these words marks."""
    for role, marks in _MARKS.items():
        if words & marks:
            return role
    return None
