"""Telling a grid's axes apart by their names and meaning, never by their order."""

from dataclasses import dataclass
from typing import Literal

from thermoscore.formats.grids.dataset import Dataset, Variable

Role = Literal["time", "level", "latitude", "longitude"]
SPACE: tuple[Role, ...] = ("level", "latitude", "longitude")

_MARKS: dict[Role, set[str]] = {
    "longitude": {"lon", "lons", "long", "longitude", "glon", "degrees_east", "degree_east", "degrees_e", "degree_e"},
    "latitude": {"lat", "lats", "latitude", "glat", "degrees_north", "degree_north", "degrees_n", "degree_n"},
    "time": {"time", "times", "t", "valid_time", "step", "forecast_period", "forecast_reference_time", "datesec"},
}


@dataclass(frozen=True)
class Axis:
    """What a dimension is, and the variable that gives its values, if there is one."""

    role: Role
    coordinate: str | None


def find_axis(dataset: Dataset, dimension: str) -> Axis:
    """A dimension that is marked as nothing else is a level."""
    own = dataset.has(dimension) and dataset[dimension].dimensions == (dimension,)
    if own:
        return Axis(_role_of(dataset[dimension]) or "level", dimension)
    along = [variable for variable in dataset.variables.values() if variable.dimensions == (dimension,)]
    named = _role_named({dimension.lower()})
    for variable in along:
        if (role := _role_of(variable)) and named in (None, role):
            return Axis(role, variable.name)
    return Axis(named or "level", None)


def _role_of(variable: Variable) -> Role | None:
    if " since " in variable.unit.lower():
        return "time"
    return _role_named({variable.name.lower(), variable.unit.lower(), variable.text("standard_name").lower()})


def _role_named(marks: set[str]) -> Role | None:
    return next((role for role, known in _MARKS.items() if marks & known), None)
