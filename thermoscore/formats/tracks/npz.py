"""Tracks in NumPy's .npz archives."""

import io
import zipfile
import zlib
from tokenize import TokenError

import numpy as np

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.arrays import ArrayTable
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.sizes import SizeBudget


def read_npz(content: bytes, request: Request) -> Reading:
    """Read the named arrays as columns. Arrays of Python objects are never loaded, because that can run code."""
    columns = {}
    pickled = []
    try:
        _check_sizes(content, request)
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            for name in arrays:
                try:
                    columns[ColumnHeading(name)] = arrays[name]
                except ValueError:
                    pickled.append(name)
    except (OSError, EOFError, ValueError, RuntimeError, TokenError, zipfile.BadZipFile, zlib.error) as error:
        raise request.error(f"the .npz file is damaged or cut short ({error})") from None
    if pickled:
        raise request.error(
            f"'{pickled[0]}' is damaged or holds Python objects, which are not loaded; save times as datetime64 and "
            "text as str"
        )
    return to_reading(ArrayTable(columns, request))


def _check_sizes(content: bytes, request: Request) -> None:
    """Count each array by its header, by which NumPy sets aside memory."""
    budget = SizeBudget(content, request)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            with archive.open(name) as file:
                # Version 3 differs from version 2 only in the encoding of the fields' names.
                if np.lib.format.read_magic(file) == (1, 0):
                    shape, _, dtype = np.lib.format.read_array_header_1_0(file)
                else:
                    shape, _, dtype = np.lib.format.read_array_header_2_0(file)
            budget.take(name.removesuffix(".npy"), shape, dtype.itemsize)
