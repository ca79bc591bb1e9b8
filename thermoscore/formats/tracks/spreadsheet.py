"""Excel workbooks. Each sheet is read as the CSV file that it would be saved as."""

import csv
import io
import warnings
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from thermoscore.core.errors import InputError
from thermoscore.core.files.unpacking import Member


def sheets(workbook: Member) -> Iterator[Member]:
    """Yield each visible sheet that is not empty, as CSV text whose lines are the sheet's rows."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            # They are about styles and extensions, which hold no data.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(workbook.content), read_only=True, data_only=True)
            texts = {sheet.title: _as_csv(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except Exception as error:  # A damaged workbook makes openpyxl fail in many ways.
        raise InputError(f"{workbook.label}: the workbook is damaged or cut short ({error})") from None
    filled = {title: text for title, text in texts.items() if text.strip(",\n")}
    if not filled:
        # One empty sheet, so that the workbook is reported like any other empty file.
        filled = {"1": ""}
    for title, text in filled.items():
        yield Member(workbook.name, f"{workbook.label} (sheet {title})", text.encode())


def _as_csv(sheet: Any) -> str:
    """Write a sheet as CSV, with every row as wide as the widest."""
    # Some programs store a wrong size, which would cut the table short.
    sheet.reset_dimensions()
    rows = []
    for values in sheet.iter_rows(values_only=True):
        rows.append([_cell_text(value) for value in values])
    width = max((len(row) for row in rows), default=0)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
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
