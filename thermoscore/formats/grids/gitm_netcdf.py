"""GITM's netCDF output."""

import re
from typing import Any

from thermoscore.core.times import Floats, seconds
from thermoscore.formats.grids.cf import CfGrid
from thermoscore.formats.grids.field import Field
from thermoscore.formats.grids.gitm import without_ghosts
from thermoscore.formats.netcdf import attribute


class GitmNetcdf(CfGrid):
    format = "GITM netCDF"
    height_unit = "m"

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        return attribute(dataset, "model").upper() == "GITM" and "Altitude" in dataset.variables

    def times(self) -> Floats:
        times = super().times()
        stamp = re.search(r"_t(\d{6})_(\d{6})", self.request.file_name)
        if (
            stamp
            and len(times)
            and abs(times[0] - seconds(f"{'19' if stamp[1] > '57' else '20'}{stamp[1]}T{stamp[2]}")) > 60
        ):
            raise self.request.error("its time disagrees with its name; early GITM netCDF counted from the run's start")
        return times

    def coordinate(self, name: str, axis: str) -> Floats:
        # The one-dimensional coordinates are left out when the grid is not separable.
        if not self.has("lon", "lat"):
            raise self.request.error("its grid is not a product of longitudes and latitudes")
        return super().coordinate(name, axis)

    def field(self, index: int) -> Field:
        return without_ghosts(super().field(index))
