"""WAM-IPE's output, on fixed heights and on its own levels."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, seconds
from thermoscore.formats.grids.arranging import cropped
from thermoscore.formats.grids.axes import SPACE, Axis, Role
from thermoscore.formats.grids.dataset import Dataset
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.grids.grid import HEIGHT_NAMES, Grid
from thermoscore.formats.grids.species import SpeciesGrid
from thermoscore.formats.units import plain_unit

# A cycle's files begin just after this long before its hour.
_SPIN_UP = 3 * HOUR
_LONGEST_LEAD = 5 * DAY
_NATIVE_AXES: dict[str, Role] = {"x01": "longitude", "x02": "latitude", "x03": "level"}


def _with_cycle(file: GridFile) -> GridFile:
    """Of several forecasts for one time, the latest is used. Only the folder gives a cycle's date."""
    cycle = re.search(r"\.t(\d\d)z\.", file.path.name)
    if not cycle or not len(file.times):
        return file
    hour, first = int(cycle[1]) * HOUR, float(file.times.min())
    for folder in file.path.absolute().parents[:2]:
        with suppress(ValueError):
            date = re.search(r"(?<!\d)20\d\d-?\d\d-?\d\d", folder.name)
            issued = seconds(date[0]) + hour if date else np.inf
            if issued - _SPIN_UP <= first <= issued + _LONGEST_LEAD:
                return replace(file, priority=issued, issued=issued)
    latest = first + _SPIN_UP - 1
    return replace(file, priority=latest - (latest - hour) % DAY)


class WamFixedHeight(Grid):
    """The converter's files, every 10 km."""

    format = "WAM-IPE"

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """By the name of its heights, or by its shape."""
        return dataset.has("den", "hlevs") or (dataset.has("den", "alt") and {90, 91} <= set(dataset["den"].shape))

    def stated_density_unit(self) -> str | None:
        """Early versions of the converter labelled kg/m³ as m^-3."""
        return "kg/m3" if plain_unit(self.main.unit) == "m-3" else super().stated_density_unit()

    def describe(self) -> GridFile:
        """With its forecast cycle."""
        return _with_cycle(super().describe())

    def field(self, index: int) -> Field:
        """Without the two pole rows, which the converter never fills."""
        field = super().field(index)
        return cropped(field, rows=np.abs(field.latitude) < 90)


class WamNative(SpeciesGrid):
    """The model's own levels, with species and no time variable."""

    format = "WAM-IPE native"
    height_names = ("wam_height_levels", *HEIGHT_NAMES)
    height_unit = "m"
    species = (("O_Density", 16), ("O2_Density", 32), ("N2_Density", 28.01))
    mass_unit_kg = 1.66e-27

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """By the names of its species or heights."""
        return bool(dataset.first_of(*dict(cls.species), "wam_height_levels"))

    def axis(self, dimension: str) -> Axis:
        """Its dimensions are numbered, and may have no coordinates."""
        found = super().axis(dimension)
        return found if found.role != "level" else replace(found, role=_NATIVE_AXES.get(dimension, "level"))

    def coordinate(self, role: Role) -> Floats:
        """A file without coordinates is taken to be global if it has the model's shape."""
        dimensions = [self.dimension(self.main, name) for name in SPACE[1:]]
        rows, columns = (self.dataset.sizes.get(dimension or "", 0) for dimension in dimensions)
        if rows != columns + 1 or any(self.values_along(dimension) is not None for dimension in dimensions):
            return super().coordinate(role)
        return np.linspace(-90, 90, rows) if role == "latitude" else np.linspace(0, 360, columns, endpoint=False)

    def check(self) -> None:
        """Notes that helium is missing."""
        super().check()
        if not self.density_name:
            self.notes.append("has no helium, so its density is low at great heights.")

    def stamps(self) -> Floats:
        """From a time variable if the user added one, else from an attribute or the file's name."""
        if self.time_variable or self.time_dimension:
            return super().stamps()
        stamp = re.search(r"(\d{8})_?(\d{6})", f"{self.dataset.text('fcst_date')} {self.request.file_name}")
        if not stamp:
            raise self.request.error("neither its attribute fcst_date nor its name gives its time")
        return np.array([seconds(f"{stamp[1]}T{stamp[2]}")])

    def describe(self) -> GridFile:
        """With its forecast cycle."""
        return _with_cycle(super().describe())
