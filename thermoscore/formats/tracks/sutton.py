"""Sutton's accelerometer densities."""

import re

from thermoscore.core.times import calendar_seconds, full_year
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.delimited import BLANKS, TextTable, head_lines, split_line
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tracks.layout import daily_file, titled


def read_sutton(text: bytes, request: Request) -> Reading:
    """A day of Sutton's densities, under a header of titles between semicolons."""
    lines = head_lines(text)
    header = next(n for n, line in enumerate(lines) if "two-digit year" in line.lower())
    titles = [
        re.sub(r"^Neutral Density \(", "density sutton (", title) for title in split_line(lines[header], ";") if title
    ]
    titles = [re.sub(r"^NRLMSIS.*Satellite Height", "density msis", title) for title in titles]
    table = TextTable(text, header + 1, BLANKS, [ColumnHeading(title) for title in titles], request)
    year, day = (table.numbers(titled(table, pattern)) for pattern in ("two-digit year", "^day of the year"))
    midnight = calendar_seconds(full_year(year), 1, day)
    return daily_file(table, midnight, "sutton")
