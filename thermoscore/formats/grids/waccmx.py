"""WACCM-X histories on a latitude-longitude grid."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from thermoscore.core.times import DAY, Floats, calendar_seconds
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.grids.netcdf_grid import GAS_CONSTANT, NetcdfGrid, geometric_km
from thermoscore.formats.netcdf import as_floats, attribute

_MOLAR_MASS = {"O": 15.9994, "O2": 31.9988, "H": 1.00794, "HE": 4.0026}
_NITROGEN_MASS = 28.0134


class Waccmx(NetcdfGrid):
    format = "WACCM-X"

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        return {"date", "datesec"} <= set(dataset.variables)

    @property
    def _given(self) -> str | None:
        return next((name for name in ("RHO_CLUBB", "DEN") if self.has(name)), None)

    def check(self) -> None:
        if "ncol" in self.dataset.dimensions:
            raise self.request.error("spectral-element output (ncol) is not read; regrid it to latitude and longitude")
        self.require("Z3GM" if self.has("Z3GM") else "Z3")
        if not self._given:
            self.require("T", "O", "O2", "H", "hyam", "hybm", "P0", "PS")
            self.notes.append("has no density; derived from pressure, temperature and composition.")

    def times(self) -> Floats:
        date = as_floats(self.dataset["date"][:])
        time = calendar_seconds(date // 10000, date // 100 % 100, date % 100) + as_floats(self.dataset["datesec"][:])
        bounds = next((name for name in ("time_bnds", "time_bounds") if self.has(name, "time")), None)
        if "time: mean" not in attribute(self.dataset[self._given or "T"], "cell_methods"):
            return time
        self.notes.append("holds time means" + (", placed at the middle of their intervals." if bounds else "."))
        offset = as_floats(self.dataset[bounds][:]).mean(axis=1) - as_floats(self.dataset["time"][:]) if bounds else 0.0
        return (time + offset * DAY).round()

    def describe(self, file: GridFile) -> GridFile:
        stream = re.search(r"^(.*\.h\d+[ai]?)\.", file.path.name)
        return replace(file, stream=stream[1] if stream else "")

    def field(self, index: int) -> Field:
        # Older versions' Z3GM is 6 km low at 600 km, so Z3 is converted where there is one.
        name = "Z3" if self.has("Z3") else "Z3GM"
        height = self.floats(name, index) * self.km_per_unit(name, "m")
        height = geometric_km(height) if name == "Z3" else height
        if not self._given:
            return self.on_grid_of(name, height, self._derived_density(index))
        density = self.read(self._given, index)
        if "ilev" in self.dataset[self._given].dimensions:
            interfaces, midpoints = np.log(self.floats("ilev", index)), np.log(self.floats("lev", index))
            share = ((midpoints - interfaces[:-1]) / np.diff(interfaces))[:, None, None]
            density = as_floats(density)
            with np.errstate(all="ignore"):
                density = density[:-1] ** (1 - share) * density[1:] ** share
        return self.on_grid_of(name, height, density, kg_m3=self.kg_m3_per_unit(self._given))

    def _derived_density(self, index: int) -> Floats:
        # These are mole fractions, unlike TIE-GCM's, and N2 is the remainder.
        excess = (
            self.floats(gas, index) * (mass - _NITROGEN_MASS) for gas, mass in _MOLAR_MASS.items() if self.has(gas)
        )
        molar_mass = 1e-3 * (_NITROGEN_MASS + sum(excess))
        a, b = (self.floats(name, index)[:, None, None] for name in ("hyam", "hybm"))
        pressure = a * float(self.dataset["P0"][...]) + b * self.floats("PS", index)
        return pressure * molar_mass / (GAS_CONSTANT * self.floats("T", index))
