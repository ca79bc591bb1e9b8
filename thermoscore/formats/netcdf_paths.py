"""Giving the netCDF library a file whose path is not ASCII.

On Windows the library misreads such a path, and on any system it refuses one that is not valid Unicode.
"""

import mmap
import uuid
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

import netCDF4


def opened(path: Path) -> Any:
    """Open a file for reading, without loading it, and return the `netCDF4.Dataset`."""
    if path.name.isascii():
        return _in_any_folder(path, "r")
    try:
        return netCDF4.Dataset(path.absolute())
    except (OSError, UnicodeError):
        # The system reads only those pages of a mapped file that are used. The map ends with the dataset.
        with path.open("rb") as file:
            if not file.read(1):
                raise OSError("it is empty") from None
            return netCDF4.Dataset("mapped.nc", memory=mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))


@contextmanager
def created(path: Path) -> Iterator[Any]:
    """Yield a new `netCDF4.Dataset`, which is at `path` once the block has finished."""
    # The library would create a file under the misread name, without complaint.
    plain = path if path.name.isascii() else path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with _in_any_folder(plain, "w") as dataset:
            yield dataset
        if plain != path:
            plain.replace(path)
    finally:
        if plain != path:
            plain.unlink(missing_ok=True)


def _in_any_folder(path: Path, mode: Any) -> Any:
    """Open a file whose own name is ASCII. If its folder's is not, and that fails, open it from within the folder."""
    path = path.absolute()
    try:
        return netCDF4.Dataset(path, mode)
    except (OSError, UnicodeError):
        if str(path).isascii():
            raise
    with chdir(path.parent):
        return netCDF4.Dataset(path.name, mode)
