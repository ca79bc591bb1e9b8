"""CTIPe's netCDF output."""

from thermoscore.formats.grids.dataset import Dataset
from thermoscore.formats.grids.species import SpeciesGrid


class Ctipe(SpeciesGrid):
    """Its density file, or else its neutral file, whose own neutral_density is in an unknown unit."""

    format = "CTIPe"
    density_names = ("density", "rho")
    height_unit = "m"
    time_origin = 0.0
    species = (("atomic_oxygen_density", 16), ("molecular_oxygen_density", 32), ("molecular_nitrogen_density", 28))

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """By its numbered pressure levels."""
        return "plev" in dataset.sizes and dataset.has("height") and "geopotential" not in dataset["height"].titles
