"""Mehta's accelerometer densities, versions 1 and 2."""

import re

from thermoscore.core.times import calendar_seconds, full_year
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.delimited import BLANKS, TextTable, head_lines
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tracks.fixed_layouts import first_data_row, fixed_table, read_daily_table

# Version 1 has no header.
_V1_TITLES = (
    "GPS time (s)",
    "altitude (km)",
    "latitude",
    "longitude",
    "local time",
    "speed",
    "wall temperature",
    "gas temperature",
    "yaw",
    "pitch",
    "area 1",
    "drag 1",
    "density sutton",
    "area 2",
    "drag 2",
    "density mehta",
)


def read_mehta(text: bytes, request: Request) -> Reading:
    """Read a day of Mehta's densities. The year and the day of the year come from the file's name."""
    date = re.search(r"_(?P<year>\d\d)_(?P<day>\d{3})(?!\d)", request.file_name)
    if not date:
        raise request.error("a Mehta file's date is only in its name, which must look like CHAMP_Density_04_022_v1.txt")
    lines = head_lines(text)
    first = first_data_row(lines)
    if first == 0:
        table = fixed_table(text, request, _V1_TITLES)
    else:
        separator = BLANKS
        if first < len(lines) and "," in lines[first]:
            separator = ","
        table = TextTable(text, first, separator, _v2_headings(lines[0]), request)
    midnight = calendar_seconds(full_year(int(date["year"])), month=1, day=int(date["day"]))
    return read_daily_table(table, midnight, author="mehta")


def _v2_headings(header: str) -> list[ColumnHeading]:
    """Split version 2's header, and title its two observed densities by their authors."""
    headings = []
    # The header is split by commas or tabs even where the rows are split by blanks.
    for cell in re.split(r"[,\t]|(?<=\))\s", header):
        title = re.sub("(?i)density_new", "density mehta", cell.strip())
        title = re.sub("(?i)density_eric", "density sutton", title)
        if title:
            headings.append(ColumnHeading(title))
    return headings
