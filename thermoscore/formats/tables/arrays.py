"""A table of arrays, as binary files hold them."""

import re
from collections.abc import Mapping

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.formats.netcdf import as_floats
from thermoscore.formats.reading import NoDensityError, Request
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.table import InputTable

UNIX_SECONDS = "seconds since 1970-01-01"


class ArrayTable(InputTable):
    """Those of a file's arrays that have the length of its series. Vectors and records are split into columns."""

    def __init__(self, arrays: Mapping[ColumnHeading, np.ndarray], request: Request, gps: bool = False) -> None:
        columns = {title: column for item in arrays.items() for title, column in _columns(*item).items()}
        if not columns:
            raise NoDensityError(f"{request.label}: it holds no named series along a track")
        # Scalars and lookup tables sit beside the series, which are the most common length.
        lengths = [len(values) for values in columns.values()]
        length = max(lengths, key=lambda size: (size > 1, lengths.count(size), size))
        self.headings = [heading for heading, values in columns.items() if len(values) == length]
        self._columns = [columns[heading] for heading in self.headings]
        self.request, self.gps = request, gps

    def is_numeric(self, column: int) -> bool:
        """Whether the array holds numbers."""
        return self._columns[column].dtype.kind in "biuf"

    def numbers(self, column: int) -> Floats:
        """The column as float64, with NaN for masked and fill values."""
        if not self.is_numeric(column):
            raise self.request.error(f"'{self.headings[column].text}' holds text, not numbers")
        return as_floats(self._columns[column])

    def texts(self, column: int) -> list[str] | None:
        """The column as text, or None if it holds numbers."""
        if self.is_numeric(column):
            return None
        cells = self._columns[column].tolist()
        return [(cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)).strip() for cell in cells]


def _columns(heading: ColumnHeading, values: np.ndarray) -> dict[ColumnHeading, np.ndarray]:
    if values.dtype.names:
        return {k: v for name in values.dtype.names for k, v in _columns(ColumnHeading(name), values[name]).items()}
    if values.ndim == 2 and 1 in values.shape:
        values = values.ravel()
    if values.ndim == 2 and 3 in values.shape and re.match(r"(pos|position|r|xyz|ecef|eci)(_|$)", heading.name):
        name, rows = heading.name.removeprefix("xyz"), values.T if values.shape[1] == 3 else values
        return {
            ColumnHeading(f"{name}_{axis}".lstrip("_"), heading.unit): row
            for axis, row in zip("xyz", rows, strict=True)
        }
    if values.ndim != 1:
        return {}
    if values.dtype.kind == "M":
        seconds = values.astype("datetime64[ms]").astype(np.float64) / 1000
        return {ColumnHeading(heading.text, UNIX_SECONDS): np.where(np.isnat(values), np.nan, seconds)}
    return {heading: values}
