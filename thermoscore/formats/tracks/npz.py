"""Tracks in NumPy's .npz archives."""

import io
import zipfile
import zlib

import numpy as np

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.arrays import ArrayTable
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading


def read_npz(content: bytes, request: Request) -> Reading:
    """Read the named arrays as columns. Arrays of Python objects are never loaded, because that can run code."""
    columns = {}
    pickled = []
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            for name in arrays:
                try:
                    columns[ColumnHeading(name)] = arrays[name]
                except ValueError:
                    pickled.append(name)
    except (OSError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise request.error(f"the .npz file is damaged or cut short ({error})") from None
    if pickled:
        raise request.error(
            f"'{pickled[0]}' is damaged or holds Python objects, which are not loaded; save times as datetime64 and "
            "text as str"
        )
    return to_reading(ArrayTable(columns, request))
