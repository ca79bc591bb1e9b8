"""Delimited text as people really save it."""

import csv
import io
import itertools
import re
import unicodedata
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from thermoscore.core.dates import DATE_MARK
from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.tables.columns import known_columns
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tables.table import InputTable

BLANKS = r"\s+"
_SEPARATORS = ("\t", ";", ",", "|", BLANKS)
_NAN = ["", "nan", "NaN", "NAN"]
# These mean a missing value among numbers only: "none" is also the name of a scope.
_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—", "?"}
_HEAD_BYTES = 1 << 18
_NUMBER = re.compile(r"[-+]?\d*[.,]?\d+([eE][-+]?\d+)?\s*")
_TOTALS = re.compile(r"(grand )?totals?|sum|mean|average|end\b.*", re.IGNORECASE)


def head_lines(text: bytes) -> list[str]:
    """The lines in which a header can be."""
    return text[:_HEAD_BYTES].decode(errors="replace").split("\n")


def split_line(line: str, separator: str) -> list[str]:
    """One line's cells, without quotes and outer blanks."""
    if separator == BLANKS:
        # A unit in brackets belongs to the title before it.
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|\S+', line)]
    return [cell.strip() for cell in next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])]


class TextTable(InputTable):
    """The rows of `text` after its first `skip` lines."""

    def __init__(self, text: bytes, skip: int, separator: str, headings: list[ColumnHeading], request: Request) -> None:
        self.headings, self.request = headings, request
        self._text, self._skip, self._separator = text, skip, separator
        self._cells: dict[int, list[str]] = {}
        self._frame = self._without_furniture(self._parse())

    def _parse(self) -> pd.DataFrame:
        stream = io.BytesIO(self._text)
        for _ in range(self._skip):
            stream.readline()
        body = self._text[stream.tell() :]
        if b"#" in body:
            body = re.sub(rb'(?m)^[ \t"]*#.*$', b"", body)
        # Spare columns show rows that are wider than the header, and take a spreadsheet's empty ones.
        first_rows = body[: _HEAD_BYTES // 8].decode(errors="replace").split("\n")[:100]
        width = max(len(self.headings), *(len(split_line(row, self._separator)) for row in first_rows)) + 2
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", pd.errors.DtypeWarning)
                warnings.simplefilter("ignore", pd.errors.ParserWarning)
                frame = pd.read_csv(
                    io.BytesIO(b"\n".join([self._filler(width), body])),
                    sep=self._separator,
                    header=0,
                    index_col=False,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    keep_default_na=False,
                    na_values=_NAN,
                )
        except (pd.errors.ParserError, ValueError) as error:
            line = re.search(r"(?:line|row) (\d+)", str(error))
            cause = (
                "a quotation mark is not closed" if "EOF" in str(error) else "the row has more fields than the header"
            )
            raise self.request.error(cause, int(line[1]) + self._skip - 1 if line else None) from None
        return frame

    def _filler(self, width: int) -> bytes:
        return (" " if self._separator == BLANKS else self._separator).join(map(str, range(width))).encode()

    def _without_furniture(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Drops blank rows, repeats of the header, and the totals and remarks under a table."""
        width = len(self.headings)
        filled = frame.notna().to_numpy()
        keep = np.asarray(filled.any(axis=1))
        for column in itertools.islice((c for c in range(width) if self.headings[c].text), 1):
            if not pd.api.types.is_numeric_dtype(first := frame.iloc[:, column]):
                keep &= ~first.isin([self.headings[column].text]).to_numpy()
        for row in np.flatnonzero(keep)[:-20:-1]:
            cells = [str(frame.iat[row, column]).strip() for column in np.flatnonzero(filled[row]).tolist()]
            if not (_TOTALS.fullmatch(cells[0]) or (len(cells) == 1 and not re.match(r"[\d+-]", cells[0]))):
                break
            keep[row] = False
        self._frame = frame = frame if keep.all() else frame[keep]
        if len(wide := np.flatnonzero(filled[keep, width:].any(axis=1))):
            hint = "; decimal commas need quotes or another separator" if self._separator == "," else ""
            raise self.error(int(wide[0]), f"the row has more fields than the header's {width}{hint}")
        self._check_short_rows(np.flatnonzero(~filled[keep, width - 1]))
        return frame.iloc[:, :width]

    def _check_short_rows(self, rows: np.ndarray) -> None:
        # A row that lost a field in the middle would put its numbers in the wrong columns.
        if not len(rows) or len(rows) == len(self._frame):
            return
        lines = self._text.split(b"\n")
        for row in rows[:10_000].tolist():
            fields = len(split_line(lines[self._line(row) - 1].decode(), self._separator))
            if fields < len(self.headings) - (self._separator != BLANKS):
                raise self.error(row, f"the row has {fields} of {len(self.headings)} fields; is the file cut short?")

    def _line(self, row: int) -> int:
        return int(self._frame.index[row]) + self._skip + 1

    def error(self, row: int, cause: str) -> InputError:
        """An error that names the row's line in the file."""
        return self.request.error(cause, self._line(row))

    def cells(self, column: int) -> list[str]:
        """The column as text, whatever it holds."""
        if column not in self._cells:
            values = np.asarray(self._frame.iloc[:, column], dtype=object).tolist()
            try:
                self._cells[column] = list(map(str.strip, values))
            except TypeError:
                self._cells[column] = [c.strip() if isinstance(c, str) else "" if c != c else str(c) for c in values]
        return self._cells[column]

    def texts(self, column: int) -> list[str] | None:
        """The column as text, or None if it holds numbers."""
        values = self._frame.iloc[:, column]
        if pd.api.types.is_numeric_dtype(values) or all(_NUMBER.fullmatch(str(cell)) for cell in values.iloc[:5]):
            return None
        return self.cells(column)

    def is_numeric(self, column: int) -> bool:
        """Whether the column's first cells are numbers."""
        values = self._frame.iloc[:, column]
        if pd.api.types.is_numeric_dtype(values):
            return True
        cells = (_tidy_number(str(cell)) for cell in values.iloc[:200].dropna())
        return all(_NUMBER.fullmatch(cell) or cell.lower() in _MISSING for cell in cells)

    def numbers(self, column: int) -> Floats:
        """The column's numbers in any usual spelling; NaN for an empty cell, and an error for other text."""
        values = self._frame.iloc[:, column]
        if pd.api.types.is_numeric_dtype(values):
            return values.to_numpy(float, copy=True)
        cells = [_tidy_number(cell) for cell in self.cells(column)]
        comma = self._comma_is_decimal(cells, column)
        numbers = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            grouped = re.fullmatch(
                rf"[-+]?\d{{1,3}}({'[.]' if comma else ','}\d{{3}})+({',' if comma else '[.]'}\d*)?", cell
            )
            if grouped and (not comma or grouped[2]):
                cell = cell.replace("." if comma else ",", "")
            try:
                numbers[row] = np.nan if cell.lower() in _MISSING else float(cell.replace(",", ".") if comma else cell)
            except ValueError:
                raise self.error(
                    row, f"'{cell[:40]}' in column '{self.headings[column].text}' is not a number"
                ) from None
        return numbers

    def _comma_is_decimal(self, cells: list[str], column: int) -> bool:
        """Decided by this column or, where 405,660 could be either, by the others."""
        if self.request.spec.decimal:
            return self.request.spec.decimal == "comma"
        if not any("," in cell for cell in cells):
            return False
        others = (map(str, self._frame.iloc[:200, other]) for other in range(len(self.headings)))
        for cell in itertools.chain(cells, *others):
            if re.fullmatch(r"[-+]?([\d.]*,(\d{1,2}|\d{4,}|\d+[eE][-+]?\d+)|(0|\d{4,}|[\d.]+\.\d{3}),\d+)", cell):
                return True
            if re.fullmatch(r"[-+]?[\d,]*\.\d+([eE][-+]?\d+)?", cell):
                return False
        raise self.request.error(
            f"the commas in '{self.headings[column].text}' may mark decimals or thousands; "
            f"say which with {self.request.option('decimal', 'comma', 'point')}"
        )


def _tidy_number(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("\u200b", "").replace("’", "'")
    cell = re.sub(r"(?<=\d)[ '](?=\d{3})|^'|°$", "", cell.strip())
    return re.sub(r"^\((.+)\)$", r"-\1", re.sub(r"(?<=\d)[dD](?=[-+]?\d)", "e", cell))


def _header_candidates(lines: list[str], request: Request) -> Iterator[tuple[int, str, list[ColumnHeading]]]:
    """Each line that could be the header, with its number and separator. The search ends where the rows begin."""
    rows_since = None
    for number, line in enumerate(lines[:500]):
        if (
            DATE_MARK.match(line)
            or not re.search(r"[^\W\deE]", line)
            or _NUMBER.fullmatch(re.split(r"[,;|\s]", line)[0])
        ):
            rows_since = None if rows_since is None else rows_since + 1
            if (rows_since or 0) > 20:
                return
            continue
        following = [later for later in lines[number + 1 : number + 30] if re.search(r"\d.*\d", later)][:3]
        for separator in _SEPARATORS:
            cells = split_line(line.lstrip("#% ") if line[:1] in "#%" else line, separator)
            while cells and not cells[-1]:
                cells.pop()
            rows = [split_line(row, separator) for row in following]
            if _is_header(cells, rows, request):
                rows_since = 0
                yield number, separator, [ColumnHeading(cell) for cell in cells]
                break


def _is_header(cells: list[str], rows: list[list[str]], request: Request) -> bool:
    """It names two columns that we could use; or one, above rows of its own length that hold a date."""
    if len(cells) < 2 or (rows and not any(len(row) >= len(cells) - 1 for row in rows)):
        return False
    known = known_columns([ColumnHeading(cell) for cell in cells], request)
    if known != 1 or not rows or any(map(DATE_MARK.match, cells)):
        return known > 1
    return all(len(row) == len(cells) and any(DATE_MARK.match(cell) or _is_tiny(cell) for cell in row) for row in rows)


def _is_tiny(cell: str) -> bool:
    return bool(re.fullmatch(r"[\d.,]+[eE]-(09|1\d)", cell))


def read_delimited(text: bytes, request: Request) -> Reading:
    """A table with any separator, whose header is searched for."""
    lines = head_lines(text)
    if all(value.isdigit() for value in request.spec.columns.values()) and len(request.spec.columns) > 1:
        candidates = list(_header_candidates(lines, request)) or _numbered_columns(lines)
    else:
        candidates = list(itertools.islice(_header_candidates(lines, request), 50))
    if not candidates:
        raise NoDensityError(
            f"{request.label}: not a known format, and no header row names its time and density; name the columns, "
            f"or give their numbers, with {request.option('columns.time', 'NAME')} and so on"
        )
    # A title can mention time and density too, but it does not split into as many known columns.
    number, separator, headings = max(candidates, key=lambda found: (found[1] != BLANKS, _known(found[2], request)))
    units = split_line(lines[number + 1].lstrip("#% "), separator) if number + 1 < len(lines) else []
    if (
        any(units)
        and not any(re.match(r"[-+.]?\d+(?![\d^]|e-\d+ ?[kg])", unit) for unit in units)
        and len(units) <= len(headings)
    ):
        padded = itertools.zip_longest(headings, units if len(units) == len(headings) or separator != BLANKS else [])
        headings, number = [ColumnHeading(heading.text, unit) for heading, unit in padded], number + 1
    return to_reading(
        TextTable(text, number + 1, separator, _with_split_time(headings, lines[number + 1 :], separator), request)
    )


def _known(headings: list[ColumnHeading], request: Request) -> tuple[int, int]:
    return known_columns(headings, request), -len(headings)


def _with_split_time(headings: list[ColumnHeading], rows: list[str], separator: str) -> list[ColumnHeading]:
    """Between blanks, '2005-05-14 06:00' is two fields under one title."""
    cells = next((row.split() for row in rows if row.strip() and row[0] != "#"), [])
    clocks = [index for index, cell in enumerate(cells) if re.match(r"\d\d?:\d\d", cell)]
    if separator != BLANKS or len(cells) != len(headings) + 1 or not clocks:
        return headings
    return [*headings[: clocks[0]], ColumnHeading("time_of_day"), *headings[clocks[0] :]]


def _numbered_columns(lines: list[str]) -> list[tuple[int, str, list[ColumnHeading]]]:
    """A file without a header, whose columns the user gave by number."""
    for number, line in enumerate(lines):
        if re.match(r'\s*"?[-+\d]', line):
            separator = next(mark for mark in _SEPARATORS if mark in line or mark == BLANKS)
            return [
                (
                    number - 1,
                    separator,
                    [ColumnHeading(f"column {n + 1}") for n in range(len(split_line(line, separator)))],
                )
            ]
    return []
