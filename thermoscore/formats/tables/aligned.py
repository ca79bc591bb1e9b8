"""Rows of one length whose fields line up, which can be cut into columns without parsing each line."""

import io

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from thermoscore.core.times import Floats

_BLANK = ord(" ")
_NEWLINE = ord("\n")


def aligned_fields(text: bytes, start: int) -> list[NDArray[np.bytes_]] | None:
    """Cut the lines from byte `start` on into their blank-separated fields, without copying them.

    Returns:
        An array of shape (lines,) for each field, or None unless the fields line up in every line.
    """
    length = text.find(b"\n", start) + 1 - start
    if length <= 1 or (len(text) - start) % length:
        return None
    rows = np.frombuffer(text, np.uint8, offset=start).reshape(-1, length)
    if np.any(rows[:, -1] != _NEWLINE):
        return None
    # A field is a run of places that are not blank in some line.
    is_used = rows.max(axis=0) > _BLANK
    edges = np.flatnonzero(np.diff(is_used, prepend=False)).reshape(-1, 2)
    first_line = text[start : start + length]
    if len(edges) != len(first_line.split()):
        return None
    return [rows[:, first:end].view(f"S{end - first}")[:, 0] for first, end in edges]


def as_numbers(field: NDArray[np.bytes_]) -> Floats:
    """Parse a field's cells as float64. Raise ValueError for a cell that is no number."""
    # pandas converts text three times as fast as NumPy does, so the cells are given to it as lines.
    lines = np.full((len(field), field.itemsize + 1), _NEWLINE, dtype=np.uint8)
    lines[:, :-1] = field[:, None].view(np.uint8)
    column = pd.read_csv(io.BytesIO(lines.data), header=None, sep="\t", dtype=np.float64, skip_blank_lines=False)
    return column[0].to_numpy()
