"""Aether's netCDF output: species on one or more blocks, each with ghost cells."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from thermoscore.core.times import Floats, seconds
from thermoscore.formats.grids.arranging import ghosts_were_cut, rising, without_ghosts
from thermoscore.formats.grids.axes import Role
from thermoscore.formats.grids.dataset import Dataset, Variable
from thermoscore.formats.grids.field import Field
from thermoscore.formats.grids.gitm_netcdf import BOTTOM_KM
from thermoscore.formats.grids.species import SpeciesGrid

_BLOCK = "block"
_COORDINATES: dict[Role, str] = {"latitude": "lat", "longitude": "lon"}


class Aether(SpeciesGrid):
    """Its coordinates are full arrays, and its time has no unit."""

    format = "Aether"
    height_unit = "m"
    time_origin = seconds("1965-01-01")
    species = (("O", 16), ("O2", 32), ("N2", 28), ("N_4S", 14), ("He", 4))
    minor_species = (("NO", 30), ("N_2D", 14), ("N_2P", 14), ("H", 1), ("O_1D", 16), ("CO2", 44))
    # The block that is being read.
    _block = 0

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """By its blocks, or by coordinates that fill the grid."""
        filled = dataset.has("lon", "z") and {"lon", "lat", "z"} <= set(dataset["lon"].dimensions)
        return filled or (_BLOCK in dataset.sizes and "z" in dataset.sizes)

    def dimension(self, variable: Variable, role: Role) -> str | None:
        """Blocks are no axis of the globe."""
        if role == "level":
            return "z" if "z" in variable.dimensions else None
        return super().dimension(variable, role)

    def position(self, index: int) -> dict[str | None, int | slice]:
        """The time and the block."""
        return super().position(index) | {_BLOCK: self._block}

    def coordinate(self, role: Role) -> Floats:
        """One block's latitudes or longitudes."""
        name = _COORDINATES[role]
        if not self.dataset.has(name):
            raise self.request.error(f"it lacks {name}, the coordinate of its {role}s")
        values = np.moveaxis(self.floats(name, 0)[0], list(_COORDINATES).index(role), 0)
        if not np.all(np.ptp(values, axis=1) < 1e-3):
            raise self.request.error("its grid is not a product of longitudes and latitudes; regrid a cubed sphere")
        return values[:, 0]

    @cached_property
    def _blocks(self) -> int:
        return self.dataset.sizes.get(_BLOCK, 1)

    def field(self, index: int) -> Field:
        """The blocks as one grid, without ghost cells."""
        blocks, longitudes = [], []
        for block in range(self._blocks):
            self._block = block
            blocks.append(super().field(index))
            longitudes.append(self.coordinate("longitude"))
        is_bare = self._blocks == 1 and ghosts_were_cut(longitudes[0])
        vertical = not is_bare or blocks[0].column[0] < BOTTOM_KM
        blocks = [without_ghosts(block, not is_bare, vertical) for block in blocks]
        return blocks[0] if self._blocks == 1 else _joined(blocks)


def _joined(blocks: list[Field]) -> Field:
    """Cells that no block covers have no value."""
    longitudes, latitudes = [(b.longitude % 360).round(3) for b in blocks], [b.latitude.round(3) for b in blocks]
    longitude, latitude = np.unique(np.concatenate(longitudes)), np.unique(np.concatenate(latitudes))
    height, density = np.full((2, len(blocks[0].density), len(latitude), len(longitude)), np.nan)
    for block, rows, columns in zip(blocks, latitudes, longitudes, strict=True):
        cells = (slice(None), np.searchsorted(latitude, rows)[:, None], np.searchsorted(longitude, columns))
        height[cells] = block.height[:, None, None] if block.height.ndim == 1 else block.height
        density[cells] = block.density
    return rising(replace(blocks[0], longitude=longitude, latitude=latitude, height=height, density=density))
