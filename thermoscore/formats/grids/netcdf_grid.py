"""What the netCDF grid formats share: variables looked up by name, and axes by what they are."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.netcdf import FILL_FROM, as_floats, attribute, decode_time, open_netcdf
from thermoscore.formats.reading import NoDensityError, Request
from thermoscore.formats.units import to_density, to_km

GAS_CONSTANT = 8.314462
_GEOPOTENTIAL_RADIUS_KM = 6371.0
_AXIS_MARKS = {
    "longitude": {"lon", "lons", "long", "longitude", "degrees_east", "degree_east"},
    "latitude": {"lat", "lats", "latitude", "degrees_north", "degree_north"},
    "time": {"time", "times", "t"},
}


class NetcdfGrid:
    """An open file. Subclasses say how to get its times and one snapshot."""

    format = ""

    def __init__(self, dataset: Any, request: Request, lowest_km: float = 0.0) -> None:
        self.dataset, self.request, self.lowest_km = dataset, request, lowest_km
        self.notes: list[str] = []
        self._coordinates: dict[str, Floats] = {}
        self._axes: dict[str, str] = {}

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        raise NotImplementedError

    def check(self) -> None:
        """Raises if the file cannot give density, and notes what the user should know."""

    def field(self, index: int) -> Field:
        raise NotImplementedError

    def times(self) -> Floats:
        for name, variable in self.dataset.variables.items():
            is_time = variable.ndim <= 1 and self.axis(name) == "time"
            if is_time and (times := decode_time(variable, self.request.label)) is not None:
                return np.round(times)
        raise self.request.error("it has no time variable with a unit like 'seconds since 1970-01-01'")

    def describe(self, file: GridFile) -> GridFile:
        return file

    def has(self, *names: str) -> bool:
        return all(name in self.dataset.variables for name in names)

    def require(self, *names: str) -> None:
        if absent := [name for name in names if not self.has(name)]:
            raise NoDensityError(
                f"{self.request.label}: this {self.format} file gives no density without {', '.join(absent)}"
            )

    def axis(self, dimension: str) -> str:
        """Longitude, latitude, time or level."""
        if dimension not in self._axes:
            self._axes[dimension] = self._recognise_axis(dimension)
        return self._axes[dimension]

    def _recognise_axis(self, dimension: str) -> str:
        marks = {dimension.lower()}
        if dimension in self.dataset.variables:
            marks |= {attribute(self.dataset[dimension], key).lower() for key in ("units", "standard_name")}
        since = any(" since " in mark for mark in marks)
        return "time" if since else next((axis for axis, known in _AXIS_MARKS.items() if marks & known), "level")

    def coordinate(self, name: str, axis: str) -> Floats:
        """The values along one axis of the variable `name`."""
        dimension = next((d for d in self.dataset[name].dimensions if self.axis(d) == axis), "")
        if dimension not in self._coordinates:
            if not self.has(dimension):
                raise self.request.error(f"'{name}' has no {axis} coordinate")
            self._coordinates[dimension] = as_floats(self.dataset[dimension][:])
        return self._coordinates[dimension]

    def read(self, name: str, index: int, first_level: int = 0) -> np.ndarray:
        """One time of a variable as (level, latitude, longitude), or as many of those as it has."""
        variable = self.dataset[name]
        axes = [self.axis(dimension) for dimension in variable.dimensions]
        # Huge and negative fills are recognised later, and masking is slow.
        fills = [
            abs(float(variable.getncattr(key))) for key in ("_FillValue", "missing_value") if key in variable.ncattrs()
        ]
        masked = "scale_factor" in variable.ncattrs() or any(fill < FILL_FROM for fill in fills)
        variable.set_auto_mask(masked)
        wanted = {"time": index, "level": slice(first_level, None)}
        values = variable[tuple(wanted.get(axis, slice(None)) for axis in axes)]
        axes = [axis for axis in axes if axis != "time"]
        if len(set(axes)) < len(axes):
            raise self.request.error(
                f"the axes of '{name}' {variable.dimensions} are not level, latitude and longitude"
            )
        order = [axes.index(axis) for axis in ("level", "latitude", "longitude") if axis in axes]
        return np.transpose(as_floats(values) if masked else values, order)

    def floats(self, name: str, index: int) -> Floats:
        return as_floats(self.read(name, index))

    def km_per_unit(self, name: str, usual: str | None = None) -> float:
        return float(to_km(np.ones(1), attribute(self.dataset[name], "units") or usual, self.request)[0])

    def kg_m3_per_unit(self, name: str, usual: str | None = None) -> float:
        return float(to_density(np.ones(1), attribute(self.dataset[name], "units") or usual, self.request)[0])

    def on_grid_of(
        self, name: str, height: np.ndarray, density: np.ndarray, km: float = 1.0, kg_m3: float = 1.0
    ) -> Field:
        longitude, latitude = self.coordinate(name, "longitude"), self.coordinate(name, "latitude")
        if len(height) != len(density) or density.ndim != 3:
            raise self.request.error(f"its heights and '{name}' are not on the same levels")
        return rising(Field(longitude, latitude, height, density, km, kg_m3))


def rising(field: Field) -> Field:
    """The field with all three axes in rising order."""
    column = field.height if field.height.ndim == 1 else field.height[:, field.height.shape[1] // 2, 0]
    column = column[np.abs(column) < FILL_FROM]
    if len(column) and column[0] > column[-1]:
        field = replace(field, height=field.height[::-1], density=field.density[::-1])
    if field.latitude[0] > field.latitude[-1]:
        field = cropped(field, rows=slice(None, None, -1))
    if np.any(np.diff(field.longitude) < 0):
        field = replace(field, longitude=np.unwrap(field.longitude, period=360))
        field = cropped(field, columns=np.argsort(field.longitude))
    return field


def cropped(field: Field, levels: slice = slice(None), rows: slice = slice(None), columns: Any = slice(None)) -> Field:
    return replace(
        field,
        longitude=field.longitude[columns],
        latitude=field.latitude[rows],
        height=field.height[levels] if field.height.ndim == 1 else field.height[levels, rows][:, :, columns],
        density=field.density[levels, rows][:, :, columns],
    )


def geometric_km(geopotential_km: Floats) -> Floats:
    return geopotential_km / (1 - geopotential_km / _GEOPOTENTIAL_RADIUS_KM)


def grid_file(kind: type[NetcdfGrid], dataset: Any, path: Path, request: Request) -> GridFile:
    grid = kind(dataset, request)
    grid.check()
    times = grid.times()
    if not np.isfinite(times).all():
        raise request.error("some of its times are missing")

    def snapshots(indices: list[int], lowest_km: float) -> Iterator[Field]:
        with open_netcdf(path, check_size=False) as reopened:
            yield from map(kind(reopened, request, lowest_km).field, indices)

    return grid.describe(GridFile(path, grid.format, times, snapshots, notes=grid.notes))
