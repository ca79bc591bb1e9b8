"""SET's HASDM database as netCDF."""

from dataclasses import replace
from typing import Any

from thermoscore.core.times import Floats
from thermoscore.formats.grids.cf import CfGrid
from thermoscore.formats.grids.field import Field
from thermoscore.formats.netcdf import as_floats


class Hasdm(CfGrid):
    format = "HASDM"

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        return {"rho", "alts", "lats", "lons"} <= set(dataset.variables)

    def coordinate(self, name: str, axis: str) -> Floats:
        return as_floats(self.dataset["lons" if axis == "longitude" else "lats"][:])

    def axis(self, dimension: str) -> str:
        return "level" if dimension in self.dataset["alts"].dimensions else super().axis(dimension)

    def times(self) -> Floats:
        return self.unix_times()

    def field(self, index: int) -> Field:
        return replace(super().field(index), follows_sun=True)
