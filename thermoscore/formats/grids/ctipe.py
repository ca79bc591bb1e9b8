"""CTIPe's netCDF output."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.formats.grids.cf import CfGrid
from thermoscore.formats.grids.field import GridFile

_ATOMIC_MASS_KG = 1.66054e-27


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
