"""SET's HASDM database as netCDF."""

from dataclasses import replace

from thermoscore.formats.grids.dataset import Dataset
from thermoscore.formats.grids.field import Field
from thermoscore.formats.grids.grid import Grid


class Hasdm(Grid):
    """The yearly files that CCMC serves."""

    format = "HASDM"
    time_origin = 0.0

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """By the names of its coordinates."""
        return dataset.has("rho", "alts", "lats", "lons")

    def field(self, index: int) -> Field:
        """The grid is one of local time."""
        return replace(super().field(index), follows_sun=True)
