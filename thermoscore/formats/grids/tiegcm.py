"""TIE-GCM histories, versions 1.94 to 3."""

from typing import Any

import numpy as np

from thermoscore.core.times import Floats, calendar_seconds
from thermoscore.formats.grids.field import Field
from thermoscore.formats.grids.netcdf_grid import GAS_CONSTANT, NetcdfGrid
from thermoscore.formats.netcdf import attribute

_REFERENCE_PRESSURE_PA = 5e-5


class Tiegcm(NetcdfGrid):
    format = "TIE-GCM"

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        return "gcm" in attribute(dataset, "model_name").lower() or {"mtime", "ilev"} <= set(dataset.variables)

    def check(self) -> None:
        self.require("mtime", "year", "ilev")
        if self.has("calendar_advance") and not np.all(self.dataset["calendar_advance"][:]):
            raise self.request.error("its calendar does not advance (calendar_advance = 0), so it has no real dates")
        derived = [name for name in ("DEN", "ZG") if not self.has(name)]
        if derived:
            self.require("TN", "O2", "O1", *(["Z"] if "ZG" in derived else []))
            self.notes.append(f"has no {' or '.join(derived)}; derived from temperature and composition.")
        if derived and not self.has("HE") and "1.9" not in attribute(self.dataset, "model_version"):
            self.notes.append("has no helium (HE); if the run had helium, derived values high up are biased.")

    def times(self) -> Floats:
        # The time variable drops to 0 at a new year, so it is not used.
        mtime = np.asarray(self.dataset["mtime"][:], dtype=float)
        clock = mtime[:, 1:] @ np.array([3600.0, 60.0, 1.0])[: mtime.shape[1] - 1]
        return calendar_seconds(np.asarray(self.dataset["year"][:], dtype=float), 1, mtime[:, 0]) + clock

    def _upper_levels(self, index: int) -> Field:
        """Satellites fly in the top quarter of the levels, so most of a file need not be read."""
        km = self.km_per_unit("ZG", "cm")
        for share in (0.75, 0.5, 0.0):
            first = int(share * (len(self.dataset["ilev"]) - 1))
            height = self.read("ZG", index, first)
            if height[0].max() * km < self.lowest_km:
                break
        return self.on_grid_of("DEN", height, self.read("DEN", index, first), km, self.kg_m3_per_unit("DEN", "g/cm3"))

    def field(self, index: int) -> Field:
        if self.has("DEN", "ZG") and "ilev" in self.dataset["DEN"].dimensions:
            return self._upper_levels(index)
        if not self.has("DEN", "ZG"):
            temperature, molar_mass = self._midpoints(index)
        if self.has("ZG"):
            height, km = self.read("ZG", index), self.km_per_unit("ZG", "cm")
        else:
            height, km = self._geometric_height(index, temperature, molar_mass), 1.0
        if not self.has("DEN"):
            return self.on_grid_of("TN", height, self._density(index, temperature, molar_mass), km)
        density = self.read("DEN", index)
        if "lev" in self.dataset["DEN"].dimensions:
            # Both level axes have the same length, so nothing else would notice.
            height, density = (height[:-1] + height[1:]) / 2, density[:-1]
        return self.on_grid_of("DEN", height, density, km, self.kg_m3_per_unit("DEN", "g/cm3"))

    def _midpoints(self, index: int) -> tuple[Floats, Floats]:
        """Temperature and molar mass (kg/mol), without the last midpoint, which is outside the model."""
        o2, o1 = self.floats("O2", index)[:-1], self.floats("O1", index)[:-1]
        helium = self.floats("HE", index)[:-1] if self.has("HE") else 0.0
        n2 = np.maximum(1 - o2 - o1 - helium, 0)
        return self.floats("TN", index)[:-1], 1e-3 / (o2 / 32 + o1 / 16 + helium / 4 + n2 / 28)

    def _density(self, index: int, temperature: Floats, molar_mass: Floats) -> Floats:
        def on_interfaces(values: Floats) -> Floats:
            return np.concatenate([values[:1], (values[:-1] + values[1:]) / 2, values[-1:]])

        temperature = on_interfaces(temperature)
        if self.has("TLBC"):
            temperature[0] = self.floats("TLBC", index)
        pressure = _REFERENCE_PRESSURE_PA * np.exp(-self.floats("ilev", index))
        return pressure[:, None, None] * on_interfaces(molar_mass) / (GAS_CONSTANT * temperature)

    def _geometric_height(self, index: int, temperature: Floats, molar_mass: Floats) -> Floats:
        """In km, by the model's own recipe. Its Z assumes a fixed gravity, so no sea-level formula converts it."""
        geopotential = self.floats("Z", index) * self.km_per_unit("Z", "cm")
        cosine = np.cos(2 * np.radians(self.coordinate("TN", "latitude")))[:, None]
        surface_gravity = 9.80616 * (1 - 0.0026373 * cosine)
        radius = 2e-3 * surface_gravity / (3.085462e-6 + 2.27e-9 * cosine)
        height = geopotential.copy()
        for level, step in enumerate(np.diff(self.floats("ilev", index))):
            gravity = surface_gravity * (radius / (radius + (height[level] + geopotential[level + 1]) / 2)) ** 2
            height[level + 1] = (
                height[level] + step * GAS_CONSTANT * temperature[level] / (molar_mass[level] * gravity) / 1000
            )
        return height
