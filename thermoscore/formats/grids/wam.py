"""WAM-IPE's output, on fixed heights and on its own levels."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, seconds
from thermoscore.formats.grids.cf import CfGrid
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.grids.netcdf_grid import NetcdfGrid, cropped, rising
from thermoscore.formats.netcdf import as_floats, attribute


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
