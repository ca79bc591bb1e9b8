"""Limits on what a gridded file may declare. A few bytes can declare any size, and cost that much to read."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.files.finding import parts_of
from thermoscore.core.files.unpacking import size_text

# For any file.
LONGEST_AXIS = 200_000
MOST_VALUES_AT_ONCE = 250_000_000
# Each of the others is an amount that any file may have, or else so many for each byte that is stored.
_FREE_VALUES_AT_ONCE = 8_000_000
_VALUES_AT_ONCE_PER_BYTE = 25
_FREE_VALUES = 100_000_000
_VALUES_PER_BYTE = 250
_FREE_CHUNKS = 5_000
_CHUNKS_PER_BYTE = 1 / 16
# What a file of a Zarr store counts for besides its content, as an entry in a netCDF file's index of chunks does.
_BYTES_PER_PART = 32


class SizeLimits:
    """The checks for one file or Zarr store. Each raises an InputError that names it and the limit."""

    def __init__(self, path: Path) -> None:
        self._path = path

    @cached_property
    def _stored_bytes(self) -> int:
        return sum(part.stat().st_size + _BYTES_PER_PART for part in parts_of(self._path))

    def check_variable(self, name: str, shape: tuple[int, ...], chunk_shape: tuple[int, ...] | None) -> None:
        """Check a variable's axes, its size, and the chunks in which it is stored, if it has any."""
        if max(shape, default=0) > LONGEST_AXIS:
            raise InputError(
                f"{self._path}: '{name}' declares an axis of {max(shape):,} values, and the limit is {LONGEST_AXIS:,}"
            )
        self._check_against_size(f"'{name}'", math.prod(shape), "values", _FREE_VALUES, _VALUES_PER_BYTE)
        if not chunk_shape:
            return
        # A chunk is unpacked whole, however little of it is wanted.
        self.check_at_once(f"one chunk of '{name}'", math.prod(chunk_shape))
        counts = [math.ceil(length / max(chunk, 1)) for length, chunk in zip(shape, chunk_shape, strict=True)]
        self._check_against_size(f"'{name}'", math.prod(counts), "chunks", _FREE_CHUNKS, _CHUNKS_PER_BYTE)

    def check_at_once(self, what: str, count: int) -> None:
        """Check a number of values that would be in memory together. `what` names them, like "one snapshot"."""
        if count > MOST_VALUES_AT_ONCE:
            raise InputError(
                f"{self._path}: {what} has {count:,} values, and the limit is {MOST_VALUES_AT_ONCE:,}; "
                "keep fewer levels or a coarser grid"
            )
        self._check_against_size(what, count, "values", _FREE_VALUES_AT_ONCE, _VALUES_AT_ONCE_PER_BYTE)

    def _check_against_size(self, what: str, count: int, unit: str, free: int, per_byte: float) -> None:
        if count <= free:
            return
        limit = max(free, int(per_byte * self._stored_bytes))
        if count > limit:
            raise InputError(
                f"{self._path}: {what} has {count:,} {unit}, and the limit for a file of "
                f"{size_text(self._stored_bytes)} is {limit:,}; it may be unfinished or damaged"
            )


@contextmanager
def within_memory(label: str | Path) -> Iterator[None]:
    """Turn a lack of memory in the block into an error that names the files: the limits cannot know the machine."""
    try:
        yield
    except MemoryError:
        raise InputError(
            f"{label}: its grid does not fit in the memory that is free; keep fewer levels or a coarser grid"
        ) from None
