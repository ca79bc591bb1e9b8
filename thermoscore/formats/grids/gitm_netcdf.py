"""GITM's netCDF output."""

import re

from thermoscore.core.times import Floats, seconds
from thermoscore.formats.grids.arranging import ghosts_were_cut, without_ghosts
from thermoscore.formats.grids.dataset import Dataset
from thermoscore.formats.grids.field import Field
from thermoscore.formats.grids.gitm import MASS_UNIT_KG
from thermoscore.formats.grids.species import SpeciesGrid

# Where the model's own cells begin, unless a run sets otherwise.
BOTTOM_KM = 99.99


class GitmNetcdf(SpeciesGrid):
    """Written since 2025, with ghost cells."""

    format = "GITM netCDF"
    height_unit = "m"
    species = (("O", 16), ("O2", 32), ("N2", 28), ("N", 14), ("NO", 30), ("He", 4))
    mass_unit_kg = MASS_UNIT_KG

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """By the model's name, or by the title of its density."""
        titled = dataset.has("rho", "z") and dataset["rho"].text("long_name") == "Mass Density (kg/m3)"
        return dataset.text("model").upper() == "GITM" or titled

    def stamps(self) -> Floats:
        """Refuses times that are counted from the run's start, as the first versions did under the same unit."""
        times = super().stamps()
        stamp = re.search(r"_t(\d{6})_(\d{6})", self.request.file_name)
        named = seconds(f"{'19' if stamp[1] > '57' else '20'}{stamp[1]}T{stamp[2]}") if stamp else None
        if named and len(times) and not times.min() - 60 <= named <= times.max() + 60:
            raise self.request.error("its time disagrees with its name; early GITM netCDF counted from the run's start")
        return times

    def field(self, index: int) -> Field:
        """Without ghost cells, unless the user has already cut them off."""
        field = super().field(index)
        is_bare = ghosts_were_cut(self.coordinate("longitude"))
        return without_ghosts(field, across=not is_bare, vertical=not is_bare or field.column[0] < BOTTOM_KM)
