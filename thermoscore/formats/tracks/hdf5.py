"""Tracks in plain HDF5, and in MATLAB's version 7.3."""

import io
from dataclasses import replace
from typing import Any

import numpy as np

from thermoscore.formats.cf_time import calendar_time
from thermoscore.formats.netcdf import as_floats
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.arrays import may_be_series, unix_time_heading
from thermoscore.formats.tables.groups import GroupedArray
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tracks.matlab import read_beside_objects
from thermoscore.formats.tracks.sizes import TEXT_BYTES, SizeBudget


def is_plain_hdf5(content: bytes) -> bool:
    """Tell whether the content is HDF5 without the marks that the netCDF library leaves in its own files."""
    return content.startswith(b"\x89HDF") and b"_NCProperties" not in content and b"_Netcdf4Dimid" not in content


def read_hdf5(content: bytes, request: Request) -> Reading:
    """Read a track's datasets as columns, with the units, packing, fill values and calendar of their attributes."""
    import h5py

    separator = "." if content.startswith(b"MATLAB") else "/"
    budget = SizeBudget(content, request)
    arrays = []
    objects = []
    attributes_by_title = {}

    def add_array(path: str, item: Any) -> None:
        if "pandas_type" in item.attrs:
            raise request.error(
                "this is a pandas HDF store, which holds pickles and is not loaded; open it with pandas.read_hdf, "
                "and save it with to_parquet or to_csv, or pass the DataFrame to thermoscore.run"
            )
        # MATLAB keeps its own bookkeeping in groups such as #refs#.
        if not isinstance(item, h5py.Dataset) or path.startswith("#"):
            return
        attributes = {name.lower(): _plain(value) for name, value in item.attrs.items()}
        if "matlab_object_decode" in attributes or attributes.get("matlab_class") == "cell":
            objects.append(f"'{path}', a {attributes.get('matlab_class', 'object')}")
        elif item.ndim > 0 and (may_be_series(item.shape) or attributes.get("matlab_class") == "char"):
            if item.external or item.is_virtual:
                raise request.error(f"'{path}' has its values in other files; save the track in one")
            item_bytes = TEXT_BYTES if item.dtype.hasobject else item.dtype.itemsize
            budget.take(path, item.shape, item_bytes, chunk=item.chunks or ())
            *groups, name = path.split("/")
            heading, values = _decoded(name, item[...], attributes, request)
            arrays.append(GroupedArray("".join(group + separator for group in groups), heading, values))
            attributes_by_title[name] = attributes_by_title[arrays[-1].path] = attributes

    try:
        with h5py.File(io.BytesIO(content), "r") as file:
            file.visititems(add_array)
    except (OSError, RuntimeError, KeyError, TypeError, ValueError, OverflowError) as error:
        raise request.error(f"the HDF5 file is damaged or cut short ({error})") from None
    reading = read_beside_objects(arrays, objects, request)
    return replace(reading, density_attributes=attributes_by_title.get(reading.density_title, {}))


def _plain(attribute: Any) -> Any:
    """Take an attribute out of an array of one, and decode it if it is text."""
    if isinstance(attribute, np.ndarray) and attribute.size == 1:
        attribute = attribute.ravel()[0]
    if isinstance(attribute, bytes):
        return attribute.decode(errors="replace").strip()
    return attribute


def _decoded(
    name: str, stored: np.ndarray, attributes: dict[str, Any], request: Request
) -> tuple[ColumnHeading, np.ndarray]:
    """Turn stored values into what they stand for. The attributes' names are in lower case."""
    unit = str(attributes.get("units", attributes.get("unit", "")))
    if attributes.get("matlab_class") == "char":
        # MATLAB stores a matrix of characters as numbers, with its rows as columns.
        return ColumnHeading(name), np.array(["".join(map(chr, row)) for row in np.atleast_2d(stored.T)])
    if stored.dtype.kind not in "iuf":
        return ColumnHeading(name, unit), stored

    values = np.where(_is_missing(stored, attributes), np.nan, as_floats(stored))
    try:
        values = values * float(attributes.get("scale_factor", 1)) + float(attributes.get("add_offset", 0))
    except (TypeError, ValueError):
        raise request.error(f"the scale_factor or add_offset of '{name}' is not one number") from None
    if "since" in unit.lower():
        time = calendar_time(values, unit, str(attributes.get("calendar", "")), request.label)
        if time is not None:
            return unix_time_heading(name, attributes.values()), time
    return ColumnHeading(name, unit), values


def _is_missing(stored: np.ndarray, attributes: dict[str, Any]) -> np.ndarray:
    """Mark the stored values that are fill values, or that lie outside the valid range."""
    is_missing = np.zeros(stored.shape, dtype=bool)
    for key in ("_fillvalue", "missing_value"):
        if key in attributes:
            is_missing |= np.isin(stored, attributes[key])
    # Some writers describe the range in words, which netCDF's library does not heed either.
    limits = {key: value for key, value in attributes.items() if np.asarray(value).dtype.kind in "iuf"}
    least, most = -np.inf, np.inf
    if np.size(limits.get("valid_range", ())) == 2:
        least, most = np.ravel(limits["valid_range"])
    return is_missing | (stored < limits.get("valid_min", least)) | (stored > limits.get("valid_max", most))
