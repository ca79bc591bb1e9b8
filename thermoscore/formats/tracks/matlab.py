"""Tracks in MATLAB's .mat files up to version 7. Version 7.3 is HDF5."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.wording import listed
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.arrays import ArrayTable
from thermoscore.formats.tables.groups import GroupedArray, one_track
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.matlab_sizes import check_sizes

_MOST_OBJECTS_NAMED = 3


def read_matlab(content: bytes, request: Request) -> Reading:
    """Read a track's vectors as the columns of a table, also those inside a struct."""
    from scipy.io import loadmat

    try:
        check_sizes(content, request)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            variables = loadmat(io.BytesIO(content), simplify_cells=True)
    except InputError:
        raise
    except Exception as error:  # A damaged file makes SciPy fail in many ways.
        raise request.error(f"the .mat file is damaged or cut short ({error})") from None
    objects = []
    if variables.pop("__function_workspace__", None) is not None:
        objects = ["a table, a datetime or the like"]
    return read_beside_objects(list(_arrays(variables, group="")), objects, request)


def read_beside_objects(arrays: list[GroupedArray], objects: list[str], request: Request) -> Reading:
    """Read a track from the arrays. If that fails, blame any MATLAB objects, for which `objects` has the words."""
    columns = one_track(arrays, request)
    try:
        return to_reading(ArrayTable(columns, request))
    except InputError as error:
        if not objects:
            raise
        raise request.error(
            f"it holds MATLAB objects that only MATLAB can read ({listed(objects[:_MOST_OBJECTS_NAMED])}); save plain "
            f"vectors, with datenum or posixtime for the time. The rest gives no track ({error})"
        ) from None


def _arrays(struct: dict[str, Any], group: str) -> Iterator[GroupedArray]:
    """Yield the arrays among a struct's fields, and those of the structs inside it."""
    from scipy.io.matlab import MatlabOpaque

    for name, value in struct.items():
        if isinstance(value, dict):
            yield from _arrays(value, f"{group}{name}.")
        elif isinstance(value, list) and value and all(isinstance(element, dict) for element in value):
            yield from _struct_array(value, group + name)
        elif isinstance(value, np.ndarray) and not isinstance(value, MatlabOpaque):
            yield GroupedArray(group, ColumnHeading(name), value)


def _struct_array(elements: list[dict[str, Any]], path: str) -> Iterator[GroupedArray]:
    """Yield the arrays of an array of structs, each of which is one sample, or else a group of its own."""
    are_samples = all(np.isscalar(value) for element in elements for value in element.values())
    if are_samples and all(element.keys() == elements[0].keys() for element in elements):
        for name in elements[0]:
            yield GroupedArray(f"{path}.", ColumnHeading(name), np.array([element[name] for element in elements]))
        return
    for number, element in enumerate(elements, 1):
        yield from _arrays(element, f"{path}({number}).")
