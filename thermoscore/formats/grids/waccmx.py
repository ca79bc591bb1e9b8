"""WACCM-X histories on a latitude-longitude grid.

Levels are pressures, so they are read from the top down: `ilev` holds the interfaces and `lev` the midpoints.
"""

import re
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np

from thermoscore.core.times import Floats, Ints, calendar_seconds
from thermoscore.formats.grids.dataset import Dataset, Variable
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.grids.grid import DENSITY_NAMES, HEIGHT_NAMES, Grid, ScaledArray
from thermoscore.formats.grids.physics import GAS_CONSTANT, geometric_km, geopotential_m
from thermoscore.formats.netcdf import as_floats

# Temperature and mole fractions.
_COMPOSITION = ("T", "O", "O2", "H")
# In g/mol.
_MOLAR_MASS = {"O": 15.9994, "O2": 31.9988, "H": 1.00794, "HE": 4.0026}
_NITROGEN_MASS = 28.0134
# The model's own values, in J/(kg K), m/s² and Pa.
_DRY_AIR_CONSTANT = 287.04
_GRAVITY = 9.80616
_REFERENCE_PRESSURE_PA = 1e5
_PA_PER_HPA = 100
# A midpoint belongs to a layer if it lies within this share of the layer's depth from its middle.
_OFF_CENTRE = 0.2

# Above this the air is light enough to tell dry air's density from the true one.
_LIGHT_AIR_KM = 150.0
# Below this the two are the same.
_MIXED_AIR_KM = 110.0
# How closely a density must match the ideal gas law, and the coarser hydrostatic estimate, to count as equal.
_GAS_LAW_TOLERANCE = 0.03
_HYDROSTATIC_TOLERANCE = 0.1
# At the top level, dry air's density is more than this many times the hydrostatic estimate.
_DRY_AIR_EXCESS = 1.15


class Waccmx(Grid):
    """A WACCM-X history. Its density is derived if it has none.

    RHO_CLUBB has two faults, which `_paired_levels` and `_is_of_dry_air` explain.
    """

    format = "WACCM-X"
    density_names = ("RHO_CLUBB", *DENSITY_NAMES)
    # Older versions' Z3GM is 6 km low at 600 km, so Z3 is converted where there is one.
    height_names = ("Z3", "Z3GM", *HEIGHT_NAMES)

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """Recognise the file by variables that only CAM writes."""
        return dataset.has_any("RHO_CLUBB", "Z3", "Z3GM") or dataset.has("date", "datesec")

    def ingredients(self) -> tuple[str, ...]:
        """Name the temperature and the mole fractions, with helium's if the file has it."""
        if self.dataset.has("HE"):
            return (*_COMPOSITION, "HE")
        return _COMPOSITION

    def can_be_height(self, variable: Variable) -> bool:
        """Accept any variable on midpoints too: heights are there even if the density claims to be on interfaces."""
        return "lev" in variable.dimensions or super().can_be_height(variable)

    def usual_height_unit(self) -> str:
        """Return m for the model's own variables, and km for one that the user added."""
        return "m" if self.height_name in ("Z3", "Z3GM") else "km"

    def check(self) -> None:
        """Raise an InputError unless density and height are there or can be derived, and note what is derived."""
        if "ncol" in self.dataset.sizes:
            raise self.request.error("spectral-element output (ncol) is not read; regrid it to latitude and longitude")
        super().check()
        if self.height_name == "Z3GM":
            self.notes.append(
                "has only Z3GM for heights. Older versions of WACCM-X write it too low, and density at 480 km then "
                "comes out 4% low; keep Z3 to be sure."
            )
        if not self.density_name:
            self.notes.append("has no density; derived from pressure, temperature and composition.")
            if not self.dataset.has("HE"):
                self.notes.append("has no helium (HE); if the run had helium, its density high up is too great.")
        elif self._is_of_dry_air:
            source = "the spacing of its levels"
            if self.dataset.has(*_COMPOSITION):
                source = "temperature and composition"
            self.notes.append(f"has the density of dry air in RHO_CLUBB, as CESM 2.1 writes it; derived from {source}.")

    def describe(self) -> GridFile:
        """Describe the file, with its history stream: its name up to a part such as `.h1`."""
        file = super().describe()
        if stream := re.search(r"^(.*\.h\d+[ai]?)\.", self.path.name):
            return replace(file, stream=stream[1])
        return file

    # Times

    def stamps(self) -> Floats:
        """Read the times from date and datesec where the file has them: `time` may count years without leap days."""
        if not self.dataset.has("date", "datesec") or "time" in self.request.spec.columns:
            return super().stamps()
        yyyymmdd = self.layout.series("date")[:, 0]
        midnights = calendar_seconds(yyyymmdd // 10000, yyyymmdd // 100 % 100, yyyymmdd % 100)
        return midnights + self.layout.series("datesec")[:, 0]

    def means_need_bounds(self) -> bool:
        """Insist on the intervals: some versions stamp a mean at the end of its interval, and some at the middle."""
        return True

    # Snapshots

    def field(self, index: int) -> Field:
        """Read one snapshot, on the midpoints."""
        if self.density_name and not self._is_of_dry_air:
            height_km, density = self._stated_density(index)
            return self.make_field(ScaledArray(height_km), density)
        field = self.make_field(ScaledArray(self._height_km(index)), ScaledArray(self._derive_density(index)))
        # The packing of a RHO_CLUBB that is not used says nothing about the derived density.
        return replace(field, packing_step=0.0)

    def _height_km(self, index: int) -> Floats:
        """Read the geometric heights in km. Z3 is a geopotential height even where its attributes do not say so."""
        height = self.height(index)
        height_km = as_floats(height.values) * height.factor
        if self.height_name == "Z3" and "geopotential" not in self.height_variable.titles:
            return geometric_km(height_km)
        return height_km

    def _stated_density(self, index: int) -> tuple[Floats, ScaledArray]:
        """Read the file's own density. Return the heights in km at which it holds, and the density."""
        height = self._height_km(index)
        density = self.density(index)
        if "ilev" not in self.main.dimensions or "lev" not in self.height_variable.dimensions:
            return height, density
        midpoints, interfaces = self._paired_levels
        if self.density_name == "RHO_CLUBB":
            return height[midpoints], replace(density, values=density.values[interfaces])

        # Any other density is truly on the interfaces, so each midpoint takes the geometric mean of its two.
        has_both = interfaces + 1 < len(density.values)
        above = as_floats(density.values[interfaces[has_both]])
        below = as_floats(density.values[interfaces[has_both] + 1])
        return height[midpoints[has_both]], replace(density, values=np.sqrt(above * below))

    @cached_property
    def _paired_levels(self) -> tuple[Ints, Ints]:
        """The positions of the midpoints that have the interface just above them in the file, and of those interfaces.

        CESM 2.1 and 2.2 declare RHO_CLUBB on interfaces, but fill each with the value of the midpoint below it.
        """
        interfaces = np.log(self.layout.levels(self.main.name))
        midpoints = np.log(self.layout.levels(self.height_variable.name))
        above = np.searchsorted(interfaces, midpoints) - 1
        layer_depth = np.diff(interfaces)[np.clip(above, 0, len(interfaces) - 2)]
        place_in_layer = (midpoints - interfaces[above]) / layer_depth
        paired = np.flatnonzero((above >= 0) & (np.abs(place_in_layer - 0.5) < _OFF_CENTRE))
        if len(paired) < 2:
            raise self.request.error("its midpoints (lev) do not lie between its interfaces (ilev); keep all of both")
        return paired, above[paired]

    # The density of dry air

    @cached_property
    def _is_of_dry_air(self) -> bool:
        """Whether RHO_CLUBB was computed with dry air's gas constant, which doubles it high up.

        It must match dry air, not merely be high: a model that is really too dense has to be scored as it is.
        """
        if self.density_name != "RHO_CLUBB" or not self.dataset.has_any("lev", "hyam") or 0 in self.main.shape:
            return False
        # Every file of a run is asked, so a corner of its first snapshot has to do, unless that is masked.
        corner = copy(self)
        corner.layout = self.layout.corner()
        if np.isfinite(corner.layout.floats(self.main.name, 0)).any():
            return corner._matches_dry_air()
        return self._matches_dry_air()

    def _matches_dry_air(self) -> bool:
        """Compare the first snapshot's density with dry air's, or without T with the hydrostatic estimate."""
        height, stated = self._stated_density(0)
        midpoints: Ints | slice = slice(None)
        if "ilev" in self.main.dimensions:
            midpoints, _ = self._paired_levels
        level_km = _level_means(height)
        density = as_floats(stated.values) * stated.factor
        if not np.any(level_km > _LIGHT_AIR_KM):
            return False

        if self.dataset.has("T"):
            dry_air = self._pressure(0) / (_DRY_AIR_CONSTANT * self.layout.floats("T", 0))
            ratio = _level_means(density / dry_air[midpoints])
            return bool(np.all(np.abs(ratio[level_km > _MIXED_AIR_KM] - 1) < _GAS_LAW_TOLERANCE))

        # Dry air's density is far too high at the top, and yet right where the air is mixed.
        excess = _level_means(density / self._hydrostatic_density(0)[midpoints])
        is_high_at_top = excess[0] > _DRY_AIR_EXCESS
        if "ilev" not in self.main.dimensions or not is_high_at_top:
            return False
        excess_in_mixed_air = excess[level_km < _MIXED_AIR_KM]
        if not len(excess_in_mixed_air):
            raise self.request.error(
                f"its RHO_CLUBB is {excess[0]:.1f} times what its levels imply, as in CESM 2.1, which used dry air's "
                "gas constant; keep T, or the levels down to 100 km, so that this can be checked and corrected"
            )
        return bool(abs(excess_in_mixed_air[0] - 1) < _HYDROSTATIC_TOLERANCE)

    # Derived density

    def _pressure(self, index: int) -> Floats:
        """Compute the midpoints' pressure in Pa, of shape (level, 1, 1).

        In the thermosphere it does not depend on the surface pressure, and `lev` is exact.
        """
        if self.dataset.has("hyam", "hybm"):
            reference = self.layout.floats("P0", index) if self.dataset.has("P0") else _REFERENCE_PRESSURE_PA
            return (self.layout.floats("hyam", index) + self.layout.floats("hybm", index)) * reference
        levels = self.layout.levels(self.height_variable.name)[:, None, None]
        if self.dataset.has("lev") and self.dataset["lev"].unit == "Pa":
            return levels
        return levels * _PA_PER_HPA

    def _molar_mass(self, index: int) -> Floats:
        """Compute the molar mass in kg/mol. The fractions are of moles, unlike TIE-GCM's, and N2 is the remainder."""
        gases = [gas for gas in _MOLAR_MASS if self.dataset.has(gas)]
        departures = [self.layout.floats(gas, index) * (_MOLAR_MASS[gas] - _NITROGEN_MASS) for gas in gases]
        return 1e-3 * (_NITROGEN_MASS + np.sum(departures, axis=0))

    def _derive_density(self, index: int) -> Floats:
        """Compute kg/m³ by the ideal gas law, or estimate it from the heights if the file lacks the composition."""
        if not self.dataset.has(*_COMPOSITION):
            return self._hydrostatic_density(index)
        return self._pressure(index) * self._molar_mass(index) / (GAS_CONSTANT * self.layout.floats("T", index))

    def _hydrostatic_density(self, index: int) -> Floats:
        """Estimate kg/m³ as p / (g H), where the scale height H is the rise of geopotential per e-fold of pressure."""
        height = self._height_km(index)
        pressure = self._pressure(index)
        edge_order: Literal[1, 2] = 2 if len(height) > 2 else 1
        scale_height_m = -np.gradient(geopotential_m(height), np.log(pressure.ravel()), axis=0, edge_order=edge_order)
        with np.errstate(all="ignore"):
            return pressure / (_GRAVITY * scale_height_m)


def _level_means(values: Floats) -> Floats:
    """Average the finite values of each level, from shape (level, latitude, longitude) to (level,)."""
    known = np.isfinite(values)
    with np.errstate(all="ignore"):
        return np.where(known, values, 0).sum(axis=(1, 2)) / known.sum(axis=(1, 2))
