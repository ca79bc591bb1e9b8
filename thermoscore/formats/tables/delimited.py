"""Delimited text as people really save it: with any separator, titles above the header, and totals below the rows."""

import contextlib
import csv
import io
import math
import re
import warnings

import numpy as np
import pandas as pd

from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats, Mask
from thermoscore.formats.reading import Request
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.number_spellings import MISSING, NUMBER, decimal_mark, parse_number, tidy_number
from thermoscore.formats.tables.table import InputTable

# The separator of fields that stand between any number of blanks or tabs.
BLANKS = r"\s+"
_NAN = ["", "nan", "NaN", "NAN"]
# Between blanks, a cell is a quoted text, or a word with the unit in brackets that may follow it.
_CELL_BETWEEN_BLANKS = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?|\S+')
_COMMENT_LINE = re.compile(rb'(?m)^[ \t"]*#.*$')
_TOTALS = re.compile(r"(grand )?totals?|sum|mean|average|end\b.*", re.IGNORECASE)
# How much of a file is looked at for each judgement.
_HEAD_BYTES = 256 << 10
_BYTES_TO_JUDGE_WIDTH = 32 << 10
_ROWS_TO_JUDGE_WIDTH = 100
_ROWS_TO_JUDGE_NUMBERS = 200
_MOST_FOOTER_ROWS = 19
_MOST_SHORT_ROWS_CHECKED = 10_000
# The csv module refuses a field of over 128 KiB.
_LONGEST_LINE = 100_000
_CELLS_ALWAYS_ALLOWED = 20_000_000
_MOST_CELLS_PER_BYTE = 4


def head_lines(text: bytes) -> list[str]:
    """Return the first lines of a text, among which its header must be."""
    return text[:_HEAD_BYTES].decode(errors="replace").split("\n")


def split_line(line: str, separator: str) -> list[str]:
    """Split one line into cells, without quotes and outer blanks. `separator` is one character, or BLANKS."""
    if separator == BLANKS:
        return [cell.strip('"') for cell in _CELL_BETWEEN_BLANKS.findall(line)]
    rows = csv.reader([line[:_LONGEST_LINE]], delimiter=separator, skipinitialspace=True)
    return [cell.strip() for cell in next(rows, [])]


class TextTable(InputTable):
    """A table of the rows of delimited text, without its comments, blank rows, repeated headers and footer.

    Args:
        text: The whole file, in UTF-8.
        skip: The number of lines above the first row.
        separator: One character, or BLANKS.
        headings: One for each field of a row.
        request: The file's name and the user's settings.

    Raises:
        InputError: A row has too many or too few fields, or a quotation mark is not closed.
    """

    def __init__(
        self,
        text: bytes,
        skip: int,
        separator: str,
        headings: list[ColumnHeading],
        request: Request,
        as_text: bool = False,
    ) -> None:
        """Parse the rows. With `as_text`, every cell keeps its spelling, so that 007 and nan can be names."""
        self.headings = headings
        self.request = request
        self._text = text
        self._skip = skip
        self._separator = separator
        self._cells: dict[int, list[str]] = {}

        frame = self._parse(as_text)
        is_filled = frame.notna().to_numpy()
        is_data = self._named_rows(frame, is_filled) if as_text else self._data_rows(frame, is_filled)
        if not is_data.all():
            frame = frame[is_data]
        # The frame's index still counts every line after `skip`, from 0.
        self._frame = frame.iloc[:, : len(headings)]
        self._check_long_rows(has_more=np.asarray(is_filled[is_data, len(headings) :].any(axis=1)))
        self._check_short_rows(lacks_last=~is_filled[is_data, len(headings) - 1])

    def _parse(self, as_text: bool) -> pd.DataFrame:
        """Parse every line after `skip` as a row, with spare columns beyond the header's."""
        stream = io.BytesIO(self._text)
        for _ in range(self._skip):
            stream.readline()
        body = self._text[stream.tell() :]
        if b"#" in body:
            body = _COMMENT_LINE.sub(b"", body)

        # Spare columns show rows that are wider than the header, and take a spreadsheet's empty ones.
        first_rows = body[:_BYTES_TO_JUDGE_WIDTH].decode(errors="replace").split("\n")[:_ROWS_TO_JUDGE_WIDTH]
        widest_row = max(len(split_line(row, self._separator)) for row in first_rows)
        width = max(len(self.headings), widest_row) + 2
        # Every line is filled up to this width, so a small file of blank lines could ask for any amount of memory.
        line_count = body.count(b"\n")
        if line_count * width > max(_CELLS_ALWAYS_ALLOWED, _MOST_CELLS_PER_BYTE * len(body)):
            raise self.request.error(
                f"it has {line_count:,} lines under {width - 2:,} columns, and nearly all their cells are missing; "
                "delete the blank lines or the unused columns"
            )
        mark = " " if self._separator == BLANKS else self._separator
        numbered_header = mark.join(map(str, range(width))).encode()
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", pd.errors.DtypeWarning)
                warnings.simplefilter("ignore", pd.errors.ParserWarning)
                return pd.read_csv(
                    io.BytesIO(b"\n".join([numbered_header, body])),
                    sep=self._separator,
                    header=0,
                    index_col=False,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    keep_default_na=False,
                    na_values=[""] if as_text else _NAN,
                    dtype=object if as_text else None,
                )
        except (pd.errors.ParserError, ValueError):
            raise self._parsing_error(body, width) from None

    def _parsing_error(self, body: bytes, width: int) -> InputError:
        """Find the row that pandas could not parse: one of over `width` fields, or one with an open quotation mark."""
        too_wide = "the row has more fields than the header"
        lines = body.decode(errors="replace").split("\n")
        delimiter = self._separator
        if delimiter == BLANKS:
            lines = [line.replace("\t", " ").strip(" ") for line in lines]
            delimiter = " "

        # An empty line is added. It comes out as a row of its own, unless an open quotation mark swallows it.
        rows = csv.reader([*lines, ""], delimiter=delimiter, skipinitialspace=True)
        line_above = self._skip
        # The csv module gives up on a very long field, which an open quotation mark makes in a large file.
        with contextlib.suppress(csv.Error):
            for fields in rows:
                if rows.line_num > len(lines):
                    if fields:
                        break
                    return self.request.error(too_wide)
                if len(fields) > width:
                    return self.request.error(too_wide, line_above + 1)
                line_above += 1
        return self.request.error("a quotation mark is not closed", line_above + 1)

    def _data_rows(self, frame: pd.DataFrame, is_filled: Mask) -> Mask:
        """Mark the rows that are not blank, a repeat of the header, or the totals and remarks under the table."""
        is_data = np.asarray(is_filled.any(axis=1))

        titled = [column for column, heading in enumerate(self.headings) if heading.text]
        if titled:
            values = frame.iloc[:, titled[0]]
            if not pd.api.types.is_numeric_dtype(values):
                is_data &= ~values.isin([self.headings[titled[0]].text]).to_numpy()

        for row in reversed(np.flatnonzero(is_data)[-_MOST_FOOTER_ROWS:]):
            cells = [str(frame.iat[row, column]).strip() for column in np.flatnonzero(is_filled[row]).tolist()]
            is_remark = len(cells) == 1 and not re.match(r"[\d+-]", cells[0])
            if not is_remark and not _TOTALS.fullmatch(cells[0]):
                break
            is_data[row] = False
        return is_data

    def _named_rows(self, frame: pd.DataFrame, is_filled: Mask) -> Mask:
        """Mark the data rows of a table of names. A row with most of its cells is data, even if named "total"."""
        titles = [heading.text for heading in self.headings]
        cells = frame.iloc[:, : len(titles)].fillna("").to_numpy(str)
        is_header = (np.strings.lower(np.strings.strip(cells)) == titles).all(axis=1)
        is_mostly_filled = is_filled.sum(axis=1) > len(titles) / 2
        return ~is_header & (is_mostly_filled | self._data_rows(frame, is_filled))

    def _check_long_rows(self, has_more: Mask) -> None:
        """Refuse the first row that has a value beyond the header's last column."""
        if not has_more.any():
            return
        cause = f"the row has more fields than the header's {len(self.headings)}"
        if self._separator == ",":
            cause += "; decimal commas need quotes or another separator"
        raise self.error(int(np.flatnonzero(has_more)[0]), cause)

    def _check_short_rows(self, lacks_last: Mask) -> None:
        """Refuse a row with too few fields: one lost in the middle would put its numbers in the wrong columns."""
        if not lacks_last.any() or lacks_last.all():
            return
        least_fields = len(self.headings)
        if self._separator != BLANKS:
            # Some programs leave out the separator before an empty last field.
            least_fields -= 1
        lines = self._text.split(b"\n")
        for row in np.flatnonzero(lacks_last)[:_MOST_SHORT_ROWS_CHECKED].tolist():
            fields = len(split_line(lines[self._line(row) - 1].decode(), self._separator))
            if fields < least_fields:
                raise self.error(row, f"the row has {fields} of {len(self.headings)} fields; is the file cut short?")

    def _line(self, row: int) -> int:
        """Return the number, from 1, of a row's line in the file."""
        return int(self._frame.index[row]) + self._skip + 1

    def error(self, row: int, cause: str) -> InputError:
        """Build an error that names the row's line in the file."""
        return self.request.error(cause, self._line(row))

    def cells(self, column: int) -> list[str]:
        """Return the column as text without outer blanks, whatever it holds."""
        if column not in self._cells:
            values = np.asarray(self._frame.iloc[:, column], dtype=object).tolist()
            try:
                self._cells[column] = list(map(str.strip, values))
            except TypeError:
                self._cells[column] = list(map(_as_text, values))
        return self._cells[column]

    def texts(self, column: int) -> list[str] | None:
        """Return the column as text, or None if its first cells are numbers."""
        values = self._frame.iloc[:, column]
        if pd.api.types.is_numeric_dtype(values) or all(NUMBER.fullmatch(str(cell)) for cell in values.iloc[:5]):
            return None
        return self.cells(column)

    def is_numeric(self, column: int) -> bool:
        """Tell whether the column's first cells are numbers or missing values."""
        values = self._frame.iloc[:, column]
        if pd.api.types.is_numeric_dtype(values):
            return True
        cells = (tidy_number(str(cell)) for cell in values.iloc[:_ROWS_TO_JUDGE_NUMBERS].dropna())
        return all(NUMBER.fullmatch(cell) or cell.lower() in MISSING for cell in cells)

    def numbers(self, column: int) -> Floats:
        """Parse the column's numbers in any usual spelling, with NaN for a missing one. Refuse other text."""
        values = self._frame.iloc[:, column]
        if pd.api.types.is_numeric_dtype(values):
            return values.to_numpy(float, copy=True)
        cells = [tidy_number(cell) for cell in self.cells(column)]
        comma_is_decimal = self._decimal_mark(cells, column) == "comma"
        numbers = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            try:
                numbers[row] = parse_number(cell, comma_is_decimal)
            except ValueError:
                title = self.headings[column].text
                raise self.error(row, f"'{cell[:40]}' in column '{title}' is not a number") from None
        return numbers

    def obeys_decimal(self) -> bool:
        """Tell whether the mark was set to a point, or there are numbers that pandas left for the setting to decide."""
        if self.request.spec.decimal != "comma":
            return True
        is_text = [not pd.api.types.is_numeric_dtype(dtype) for dtype in self._frame.dtypes]
        return any(self.is_numeric(int(column)) for column in np.flatnonzero(is_text))

    def _decimal_mark(self, cells: list[str], column: int) -> str:
        """Decide on "comma" or "point" by a column's cells or, where 405,660 could be either, by the other columns."""
        if self.request.spec.decimal:
            return self.request.spec.decimal
        if not any("," in cell for cell in cells):
            return "point"
        if mark := decimal_mark(cells):
            return mark
        for other in range(len(self.headings)):
            if mark := decimal_mark(map(str, self._frame.iloc[:_ROWS_TO_JUDGE_NUMBERS, other])):
                return mark
        raise self.request.error(
            f"the commas in '{self.headings[column].text}' may mark decimals or thousands; "
            f"say which with {self.request.option('decimal', 'comma', 'point')}"
        )


def _as_text(value: object) -> str:
    """Turn a value that pandas has parsed back into text, which is empty for NaN."""
    if isinstance(value, str):
        return value.strip()
    return "" if isinstance(value, float) and math.isnan(value) else str(value)
