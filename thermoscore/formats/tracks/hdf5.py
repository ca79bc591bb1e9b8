"""Tracks in plain HDF5, and in MATLAB's version 7.3."""

import io
from typing import Any

import numpy as np

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.arrays import ArrayTable
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading


def is_plain_hdf5(content: bytes) -> bool:
    """Whether an HDF5 file lacks the marks that the netCDF library leaves in its own."""
    return content.startswith(b"\x89HDF") and b"_NCProperties" not in content and b"_Netcdf4Dimid" not in content


def read_hdf5(content: bytes, request: Request) -> Reading:
    """The datasets of every group as columns, each under its own name and with its attribute `units`."""
    import h5py

    columns: dict[ColumnHeading, np.ndarray] = {}

    def take(place: str, item: Any) -> None:
        if "pandas_type" in item.attrs:
            raise request.error(
                "this is a pandas HDF store, which holds pickles and is not loaded; open it with pandas.read_hdf, "
                "and save it with to_parquet or to_csv, or pass the DataFrame to thermoscore.run"
            )
        if not isinstance(item, h5py.Dataset) or not 1 <= item.ndim <= 2 or place.startswith("#"):
            return
        unit = item.attrs.get("units", item.attrs.get("unit", ""))
        heading = ColumnHeading(place.rpartition("/")[2], unit.decode() if isinstance(unit, bytes) else str(unit))
        if any(other.text == heading.text for other in columns):
            raise request.error(f"several groups have a dataset '{heading.text}'; save each track in a file of its own")
        fills = [item.attrs[key] for key in ("_FillValue", "missing_value") if key in item.attrs]
        columns[heading] = np.ma.masked_where(np.isin(item[...], fills), item[...]) if fills else item[...]

    try:
        with h5py.File(io.BytesIO(content), "r") as file:
            file.visititems(take)
    except (OSError, RuntimeError, KeyError, TypeError) as error:
        raise request.error(f"the HDF5 file is damaged or cut short ({error})") from None
    return to_reading(ArrayTable(columns, request))
