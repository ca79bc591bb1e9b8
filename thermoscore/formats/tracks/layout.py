"""What the fixed text layouts share."""

import re

import numpy as np

from thermoscore.core.times import Floats, gps_to_utc
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.columns import Heading, find_density
from thermoscore.formats.tables.delimited import BLANKS, TextTable, head_lines
from thermoscore.formats.tables.table import Table
from thermoscore.formats.units import to_density, to_km


def first_data_row(lines: list[str], start: int = 0) -> int:
    """The index of the first line from `start` on that begins with a digit."""
    return next((n for n in range(start, len(lines)) if re.match(r"\s*\d", lines[n])), len(lines))


def fixed_table(text: bytes, request: Request, titles: str, start: int = 0, least: int | None = None) -> TextTable:
    """Blank-separated rows whose first columns have these titles; `least` of them must be there."""
    lines = head_lines(text)
    first = first_data_row(lines, start)
    names = titles.split(", ")
    width = len(lines[first].split()) if first < len(lines) else len(names)
    if width < (least or len(names)):
        raise request.error(f"the row has {width} of {least or len(names)} fields", first + 1)
    names = names[:width] + [f"field {index + 1}" for index in range(len(names), width)]
    return TextTable(text, first, BLANKS, [Heading(name) for name in names], request)


def with_clock(time: Floats, gps: bool | np.ndarray, request: Request) -> Floats:
    """UTC from stamps that are GPS time where `gps` says so, unless the user set the clock."""
    stated = (request.spec.clock or "").lower()
    if stated not in ("", "gps", "utc"):
        raise request.error(f"this format's clock is GPS or UTC, not '{stated}'")
    return np.where(stated == "gps" if stated else gps, gps_to_utc(time), time).round(3)


def chosen_density(table: Table, request: Request, observed: str) -> Floats:
    """For files with several authors' densities: `observed` is the file's own."""
    own = [index for index, heading in enumerate(table.headings) if heading.is_density and observed in heading.words]
    unasked = request.purpose != "modelled" and "density" not in request.spec.columns
    column = own[0] if unasked and own else find_density(table.headings, request)
    return to_density(table.numbers(column), table.headings[column].unit, request)


def titled(table: Table, pattern: str) -> Floats:
    """The numbers of the first column whose title matches."""
    for index, heading in enumerate(table.headings):
        if re.search(pattern, heading.text, re.IGNORECASE):
            return table.numbers(index)
    raise table.request.error(f"its header has no column like '{pattern}'")


def daily_file(table: Table, midnight: Floats, author: str) -> Reading:
    """A file of one day in GPS seconds after `midnight`. Its observations are the density of `author`."""
    request = table.request
    return Reading(
        with_clock(midnight + titled(table, "^second of the day|^gps time"), True, request),
        titled(table, "geodetic latitude|^latitude"),
        titled(table, "(satellite|geodetic) longitude|^longitude"),
        to_km(titled(table, "^satellite height|altitude"), "km", request),
        chosen_density(table, request, author),
    )
