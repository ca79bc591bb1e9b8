"""Refusing a track file by the sizes that it declares, before memory is set aside for them."""

import math
from collections.abc import Sequence

from thermoscore.core.files.unpacking import MAX_PACKING_RATIO, RATIO_APPLIES_FROM, size_text
from thermoscore.formats.reading import Request

MAX_ARRAY_BYTES = 4 << 30
# Every number becomes a float64, and every text a Python object.
NUMBER_BYTES = 8
TEXT_BYTES = 64
# What HDF5 needs for each chunk while it reads an array.
_BYTES_PER_CHUNK = 4096


class SizeBudget:
    """The bytes of memory that one file's arrays may still take.

    Example:
        >>> from thermoscore.catalog.schema import FileSpec
        >>> budget = SizeBudget(b"a small file", Request("champ", FileSpec(), label="may.h5"))
        >>> budget.take("time", shape=[1000])
        >>> budget.take("density", shape=[10**9])  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        thermoscore.core.errors.InputError: may.h5: 'density' brings its arrays over the limit of 64 MiB ...
    """

    def __init__(self, content: bytes, request: Request) -> None:
        self.limit = min(MAX_ARRAY_BYTES, max(RATIO_APPLIES_FROM, MAX_PACKING_RATIO * len(content)))
        self._taken = 0
        self._request = request

    def take(self, name: str, shape: Sequence[int], item_bytes: int = NUMBER_BYTES, chunk: Sequence[int] = ()) -> None:
        """Count an array, and raise InputError if the limit is passed.

        `chunk` is the shape of the blocks in which it is stored. One is unpacked whole, however little of it is used.
        """
        # An axis of length zero must not hide a huge one, over which a library may loop.
        values = math.prod(max(int(length), 1) for length in shape)
        self._taken += values * max(item_bytes, NUMBER_BYTES)
        size = self._taken
        if chunk:
            chunk_values = math.prod(map(int, chunk))
            size = max(size, chunk_values * item_bytes, values // chunk_values * _BYTES_PER_CHUNK)
        if size > self.limit:
            raise self._request.error(
                f"'{name}' brings its arrays over the limit of {size_text(self.limit)} for a file of this size; if it "
                "is not damaged, save only the track, or in several files"
            )
