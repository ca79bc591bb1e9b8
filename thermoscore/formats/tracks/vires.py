"""CSV replies of ESA's VirES server."""

import json
from dataclasses import replace

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.delimited import TextTable, head_lines
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.layout import first_data_row


def read_vires(text: bytes, request: Request) -> Reading:
    """A reply with or without its HAPI header."""
    lines = head_lines(text)
    first = first_data_row(lines)
    dataset = None
    if first:
        try:
            info = json.loads("".join(line[1:] for line in lines[:first]))
            headings = [ColumnHeading(column["name"], column.get("units")) for column in info["parameters"]]
            dataset = info.get("x_dataset")
        except (ValueError, KeyError, TypeError):
            raise request.error("its HAPI header is damaged") from None
    else:
        titles = "Timestamp, Latitude_GD, Longitude_GD, Height_GD (m), local_solar_time, density, a, validity_flag, b"
        headings = [ColumnHeading(title) for title in titles.split(", ")[: lines[0].count(",") + 1]]
    table = TextTable(text, first, ",", headings, request)
    table.zero_is_good = True
    reading = to_reading(table)
    return replace(reading, satellite=dataset)
