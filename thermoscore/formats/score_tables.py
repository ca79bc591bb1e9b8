"""A scores.csv, as we write it or as a spreadsheet saves it."""

import math
from pathlib import Path

from thermoscore.catalog.schema import FileSpec
from thermoscore.core.errors import InputError
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.unpacking import read_bytes
from thermoscore.formats.reading import Request
from thermoscore.formats.tables.delimited import TextTable, split_line
from thermoscore.formats.tables.headings import ColumnHeading

_LABELS = ["event", "satellite", "model", "protocol", "scope", "metric"]
_NEEDED = [*_LABELS, "value", "n"]


def read_score_table(path: Path) -> dict[tuple[str, ...], tuple[float | None, int]]:
    """Each score's value and n, by its event, satellite, model, protocol, scope and metric."""
    text = to_utf8(read_bytes(path))
    skip, separator, names = _header(text, path)
    table = TextTable(
        text, skip, separator, list(map(ColumnHeading, names)), Request("scores", FileSpec(), label=str(path))
    )
    labels = [table.cells(names.index(name)) for name in _LABELS]
    values, counts = table.numbers(names.index("value")), table.numbers(names.index("n"))
    scores: dict[tuple[str, ...], tuple[float | None, int]] = {}
    for row, (*words, value, n) in enumerate(zip(*labels, values.tolist(), counts.tolist(), strict=True)):
        if not all(words) or not 0 <= n < math.inf:
            raise table.error(row, "a name or n is missing")
        key = (*words[:3], *(word.lower() for word in words[3:]))
        entry = value if math.isfinite(value) else None, int(n)
        if scores.setdefault(key, entry) != entry:
            raise table.error(row, "this score comes twice, with different values")
    return scores


def _header(text: bytes, path: Path) -> tuple[int, str, list[str]]:
    """The number of lines up to the first row, the separator and the columns' names."""
    for number, line in enumerate(text[:65536].decode(errors="replace").split("\n"), 1):
        for separator in ",;\t|":
            names = [cell.lower() for cell in split_line(line, separator)]
            if set(_NEEDED) <= set(names):
                return number, separator, names
    raise InputError(f"{path}: not a scores file: no row names the columns {', '.join(_NEEDED)}")
