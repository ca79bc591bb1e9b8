"""Numbers as spreadsheets and old programs spell them: 1.234,5, 1 234.5, (12), 1D-12 and the like."""

import math
import re
import unicodedata
from collections.abc import Iterable

# A number with either decimal mark, and no groups of thousands.
NUMBER = re.compile(r"[-+]?\d*[.,]?\d+([eE][-+]?\d+)?\s*")
# These mean a missing value among numbers only: "none" is also the name of a scope.
MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—", "?"}

_GROUPED_BY_COMMAS = re.compile(r"[-+]?\d{1,3}(,\d{3})+(\.\d*)?")
_GROUPED_BY_POINTS = re.compile(r"[-+]?\d{1,3}(\.\d{3})+,\d*")
# The comma cannot mark thousands, given what follows it (1,5 or 1,500e-12) or what precedes it (0,500 or 1.234,500).
_DECIMAL_COMMA = re.compile(r"[-+]?([\d.]*,(\d{1,2}|\d{4,}|\d+[eE][-+]?\d+)|(0|\d{4,}|[\d.]+\.\d{3}),\d+)")
_DECIMAL_POINT = re.compile(r"[-+]?[\d,]*\.\d+([eE][-+]?\d+)?")


def tidy_number(cell: str) -> str:
    """Respell a cell as Python spells numbers, except for its commas and points."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("\u200b", "").replace("’", "'")
    # Blanks and apostrophes between thousands, a spreadsheet's mark for text, and a degree sign.
    cell = re.sub(r"(?<=\d)[ '](?=\d{3})|^'|°$", "", cell.strip())
    # Fortran's exponent.
    cell = re.sub(r"(?<=\d)[dD](?=[-+]?\d)", "e", cell)
    # An accountant's negative number.
    return re.sub(r"^\((.+)\)$", r"-\1", cell)


def parse_number(cell: str, comma_is_decimal: bool) -> float:
    """Parse a cell from `tidy_number`. Return NaN for a missing value, and raise ValueError for other text."""
    if cell.lower() in MISSING:
        return math.nan
    if comma_is_decimal:
        if _GROUPED_BY_POINTS.fullmatch(cell):
            cell = cell.replace(".", "")
        return float(cell.replace(",", "."))
    if _GROUPED_BY_COMMAS.fullmatch(cell):
        cell = cell.replace(",", "")
    return float(cell)


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return "comma" or "point" by the first cell that leaves no doubt, or None if there is no such cell."""
    for cell in cells:
        if _DECIMAL_COMMA.fullmatch(cell):
            return "comma"
        if _DECIMAL_POINT.fullmatch(cell):
            return "point"
    return None
