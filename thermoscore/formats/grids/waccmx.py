"""WACCM-X histories on a latitude-longitude grid. Levels are pressures, and are read from the top down."""

import re
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from thermoscore.core.times import Floats, Ints, calendar_seconds
from thermoscore.formats.grids.arranging import rising
from thermoscore.formats.grids.dataset import Dataset, Variable
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.grids.grid import (
    DENSITY_NAMES,
    GAS_CONSTANT,
    GEOPOTENTIAL_RADIUS_KM,
    HEIGHT_NAMES,
    Grid,
    geometric_km,
)
from thermoscore.formats.netcdf import as_floats

_MOLAR_MASS = {"O": 15.9994, "O2": 31.9988, "H": 1.00794, "HE": 4.0026}
_NITROGEN_MASS = 28.0134
_COMPOSITION = ("T", "O", "O2", "H")
_DRY_AIR_CONSTANT = 287.04
_GRAVITY = 9.80616
# Above this the air is light enough to tell dry air's density from the true one; below, the two are the same.
_LIGHT_AIR_KM, _MIXED_AIR_KM = 150.0, 110.0


class Waccmx(Grid):
    """RHO_CLUBB needs care: see `_midpoint_rows` and `_is_of_dry_air`."""

    format = "WACCM-X"
    density_names = ("RHO_CLUBB", *DENSITY_NAMES)
    # Older versions' Z3GM is 6 km low at 600 km, so Z3 is converted where there is one.
    height_names = ("Z3", "Z3GM", *HEIGHT_NAMES)

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """By variables that only CAM writes."""
        return bool(dataset.first_of("RHO_CLUBB", "Z3", "Z3GM") or dataset.has("date", "datesec"))

    def ingredients(self) -> tuple[str, ...]:
        """Temperature and mole fractions."""
        return (*_COMPOSITION, *(["HE"] if self.dataset.has("HE") else []))

    def can_be_height(self, variable: Variable) -> bool:
        """Heights are on midpoints, even where the density claims to be on interfaces."""
        return "lev" in variable.dimensions or super().can_be_height(variable)

    def usual_height_unit(self) -> str:
        """The model's own variables are in m."""
        return "m" if self.height_name in ("Z3", "Z3GM") else "km"

    def check(self) -> None:
        """Raises unless density and height are there or can be derived."""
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
            source = "temperature and composition" if self.dataset.has(*_COMPOSITION) else "the spacing of its levels"
            self.notes.append(f"has the density of dry air in RHO_CLUBB, as CESM 2.1 writes it; derived from {source}.")

    def stamps(self) -> Floats:
        """From date and datesec where the file has them: `time` may count from year 1 without leap days."""
        if not self.dataset.has("date", "datesec") or "time" in self.request.spec.columns:
            return super().stamps()
        date = self.series("date")[:, 0]
        return calendar_seconds(date // 10000, date // 100 % 100, date % 100) + self.series("datesec")[:, 0]

    def means_need_bounds(self) -> bool:
        """Some versions stamp a mean at the end of its interval, and some at the middle."""
        return True

    def describe(self) -> GridFile:
        """With its history stream, such as h1."""
        stream = re.search(r"^(.*\.h\d+[ai]?)\.", self.path.name)
        return replace(super().describe(), stream=stream[1] if stream else "")

    def field(self, index: int) -> Field:
        """The snapshot on midpoints."""
        if self.density_name and not self._is_of_dry_air:
            return rising(self.field_of(*self._given(index)))
        height = self._height_km(index)
        if self.dataset.has(*_COMPOSITION):
            density = self._pressure(index) * self._molar_mass(index) / (GAS_CONSTANT * self.floats("T", index))
        else:
            density = self._hydrostatic_density(index)
        return rising(replace(self.field_of(height, 1.0, density, 1.0), packing_step=0.0))

    def _height_km(self, index: int) -> Floats:
        height, km = self.height(index)
        is_unmarked = self.height_name == "Z3" and "geopotential" not in self.dataset["Z3"].titles
        return geometric_km(as_floats(height) * km) if is_unmarked else as_floats(height) * km

    def _given(self, index: int) -> tuple[Floats, float, np.ndarray, float]:
        """The file's density with the heights at which it holds, each with its unit."""
        height, (density, kg_m3) = self._height_km(index), self.density(index)
        if "ilev" in self.main.dimensions and "lev" in self.dataset[self.height_name or ""].dimensions:
            midpoints, interfaces = self._midpoint_rows
            if self.density_name != "RHO_CLUBB":
                has_both = interfaces + 1 < len(density)
                midpoints, above = midpoints[has_both], interfaces[has_both]
                return height[midpoints], 1.0, np.sqrt(as_floats(density[above]) * as_floats(density[above + 1])), kg_m3
            height, density = height[midpoints], density[interfaces]
        return height, 1.0, density, kg_m3

    @cached_property
    def _midpoint_rows(self) -> tuple[Ints, Ints]:
        """The midpoints that have the interface just above them in the file, and those interfaces.

        CESM 2.1 and 2.2 declare RHO_CLUBB on interfaces, but fill each with the value of the midpoint below it.
        """
        interfaces, midpoints = np.log(self.levels(self.main.name)), np.log(self.levels(self.height_name or ""))
        above = np.searchsorted(interfaces, midpoints) - 1
        layer = np.diff(interfaces)[np.clip(above, 0, len(interfaces) - 2)]
        paired = np.flatnonzero((above >= 0) & (np.abs((midpoints - interfaces[above]) / layer - 0.5) < 0.2))
        if len(paired) < 2:
            raise self.request.error("its midpoints (lev) do not lie between its interfaces (ilev); keep all of both")
        return paired, above[paired]

    @cached_property
    def _is_of_dry_air(self) -> bool:
        """Whether RHO_CLUBB was computed with dry air's gas constant, which doubles it high up.

        It must match dry air, not merely be high: a model that is really too dense has to be scored as it is.
        """
        if self.density_name != "RHO_CLUBB" or not self.dataset.first_of("lev", "hyam") or not all(self.main.shape):
            return False
        # Every file of a run is asked, so a corner of its first snapshot has to do, unless that is masked.
        corner = copy(self)
        corner.cells = slice(2)
        return (corner if np.isfinite(corner.floats(self.main.name, 0)).any() else self)._matches_dry_air()

    def _matches_dry_air(self) -> bool:
        height, _, density, kg_m3 = self._given(0)
        rows = self._midpoint_rows[0] if "ilev" in self.main.dimensions else slice(None)
        height, density = _level_means(height), as_floats(density) * kg_m3
        if not np.any(height > _LIGHT_AIR_KM):
            return False
        if self.dataset.has("T"):
            dry = (self._pressure(0) / (_DRY_AIR_CONSTANT * self.floats("T", 0)))[rows]
            return bool(np.all(np.abs(_level_means(density / dry)[height > _MIXED_AIR_KM] - 1) < 0.03))
        excess = _level_means(density / self._hydrostatic_density(0)[rows])
        if "ilev" not in self.main.dimensions or not excess[0] > 1.15:
            return False
        if not np.any(height < _MIXED_AIR_KM):
            raise self.request.error(
                f"its RHO_CLUBB is {excess[0]:.1f} times what its levels imply, as in CESM 2.1, which used dry air's "
                "gas constant; keep T, or the levels down to 100 km, so that this can be checked and corrected"
            )
        return bool(abs(excess[height < _MIXED_AIR_KM][0] - 1) < 0.1)

    def _pressure(self, index: int) -> Floats:
        """In Pa. In the thermosphere it does not depend on the surface pressure, and `lev` is exact."""
        if not self.dataset.has("hyam", "hybm"):
            name = self.height_name or ""
            is_pascal = self.dataset.has("lev") and self.dataset["lev"].unit == "Pa"
            return self.levels(name)[:, None, None] * (1 if is_pascal else 100)
        reference = self.floats("P0", index) if self.dataset.has("P0") else 1e5
        return (self.floats("hyam", index) + self.floats("hybm", index)) * reference

    def _molar_mass(self, index: int) -> Floats:
        """In kg/mol. The fractions are of moles, unlike TIE-GCM's, and N2 is the remainder."""
        gases = [gas for gas in _MOLAR_MASS if self.dataset.has(gas)]
        excess = [self.floats(gas, index) * (_MOLAR_MASS[gas] - _NITROGEN_MASS) for gas in gases]
        return 1e-3 * (_NITROGEN_MASS + np.sum(excess, axis=0))

    def _hydrostatic_density(self, index: int) -> Floats:
        """The pressure over gravity and the scale height, which is the rise of geopotential per e-fold of pressure."""
        height, pressure = self._height_km(index), self._pressure(index)
        geopotential_m = 1000 * height / (1 + height / GEOPOTENTIAL_RADIUS_KM)
        slope = np.gradient(geopotential_m, np.log(pressure.ravel()), axis=0, edge_order=2 if len(height) > 2 else 1)
        with np.errstate(all="ignore"):
            return pressure / (_GRAVITY * -slope)


def _level_means(values: Floats) -> Floats:
    known = np.isfinite(values)
    with np.errstate(all="ignore"):
        return np.where(known, values, 0).sum(axis=(1, 2)) / known.sum(axis=(1, 2))
