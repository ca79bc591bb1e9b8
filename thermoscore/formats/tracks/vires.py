"""CSV replies of ESA's VirES server."""

import json
from dataclasses import replace

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.delimited import TextTable, head_lines
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.fixed_layouts import first_data_row

# The columns of a reply without a header, which may end before the last. Those titled "a" and "b" are not used.
_DEFAULT_TITLES = (
    "Timestamp",
    "Latitude_GD",
    "Longitude_GD",
    "Height_GD (m)",
    "local_solar_time",
    "density",
    "a",
    "validity_flag",
    "b",
)


def read_vires(text: bytes, request: Request) -> Reading:
    """Read a reply, with or without its HAPI header."""
    lines = head_lines(text)
    first = first_data_row(lines)
    if first > 0:
        headings, dataset = _read_hapi_header(lines[:first], request)
    else:
        width = lines[0].count(",") + 1
        headings = [ColumnHeading(title) for title in _DEFAULT_TITLES[:width]]
        dataset = None
    table = TextTable(text, first, ",", headings, request)
    table.zero_is_good = True
    return replace(to_reading(table), satellite=dataset)


def _read_hapi_header(lines: list[str], request: Request) -> tuple[list[ColumnHeading], str | None]:
    """Return the columns and the dataset's name, from JSON in which each line begins with #."""
    try:
        info = json.loads("".join(line[1:] for line in lines))
        headings = [ColumnHeading(column["name"], column.get("units")) for column in info["parameters"]]
        return headings, info.get("x_dataset")
    except (ValueError, KeyError, TypeError):
        raise request.error("its HAPI header is damaged") from None
