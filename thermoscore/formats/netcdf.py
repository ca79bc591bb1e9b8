"""Opening netCDF files safely, for tracks and grids alike."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats
from thermoscore.formats.cf_time import calendar_time

FILL_FROM = 1e30


def is_netcdf(head: bytes) -> bool:
    """Whether a file begins as netCDF or HDF5 does."""
    return head[:4] in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


@contextmanager
def open_netcdf(label: str | Path, content: bytes | None = None, check_size: bool = True) -> Iterator[Any]:
    """The file at `label`, or the one held in `content`."""
    try:
        name = "in-memory.nc" if content else Path(label).absolute()
        with netCDF4.Dataset(name, memory=content) as dataset:
            size = len(content) if content else Path(label).stat().st_size
            # The library reads the missing end of a classic file as zeros, without complaint.
            if check_size and dataset.data_model.startswith("NETCDF3") and size < _least_classic_size(dataset):
                raise InputError(f"{label}: the file is cut short")
            yield dataset
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{label}: the netCDF file is damaged or cut short ({cause})") from None


def _least_classic_size(dataset: Any) -> int:
    def padded(size: int) -> int:
        return -(-size // 4) * 4

    def attributes(owner: Any) -> int:
        sizes = {k: len(v) if isinstance(v, str) else np.asarray(v).nbytes for k, v in owner.__dict__.items()}
        return sum(12 + padded(len(name)) + padded(size) for name, size in sizes.items())

    size = 32 + attributes(dataset) + sum(8 + padded(len(name)) for name in dataset.dimensions)
    offset_bytes = 4 if dataset.data_model == "NETCDF3_CLASSIC" else 8
    for name, variable in dataset.variables.items():
        size += 24 + offset_bytes + padded(len(name)) + 4 * variable.ndim + attributes(variable)
        size += int(variable.size) * np.dtype(variable.dtype).itemsize
    return size


def as_floats(values: Any) -> Floats:
    """The values as float64, with NaN for masked and fill values."""
    numbers = np.ma.filled(np.asanyarray(values).astype(np.float64), np.nan)
    return np.where(np.abs(numbers) < FILL_FROM, numbers, np.nan)


def attribute(owner: Any, name: str) -> str:
    """An attribute of a variable or file as text; empty if it has none."""
    return str(owner.getncattr(name)).strip() if name in owner.ncattrs() else ""


def decode_time(variable: Any, label: str | Path) -> Floats | None:
    """A CF time variable in UTC seconds; None if its unit is not 'something since a date'."""
    unit = attribute(variable, "units")
    if "since" not in unit.lower() or np.dtype(variable.dtype).kind not in "iuf":
        return None
    return calendar_time(np.atleast_1d(as_floats(variable[...])), unit, attribute(variable, "calendar"), str(label))
