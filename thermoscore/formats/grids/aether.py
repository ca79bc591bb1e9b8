"""Aether's netCDF output: species on one or more blocks, each with ghost cells."""

import math
from dataclasses import replace
from typing import ClassVar

import numpy as np

from thermoscore.core.times import Floats, seconds
from thermoscore.formats.grids.arranging import (
    in_rising_order,
    without_horizontal_ghosts,
    without_remaining_ghosts,
    without_vertical_ghosts,
)
from thermoscore.formats.grids.axes import AxisRole
from thermoscore.formats.grids.dataset import Dataset, Variable
from thermoscore.formats.grids.field import Field
from thermoscore.formats.grids.layout import GridLayout
from thermoscore.formats.grids.species import SpeciesGrid

_BLOCK = "block"
_COORDINATES: dict[AxisRole, str] = {"latitude": "lat", "longitude": "lon"}
_SAME_DEGREES = 1e-3


class AetherLayout(GridLayout):
    """The axes of one block, whose latitudes and longitudes are stated for every cell.

    Attributes:
        block: The number of the block that is read.
    """

    block = 0

    def dimension(self, variable: Variable, role: AxisRole) -> str | None:
        """Return the variable's dimension in a role. Only z can be the levels, lest the blocks be taken for them."""
        if role == "level":
            return "z" if "z" in variable.dimensions else None
        return super().dimension(variable, role)

    def position(self, index: int) -> dict[str | None, int | slice]:
        """Return the position of the snapshot's time and of the block."""
        return super().position(index) | {_BLOCK: self.block}

    def coordinate(self, role: AxisRole) -> Floats:
        """Return the block's latitudes or longitudes in degrees, taken from its lowest level."""
        name = _COORDINATES[role]
        if not self.dataset.has(name):
            raise self.request.error(f"it lacks {name}, the coordinate of its {role}s")
        values = self.floats(name, 0)[0]
        if role == "longitude":
            values = values.T
        if not np.all(np.ptp(values, axis=1) < _SAME_DEGREES):
            raise self.request.error("its grid is not a product of longitudes and latitudes; regrid a cubed sphere")
        return values[:, 0]


class Aether(SpeciesGrid):
    """A file of Aether, whose time has no unit."""

    format = "Aether"
    height_unit = "m"
    time_origin = seconds("1965-01-01")
    species: ClassVar = {"O": 16, "O2": 32, "N2": 28, "N_4S": 14, "He": 4}
    minor_species: ClassVar = {"NO": 30, "N_2D": 14, "N_2P": 14, "H": 1, "O_1D": 16, "CO2": 44}
    layout_type = AetherLayout
    layout: AetherLayout

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """Recognise the file by its blocks, or by longitudes that are stated for every cell."""
        if _BLOCK in dataset.sizes and "z" in dataset.sizes:
            return True
        return dataset.has("lon", "z") and {"lon", "lat", "z"} <= set(dataset["lon"].dimensions)

    def field(self, index: int) -> Field:
        """Read one snapshot's blocks as one grid, without ghost cells."""
        block_count = self.dataset.sizes.get(_BLOCK, 1)
        if block_count == 1:
            return without_remaining_ghosts(super().field(index), self.layout.coordinate("longitude"))
        blocks = []
        for number in range(block_count):
            self.layout.block = number
            block = super().field(index)
            blocks.append(without_horizontal_ghosts(without_vertical_ghosts(block)))
        return _joined(blocks, self.main)


def _joined(blocks: list[Field], main: Variable) -> Field:
    """Join the blocks of a variable into one field, with NaN in the cells that no block covers."""
    # Rounded, so that blocks agree on the rows and columns that they share.
    block_longitudes = [(block.longitude % 360).round(3) for block in blocks]
    block_latitudes = [block.latitude.round(3) for block in blocks]
    longitude = np.unique(np.concatenate(block_longitudes))
    latitude = np.unique(np.concatenate(block_latitudes))

    shape = (len(blocks[0].density), len(latitude), len(longitude))
    main.check_size(math.prod(shape), "the joined blocks of ")
    height = np.full(shape, np.nan)
    density = np.full(shape, np.nan)
    for block, own_latitude, own_longitude in zip(blocks, block_latitudes, block_longitudes, strict=True):
        rows = np.searchsorted(latitude, own_latitude)[:, None]
        columns = np.searchsorted(longitude, own_longitude)
        if block.height.ndim == 1:
            height[:, rows, columns] = block.height[:, None, None]
        else:
            height[:, rows, columns] = block.height
        density[:, rows, columns] = block.density
    return in_rising_order(replace(blocks[0], longitude=longitude, latitude=latitude, height=height, density=density))
