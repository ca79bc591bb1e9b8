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
    """Each visible sheet that is not empty, as text whose lines are the sheet's rows."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            # They are about styles and extensions, which hold no data.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(workbook.content), read_only=True, data_only=True)
            texts = {sheet.title: _text(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except Exception as error:  # A damaged workbook makes openpyxl fail in many ways.
        raise InputError(f"{workbook.label}: the workbook is damaged or cut short ({error})") from None
    filled = {title: text for title, text in texts.items() if text.strip(",\n")}
    for title, text in (filled or {"1": ""}).items():
        yield Member(workbook.name, f"{workbook.label} (sheet {title})", text.encode())


def _text(sheet: Any) -> str:
    # Some programs store a wrong size, which would cut the table short.
    sheet.reset_dimensions()
    rows = [[_cell(value) for value in row] for row in sheet.iter_rows(values_only=True)]
    width, text = max(map(len, rows), default=0), io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(timespec="milliseconds")
    if isinstance(value, timedelta):
        return (datetime.min + value).time().isoformat()
    # A failed formula, such as #DIV/0!, has no value.
    if value is None or (isinstance(value, str) and value.startswith("#") and value.endswith(("!", "?"))):
        return ""
    return " ".join(str(value).split())
