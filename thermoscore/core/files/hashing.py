"""Checksums of files, values and the package's own code."""

import hashlib
import os
from functools import cache
from pathlib import Path

import numpy as np

from thermoscore.core.files.finding import parts_of
from thermoscore.core.locations import PACKAGE, shipped


def digest(*parts: object) -> str:
    """SHA-256 of arrays by their bytes and of anything else by its repr."""
    total = hashlib.sha256()
    for part in parts:
        data = np.ascontiguousarray(part).data if isinstance(part, np.ndarray) else repr(part).encode()
        total.update(hashlib.sha256(data).digest())
    return total.hexdigest()


def file_sha256(path: Path) -> str:
    """The file's SHA-256 in hexadecimal. A Zarr store's is that of its files' names and checksums."""
    if path.is_dir():
        return digest(*((part.relative_to(path).as_posix(), file_sha256(part)) for part in parts_of(path)))
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def change_stamp(status: os.stat_result) -> tuple[int, int, int]:
    """Stands for a file's content where hashing would be slow. Restoring the time of a write still changes it."""
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


@cache
def code_digest() -> str:
    """Changes with any edit to the package, so that nothing made by other code is reused."""
    sources = [*PACKAGE.rglob("*.py"), *PACKAGE.glob("report/templates/**/*.*"), *shipped("configs").iterdir()]
    return digest(*(file_sha256(source) for source in sorted(sources)))
