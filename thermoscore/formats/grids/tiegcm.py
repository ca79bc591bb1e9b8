"""TIE-GCM histories, versions 1.94 to 3. Levels are ln(5e-5 Pa / p): `ilev` interfaces and `lev` midpoints."""

from functools import cached_property

import numpy as np

from thermoscore.core.times import Floats, calendar_seconds
from thermoscore.formats.grids.arranging import rising
from thermoscore.formats.grids.dataset import Dataset, Variable
from thermoscore.formats.grids.field import Field
from thermoscore.formats.grids.grid import DENSITY_NAMES, GAS_CONSTANT, HEIGHT_NAMES, Grid
from thermoscore.formats.netcdf import as_floats

_REFERENCE_PRESSURE_PA = 5e-5
# The model's lowest interface, and the lowest at which it can end, less a margin for rounding.
_BOTTOM, _TOP = -6.99, 6.99
# Every so many columns are enough to tell the fault of the top DEN.
_FEW = 5
_SPACINGS = (0.5, 0.25, 0.125, 0.0625)
_COMPOSITION = ("TN", "O2", "O1")


class Tiegcm(Grid):
    """Midpoints and interfaces are paired by their coordinates: the two axes have the same length."""

    format = "TIE-GCM"
    density_names = ("DEN", *DENSITY_NAMES)
    height_names = ("ZG", "ZGMID", *HEIGHT_NAMES)
    # The share of the levels that lie under the track; lowered when a snapshot shows otherwise.
    _unread_share = 0.7

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """By the model's name, or by variables that only it has."""
        on_its_levels = "ilev" in dataset.sizes and dataset.first_of("DEN", "Z", "TN")
        return bool("gcm" in dataset.text("model_name").lower() or dataset.first_of("ZG", "ZGMID") or on_its_levels)

    def ingredients(self) -> tuple[str, ...]:
        """Temperature and mass fractions."""
        return (*_COMPOSITION, *(["HE"] if self.dataset.has("HE") else []))

    def can_be_height(self, variable: Variable) -> bool:
        """Z has gravity fixed at 870 cm/s², so no formula converts it. Old files call ZG geopotential too."""
        titles = variable.titles
        is_z = variable.name == "Z" or ("geopotential" in titles and not ("varying" in titles or "zg" in titles))
        return not is_z and (super().can_be_height(variable) or bool({"lev", "ilev"} & set(variable.dimensions)))

    def usual_height_unit(self) -> str:
        """The model's own variables are in cm."""
        return "cm" if self.height_name in (None, "ZG", "ZGMID") else "km"

    def stated_density_unit(self) -> str | None:
        """DEN is in g/cm³."""
        return self.main.unit or ("g/cm3" if self.main.name == "DEN" else None)

    def check(self) -> None:
        """Raises unless density and height are there or can be derived."""
        self.check_axes()
        if self.dataset.has("calendar_advance") and np.any(self.dataset["calendar_advance"].floats() == 0):
            raise self.request.error("its calendar does not advance (calendar_advance = 0), so it has no real dates")
        if not self.height_name:
            self.require("Z", *_COMPOSITION, instead_of="ZG")
            if self.levels("Z")[0] > _BOTTOM or len(self._layers) < 2:
                raise self.request.error(
                    "it has no ZG, and heights cannot be derived without all levels from the model's bottom; keep ZG"
                )
        if derived := [name for name, found in (("DEN", self.density_name), ("ZG", self.height_name)) if not found]:
            self.notes.append(f"has no {' or '.join(derived)}; derived from temperature and composition.")
            if not self.dataset.first_of("HE", "N2") and "1.9" not in self.dataset.text("model_version"):
                self.notes.append("has no helium (HE); if the run had helium, derived values high up are biased.")

    def stamps(self) -> Floats:
        """From year and mtime where the file has them, since `time` drops to 0 at a new year."""
        if self.dataset.has("year", "mtime") and "time" not in self.request.spec.columns:
            mtime = self.series("mtime")
            if mtime.shape[1] in (3, 4):
                clock = mtime[:, 1:] @ np.array([3600.0, 60.0, 1.0])[: mtime.shape[1] - 1]
                return calendar_seconds(self.series("year")[:, 0], 1, 1) + (mtime[:, 0] - 1) * 86400 + clock
        times = super().stamps()
        steps = np.diff(np.sort(times))
        has_zero = self.time_variable and 0 in self.time_variable.floats()
        if (len(steps) and not steps[0]) or (has_zero and len(steps) > 1 and steps[0] > 24 * steps[1:].max()):
            raise self.request.error("its time drops to 0 at the new year, and it lacks year and mtime, which do not")
        return times

    def field(self, index: int) -> Field:
        """The snapshot on the levels that have both density and height."""
        if self.density_name and self.height_name and super().can_be_height(self.dataset[self.height_name]):
            return self._upper_levels(self.height_name, index)
        if self.height_name:
            height_levels = self.levels(self.height_name)
            height = self.floats(self.height_name, index) * self.km_per_unit(self.height_name)
        else:
            height_levels, height = self._derived_height(index)
        if self.density_name:
            levels, (density, kg_m3) = self.levels(self.density_name), self.density(index)
            density = self._with_true_top(density)
        else:
            (levels, density), kg_m3 = self._derived_density(index, height_levels), 1.0
        inside = (levels >= height_levels[0]) & (levels <= height_levels[-1])
        return rising(self.field_of(_at(levels[inside], height_levels, height), 1.0, density[inside], kg_m3))

    def _upper_levels(self, height_name: str, index: int) -> Field:
        """Satellites fly in the top levels, so most of a file need not be read."""
        km, dimension = self.km_per_unit(height_name), self.dimension(self.main, "level") or ""
        count = self.dataset.sizes[dimension]
        # The last midpoint is outside the model.
        end = count - 1 if dimension == "lev" and self.levels(height_name)[-1] > _TOP else count
        while True:
            levels = slice(int(self._unread_share * count) if dimension in ("lev", "ilev") and count > 16 else 0, end)
            height = self.read(height_name, index, levels)
            if not levels.start or height[0].max() * km < self.lowest_km:
                break
            self._unread_share = max(self._unread_share - 0.1, 0)
        density, kg_m3 = self.density(index, levels)
        return rising(self.field_of(height, km, self._with_true_top(density), kg_m3))

    def _with_true_top(self, density: np.ndarray) -> np.ndarray:
        """Versions 2.0 and 3 compute the top DEN with the pressure of the interface below it.

        The version is often not stated, so the fault is told from the values: the top layer's density hardly falls.
        """
        if "ilev" not in self.main.dimensions or (levels := self.levels(self.main.name))[-1] < _TOP:
            return density
        steps, upper = np.diff(levels[-3:]), as_floats(density[-3:, ::_FEW, ::_FEW])
        with np.errstate(all="ignore"):
            falls = np.log(upper[:-1] / upper[1:]).reshape(len(steps), -1)
        falls = falls[:, np.isfinite(falls).all(axis=0)]
        if not falls.size:
            return density
        expected = steps[-1] * (falls[0].mean() / steps[0] if len(steps) > 1 else 1.1)
        # The user may have kept only every second, third or fourth level.
        faults = np.array([0, *(spacing for spacing in _SPACINGS if 0.99 < steps[-1] / spacing < 4.01)])
        if fault := faults[np.argmin(np.abs(expected - falls[-1].mean() - faults))]:
            density = np.require(density, requirements="W")
            density[-1] *= np.exp(-fault)
        return density

    def _midpoints(self, index: int) -> tuple[Floats, Floats, Floats]:
        """Levels, temperature and molar mass (kg/mol), without the last midpoint if that is outside the model."""
        levels = self.levels("TN")
        inside = slice(-1 if levels[-1] > _TOP else None)
        temperature, o2, o1 = (self.floats(name, index)[inside] for name in _COMPOSITION)
        helium = np.zeros(1)
        if self.dataset.has("HE"):
            helium = self.floats("HE", index)[inside]
        elif self.dataset.has("N2"):
            helium = np.maximum(1 - o2 - o1 - self.floats("N2", index)[inside], 0)
        n2 = np.maximum(1 - o2 - o1 - helium, 0)
        if len(temperature) < 2:
            raise self.request.error("it has too few midpoints (lev) to derive anything from")
        return levels[inside], temperature, 1e-3 / (o2 / 32 + o1 / 16 + helium / 4 + n2 / 28)

    def _derived_density(self, index: int, wanted: Floats) -> tuple[Floats, Floats]:
        """The levels among `wanted` that have midpoints around them, or are the model's ends, and kg/m³ there."""
        midpoints, temperature, molar_mass = self._midpoints(index)
        is_near = (wanted >= midpoints[0] - 0.26) & (wanted <= midpoints[-1] + 0.26)
        is_between = (wanted >= midpoints[0]) & (wanted <= midpoints[-1])
        levels = wanted[is_between | (is_near & ((wanted < _BOTTOM) | (wanted > _TOP)))]
        temperature = _at(np.clip(levels, midpoints[0], midpoints[-1]), midpoints, temperature)
        if len(levels) and levels[0] < _BOTTOM and self.dataset.has("TLBC"):
            temperature[0] = self.floats("TLBC", index)[0]
        pressure = _REFERENCE_PRESSURE_PA * np.exp(-levels)[:, None, None]
        return levels, pressure * _at(levels, midpoints, molar_mass) / (GAS_CONSTANT * temperature)

    @cached_property
    def _layers(self) -> Floats:
        """The interfaces from the lowest upwards, as far as each layer between them has its own midpoint."""
        interfaces, midpoints = self.levels("Z"), self.levels("TN")
        count = min(len(interfaces) - 1, len(midpoints))
        fits = np.isclose((interfaces[:-1] + interfaces[1:])[:count] / 2, midpoints[:count], atol=1e-3)
        return interfaces[: 1 + (count if fits.all() else int(np.argmin(fits)))]

    def _derived_height(self, index: int) -> tuple[Floats, Floats]:
        """Interfaces, and their heights in km by the model's own recipe."""
        midpoints, temperature, molar_mass = self._midpoints(index)
        levels = self._layers[: len(midpoints) + 1]
        geopotential = self.floats("Z", index)[: len(levels)] * self.km_per_unit("Z")
        cosine = np.cos(2 * np.radians(self.coordinate("latitude")))[:, None]
        surface_gravity = 9.80616 * (1 - 0.0026373 * cosine)
        radius = 2e-3 * surface_gravity / (3.085462e-6 + 2.27e-9 * cosine)
        height = geopotential.copy()
        for level, step in enumerate(np.diff(levels)):
            gravity = surface_gravity * (radius / (radius + (height[level] + geopotential[level + 1]) / 2)) ** 2
            rise_m = step * GAS_CONSTANT * temperature[level] / (molar_mass[level] * gravity)
            height[level + 1] = height[level] + rise_m / 1000
        return levels, height


def _at(wanted: Floats, levels: Floats, values: Floats) -> Floats:
    """Values on rising `levels`, carried linearly to the wanted ones."""
    below = np.clip(np.searchsorted(levels, wanted) - 1, 0, len(levels) - 2)
    share = ((wanted - levels[below]) / (levels[below + 1] - levels[below]))[:, None, None]
    return (1 - share) * values[below] + share * values[below + 1]
