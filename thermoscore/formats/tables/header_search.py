"""Finding the header of a delimited text table, and reading the table under it."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from thermoscore.core.dates import DATE_MARK
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.tables.columns import known_columns
from thermoscore.formats.tables.delimited import BLANKS, TextTable, head_lines, split_line
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tables.number_spellings import NUMBER

# A cell that starts as a number does, unless it is a unit such as 10^-12 kg/m3 or 1e-12 kg/m3.
_VALUE_NOT_UNIT = re.compile(r"[-+.]?\d+(?![\d^]|e-\d+ ?[kg])")
# A number of the size of a density, from 1e-19 to 1e-9.
_TINY_NUMBER = re.compile(r"[\d.,]+[eE]-(09|1\d)")

# How much of a file is looked at for each judgement.
_SEPARATORS = ("\t", ";", ",", "|")
_HEAD_LINES = 500
_MOST_HEADER_CANDIDATES = 50
_ROWS_THAT_END_THE_SEARCH = 20


@dataclass(frozen=True)
class _TableHeader:
    """A table's headings, its separator, and the number of lines above its first row."""

    skip: int
    separator: str
    headings: list[ColumnHeading]


def read_delimited(text: bytes, request: Request) -> Reading:
    """Read a table of no particular format, finding its header and its separator."""
    lines = head_lines(text)
    header = _find_header(lines, request)
    header = _with_row_of_units(header, lines)
    header = _with_split_time(header, lines)
    return to_reading(TextTable(text, header.skip, header.separator, header.headings, request))


def _find_header(lines: list[str], request: Request) -> _TableHeader:
    """Choose the line that is most like a header. A file may have none if the user gave its columns by number."""
    mapped = request.spec.columns.values()
    if len(mapped) > 1 and all(name.isdigit() for name in mapped):
        candidates = list(_header_candidates(lines, request))
        if not candidates and (numbered := _numbered_header(lines)):
            return numbered
    else:
        candidates = list(itertools.islice(_header_candidates(lines, request), _MOST_HEADER_CANDIDATES))
    if not candidates:
        raise NoDensityError(
            f"{request.label}: not a known format, and no header row names its time and density; name the columns, "
            f"or give their numbers, with {request.option('columns.time', 'NAME')} and so on"
        )

    # A title can mention time and density too, but it splits only at blanks, and into more cells that mean nothing.
    def rank(header: _TableHeader) -> tuple[int, ...]:
        return header.separator != BLANKS, known_columns(header.headings, request), -len(header.headings)

    return max(candidates, key=rank)


def _header_candidates(lines: list[str], request: Request) -> Iterator[_TableHeader]:
    """Yield each line that could be the header. The search ends when enough rows have followed one."""
    has_candidate = False
    rows_since_candidate = 0
    for index, line in enumerate(lines[:_HEAD_LINES]):
        if _looks_like_a_row(line):
            rows_since_candidate += 1
            if has_candidate and rows_since_candidate > _ROWS_THAT_END_THE_SEARCH:
                return
        elif header := _as_header(lines, index, request):
            has_candidate = True
            rows_since_candidate = 0
            yield header


def _looks_like_a_row(line: str) -> bool:
    """Tell whether a line starts with a date or a number, or has no letters but an exponent's."""
    first_cell = re.split(r"[,;|\s]", line)[0]
    has_letters = re.search(r"[^\W\deE]", line)
    return bool(DATE_MARK.match(line) or NUMBER.fullmatch(first_cell) or not has_letters)


def _as_header(lines: list[str], index: int, request: Request) -> _TableHeader | None:
    """Split a line, which may be a comment, at the first separator that makes it a header. Return None if none does."""
    line = lines[index]
    if line.startswith(("#", "%")):
        line = line.lstrip("#% ")
    # The next three lines with two digits or more are taken for rows.
    following = [later for later in lines[index + 1 : index + 30] if re.search(r"\d.*\d", later)][:3]
    for separator in (*_SEPARATORS, BLANKS):
        cells = split_line(line, separator)
        while cells and not cells[-1]:
            cells.pop()
        rows = [split_line(row, separator) for row in following]
        if _is_header(cells, rows, request):
            return _TableHeader(skip=index + 1, separator=separator, headings=[ColumnHeading(cell) for cell in cells])
    return None


def _is_header(cells: list[str], rows: list[list[str]], request: Request) -> bool:
    """Tell whether a line's cells are the header of the rows that follow.

    They must name two columns that we could use; or one, above rows of their own length that hold a date or a density.
    """
    if len(cells) < 2:
        return False
    if rows and all(len(row) < len(cells) - 1 for row in rows):
        return False
    known = known_columns([ColumnHeading(cell) for cell in cells], request)
    if known > 1:
        return True
    if known == 0 or not rows or any(map(DATE_MARK.match, cells)):
        return False
    return all(len(row) == len(cells) and any(map(_is_date_or_density, row)) for row in rows)


def _is_date_or_density(cell: str) -> bool:
    return bool(DATE_MARK.match(cell) or _TINY_NUMBER.fullmatch(cell))


def _numbered_header(lines: list[str]) -> _TableHeader | None:
    """Make up the headings 'column 1' and so on, for the first line that starts with a number."""
    for index, line in enumerate(lines):
        if re.match(r'\s*"?[-+\d]', line):
            separator = next((mark for mark in _SEPARATORS if mark in line), BLANKS)
            count = len(split_line(line, separator))
            headings = [ColumnHeading(f"column {number}") for number in range(1, count + 1)]
            return _TableHeader(skip=index, separator=separator, headings=headings)
    return None


def _with_row_of_units(header: _TableHeader, lines: list[str]) -> _TableHeader:
    """Take the line under the header as its units, if it holds no values."""
    if header.skip >= len(lines):
        return header
    units = split_line(lines[header.skip].lstrip("#% "), header.separator)
    if not any(units) or any(map(_VALUE_NOT_UNIT.match, units)) or len(units) > len(header.headings):
        return header
    if header.separator == BLANKS and len(units) < len(header.headings):
        # Between blanks, nothing shows which columns were left without a unit.
        units = []
    headings = [ColumnHeading(heading.text, unit) for heading, unit in itertools.zip_longest(header.headings, units)]
    return replace(header, skip=header.skip + 1, headings=headings)


def _with_split_time(header: _TableHeader, lines: list[str]) -> _TableHeader:
    """Add a heading for the time of day if blanks make '2005-05-14 06:00' two fields under one title."""
    rows = [line for line in lines[header.skip :] if line.strip() and not line.startswith("#")]
    if header.separator != BLANKS or not rows:
        return header
    cells = rows[0].split()
    clocks = [index for index, cell in enumerate(cells) if re.match(r"\d\d?:\d\d", cell)]
    if not clocks or len(cells) != len(header.headings) + 1:
        return header
    headings = list(header.headings)
    headings.insert(clocks[0], ColumnHeading("time_of_day"))
    return replace(header, headings=headings)
