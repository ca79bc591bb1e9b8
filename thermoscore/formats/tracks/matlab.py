"""Tracks in MATLAB's .mat files up to version 7. Version 7.3 is HDF5."""

import io
import warnings
from typing import Any

import numpy as np

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.arrays import ArrayTable
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading


def read_matlab(content: bytes, request: Request) -> Reading:
    """Read the file's vectors as the columns of a table, also those inside a struct."""
    from scipy.io import loadmat

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            variables = loadmat(io.BytesIO(content), simplify_cells=True)
    except Exception as error:  # A damaged file makes SciPy fail in many ways.
        raise request.error(f"the .mat file is damaged or cut short ({error})") from None
    if "__function_workspace__" in variables:
        raise request.error(
            "it holds MATLAB objects, such as a table or datetime, that only MATLAB can read; save plain vectors, "
            "with datenum or posixtime for the time"
        )
    return to_reading(ArrayTable(_vectors(variables), request))


def _vectors(variables: dict[str, Any]) -> dict[ColumnHeading, np.ndarray]:
    """Collect the arrays among the variables and in their structs, each under its own name."""
    found: dict[ColumnHeading, np.ndarray] = {}
    for name, value in variables.items():
        if isinstance(value, dict):
            found |= _vectors(value)
        elif isinstance(value, np.ndarray):
            found[ColumnHeading(name)] = value
    return found
