"""A scores.csv, as we write it or as a spreadsheet saves it."""

import math
from dataclasses import dataclass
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
_HEAD_BYTES = 64 << 10


@dataclass(frozen=True)
class _ScoresHeader:
    """The header row: its line from 1, its separator, and the columns' names in lower case."""

    line: int
    separator: str
    names: list[str]


def read_score_table(path: Path) -> dict[tuple[str, ...], tuple[float | None, int]]:
    """Read each score's value, or None, and its n, by (event, satellite, model, protocol, scope, metric)."""
    text = to_utf8(read_bytes(path))
    header = _find_header(text, path)
    headings = [ColumnHeading(name) for name in header.names]
    request = Request("scores", FileSpec(), label=str(path))
    table = TextTable(text, header.line, header.separator, headings, request, as_text=True)
    label_columns = [table.cells(header.names.index(name)) for name in _LABELS]
    values = table.numbers(header.names.index("value")).tolist()
    counts = table.numbers(header.names.index("n")).tolist()

    scores: dict[tuple[str, ...], tuple[float | None, int]] = {}
    for row, labels in enumerate(zip(*label_columns, strict=True)):
        if not all(labels) or not 0 <= counts[row] < math.inf:
            raise table.error(row, "a name or n is missing")
        event, satellite, model, protocol, scope, metric = labels
        key = (event, satellite, model, protocol.lower(), scope.lower(), metric.lower())
        value = values[row] if math.isfinite(values[row]) else None
        score = (value, int(counts[row]))
        if key in scores and scores[key] != score:
            raise table.error(row, "this score comes twice, with different values")
        scores.setdefault(key, score)
    return scores


def _find_header(text: bytes, path: Path) -> _ScoresHeader:
    """Find the first line that names all the needed columns."""
    lines = text[:_HEAD_BYTES].decode(errors="replace").split("\n")
    for number, line in enumerate(lines, 1):
        for separator in ",;\t|":
            names = [cell.lower() for cell in split_line(line, separator)]
            if set(_NEEDED) <= set(names):
                return _ScoresHeader(line=number, separator=separator, names=names)
    raise InputError(f"{path}: not a scores file: no row names the columns {', '.join(_NEEDED)}")
