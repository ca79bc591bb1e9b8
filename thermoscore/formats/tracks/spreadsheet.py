"""Excel workbooks. Each sheet is read as the CSV file that it would be saved as."""

import csv
import io
import warnings
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from thermoscore.core.errors import InputError
from thermoscore.core.files.unpacking import Member

MAX_CELLS = 30_000_000
_CELLS_ALWAYS_ALLOWED = 2_000_000
_MOST_CELLS_PER_VALUE = 20
# An empty row takes as long to pass as some cells do.
_LEAST_CELLS_OF_ROW = 8


def sheets(workbook: Member) -> Iterator[Member]:
    """Yield each visible sheet that is not empty, as CSV text whose lines are the sheet's rows."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            # They are about styles and extensions, which hold no data.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(workbook.content), read_only=True, data_only=True)
            rows_by_sheet = _filled_rows(book, workbook.label)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook makes openpyxl fail in many ways.
        raise InputError(f"{workbook.label}: the workbook is damaged or cut short ({error})") from None
    texts = {title: _as_csv(rows, f"{workbook.label} (sheet {title})") for title, rows in rows_by_sheet.items()}
    filled = {title: text for title, text in texts.items() if text.strip(",\n")}
    if not filled:
        # One empty sheet, so that the workbook is reported like any other empty file.
        filled = {"1": ""}
    for title, text in filled.items():
        yield Member(workbook.name, f"{workbook.label} (sheet {title})", text.encode())


def _filled_rows(book: Any, label: str) -> dict[str, dict[int, list[str]]]:
    """Read each visible sheet's rows that are not blank, by their index, and without the blank cells at their ends."""
    sheets_read: dict[str, dict[int, list[str]]] = {}
    cells = 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        # Some programs store a wrong size, which would cut the table short.
        sheet.reset_dimensions()
        rows = sheets_read[sheet.title] = {}
        for index, values in enumerate(sheet.iter_rows(values_only=True)):
            cells += max(len(values), _LEAST_CELLS_OF_ROW)
            if cells > MAX_CELLS:
                raise InputError(
                    f"{label} (sheet {sheet.title}), row {index + 1}: the rows so far span over {MAX_CELLS:,} cells, "
                    "which is the limit; clear the formats beside and below the table, or save it as CSV"
                )
            # A cell that is only formatted has no value.
            if values.count(None) < len(values):
                width = max(column for column, value in enumerate(values, 1) if value is not None)
                rows[index] = [_cell_text(value) for value in values[:width]]
    return sheets_read


def _as_csv(rows: dict[int, list[str]], label: str) -> str:
    """Write a sheet's rows as CSV, each as wide as the widest and on the line of its own number."""
    if not rows:
        return ""
    height = max(rows) + 1
    width = max(map(len, rows.values()))
    filled = sum(bool(cell) for row in rows.values() for cell in row)
    limit = min(MAX_CELLS, max(_CELLS_ALWAYS_ALLOWED, _MOST_CELLS_PER_VALUE * filled))
    if height * width > limit:
        raise InputError(
            f"{label}: its values reach to row {height:,} and column {width:,}, which is over the limit of "
            f"{limit:,} cells for so few values; delete the stray ones"
        )
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for index in range(height):
        row = rows.get(index, [])
        writer.writerow(row + [""] * (width - len(row)))
    return text.getvalue()


def _cell_text(value: Any) -> str:
    """Write a cell's value on one line, with dates and times of day in ISO 8601."""
    if value is None:
        return ""
    if isinstance(value, datetime):
        if value.time() == time.min:
            return value.date().isoformat()
        return value.isoformat(timespec="milliseconds")
    if isinstance(value, timedelta):
        return (datetime.min + value).time().isoformat()
    # A failed formula, such as #DIV/0!, has no value.
    if isinstance(value, str) and value.startswith("#") and value.endswith(("!", "?")):
        return ""
    return " ".join(str(value).split())
