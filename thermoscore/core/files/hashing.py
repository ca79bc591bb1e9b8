"""Checksums of files, values and the package's own code."""

import hashlib
import os
from functools import cache
from pathlib import Path

import numpy as np

from thermoscore.core.files.finding import parts_of
from thermoscore.core.locations import PACKAGE, shipped


def digest(*parts: object) -> str:
    """Compute one SHA-256, in hexadecimal, of arrays by their bytes and of anything else by its repr."""
    total = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            checksum = hashlib.sha256(np.ascontiguousarray(part).data)
        else:
            checksum = hashlib.sha256(repr(part).encode())
        total.update(checksum.digest())
    return total.hexdigest()


def file_sha256(path: Path) -> str:
    """Compute a file's SHA-256 in hexadecimal. A Zarr store's is that of its files' names and checksums."""
    if path.is_dir():
        checksums = [(part.relative_to(path).as_posix(), file_sha256(part)) for part in parts_of(path)]
        return digest(*checksums)
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def change_stamp(status: os.stat_result) -> tuple[int, int, int]:
    """Return a value that changes whenever a file does, for use where hashing would be slow.

    It includes the time of the last change of status, so it changes even if the time of the last write is put back.
    """
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


@cache
def code_digest() -> str:
    """Compute a checksum of the package's code, templates and configs, so that no other code's results are reused."""
    sources = [*PACKAGE.rglob("*.py"), *PACKAGE.glob("report/templates/**/*.*"), *shipped("configs").iterdir()]
    return digest(*(file_sha256(source) for source in sorted(sources)))


# Taken now, so that it is that of the code which was imported, even if the files change under a running notebook.
code_digest()
