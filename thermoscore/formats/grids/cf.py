"""Any CF netCDF grid that states its heights."""

from functools import cached_property
from typing import Any

import numpy as np

from thermoscore.core.errors import suggestion
from thermoscore.core.times import Floats
from thermoscore.formats.grids.field import Field
from thermoscore.formats.grids.netcdf_grid import NetcdfGrid, geometric_km
from thermoscore.formats.netcdf import as_floats, attribute
from thermoscore.formats.reading import NoDensityError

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
