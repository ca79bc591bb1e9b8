"""SET's HASDM database as netCDF."""

from dataclasses import replace

from thermoscore.formats.grids.dataset import Dataset
from thermoscore.formats.grids.field import Field
from thermoscore.formats.grids.grid import Grid


class Hasdm(Grid):
    """One of the yearly HASDM files that CCMC serves."""

    format = "HASDM"
    time_origin = 0.0

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """Recognise the file by the names of its coordinates."""
        return dataset.has("rho", "alts", "lats", "lons")

    def field(self, index: int) -> Field:
        """Read one snapshot, and mark its grid as one of local time."""
        return replace(super().field(index), follows_sun=True)
