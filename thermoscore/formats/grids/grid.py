"""Any CF grid that states its heights. The models' formats build on it, and say only how they differ."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np

from thermoscore.core.errors import suggestion
from thermoscore.core.times import Floats, Ints
from thermoscore.formats.grids.arranging import rising
from thermoscore.formats.grids.axes import SPACE, Axis, Role, find_axis
from thermoscore.formats.grids.dataset import Dataset, Variable, open_dataset
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.grids.valid_times import decoded, find_time, forecast_times, interval_middles
from thermoscore.formats.netcdf import as_floats
from thermoscore.formats.reading import NoDensityError, Request
from thermoscore.formats.units import LENGTH_UNITS, density_unit, is_logarithm, plain_unit, to_density, to_km
from thermoscore.results.provenance import Column

GAS_CONSTANT = 8.314462
GEOPOTENTIAL_RADIUS_KM = 6371.0
DENSITY_NAMES = ("density", "rho", "den", "mass_density", "neutral_density", "rho_n", "air_density")
HEIGHT_NAMES = ("altitude", "height", "alt", "alts", "hlevs", "geometric_height", "z", "geopotential_height")
ALL = slice(None)


class Grid:
    """An open file. Every array that it returns is (level, latitude, longitude), whatever the file's order."""

    format = "CF netCDF"
    density_names: tuple[str, ...] = DENSITY_NAMES
    height_names: tuple[str, ...] = HEIGHT_NAMES
    # For variables that state no unit.
    density_unit: str | None = None
    height_unit: str | None = None
    time_origin: float | None = None
    # The latitudes and longitudes that `read` returns.
    cells = ALL

    def __init__(self, dataset: Dataset, path: Path, request: Request, lowest_km: float = 0.0) -> None:
        self.dataset, self.path, self.request, self.lowest_km = dataset, path, request, lowest_km
        self.notes: list[str] = []
        self._axes: dict[str, Axis] = {}
        self._coordinates: dict[str, Floats] = {}

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """Whether the file is of this format, however it was cut."""
        return True

    def describe(self) -> GridFile:
        """The file's times and how to get its snapshots. Raises if it cannot give density."""
        self.check()
        times = self.times()
        if not np.isfinite(times).all():
            raise self.request.error("some of its times are missing")
        if len(times) != (self.dataset.sizes[self.time_dimension] if self.time_dimension else 1):
            raise self.request.error(f"it has {len(times)} times, but '{self.main.name}' has no such time axis")
        kind, path, request = type(self), self.path, self.request

        def snapshots(indices: list[int], lowest_km: float) -> Iterator[Field]:
            with open_dataset(path, check_size=False) as reopened:
                yield from map(kind(reopened, path, request, lowest_km).field, indices)

        return GridFile(
            path, self.format, times, snapshots, priority=bool(self.density_name), notes=self.notes,
            choices=self._choices(), extent=self.extent(),
        )  # fmt: skip

    # Which variables

    @cached_property
    def density_name(self) -> str | None:
        """The variable of mass density; None if the density has to be derived."""
        return self._find("density", self.density_names, [v for v in self.variables if len(v.dimensions) >= 3])

    def ingredients(self) -> tuple[str, ...]:
        """What a file without mass density needs in its place. The first has the density's axes."""
        return ()

    @cached_property
    def main(self) -> Variable:
        """The density, or a variable on the same axes."""
        if self.density_name:
            return self.dataset[self.density_name]
        if not self.ingredients():
            raise NoDensityError(
                f"{self.request.label}: no mass density on levels; if it has one, "
                f"name it with {self.request.option('columns.density', 'NAME')}"
            )
        self.require(*self.ingredients(), instead_of=self.density_names[0])
        return self.dataset[self.ingredients()[0]]

    @cached_property
    def height_name(self) -> str | None:
        """The variable of heights; None if there is none."""
        on_levels = [variable for variable in self.variables if self.can_be_height(variable)]
        if name := self._find("altitude", self.height_names, on_levels):
            return name
        level = self.dataset.first_of(self.dimension(self.main, "level") or "")
        return level if level and plain_unit(self.dataset[level].unit) in LENGTH_UNITS else None

    def can_be_height(self, variable: Variable) -> bool:
        """Whether a variable lies on the density's levels."""
        return self.dimension(self.main, "level") in variable.dimensions

    @property
    def variables(self) -> list[Variable]:
        """All the file's variables."""
        return list(self.dataset.variables.values())

    def _find(self, role: Literal["density", "altitude"], names: tuple[str, ...], among: list[Variable]) -> str | None:
        known = [variable.name for variable in among]
        if chosen := self.request.spec.columns.get(role):
            if chosen not in known:
                # In a folder, the file may be one of another kind.
                raise NoDensityError(
                    f"{self.request.label}: no variable '{chosen}' can be its {role}.{suggestion(chosen, known)}"
                )
            return chosen
        for wanted in names:
            found = [name for name in known if name.lower() == wanted.lower()]
            found = found or [variable.name for variable in among if variable.text("standard_name") == wanted]
            if len(found) > 1:
                option = self.request.option(f"columns.{role}", *found)
                raise self.request.error(f"it has several of {role}; name one with {option}")
            if found:
                return found[0]
        return None

    def require(self, *names: str, instead_of: str) -> None:
        """Raises unless the file has all these variables, from which `instead_of` can be derived."""
        if absent := [name for name in names if not self.dataset.has(name)]:
            raise NoDensityError(
                f"{self.request.label}: this {self.format} file has no {instead_of}, "
                f"which cannot be derived without {', '.join(absent)}"
            )

    def check(self) -> None:
        """Raises if the file cannot give density, and notes what the user should know."""
        self.check_axes()
        if not self.height_name:
            raise self.request.error(
                f"it has no heights on the levels of '{self.main.name}', such as {self.height_names[0]}; "
                f"if it has them, name them with {self.request.option('columns.altitude', 'NAME')}"
            )

    def check_axes(self) -> None:
        """Raises unless the density has levels, latitudes and longitudes."""
        if not self.dimension(self.main, "level"):
            raise NoDensityError(f"{self.request.label}: '{self.main.name}' has no axis of several levels")
        for role in SPACE[1:]:
            self.coordinate(role)

    def _choices(self) -> tuple[Column, ...]:
        def reason(role: str) -> str:
            return "your setting" if role in self.request.spec.columns else "its name"

        if self.density_name:
            unit = density_unit(self.stated_density_unit(), self.request)
            choices = [Column("density", self.density_name, unit, reason("density"))]
        else:
            choices = [Column("density", ", ".join(self.ingredients()), "kg/m3", "derived from these")]
        if self.height_name:
            unit = self.request.spec.altitude_unit or self.dataset[self.height_name].unit or self.usual_height_unit()
            choices.append(Column("altitude", self.height_name, unit, reason("altitude")))
        return tuple(choices)

    # Axes

    def axis(self, dimension: str) -> Axis:
        """What a dimension is."""
        if dimension not in self._axes:
            self._axes[dimension] = find_axis(self.dataset, dimension)
        return self._axes[dimension]

    def dimension(self, variable: Variable, role: Role) -> str | None:
        """The variable's dimension in a role. One of length 1 does not count, and two are refused."""
        sized = zip(variable.dimensions, variable.shape, strict=True)
        found = [name for name, size in sized if size != 1 and self.axis(name).role == role]
        if len(found) > 1:
            raise self.request.error(
                f"'{variable.name}' has the axes {', '.join(variable.dimensions)}, which are not just time, level, "
                f"latitude and longitude; select one value of {' or '.join(found)}, or give an unmarked latitude "
                "and longitude the units degrees_north and degrees_east"
            )
        return found[0] if found else None

    @cached_property
    def time_dimension(self) -> str | None:
        """None for a file of one snapshot."""
        return self.dimension(self.main, "time")

    def values_along(self, dimension: str | None) -> Floats | None:
        """A dimension's coordinate in the file's order; None if it has none."""
        if not dimension or not (name := self.axis(dimension).coordinate):
            return None
        if name not in self._coordinates:
            self._coordinates[name] = self.dataset[name].floats()
            if not np.isfinite(self._coordinates[name]).all():
                raise self.request.error(f"some values of its coordinate '{name}' are missing")
        return self._coordinates[name]

    def coordinate(self, role: Role) -> Floats:
        """The density's latitudes or longitudes in degrees, in the file's order."""
        dimension = self.dimension(self.main, role)
        if not dimension or (values := self.values_along(dimension)) is None:
            raise self.request.error(f"'{self.main.name}' has no {role} axis with several stated values")
        unit = self.dataset[self.axis(dimension).coordinate or ""].unit
        return np.degrees(values) if unit.lower().startswith("rad") else values

    def levels(self, name: str) -> Floats:
        """The coordinate of a variable's levels, in the order in which `read` gives them: rising."""
        dimension = self.dimension(self.dataset[name], "level")
        if (values := self.values_along(dimension)) is None:
            raise self.request.error(f"it lacks {dimension or 'the levels'}, the coordinate of the levels of '{name}'")
        return np.sort(values)

    def extent(self) -> tuple[frozenset[float], ...]:
        """The levels, latitudes and longitudes that the file covers."""
        level = self.dimension(self.main, "level") or ""
        stated = self.values_along(level)
        levels = np.arange(float(self.dataset.sizes[level])) if stated is None else stated
        degrees = (self.coordinate("latitude").round(3), self.coordinate("longitude").round(3) % 360)
        return tuple(frozenset(values.astype(np.float32).tolist()) for values in (levels, *degrees))

    # Times

    @cached_property
    def time_variable(self) -> Variable | None:
        """The variable that states valid times in a unit, if there is one."""
        return find_time(self.dataset, self.time_dimension, self.request)

    def stamps(self) -> Floats:
        """The time of each snapshot as the file states it."""
        if self.time_variable:
            return decoded(self.time_variable, self.request).round()
        if (times := forecast_times(self.dataset, self.request)) is not None:
            return times.round()
        if self.time_origin is not None and self.dataset.has("time"):
            return self.time_origin + self.dataset["time"].floats().ravel()
        raise self.request.error(
            "it has no variable of valid times with a unit like 'seconds since 1970-01-01'; "
            f"if another holds them, name it with {self.request.option('columns.time', 'NAME')}"
        )

    def times(self) -> Floats:
        """The stamps, except that a mean over time stands at the middle of its interval."""
        stamps, time = self.stamps(), self.time_variable
        if "time: mean" not in self.main.text("cell_methods"):
            return stamps
        if time and (middles := interval_middles(self.dataset, time, self.request)) is not None:
            self.notes.append("holds time means, placed at the middle of their intervals.")
            return (stamps + middles - decoded(time, self.request)).round()
        if self.means_need_bounds():
            bounds = (time and time.text("bounds")) or "time_bnds"
            raise self.request.error(f"it holds time means but lacks {bounds}, which tells when they hold")
        self.notes.append("holds time means without their intervals; each is placed at its stamp.")
        return stamps

    def means_need_bounds(self) -> bool:
        """Whether a mean's stamp cannot be trusted to be the middle of its interval."""
        return bool(self.time_variable and self.time_variable.text("bounds"))

    def series(self, name: str) -> Floats:
        """A small variable with one row for each time, whether or not it has a time axis."""
        variable, count = self.dataset[name], self.dataset.sizes[self.time_dimension] if self.time_dimension else 1
        if self.time_dimension not in variable.dimensions:
            return np.tile(variable.floats().ravel(), (count, 1))
        return np.moveaxis(variable.floats(), variable.dimensions.index(self.time_dimension), 0).reshape(count, -1)

    # Values

    def read(self, name: str, index: int, levels: slice = ALL) -> np.ndarray:
        """One time of a variable, with levels in the order of their coordinate. An axis that it lacks has length 1."""
        variable = self.dataset[name]
        space = [self.dimension(variable, role) for role in SPACE]
        for role, dimension in zip(SPACE[1:], space[1:], strict=True):
            if dimension not in (None, self.dimension(self.main, role)):
                raise self.request.error(f"'{name}' and '{self.main.name}' are not on the same {role}s")
        order = self._level_order(space[0])
        wanted = dict.fromkeys(space, self.cells) | {space[0]: levels if order is None else ALL}
        where = self.position(index) | wanted
        values = variable.values(tuple(where.get(dimension, 0) for dimension in variable.dimensions))
        kept = [dimension for dimension in variable.dimensions if dimension in space]
        values = values.transpose([kept.index(dimension) for dimension in space if dimension])
        values = np.expand_dims(values, [n for n, dimension in enumerate(space) if not dimension])
        return values if order is None else values[order[levels]]

    def position(self, index: int) -> dict[str | None, int | slice]:
        """Where a snapshot lies along the dimensions that are not space."""
        return {self.time_dimension: index}

    def _level_order(self, dimension: str | None) -> Ints | None:
        values = self.values_along(dimension)
        return None if values is None or np.all(np.diff(values) > 0) else np.argsort(values)

    def floats(self, name: str, index: int) -> Floats:
        """Like `read`, as float64 with NaN for fills."""
        return as_floats(self.read(name, index))

    def usual_height_unit(self) -> str:
        """The unit of heights that state none."""
        return self.height_unit or "km"

    def km_per_unit(self, name: str) -> float:
        """The factor from a variable of heights to km."""
        return float(to_km(np.ones(1), self.dataset[name].unit or self.usual_height_unit(), self.request)[0])

    def stated_density_unit(self) -> str | None:
        """The density's unit by the file or its format."""
        return self.main.unit or self.density_unit

    def height(self, index: int) -> tuple[np.ndarray, float]:
        """Geometric heights, and the km in their unit."""
        name = self.height_name or ""
        if "geopotential" in self.dataset[name].titles:
            return geometric_km(self.floats(name, index) * self.km_per_unit(name)), 1.0
        return self.read(name, index), self.km_per_unit(name)

    def density(self, index: int, levels: slice = ALL) -> tuple[np.ndarray, float]:
        """Mass densities, and the kg/m³ in their unit."""
        values, unit = self.read(self.main.name, index, levels), self.stated_density_unit()
        if is_logarithm(unit, self.request):
            return to_density(as_floats(values), unit, self.request), 1.0
        return values, float(to_density(np.ones(1), unit, self.request)[0])

    def field(self, index: int) -> Field:
        """The snapshot at a position in the file's times."""
        return rising(self.field_of(*self.height(index), *self.density(index)))

    def field_of(self, height: np.ndarray, km: float, density: np.ndarray, kg_m3: float) -> Field:
        """Heights and densities on the file's latitudes and longitudes, in the file's order."""
        if len(height) != len(density):
            raise self.request.error(f"its heights and '{self.main.name}' are not on the same levels")
        height = height.ravel() if height.shape[1:] == (1, 1) else np.broadcast_to(height, density.shape)
        field = Field(self.coordinate("longitude"), self.coordinate("latitude"), height, density, km, kg_m3)
        return replace(field, packing_step=self.packing_step() * kg_m3)

    def packing_step(self) -> float:
        """The smallest change of density that the file can hold, in the density's unit."""
        is_linear = self.density_name and not is_logarithm(self.stated_density_unit(), self.request)
        return self.main.packing_step if is_linear else 0.0


def geometric_km(geopotential_km: Floats) -> Floats:
    """Geometric height from geopotential height above sea level."""
    return geopotential_km / (1 - geopotential_km / GEOPOTENTIAL_RADIUS_KM)
