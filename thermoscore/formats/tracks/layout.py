"""What the fixed text layouts share."""

import re

import numpy as np

from thermoscore.core.times import Floats, gps_to_utc
from thermoscore.formats.reading import Reading, Request, laid_out
from thermoscore.formats.tables.delimited import BLANKS, TextTable, head_lines
from thermoscore.formats.tables.densities import find_density, read_density
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.table import InputTable
from thermoscore.formats.units import to_km
from thermoscore.results.provenance import Column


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
    return TextTable(text, first, BLANKS, [ColumnHeading(name) for name in names], request)


def with_clock(time: Floats, gps: bool | np.ndarray, request: Request) -> Floats:
    """UTC from stamps that are GPS time where `gps` says so, unless the user set the clock."""
    stated = (request.spec.clock or "").lower()
    if stated not in ("", "gps", "utc"):
        raise request.error(f"this format's clock is GPS or UTC, not '{stated}'")
    return np.where(stated == "gps" if stated else gps, gps_to_utc(time), time).round(3)


def clock_name(gps: bool, request: Request) -> str:
    """The clock that `with_clock` takes the stamps to be on."""
    return (request.spec.clock or ("gps" if gps else "utc")).upper()


def chosen_density(table: InputTable, request: Request, observed: str) -> tuple[Floats, Column]:
    """For files with several authors' densities: `observed` is the file's own."""
    own = [index for index, heading in enumerate(table.headings) if heading.is_density and observed in heading.words]
    if own and request.purpose != "modelled" and "density" not in request.spec.columns:
        return read_density(table, own[0], "the file's author's")
    return read_density(table, *find_density(table.headings, request))


def titled(table: InputTable, pattern: str) -> int:
    """The first column whose title matches."""
    for index, heading in enumerate(table.headings):
        if re.search(pattern, heading.text, re.IGNORECASE):
            return index
    raise table.request.error(f"its header has no column like '{pattern}'")


def daily_file(table: InputTable, midnight: Floats, author: str) -> Reading:
    """A file of one day in GPS seconds after `midnight`. Its observations are the density of `author`."""
    request = table.request
    time, latitude = titled(table, "^second of the day|^gps time"), titled(table, "geodetic latitude|^latitude")
    longitude = titled(table, "(satellite|geodetic) longitude|^longitude")
    altitude = titled(table, "^satellite height|altitude")
    density, choice = chosen_density(table, request, author)
    choices = laid_out(
        time=(table.title(time), "s"),
        latitude=(table.title(latitude), "deg"),
        longitude=(table.title(longitude), "deg"),
        altitude=(table.title(altitude), request.spec.altitude_unit or "km"),
    )
    return Reading(
        with_clock(midnight + table.numbers(time), True, request),
        table.numbers(latitude),
        table.numbers(longitude),
        to_km(table.numbers(altitude), "km", request),
        density,
        choices=(*choices, choice),
        clock=clock_name(True, request),
    )
