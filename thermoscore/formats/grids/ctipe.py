"""CTIPe's netCDF output."""

from typing import ClassVar

from thermoscore.formats.grids.dataset import Dataset
from thermoscore.formats.grids.species import SpeciesGrid


class Ctipe(SpeciesGrid):
    """CTIPe's density file, or its neutral file of species. The latter's neutral_density is in an unknown unit."""

    format = "CTIPe"
    density_names = ("density", "rho")
    height_unit = "m"
    time_origin = 0.0
    species: ClassVar = {"atomic_oxygen_density": 16, "molecular_oxygen_density": 32, "molecular_nitrogen_density": 28}

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """Recognise the file by its numbered pressure levels and geometric heights."""
        return "plev" in dataset.sizes and dataset.has("height") and "geopotential" not in dataset["height"].titles
