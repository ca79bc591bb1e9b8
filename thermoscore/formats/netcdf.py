"""Opening netCDF files safely, for tracks and grids alike."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats
from thermoscore.formats.cf_time import calendar_time
from thermoscore.formats.netcdf_paths import opened

# A value of this size or more is a fill value, whether or not the file declares it.
FILL_FROM = 1e30

# The first bytes of the three classic formats, and of HDF5, which holds netCDF-4.
_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")

# The bytes of counts, tags and types in a classic header: once for the file, and once for each of its items.
_FILE_BYTES = 32
_DIMENSION_BYTES = 8
_ATTRIBUTE_BYTES = 12
_VARIABLE_BYTES = 24


class DamagedNetcdfError(InputError):
    """The netCDF library cannot open or read the file."""


def is_netcdf(head: bytes) -> bool:
    """Tell whether a file's first bytes are those of netCDF or HDF5."""
    return head[:4] in _SIGNATURES


@contextmanager
def open_netcdf(label: str | Path, content: bytes | None = None, check_size: bool = True) -> Iterator[Any]:
    """Open a netCDF file for the length of a `with` block.

    Args:
        label: The file's path, or only its name in messages if `content` is given.
        content: The file's bytes, if they are already in memory.
        check_size: Whether to check that a classic file is as long as its header says.

    Yields:
        The `netCDF4.Dataset`.

    Raises:
        DamagedNetcdfError: If the library fails, also inside the block.
        InputError: If a classic file is cut short.
    """
    try:
        dataset = netCDF4.Dataset("in-memory.nc", memory=content) if content else opened(Path(label))
        with dataset:
            size = len(content) if content else Path(label).stat().st_size
            # The library reads the missing end of a classic file as zeros, without complaint.
            if check_size and dataset.data_model.startswith("NETCDF3") and size < _least_classic_size(dataset):
                raise InputError(f"{label}: the file is cut short")
            yield dataset
    except (OSError, RuntimeError) as error:
        cause = str(error)
        if isinstance(error, OSError) and error.strerror:
            cause = error.strerror
        raise DamagedNetcdfError(f"{label}: the netCDF file is damaged or cut short ({cause})") from None


def _least_classic_size(dataset: Any) -> int:
    """Compute the fewest bytes in which the classic format can hold this header and its data."""
    size = _FILE_BYTES + _attributes_size(dataset)
    for name in dataset.dimensions:
        size += _DIMENSION_BYTES + _padded(len(name))
    offset_bytes = 4 if dataset.data_model == "NETCDF3_CLASSIC" else 8
    for name, variable in dataset.variables.items():
        dimension_id_bytes = 4 * variable.ndim
        size += _VARIABLE_BYTES + offset_bytes + _padded(len(name)) + dimension_id_bytes + _attributes_size(variable)
        size += int(variable.size) * np.dtype(variable.dtype).itemsize
    return size


def _attributes_size(owner: Any) -> int:
    """Compute the bytes that the attributes of a file or variable take in a classic header."""
    size = 0
    for name, value in owner.__dict__.items():
        value_bytes = len(value) if isinstance(value, str) else np.asarray(value).nbytes
        size += _ATTRIBUTE_BYTES + _padded(len(name)) + _padded(value_bytes)
    return size


def _padded(size: int) -> int:
    """Round a number of bytes up to a multiple of four."""
    return math.ceil(size / 4) * 4


def as_floats(values: Any) -> Floats:
    """Convert values to float64, with NaN for masked and fill values."""
    numbers = np.ma.filled(np.asanyarray(values).astype(np.float64), np.nan)
    return np.where(np.abs(numbers) < FILL_FROM, numbers, np.nan)


def attribute(owner: Any, name: str) -> str:
    """Return an attribute of a variable or file as text, which is empty if there is no such attribute."""
    if name not in owner.ncattrs():
        return ""
    return str(owner.getncattr(name)).strip()


def decode_time(variable: Any, label: str | Path) -> Floats | None:
    """Convert a CF time variable to UTC seconds. Return None if its unit is not like 'days since 2000-01-01'."""
    unit = attribute(variable, "units")
    if "since" not in unit.lower() or np.dtype(variable.dtype).kind not in "iuf":
        return None
    values = np.atleast_1d(as_floats(variable[...]))
    return calendar_time(values, unit, attribute(variable, "calendar"), str(label))
