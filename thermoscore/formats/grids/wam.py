"""WAM-IPE's output, on fixed heights and on its own levels."""

import re
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, seconds
from thermoscore.formats.grids.arranging import cropped
from thermoscore.formats.grids.axes import Axis, AxisRole
from thermoscore.formats.grids.dataset import Dataset
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.grids.grid import HEIGHT_NAMES, Grid
from thermoscore.formats.grids.layout import GridLayout
from thermoscore.formats.grids.species import SpeciesGrid
from thermoscore.formats.units import plain_unit

# A cycle's files begin just after this long before its hour.
_SPIN_UP = 3 * HOUR
_LONGEST_LEAD = 5 * DAY
# The numbers of longitudes and latitudes.
_GLOBAL_SIZES = {90, 91}
_NATIVE_AXES: dict[str, AxisRole] = {"x01": "longitude", "x02": "latitude", "x03": "level"}


class WamFixedHeight(Grid):
    """A file from WAM-IPE's converter, with density every 10 km."""

    format = "WAM-IPE"

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """Recognise the file by the name of its heights, or by the size of its grid."""
        if dataset.has("den", "hlevs"):
            return True
        return dataset.has("den", "alt") and _GLOBAL_SIZES.issubset(dataset["den"].shape)

    def stated_density_unit(self) -> str | None:
        """Return the density's unit. Early versions of the converter labelled kg/m³ as m^-3."""
        if plain_unit(self.main.unit) == "m-3":
            return "kg/m3"
        return super().stated_density_unit()

    def describe(self) -> GridFile:
        """Describe the file, with its forecast cycle."""
        return _with_cycle(super().describe())

    def field(self, index: int) -> Field:
        """Read one snapshot without the two pole rows, which the converter never fills."""
        field = super().field(index)
        return cropped(field, rows=np.abs(field.latitude) < 90)


class WamNativeLayout(GridLayout):
    """The axes of a native file, whose dimensions are numbered and may have no coordinates."""

    def axis(self, dimension: str) -> Axis:
        """Return a dimension's role and coordinate. If nothing marks its role, its number gives it."""
        axis = super().axis(dimension)
        if axis.role == "level" and dimension in _NATIVE_AXES:
            return replace(axis, role=_NATIVE_AXES[dimension])
        return axis

    def coordinate(self, role: AxisRole) -> Floats:
        """Return the latitudes or longitudes in degrees, which are those of the whole globe if none are stated."""
        rows = self.dimension(self.main, "latitude")
        columns = self.dimension(self.main, "longitude")
        row_count = self.dataset.sizes[rows] if rows else 0
        column_count = self.dataset.sizes[columns] if columns else 0
        has_global_shape = row_count == column_count + 1
        if not has_global_shape or self.values_along(rows) is not None or self.values_along(columns) is not None:
            return super().coordinate(role)
        if role == "latitude":
            return np.linspace(-90, 90, row_count)
        return np.linspace(0, 360, column_count, endpoint=False)


class WamNative(SpeciesGrid):
    """A file on WAM's own levels, with species and no time variable."""

    format = "WAM-IPE native"
    height_names = ("wam_height_levels", *HEIGHT_NAMES)
    height_unit = "m"
    species: ClassVar = {"O_Density": 16, "O2_Density": 32, "N2_Density": 28.01}
    mass_unit_kg = 1.66e-27
    layout_type = WamNativeLayout

    @classmethod
    def recognises(cls, dataset: Dataset) -> bool:
        """Recognise the file by the names of its species or heights."""
        return dataset.has_any(*cls.species, "wam_height_levels")

    def check(self) -> None:
        """Check the file, and note that a density from its species lacks helium."""
        super().check()
        if not self.density_name:
            self.notes.append("has no helium, so its density is low at great heights.")

    def stamps(self) -> Floats:
        """Read the times from a variable if the user added one, and else from an attribute or the file's name."""
        if self.time_variable or self.layout.time_dimension:
            return super().stamps()
        match = re.search(r"(\d{8})_?(\d{6})", f"{self.dataset.text('fcst_date')} {self.request.file_name}")
        if not match:
            raise self.request.error("neither its attribute fcst_date nor its name gives its time")
        date, clock = match.groups()
        return np.array([seconds(f"{date}T{clock}")])

    def describe(self) -> GridFile:
        """Describe the file, with its forecast cycle."""
        return _with_cycle(super().describe())


def _with_cycle(file: GridFile) -> GridFile:
    """Make the time of the forecast cycle the file's priority, so that the latest forecast for a time is used.

    The file's name gives the cycle's hour, as in `.t06z.`. Only its folder, or the one above, can give the date.
    """
    cycle = re.search(r"\.t(\d\d)z\.", file.path.name)
    if not cycle or not len(file.times):
        return file
    hour = int(cycle[1]) * HOUR
    first = float(file.times.min())
    for folder in file.path.absolute().parents[:2]:
        midnight = _date_in_name(folder)
        if midnight is None:
            continue
        issued = midnight + hour
        if issued - _SPIN_UP <= first <= issued + _LONGEST_LEAD:
            return replace(file, priority=issued, issued=issued)
    # Without a date, assume the latest cycle of that hour which can hold the file's first time.
    latest = first + _SPIN_UP - 1
    return replace(file, priority=latest - (latest - hour) % DAY)


def _date_in_name(folder: Path) -> float | None:
    """Read the date in a name such as wfs.20240510, in UTC seconds. Return None if there is none."""
    date = re.search(r"(?<!\d)20\d\d-?\d\d-?\d\d", folder.name)
    if not date:
        return None
    try:
        return seconds(date[0])
    except ValueError:
        return None
