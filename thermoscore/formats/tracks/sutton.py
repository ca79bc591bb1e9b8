"""Sutton's accelerometer densities."""

import re

from thermoscore.core.times import calendar_seconds, full_year
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.delimited import BLANKS, TextTable, head_lines, split_line
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tracks.fixed_layouts import column_like, read_daily_table


def read_sutton(text: bytes, request: Request) -> Reading:
    """Read a day of Sutton's densities: blank-separated rows, under a line of titles between semicolons."""
    lines = head_lines(text)
    header = next(index for index, line in enumerate(lines) if "two-digit year" in line.lower())
    headings = [_heading(title) for title in split_line(lines[header], ";") if title]
    table = TextTable(text, header + 1, BLANKS, headings, request)
    year = table.numbers(column_like(table, "two-digit year"))
    day = table.numbers(column_like(table, "^day of the year"))
    midnight = calendar_seconds(full_year(year), month=1, day=day)
    return read_daily_table(table, midnight, author="sutton")


def _heading(title: str) -> ColumnHeading:
    """Make a column's heading, and title the two densities at the satellite's height by their source."""
    title = re.sub(r"^Neutral Density \(", "density sutton (", title)
    title = re.sub(r"^NRLMSIS.*Satellite Height", "density msis", title)
    return ColumnHeading(title)
