"""Adding up the sizes that a .mat file of version 5 to 7 declares. SciPy sets aside memory for each unchecked."""

import struct
import zlib
from collections.abc import Iterator

from thermoscore.formats.reading import Request
from thermoscore.formats.tracks.sizes import SizeBudget

_HEADER_BYTES = 128
_TAG_BYTES = 8
# The types of an element.
_MATRIX = 14
_COMPRESSED = 15
# The classes of a matrix whose dimensions are not those of an array in memory.
_SPARSE = 5
_OPAQUE = 17
# What Python needs for each array, however small.
_MATRIX_BYTES = 256


def check_sizes(content: bytes, request: Request) -> None:
    """Raise InputError if the file's arrays are too large, and ValueError or the like if it is damaged."""
    byte_order = "<" if content[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    budget = SizeBudget(content, request)
    unpacked_bytes = 0
    for number, (kind, data) in enumerate(_elements(memoryview(content)[_HEADER_BYTES:], byte_order), 1):
        name = f"variable {number}"
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(data, budget.limit - unpacked_bytes + 1)
            unpacked_bytes += len(unpacked)
            if unpacked_bytes > budget.limit:
                budget.take(name, [1], unpacked_bytes)
            kind, data = next(_elements(memoryview(unpacked), byte_order))
        if kind == _MATRIX:
            _count_matrix(data, byte_order, name, budget)


def _count_matrix(matrix: memoryview, byte_order: str, name: str, budget: SizeBudget) -> None:
    """Count a matrix by its dimensions, and then the matrices inside it."""
    budget.take(name, [1], _MATRIX_BYTES)
    if not matrix:
        return
    parts = _elements(matrix, byte_order)
    _, flags = next(parts)
    matrix_class = struct.unpack_from(f"{byte_order}I", flags)[0] & 0xFF
    if matrix_class not in (_SPARSE, _OPAQUE):
        _, dimensions = next(parts)
        budget.take(name, struct.unpack(f"{byte_order}{len(dimensions) // 4}I", dimensions))
    for kind, data in parts:
        if kind == _MATRIX:
            _count_matrix(data, byte_order, name, budget)


def _elements(block: memoryview, byte_order: str) -> Iterator[tuple[int, memoryview]]:
    """Yield the type and the data of each element in a block."""
    position = 0
    while position + _TAG_BYTES <= len(block):
        kind, size = struct.unpack_from(f"{byte_order}II", block, position)
        start = position + _TAG_BYTES
        if kind >> 16:
            # An element of up to four bytes shares its tag's first word between size and type, and has the second.
            yield kind & 0xFFFF, block[position + 4 : position + 4 + (kind >> 16)]
            position = start
            continue
        if start + size > len(block):
            raise ValueError("an element is longer than what holds it")
        yield kind, block[start : start + size]
        padding = 0 if kind == _COMPRESSED else -size % _TAG_BYTES
        position = start + size + padding
