"""Mehta's accelerometer densities, versions 1 and 2."""

import re

from thermoscore.core.times import calendar_seconds, full_year
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.delimited import BLANKS, TextTable, head_lines
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tracks.layout import daily_file, first_data_row, fixed_table

_MEHTA_V1_TITLES = (
    "GPS time (s), altitude (km), latitude, longitude, local time, speed, wall temperature, gas temperature, "
    "yaw, pitch, area 1, drag 1, density sutton, area 2, drag 2, density mehta"
)


def read_mehta(text: bytes, request: Request) -> Reading:
    """A day of Mehta's densities, whose date is in the file's name."""
    date = re.search(r"_(\d\d)_(\d{3})(?!\d)", request.file_name)
    if not date:
        raise request.error("a Mehta file's date is only in its name, which must look like CHAMP_Density_04_022_v1.txt")
    lines = head_lines(text)
    first = first_data_row(lines)
    if first:
        # The header is split by commas or tabs even where the rows are split by blanks.
        titles = [title.strip() for title in re.split(r"[,\t]|(?<=\))\s", lines[0]) if title.strip()]
        titles = [
            re.sub("(?i)density_eric", "density sutton", re.sub("(?i)density_new", "density mehta", t)) for t in titles
        ]
        separator = "," if first < len(lines) and "," in lines[first] else BLANKS
        table = TextTable(text, first, separator, [ColumnHeading(title) for title in titles], request)
    else:
        table = fixed_table(text, request, _MEHTA_V1_TITLES)
    return daily_file(table, calendar_seconds(full_year(int(date[1])), 1, int(date[2])), "mehta")
