"""Tracks in plain HDF5, and in MATLAB's version 7.3."""

import io
from typing import Any

import numpy as np

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.arrays import ArrayTable
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading


def is_plain_hdf5(content: bytes) -> bool:
    """Tell whether the content is HDF5 without the marks that the netCDF library leaves in its own files."""
    return content.startswith(b"\x89HDF") and b"_NCProperties" not in content and b"_Netcdf4Dimid" not in content


def read_hdf5(content: bytes, request: Request) -> Reading:
    """Read the datasets of every group as columns, each under its own name and with its attribute `units`."""
    import h5py

    columns: dict[ColumnHeading, np.ndarray] = {}

    def add_column(path: str, item: Any) -> None:
        if "pandas_type" in item.attrs:
            raise request.error(
                "this is a pandas HDF store, which holds pickles and is not loaded; open it with pandas.read_hdf, "
                "and save it with to_parquet or to_csv, or pass the DataFrame to thermoscore.run"
            )
        # MATLAB keeps its own bookkeeping in groups such as #refs#.
        if not isinstance(item, h5py.Dataset) or item.ndim not in (1, 2) or path.startswith("#"):
            return
        heading = ColumnHeading(path.rpartition("/")[2], _unit(item))
        if any(other.text == heading.text for other in columns):
            raise request.error(f"several groups have a dataset '{heading.text}'; save each track in a file of its own")
        columns[heading] = _masked_values(item)

    try:
        with h5py.File(io.BytesIO(content), "r") as file:
            file.visititems(add_column)
    except (OSError, RuntimeError, KeyError, TypeError) as error:
        raise request.error(f"the HDF5 file is damaged or cut short ({error})") from None
    return to_reading(ArrayTable(columns, request))


def _unit(dataset: Any) -> str:
    """Return the dataset's attribute `units` or `unit` as text, which is empty if it has neither."""
    unit = dataset.attrs.get("units", dataset.attrs.get("unit", ""))
    if isinstance(unit, bytes):
        return unit.decode()
    return str(unit)


def _masked_values(dataset: Any) -> np.ndarray:
    """Read a dataset, and mask the fill values that its attributes state."""
    fills = [dataset.attrs[key] for key in ("_FillValue", "missing_value") if key in dataset.attrs]
    values = dataset[...]
    if fills:
        return np.ma.masked_where(np.isin(values, fills), values)
    return values
