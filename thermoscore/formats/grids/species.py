"""Mass density from the number densities of a model's species."""

from functools import cached_property

import numpy as np

from thermoscore.formats.grids.grid import ALL, Grid


class SpeciesGrid(Grid):
    """A format that may give number densities in place of mass density."""

    # Each species' mass in the model's own unit. The file must have them all, but may lack the minor ones.
    species: tuple[tuple[str, float], ...] = ()
    minor_species: tuple[tuple[str, float], ...] = ()
    mass_unit_kg = 1.66054e-27

    def ingredients(self) -> tuple[str, ...]:
        """The species."""
        return (*dict(self.species), *(name for name, _ in self.minor_species if self.dataset.has(name)))

    @cached_property
    def _masses(self) -> dict[str, float]:
        """The factor from each species' values to mass units per m³."""
        masses = dict(self.species + self.minor_species)
        return {name: masses[name] * (1e6 if "cm" in self.dataset[name].unit else 1) for name in self.ingredients()}

    def density(self, index: int, levels: slice = ALL) -> tuple[np.ndarray, float]:
        """The file's mass density, or else the sum of its species."""
        if self.density_name:
            return super().density(index, levels)
        total = np.sum([self.floats(name, index)[levels] * mass for name, mass in self._masses.items()], axis=0)
        return total, self.mass_unit_kg

    def packing_step(self) -> float:
        """The steps of packed species add up."""
        if self.density_name:
            return super().packing_step()
        return sum(self.dataset[name].packing_step * mass for name, mass in self._masses.items())
