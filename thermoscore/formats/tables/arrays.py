"""A table of arrays, as binary files hold them."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.formats.netcdf import as_floats
from thermoscore.formats.reading import NoDensityError, Request
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.table import InputTable

UNIX_SECONDS = "seconds since 1970-01-01"
# As in 'UTC, converted from GPS time' and 'GPS time converted to UTC'.
_MADE_UTC = re.compile(r"^\W*utc|(converted|gps|gps time) (in)?to utc")
# The names of an array that holds x, y and z side by side.
_POSITION_VECTOR = re.compile(r"(pos|position|r|xyz|ecef|eci)(_|$)")


def unix_time_heading(name: str, attributes: Iterable[object]) -> ColumnHeading:
    """Make the heading of times in Unix seconds. They are GPS time if any attribute says so."""
    texts = [str(value).lower() for value in attributes]
    if any("gps" in text and not _MADE_UTC.search(text) for text in texts):
        return ColumnHeading(name, f"{UNIX_SECONDS} GPS")
    return ColumnHeading(name, UNIX_SECONDS)


def may_be_series(shape: tuple[int, ...]) -> bool:
    """Tell whether an array of this shape can be a column, or x, y and z side by side."""
    return len(shape) < 2 or (len(shape) == 2 and (1 in shape or 3 in shape))


class ArrayTable(InputTable):
    """A table of those of a file's arrays that have the length of its series.

    Arrays of records and of position vectors are split into columns. `gps` says that the format's clock is GPS time.
    """

    def __init__(self, arrays: Mapping[ColumnHeading, np.ndarray], request: Request, gps: bool = False) -> None:
        columns: dict[ColumnHeading, np.ndarray] = {}
        for heading, values in arrays.items():
            columns |= _as_columns(heading, values)
        if not columns:
            raise NoDensityError(f"{request.label}: it holds no named series along a track")
        length = _series_length([len(values) for values in columns.values()])
        self.headings = [heading for heading, values in columns.items() if len(values) == length]
        self.request = request
        self.gps = gps
        self._columns = [columns[heading] for heading in self.headings]

    def is_numeric(self, column: int) -> bool:
        """Tell whether the array holds numbers or booleans."""
        return self._columns[column].dtype.kind in "biuf"

    def numbers(self, column: int) -> Floats:
        """Return the column as float64, with NaN for masked and fill values."""
        if not self.is_numeric(column):
            raise self.request.error(f"'{self.headings[column].text}' holds text, not numbers")
        return as_floats(self._columns[column])

    def texts(self, column: int) -> list[str] | None:
        """Return the column as text, or None if it holds numbers."""
        if self.is_numeric(column):
            return None
        return [_as_text(cell) for cell in self._columns[column].tolist()]


def _as_text(cell: object) -> str:
    if isinstance(cell, bytes):
        return cell.decode(errors="replace").strip()
    return str(cell).strip()


def _series_length(lengths: list[int]) -> int:
    """Choose the commonest length above 1, and the longer in a tie. Scalars and lookup tables sit beside a series."""
    return max(lengths, key=lambda length: (length > 1, lengths.count(length), length))


def _as_columns(heading: ColumnHeading, values: np.ndarray) -> dict[ColumnHeading, np.ndarray]:
    """Turn an array into columns of shape (n,), with datetimes as Unix seconds. An array that is no series has none."""
    if values.dtype.names:
        columns: dict[ColumnHeading, np.ndarray] = {}
        for name in values.dtype.names:
            columns |= _as_columns(ColumnHeading(name), values[name])
        return columns
    if values.ndim == 2 and 1 in values.shape:
        values = values.ravel()
    if values.ndim == 2 and 3 in values.shape and _POSITION_VECTOR.match(heading.name):
        return _axis_columns(heading, values)
    if values.ndim != 1:
        return {}
    if np.issubdtype(values.dtype, np.datetime64):
        seconds = values.astype("datetime64[ms]").astype(np.float64) / 1000
        return {ColumnHeading(heading.text, UNIX_SECONDS): np.where(np.isnat(values), np.nan, seconds)}
    return {heading: values}


def _axis_columns(heading: ColumnHeading, vectors: np.ndarray) -> dict[ColumnHeading, np.ndarray]:
    """Split positions of shape (n, 3) or (3, n) into columns such as pos_x, pos_y and pos_z."""
    if vectors.shape[1] == 3:
        vectors = vectors.T
    name = heading.name.removeprefix("xyz")
    columns = {}
    for axis, values in zip("xyz", vectors, strict=True):
        title = f"{name}_{axis}".lstrip("_")
        columns[ColumnHeading(title, heading.unit)] = values
    return columns
