"""Mass density from the number densities of a model's species."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from thermoscore.formats.grids.grid import Grid, ScaledArray
from thermoscore.formats.grids.layout import ALL

_CM3_PER_M3 = 1e6


class SpeciesGrid(Grid):
    """A format that may give number densities, per m³ or cm³, in place of mass density.

    Attributes:
        species: Each species' variable and its mass in mass units. A file without density must have them all.
        minor_species: The same for the species that are added only if the file has them.
        mass_unit_kg: The model's own atomic mass unit.

    Example:
        >>> from pathlib import Path
        >>> from thermoscore.catalog.schema import FileSpec
        >>> from thermoscore.formats.grids.dataset import Dataset
        >>> from thermoscore.formats.reading import Request
        >>> class MyModel(SpeciesGrid):
        ...     species = {"n_O": 16, "n_N2": 28}
        ...     minor_species = {"n_He": 4}
        >>> MyModel(Dataset({}, {}), Path("empty.nc"), Request("mine", FileSpec())).ingredients()
        ('n_O', 'n_N2')
    """

    species: ClassVar[dict[str, float]] = {}
    minor_species: ClassVar[dict[str, float]] = {}
    mass_unit_kg = 1.66054e-27

    def ingredients(self) -> tuple[str, ...]:
        """Name the main species, and the minor ones that the file has."""
        minor = [name for name in self.minor_species if self.dataset.has(name)]
        return (*self.species, *minor)

    @cached_property
    def _weights(self) -> dict[str, float]:
        """The factor from each species' values to mass units per m³."""
        masses = self.species | self.minor_species
        weights = {}
        for name in self.ingredients():
            weights[name] = masses[name]
            if "cm" in self.dataset[name].unit:
                weights[name] *= _CM3_PER_M3
        return weights

    def density(self, index: int, levels: slice = ALL) -> ScaledArray:
        """Read the file's mass density, or else add up the masses of its species."""
        if self.density_name:
            return super().density(index, levels)
        terms = [self.layout.floats(name, index)[levels] * weight for name, weight in self._weights.items()]
        return ScaledArray(np.sum(terms, axis=0), self.mass_unit_kg)

    def packing_step(self) -> float:
        """Return the density's packing step, or else the sum of the species' steps in mass units per m³."""
        if self.density_name:
            return super().packing_step()
        return sum(self.dataset[name].packing_step * weight for name, weight in self._weights.items())
