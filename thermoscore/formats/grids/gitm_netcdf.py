"""GITM's netCDF output."""

import re
from typing import ClassVar

from thermoscore.core.times import MINUTE, Floats, full_year, seconds
from thermoscore.formats.grids.arranging import without_remaining_ghosts
from thermoscore.formats.grids.dataset import Dataset
from thermoscore.formats.grids.field import Field
from thermoscore.formats.grids.gitm import MASS_UNIT_KG
from thermoscore.formats.grids.species import SpeciesGrid


class GitmNetcdf(SpeciesGrid):
    """A netCDF file as GITM has written them since 2025, with ghost cells."""

    format = "GITM netCDF"
    height_unit = "m"
    species: ClassVar = {"O": 16, "O2": 32, "N2": 28, "N": 14, "NO": 30, "He": 4}
    mass_unit_kg = MASS_UNIT_KG

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """Recognise the file by the model's name, or by the long name of its density."""
        if dataset.text("model").upper() == "GITM":
            return True
        return dataset.has("rho", "z") and dataset["rho"].text("long_name") == "Mass Density (kg/m3)"

    def stamps(self) -> Floats:
        """Read the times, and refuse them if they disagree with the file's name.

        The first versions counted from the run's start, under the same unit as the later ones.
        """
        times = super().stamps()
        named = _time_in_name(self.request.file_name)
        if named and len(times) and not times.min() - MINUTE <= named <= times.max() + MINUTE:
            raise self.request.error("its time disagrees with its name; early GITM netCDF counted from the run's start")
        return times

    def field(self, index: int) -> Field:
        """Read one snapshot without its ghost cells."""
        return without_remaining_ghosts(super().field(index), self.layout.coordinate("longitude"))


def _time_in_name(file_name: str) -> float | None:
    """Read the time in a name such as 3DALL_t021221_000500.nc, in UTC seconds. Return None if there is none."""
    match = re.search(r"_t(\d{6})_(\d{6})", file_name)
    if not match:
        return None
    date, clock = match.groups()
    year = int(full_year(int(date[:2])))
    return seconds(f"{year}{date[2:]}T{clock}")
