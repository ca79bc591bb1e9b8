"""netCDF grids that state their heights: any CF file, and CTIPe, WAM-IPE, HASDM and GITM as cases of it."""

import re
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from thermoscore.errors import suggestion
from thermoscore.models.grids.field import Field, GridFile
from thermoscore.models.grids.gitm import without_ghosts
from thermoscore.models.grids.netcdf_grid import NetcdfGrid, cropped, geometric_km, rising
from thermoscore.observations.netcdf import as_floats, attribute
from thermoscore.observations.reading import NoDensityError
from thermoscore.times import DAY, HOUR, Floats, seconds

_ATOMIC_MASS_KG = 1.66054e-27
_DENSITY_NAMES = ("density", "rho", "den", "mass_density", "neutral_density", "rho_n")
_HEIGHT_NAMES = ("altitude", "height", "alt", "alts", "hlevs", "z", "geopotential_height")


class CfGrid(NetcdfGrid):
    format = "CF netCDF"
    height_unit: str | None = None

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        return True

    def _find(self, role: str, names: tuple[str, ...], least_axes: int) -> str | None:
        variables = {name: v for name, v in self.dataset.variables.items() if v.ndim >= least_axes}
        if mapped := next((name for key, name in self.request.spec.columns.items() if key == role), None):
            if mapped not in variables:
                raise self.request.error(f"no variable '{mapped}' can be its {role}.{suggestion(mapped, variables)}")
            return mapped
        for wanted in names:
            found = [name for name in variables if name.lower() == wanted]
            found = found or [name for name, v in variables.items() if attribute(v, "standard_name") == wanted]
            if len(found) > 1:
                raise self.request.error(
                    f"it has several of {role}; name one with {self.request.option(f'columns.{role}', *found)}"
                )
            if found:
                return found[0]
        return None

    @cached_property
    def density_name(self) -> str:
        if name := self._find("density", (*_DENSITY_NAMES, "air_density"), 3):
            return name
        raise NoDensityError(
            f"{self.request.label}: no mass density on levels; if it has one, "
            f"name it with {self.request.option('columns.density', 'NAME')}"
        )

    @cached_property
    def height_name(self) -> str:
        if name := self._find("altitude", _HEIGHT_NAMES, 1):
            return name
        for name in self.dataset[self.density_name].dimensions:
            if self.has(name) and attribute(self.dataset[name], "units") in ("km", "m"):
                return str(name)
        raise self.request.error(
            f"no heights are recognised; name them with {self.request.option('columns.altitude', 'NAME')}"
        )

    def check(self) -> None:
        self.require(self.density_name, self.height_name)

    def density(self, index: int) -> tuple[np.ndarray, float]:
        return self.read(self.density_name, index), self.kg_m3_per_unit(self.density_name)

    def field(self, index: int) -> Field:
        name = self.height_name
        height, km = self.read(name, index), self.km_per_unit(name, self.height_unit)
        titles = [name, *(attribute(self.dataset[name], key) for key in ("standard_name", "long_name"))]
        if any("geopotential" in title.lower() for title in titles):
            height, km = geometric_km(as_floats(height) * km), 1.0
        density, kg_m3 = self.density(index)
        return self.on_grid_of(self.density_name, height, density, km, kg_m3)

    def unix_times(self) -> Floats:
        """For formats whose time may lack a unit."""
        self.require("time")
        has_unit = "since" in attribute(self.dataset["time"], "units")
        return super().times() if has_unit else as_floats(self.dataset["time"][:])


class Ctipe(CfGrid):
    format = "CTIPe"
    height_unit = "m"
    _SPECIES = (("atomic_oxygen_density", 16), ("molecular_oxygen_density", 32), ("molecular_nitrogen_density", 28))

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        return "plev" in dataset.dimensions and "height" in dataset.variables

    @cached_property
    def density_name(self) -> str:
        # The neutral file's own neutral_density is in an unknown unit.
        names = ["density"] if self.has("density") else [name for name, _ in self._SPECIES]
        self.require(*names)
        return names[0]

    def density(self, index: int) -> tuple[np.ndarray, float]:
        if self.has("density"):
            return super().density(index)
        return np.sum([self.floats(name, index) * mass for name, mass in self._SPECIES], axis=0), _ATOMIC_MASS_KG

    def times(self) -> Floats:
        return self.unix_times()

    def describe(self, file: GridFile) -> GridFile:
        return replace(file, priority=self.has("density"))


class Hasdm(CfGrid):
    format = "HASDM"

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        return {"rho", "alts", "lats", "lons"} <= set(dataset.variables)

    def coordinate(self, name: str, axis: str) -> Floats:
        return as_floats(self.dataset["lons" if axis == "longitude" else "lats"][:])

    def axis(self, dimension: str) -> str:
        return "level" if dimension in self.dataset["alts"].dimensions else super().axis(dimension)

    def times(self) -> Floats:
        return self.unix_times()

    def field(self, index: int) -> Field:
        return replace(super().field(index), follows_sun=True)


class GitmNetcdf(CfGrid):
    format = "GITM netCDF"
    height_unit = "m"

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        return attribute(dataset, "model").upper() == "GITM" and "Altitude" in dataset.variables

    def times(self) -> Floats:
        times = super().times()
        stamp = re.search(r"_t(\d{6})_(\d{6})", self.request.file_name)
        if (
            stamp
            and len(times)
            and abs(times[0] - seconds(f"{'19' if stamp[1] > '57' else '20'}{stamp[1]}T{stamp[2]}")) > 60
        ):
            raise self.request.error("its time disagrees with its name; early GITM netCDF counted from the run's start")
        return times

    def coordinate(self, name: str, axis: str) -> Floats:
        # The one-dimensional coordinates are left out when the grid is not separable.
        if not self.has("lon", "lat"):
            raise self.request.error("its grid is not a product of longitudes and latitudes")
        return super().coordinate(name, axis)

    def field(self, index: int) -> Field:
        return without_ghosts(super().field(index))


def _wam_cycle(file: GridFile) -> float:
    """When the forecast began: of several for one time, the latest is used."""
    cycle = re.search(r"\.t(\d\d)z\.", file.path.name)
    return file.times[0] - (file.times[0] - int(cycle[1]) * HOUR) % DAY if cycle and len(file.times) else 0.0


class WamFixedHeight(CfGrid):
    format = "WAM-IPE"

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        names = set(dataset.variables)
        return {"den", "hlevs"} <= names or ({"den", "alt"} <= names and dataset["den"].shape[-2:] == (91, 90))

    def describe(self, file: GridFile) -> GridFile:
        return replace(file, priority=_wam_cycle(file))

    def field(self, index: int) -> Field:
        # The converter never fills the two pole rows.
        field = super().field(index)
        return cropped(field, rows=slice(1, -1)) if field.latitude[-1] >= 90 else field


class WamNative(NetcdfGrid):
    format = "WAM-IPE native"
    _SPECIES = (("O_Density", 16), ("O2_Density", 32), ("N2_Density", 28.01))

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        return {"O_Density", "height"} <= set(dataset.variables)

    def check(self) -> None:
        self.require(*(name for name, _ in self._SPECIES))
        self.notes.append("has no helium, so its density is low at great heights.")

    def times(self) -> Floats:
        stamp = re.search(r"(\d{8})_?(\d{6})", f"{attribute(self.dataset, 'fcst_date')} {self.request.file_name}")
        if not stamp:
            raise self.request.error("neither its attribute fcst_date nor its name gives its time")
        return np.array([seconds(f"{stamp[1]}T{stamp[2]}")])

    def describe(self, file: GridFile) -> GridFile:
        return replace(file, priority=_wam_cycle(file))

    def field(self, index: int) -> Field:
        # Its dimensions' names are not documented, so the axes are taken by position.
        height = np.squeeze(as_floats(self.dataset["height"][...]))
        density = np.sum(
            [np.squeeze(as_floats(self.dataset[name][...])) * mass for name, mass in self._SPECIES], axis=0
        )
        if height.ndim != 3 or height.shape[1] != height.shape[2] + 1:
            raise self.request.error(f"its shape {height.shape} is not (level, 91, 90)")
        longitude = self.floats("lon", 0) if self.has("lon") else np.linspace(0, 360, height.shape[2], endpoint=False)
        latitude = self.floats("lat", 0) if self.has("lat") else np.linspace(-90, 90, height.shape[1])
        return rising(Field(longitude, latitude, height, density, self.km_per_unit("height", "m"), 1.66e-27))
