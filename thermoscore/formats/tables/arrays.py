"""A table of arrays, as binary files hold them."""

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.formats.netcdf import as_floats
from thermoscore.formats.reading import NoDensityError, Request
from thermoscore.formats.tables.columns import Heading
from thermoscore.formats.tables.table import Table

UNIX_SECONDS = "seconds since 1970-01-01"


class ArrayTable(Table):
    """Those of a file's arrays that have the length of its series."""

    def __init__(self, columns: dict[Heading, np.ndarray], request: Request, gps: bool = False) -> None:
        if not columns:
            raise NoDensityError(f"{request.label}: it holds no series along a track")
        # Scalars and lookup tables sit beside the series, which are the most common length.
        lengths = [len(values) for values in columns.values()]
        length = max(lengths, key=lambda size: (lengths.count(size), size))
        self.headings = [heading for heading, values in columns.items() if len(values) == length]
        self._columns = [columns[heading] for heading in self.headings]
        self.request, self.gps = request, gps

    def numbers(self, column: int) -> Floats:
        """The column as float64, with NaN for masked and fill values."""
        if self.texts(column) is not None:
            raise self.request.error(f"'{self.headings[column].text}' holds text, not numbers")
        return as_floats(self._columns[column])

    def texts(self, column: int) -> list[str] | None:
        """The column as text, or None if it holds numbers."""
        values = self._columns[column]
        return values.astype(str).tolist() if values.dtype.kind in "OSU" else None
