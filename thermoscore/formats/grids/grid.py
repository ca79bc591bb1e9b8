"""Any CF grid that states its heights. The models' formats build on it, and say only how they differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np

from thermoscore.core.errors import suggestion
from thermoscore.core.times import Floats
from thermoscore.formats.grids.arranging import in_rising_order
from thermoscore.formats.grids.dataset import Dataset, Variable, open_dataset
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.grids.layout import ALL, GridLayout
from thermoscore.formats.grids.limits import within_memory
from thermoscore.formats.grids.physics import geometric_km
from thermoscore.formats.grids.valid_times import find_time, forecast_times, interval_middles, to_seconds
from thermoscore.formats.netcdf import as_floats
from thermoscore.formats.reading import NoDensityError, Request
from thermoscore.formats.units import LENGTH_UNITS, density_unit, is_logarithm, plain_unit, to_density, to_km
from thermoscore.results.provenance import Column

DENSITY_NAMES = ("density", "rho", "den", "mass_density", "neutral_density", "rho_n", "air_density")
HEIGHT_NAMES = ("altitude", "height", "alt", "alts", "hlevs", "geometric_height", "z", "geopotential_height")


@dataclass(frozen=True)
class ScaledArray:
    """Heights or densities of shape (level, latitude, longitude), and the factor that turns them into km or kg/m³."""

    values: np.ndarray
    factor: float = 1.0


class Grid:
    """An open netCDF file or Zarr store of density on levels, latitudes and longitudes.

    To add a format, write a subclass with its own `format` and `recognises`, override whatever else differs from CF,
    and list it in `detect.FORMATS`. The usual places are the attributes below, `stamps` for unusual times, `check`
    for refusals and notes, and `field` for cells that must be left out.

    Args:
        dataset: The open file.
        path: Where the file is, so that it can be opened again for its snapshots.
        request: The user's settings for this model. It also names the file in errors.
        lowest_km: The lowest height wanted. `field` may leave out the levels that lie wholly below.

    Attributes:
        format: The format's name, as the user sees it.
        density_names: The names or standard names that the density may have, best first.
        height_names: The same for the heights.
        density_unit: The unit of a density that states none.
        height_unit: The unit of heights that state none.
        time_origin: If `time` has no unit, the UTC time from which it counts seconds.
        layout_type: The class that finds the axes and reads the arrays.

    Example:
        >>> import netCDF4
        >>> from thermoscore.catalog.schema import FileSpec
        >>> class MyModel(Grid):
        ...     format = "My model"
        ...     density_names = ("RHO_TOTAL",)
        ...     density_unit = "g/cm3"
        ...     time_origin = 0.0
        ...
        ...     @classmethod
        ...     def recognises(cls, dataset):
        ...         return dataset.has("RHO_TOTAL")
        >>> axes = {"time": [0, 3600], "alt": [300, 400, 500], "lat": [-45, 45], "lon": [0, 90, 180, 270]}
        >>> with netCDF4.Dataset("example.nc", "w", diskless=True) as file:
        ...     for name, values in axes.items():
        ...         _ = file.createDimension(name, len(values))
        ...         file.createVariable(name, "f8", (name,))[:] = values
        ...     file.createVariable("RHO_TOTAL", "f8", tuple(axes))[:] = 1e-15
        ...     path = Path("example.nc")
        ...     grid = MyModel(Dataset.from_netcdf(file, path), path, Request("mine", FileSpec()))
        ...     times, field = grid.describe().times, grid.field(0)
        >>> times.tolist(), field.density.shape, field.kg_m3_per_unit
        ([0.0, 3600.0], (3, 2, 4), 1000.0)
    """

    format = "CF netCDF"
    density_names: tuple[str, ...] = DENSITY_NAMES
    height_names: tuple[str, ...] = HEIGHT_NAMES
    density_unit: str | None = None
    height_unit = "km"
    time_origin: float | None = None
    layout_type: type[GridLayout] = GridLayout

    def __init__(self, dataset: Dataset, path: Path, request: Request, lowest_km: float = 0.0) -> None:
        self.dataset = dataset
        self.path = path
        self.request = request
        self.lowest_km = lowest_km
        self.notes: list[str] = []

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """Tell whether the file is of this format, even if the user has cut variables or cells out of it."""
        return True

    def describe(self) -> GridFile:
        """Check the file and list its times, without reading its fields.

        Returns:
            The description, which stays usable after the dataset is closed.

        Raises:
            NoDensityError: If the file holds no density, so that it can be passed over in a folder.
            InputError: If it holds density that cannot be used.
        """
        self.layout.check_size()
        self.check()
        times = self.times()
        if not np.isfinite(times).all():
            raise self.request.error("some of its times are missing")
        if len(times) != self.layout.time_count:
            raise self.request.error(f"it has {len(times)} times, but '{self.main.name}' has no such time axis")

        # `snapshots` must not refer to `self`, which would keep every file's variables in memory.
        grid_type = type(self)
        path = self.path
        request = self.request

        def snapshots(indices: list[int], lowest_km: float) -> Iterator[Field]:
            with within_memory(path), open_dataset(path, check_size=False) as reopened:
                grid = grid_type(reopened, path, request, lowest_km)
                for index in indices:
                    yield grid.field(index)

        return GridFile(
            path=path,
            format=self.format,
            times=times,
            snapshots=snapshots,
            # A stated density is preferred to a derived one.
            priority=bool(self.density_name),
            notes=self.notes,
            choices=(self._density_choice(), *self._height_choices()),
            extent=self.layout.extent(),
            settings_used=self._settings_used(),
        )

    def check(self) -> None:
        """Raise an InputError if the file cannot give density, and add to `notes` what the user should know."""
        self.layout.check()
        if not self.height_name:
            raise self.request.error(
                f"it has no heights on the levels of '{self.main.name}', such as {self.height_names[0]}; "
                f"if it has them, name them with {self.request.option('columns.altitude', 'NAME')}"
            )

    # Variables

    @cached_property
    def layout(self) -> GridLayout:
        """The file's axes, through which its arrays are read."""
        return self.layout_type(self.dataset, self.main, self.request)

    @cached_property
    def density_name(self) -> str | None:
        """The variable of mass density; None if the density has to be derived."""
        return _find_variable("density", self.density_names, self.dataset.fields, self.request)

    def ingredients(self) -> tuple[str, ...]:
        """Name the variables from which a missing density is derived. The first must have the density's axes."""
        return ()

    @cached_property
    def main(self) -> Variable:
        """The density, or a variable on the same axes if the density has to be derived."""
        if self.density_name:
            return self.dataset[self.density_name]
        ingredients = self.ingredients()
        if not ingredients:
            raise NoDensityError(
                f"{self.request.label}: no mass density on levels; if it has one, "
                f"name it with {self.request.option('columns.density', 'NAME')}"
            )
        self.require(*ingredients, instead_of=self.density_names[0])
        return self.dataset[ingredients[0]]

    def require(self, *names: str, instead_of: str) -> None:
        """Raise NoDensityError unless the file has all these variables, from which `instead_of` is to be derived."""
        absent = [name for name in names if not self.dataset.has(name)]
        if absent:
            raise NoDensityError(
                f"{self.request.label}: this {self.format} file has no {instead_of}, "
                f"which cannot be derived without {', '.join(absent)}"
            )

    @cached_property
    def height_name(self) -> str | None:
        """The variable of heights, which may be the levels' own coordinate; None if there is none."""
        candidates = [variable for variable in self.dataset.variables.values() if self.can_be_height(variable)]
        if name := _find_variable("altitude", self.height_names, candidates, self.request):
            return name
        level = self.layout.level_dimension
        if level and self.dataset.has(level) and plain_unit(self.dataset[level].unit) in LENGTH_UNITS:
            return level
        return None

    @property
    def height_variable(self) -> Variable:
        """The variable of heights, for a file that is known to have one."""
        assert self.height_name is not None
        return self.dataset[self.height_name]

    def can_be_height(self, variable: Variable) -> bool:
        """Tell whether a variable may be taken for the heights: by default, any on the density's levels."""
        return self.layout.level_dimension in variable.dimensions

    def _settings_used(self) -> frozenset[str]:
        """Return the keys of the settings that bear on the file. What is derived has no unit to set."""
        keys = {"columns.time"}
        if self.density_name:
            keys |= {"columns.density", "density_unit"}
        if self.height_name:
            keys |= {"columns.altitude", "altitude_unit"}
        return frozenset(keys)

    def _density_choice(self) -> Column:
        """Say which variable was taken for the density, in which unit, and why."""
        if not self.density_name:
            return Column("density", ", ".join(self.ingredients()), "kg/m3", reason="derived from these")
        unit = density_unit(self.stated_density_unit(), self.request)
        return Column("density", self.density_name, unit, reason=self._reason_for("density"))

    def _height_choices(self) -> list[Column]:
        """Say the same of the heights. The list is empty if they are derived."""
        if not self.height_name:
            return []
        unit = self.request.spec.altitude_unit
        if not unit:
            unit = self._stated_height_unit(self.height_name)
        return [Column("altitude", self.height_name, unit, reason=self._reason_for("altitude"))]

    def _reason_for(self, role: str) -> str:
        return "your setting" if role in self.request.spec.columns else "its name"

    # Times

    @cached_property
    def time_variable(self) -> Variable | None:
        """The variable that states valid times in a unit, if there is one."""
        return find_time(self.dataset, self.layout.time_dimension, self.request)

    def stamps(self) -> Floats:
        """Read the time of each snapshot as the file states it, in UTC seconds."""
        if self.time_variable:
            return to_seconds(self.time_variable, self.request).round()
        times = forecast_times(self.dataset, self.request)
        if times is not None:
            return times.round()
        if self.time_origin is not None and self.dataset.has("time"):
            return self.time_origin + self.dataset["time"].floats().ravel()
        raise self.request.error(
            "it has no variable of valid times with a unit like 'seconds since 1970-01-01'; "
            f"if another holds them, name it with {self.request.option('columns.time', 'NAME')}"
        )

    def times(self) -> Floats:
        """Return each snapshot's valid time in UTC seconds: its stamp, or for a time mean its interval's middle."""
        stamps = self.stamps()
        time = self.time_variable
        if "time: mean" not in self.main.text("cell_methods"):
            return stamps
        if time:
            middles = interval_middles(self.dataset, time, self.request)
            if middles is not None:
                self.notes.append("holds time means, placed at the middle of their intervals.")
                # As a shift, because a format may take its stamps from other variables than `time`.
                return (stamps + middles - to_seconds(time, self.request)).round()
        if self.means_need_bounds():
            bounds = self._declared_bounds() or "time_bnds"
            raise self.request.error(f"it holds time means but lacks {bounds}, which tells when they hold")
        self.notes.append("holds time means without their intervals; each is placed at its stamp.")
        return stamps

    def means_need_bounds(self) -> bool:
        """Tell whether time means are refused without their intervals: by default, if the file once had them."""
        return bool(self._declared_bounds())

    def _declared_bounds(self) -> str:
        """Return the name that the time variable gives for its intervals, or empty text."""
        return self.time_variable.text("bounds") if self.time_variable else ""

    # Units

    def usual_height_unit(self) -> str:
        """Return the unit of heights that state none."""
        return self.height_unit

    def _stated_height_unit(self, name: str) -> str:
        return self.dataset[name].unit or self.usual_height_unit()

    def km_per_unit(self, name: str) -> float:
        """Return the factor that turns a variable of heights into km."""
        return float(to_km(np.ones(1), self._stated_height_unit(name), self.request)[0])

    def stated_density_unit(self) -> str | None:
        """Return the density's unit as the file states it, or else the format's usual one."""
        return self.main.unit or self.density_unit

    def packing_step(self) -> float:
        """Return the smallest change of density that packed integers can hold, in the density's unit; else 0."""
        if not self.density_name or is_logarithm(self.stated_density_unit(), self.request):
            return 0.0
        return self.main.packing_step

    # Snapshots

    def field(self, index: int) -> Field:
        """Read one snapshot.

        Args:
            index: The snapshot's position in the file's times.

        Returns:
            Its heights and densities, with levels, latitudes and longitudes all rising.
        """
        return self.make_field(self.height(index), self.density(index))

    def height(self, index: int) -> ScaledArray:
        """Read one snapshot's geometric heights."""
        name = self.height_variable.name
        if "geopotential" in self.height_variable.titles:
            return ScaledArray(geometric_km(self.layout.floats(name, index) * self.km_per_unit(name)))
        return ScaledArray(self.layout.read(name, index), self.km_per_unit(name))

    def density(self, index: int, levels: slice = ALL) -> ScaledArray:
        """Read one snapshot's mass densities on the chosen levels."""
        values = self.layout.read(self.main.name, index, levels)
        unit = self.stated_density_unit()
        if is_logarithm(unit, self.request):
            return ScaledArray(to_density(as_floats(values), unit, self.request))
        return ScaledArray(values, float(to_density(np.ones(1), unit, self.request)[0]))

    def make_field(self, height: ScaledArray, density: ScaledArray) -> Field:
        """Place heights and densities on the file's latitudes and longitudes, and sort all three axes."""
        if len(height.values) != len(density.values):
            raise self.request.error(f"its heights and '{self.main.name}' are not on the same levels")
        if height.values.shape[1:] == (1, 1):
            heights = height.values.ravel()
        else:
            heights = np.broadcast_to(height.values, density.values.shape)
        field = Field(
            longitude=self.layout.coordinate("longitude"),
            latitude=self.layout.coordinate("latitude"),
            height=heights,
            density=density.values,
            km_per_unit=height.factor,
            kg_m3_per_unit=density.factor,
            packing_step=self.packing_step() * density.factor,
        )
        return in_rising_order(field)


def _find_variable(
    role: Literal["density", "altitude"], usual_names: tuple[str, ...], candidates: list[Variable], request: Request
) -> str | None:
    """Return the candidate that the user named for a role, or else the one with the best of the usual names."""
    known = [variable.name for variable in candidates]
    if chosen := request.spec.columns.get(role):
        if chosen not in known:
            # In a folder, the file may be one of another kind.
            raise NoDensityError(
                f"{request.label}: no variable '{chosen}' can be its {role}.{suggestion(chosen, known)}"
            )
        return chosen
    for wanted in usual_names:
        found = [name for name in known if name.lower() == wanted.lower()]
        if not found:
            found = [variable.name for variable in candidates if variable.text("standard_name") == wanted]
        if len(found) > 1:
            option = request.option(f"columns.{role}", *found)
            raise request.error(f"it has several of {role}; name one with {option}")
        if found:
            return found[0]
    return None
