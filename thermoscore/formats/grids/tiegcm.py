"""TIE-GCM histories, versions 1.94 to 3.

Levels are ln(5e-5 Pa / p): `ilev` holds the interfaces and `lev` the midpoints. The two axes have the same length, so
they are paired by their coordinates.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from thermoscore.core.times import DAY, HOUR, MINUTE, Floats, calendar_seconds
from thermoscore.formats.grids.dataset import Dataset, Variable
from thermoscore.formats.grids.field import Field
from thermoscore.formats.grids.grid import DENSITY_NAMES, HEIGHT_NAMES, Grid, ScaledArray
from thermoscore.formats.grids.physics import GAS_CONSTANT
from thermoscore.formats.netcdf import as_floats

_REFERENCE_PRESSURE_PA = 5e-5
# The model's lowest interface, and the lowest at which it can end, less a margin for rounding.
_BOTTOM = -6.99
_TOP = 6.99
# The steps between levels with which the model can be run.
_SPACINGS = (0.5, 0.25, 0.125, 0.0625)
# Half of the widest of them, and a margin for rounding.
_HALF_LAYER = 0.26
# Temperature, and the mass fractions of O2 and O.
_COMPOSITION = ("TN", "O2", "O1")

# A file of up to this many levels is read whole.
_FEW_LEVELS = 16
# Every so many rows and columns are enough to tell the fault of the top DEN.
_SAMPLING_STEP = 5
# How much ln(density) falls from one whole level to the next near the top, for a file with too few levels to tell.
_USUAL_FALL_PER_LEVEL = 1.1
# A first step that is this many times as long as all the others leads from a time that has dropped to 0.
_JUMP_FACTOR = 24


@dataclass(frozen=True)
class _MidpointAir:
    """The air on the midpoints: their levels, and K and kg/mol of shape (level, latitude, longitude)."""

    levels: Floats
    temperature: Floats
    molar_mass: Floats


class Tiegcm(Grid):
    """A TIE-GCM history. Its density (DEN) and geometric height (ZG) are derived if it lacks them."""

    format = "TIE-GCM"
    density_names = ("DEN", *DENSITY_NAMES)
    height_names = ("ZG", "ZGMID", *HEIGHT_NAMES)
    # The share of the levels that lie under the track; lowered when a snapshot shows otherwise.
    _unread_share = 0.7

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """Recognise the file by the model's name, or by variables that only it has."""
        if "gcm" in dataset.text("model_name").lower() or dataset.has_any("ZG", "ZGMID"):
            return True
        return "ilev" in dataset.sizes and dataset.has_any("DEN", "Z", "TN")

    def ingredients(self) -> tuple[str, ...]:
        """Name the temperature and the mass fractions, with helium's if the file has it."""
        if self.dataset.has("HE"):
            return (*_COMPOSITION, "HE")
        return _COMPOSITION

    def can_be_height(self, variable: Variable) -> bool:
        """Accept any variable on midpoints or interfaces, except the geopotential height Z."""
        if _is_fixed_gravity_height(variable):
            return False
        return super().can_be_height(variable) or "lev" in variable.dimensions or "ilev" in variable.dimensions

    def usual_height_unit(self) -> str:
        """Return cm for the model's own variables, and km for one that the user added."""
        return "cm" if self.height_name in (None, "ZG", "ZGMID") else "km"

    def stated_density_unit(self) -> str | None:
        """Return the density's unit as the file states it, or else g/cm³ for the model's own DEN."""
        if self.main.unit:
            return self.main.unit
        return "g/cm3" if self.main.name == "DEN" else None

    def check(self) -> None:
        """Raise an InputError unless density and height are there or can be derived, and note what is derived."""
        self.layout.check()
        if self.dataset.has("calendar_advance") and np.any(self.dataset["calendar_advance"].floats() == 0):
            raise self.request.error("its calendar does not advance (calendar_advance = 0), so it has no real dates")
        derived = []
        if not self.density_name:
            derived.append("DEN")
        if not self.height_name:
            derived.append("ZG")
            self.require("Z", *_COMPOSITION, instead_of="ZG")
            if self.layout.levels("Z")[0] > _BOTTOM or len(self._unbroken_interfaces) < 2:
                raise self.request.error(
                    "it has no ZG, and heights cannot be derived without all levels from the model's bottom; keep ZG"
                )
        if derived:
            self.notes.append(f"has no {' or '.join(derived)}; derived from temperature and composition.")
            # Versions 1.9x have no helium at all.
            if not self.dataset.has_any("HE", "N2") and "1.9" not in self.dataset.text("model_version"):
                self.notes.append("has no helium (HE); if the run had helium, derived values high up are biased.")

    # Times

    def stamps(self) -> Floats:
        """Read the times from year and mtime where the file has them, since `time` drops to 0 at a new year."""
        if self.dataset.has("year", "mtime") and "time" not in self.request.spec.columns:
            # The day of the year, the hour, the minute and, in some versions, the second.
            mtime = self.layout.series("mtime")
            if mtime.shape[1] in (3, 4):
                day_of_year = mtime[:, 0]
                clock_parts = mtime[:, 1:]
                clock = clock_parts @ np.array([HOUR, MINUTE, 1.0])[: clock_parts.shape[1]]
                new_year = calendar_seconds(self.layout.series("year")[:, 0], 1, 1)
                return new_year + (day_of_year - 1) * DAY + clock
        times = super().stamps()
        if self._drops_to_zero(times):
            raise self.request.error("its time drops to 0 at the new year, and it lacks year and mtime, which do not")
        return times

    def _drops_to_zero(self, times: Floats) -> bool:
        """Tell whether the earliest time is repeated, or is a 0 that lies far before the others."""
        steps = np.diff(np.sort(times))
        if len(steps) and steps[0] == 0:
            return True
        if len(steps) < 2 or not self.time_variable or 0 not in self.time_variable.floats():
            return False
        return bool(steps[0] > _JUMP_FACTOR * steps[1:].max())

    # Snapshots

    def field(self, index: int) -> Field:
        """Read one snapshot, on the levels that have both density and height."""
        if self.density_name and self.height_name and self.layout.level_dimension in self.height_variable.dimensions:
            return self._upper_levels(self.height_name, index)

        if self.height_name:
            height_levels = self.layout.levels(self.height_name)
            height_km = self.layout.floats(self.height_name, index) * self.km_per_unit(self.height_name)
        else:
            height_levels, height_km = self._derive_height(index)
        if self.density_name:
            levels = self.layout.levels(self.density_name)
            density = self._with_true_top(self.density(index))
        else:
            levels, density = self._derive_density(index, height_levels)

        inside = (levels >= height_levels[0]) & (levels <= height_levels[-1])
        height = ScaledArray(_interpolate(levels[inside], height_levels, height_km))
        return self.make_field(height, replace(density, values=density.values[inside]))

    def _upper_levels(self, height_name: str, index: int) -> Field:
        """Read a snapshot whose density and height share their levels, from just below `lowest_km` upwards.

        Satellites fly in the top levels, so most of a file need not be read.
        """
        km_per_unit = self.km_per_unit(height_name)
        dimension = self.layout.level_dimension
        count = self.layout.level_count
        end = count
        if dimension == "lev" and self.layout.levels(height_name)[-1] > _TOP:
            # The last midpoint is outside the model.
            end = count - 1
        may_skip_levels = dimension in ("lev", "ilev") and count > _FEW_LEVELS
        while True:
            start = int(self._unread_share * count) if may_skip_levels else 0
            height = self.layout.read(height_name, index, slice(start, end))
            if start == 0 or height[0].max() * km_per_unit < self.lowest_km:
                break
            self._unread_share = max(self._unread_share - 0.1, 0)
        density = self._with_true_top(self.density(index, slice(start, end)))
        return self.make_field(ScaledArray(height, km_per_unit), density)

    def _with_true_top(self, density: ScaledArray) -> ScaledArray:
        """Correct the top DEN, which versions 2.0 and 3 compute with the pressure of the interface below it."""
        if "ilev" not in self.main.dimensions:
            return density
        levels = self.layout.levels(self.main.name)
        if levels[-1] < _TOP:
            return density
        excess = _top_excess(levels, density.values)
        if not excess:
            return density
        values = np.require(density.values, requirements="W")
        values[-1] *= np.exp(-excess)
        return replace(density, values=values)

    # Derived density and height

    def _midpoint_air(self, index: int) -> _MidpointAir:
        """Read the temperature and compute the molar mass, on the midpoints that are inside the model."""
        levels = self.layout.levels("TN")
        inside = slice(-1) if levels[-1] > _TOP else slice(None)
        temperature = self.layout.floats("TN", index)[inside]
        o2 = self.layout.floats("O2", index)[inside]
        o1 = self.layout.floats("O1", index)[inside]
        if self.dataset.has("HE"):
            helium = self.layout.floats("HE", index)[inside]
        elif self.dataset.has("N2"):
            helium = np.maximum(1 - o2 - o1 - self.layout.floats("N2", index)[inside], 0)
        else:
            helium = np.zeros(1)
        n2 = np.maximum(1 - o2 - o1 - helium, 0)
        if len(temperature) < 2:
            raise self.request.error("it has too few midpoints (lev) to derive anything from")
        moles_per_gram = o2 / 32 + o1 / 16 + helium / 4 + n2 / 28
        return _MidpointAir(levels=levels[inside], temperature=temperature, molar_mass=1e-3 / moles_per_gram)

    def _derive_density(self, index: int, wanted: Floats) -> tuple[Floats, ScaledArray]:
        """Compute the density by the ideal gas law. Return the levels on which that is possible, and the density.

        Of the `wanted` levels, these are the ones between two midpoints, and the model's bottom and top.
        """
        air = self._midpoint_air(index)
        lowest, highest = air.levels[0], air.levels[-1]
        is_between = (wanted >= lowest) & (wanted <= highest)
        is_near = (wanted >= lowest - _HALF_LAYER) & (wanted <= highest + _HALF_LAYER)
        is_model_end = (wanted < _BOTTOM) | (wanted > _TOP)
        levels = wanted[is_between | (is_near & is_model_end)]

        temperature = _interpolate(np.clip(levels, lowest, highest), air.levels, air.temperature)
        if len(levels) and levels[0] < _BOTTOM and self.dataset.has("TLBC"):
            # The temperature at the lower boundary.
            temperature[0] = self.layout.floats("TLBC", index)[0]
        pressure = _REFERENCE_PRESSURE_PA * np.exp(-levels)[:, None, None]
        molar_mass = _interpolate(levels, air.levels, air.molar_mass)
        return levels, ScaledArray(pressure * molar_mass / (GAS_CONSTANT * temperature))

    @cached_property
    def _unbroken_interfaces(self) -> Floats:
        """The interfaces from the lowest upwards, as far as each layer between them has its own midpoint."""
        interfaces = self.layout.levels("Z")
        midpoints = self.layout.levels("TN")
        layer_count = min(len(interfaces) - 1, len(midpoints))
        middles = (interfaces[:-1] + interfaces[1:]) / 2
        has_midpoint = np.isclose(middles[:layer_count], midpoints[:layer_count], atol=1e-3)
        if not has_midpoint.all():
            layer_count = int(np.argmin(has_midpoint))
        return interfaces[: layer_count + 1]

    def _derive_height(self, index: int) -> tuple[Floats, Floats]:
        """Integrate the hydrostatic equation upwards, as the model does. Return the interfaces and their km."""
        air = self._midpoint_air(index)
        levels = self._unbroken_interfaces[: len(air.levels) + 1]
        geopotential = self.layout.floats("Z", index)[: len(levels)] * self.km_per_unit("Z")

        # The model's own formulas for gravity in m/s² and the Earth's effective radius in km, by latitude.
        cosine = np.cos(2 * np.radians(self.layout.coordinate("latitude")))[:, None]
        surface_gravity = 9.80616 * (1 - 0.0026373 * cosine)
        radius = 2e-3 * surface_gravity / (3.085462e-6 + 2.27e-9 * cosine)

        height = geopotential.copy()
        for layer, step in enumerate(np.diff(levels)):
            middle_km = (height[layer] + geopotential[layer + 1]) / 2
            gravity = surface_gravity * (radius / (radius + middle_km)) ** 2
            rise_m = step * GAS_CONSTANT * air.temperature[layer] / (air.molar_mass[layer] * gravity)
            height[layer + 1] = height[layer] + rise_m / 1000
        return levels, height


def _is_fixed_gravity_height(variable: Variable) -> bool:
    """Tell whether a variable is Z or a copy of it. Z has gravity fixed at 870 cm/s², so no formula converts it."""
    if variable.name == "Z":
        return True
    titles = variable.titles
    # Old files call ZG geopotential too.
    is_zg = "varying" in titles or "zg" in titles
    return "geopotential" in titles and not is_zg


def _top_excess(levels: Floats, density: np.ndarray) -> float:
    """Estimate by how much ln(density) is too high on the top interface: 0, or one of the model's spacings.

    The version is often not stated, so the fault is told from the values: the top layer's density hardly falls.
    """
    steps = np.diff(levels[-3:])
    upper = as_floats(density[-3:, ::_SAMPLING_STEP, ::_SAMPLING_STEP])
    with np.errstate(all="ignore"):
        falls = np.log(upper[:-1] / upper[1:]).reshape(len(steps), -1)
    falls = falls[:, np.isfinite(falls).all(axis=0)]
    if not falls.size:
        return 0.0

    fall_per_level = _USUAL_FALL_PER_LEVEL
    if len(steps) > 1:
        fall_per_level = falls[0].mean() / steps[0]
    shortfall = steps[-1] * fall_per_level - falls[-1].mean()
    # The user may have kept only every second, third or fourth level.
    spacings = [spacing for spacing in _SPACINGS if 0.99 < steps[-1] / spacing < 4.01]
    candidates = np.array([0, *spacings])
    return float(candidates[np.argmin(np.abs(shortfall - candidates))])


def _interpolate(wanted: Floats, levels: Floats, values: Floats) -> Floats:
    """Carry values of shape (level, latitude, longitude) linearly from rising `levels` to the wanted ones."""
    below = np.clip(np.searchsorted(levels, wanted) - 1, 0, len(levels) - 2)
    share = ((wanted - levels[below]) / (levels[below + 1] - levels[below]))[:, None, None]
    return (1 - share) * values[below] + share * values[below + 1]
