"""Helpers for the readers of formats whose columns and clock are fixed."""

import re
from collections.abc import Sequence

import numpy as np

from thermoscore.core.times import Floats, Mask, gps_to_utc
from thermoscore.formats.reading import Reading, Request, fixed_columns
from thermoscore.formats.tables.delimited import BLANKS, TextTable, head_lines
from thermoscore.formats.tables.densities import find_density, read_density
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.table import InputTable
from thermoscore.formats.units import to_km
from thermoscore.results.provenance import Column


def first_data_row(lines: list[str], start: int = 0) -> int:
    """Return the index of the first line from `start` on that begins with a digit, or len(lines) if none does."""
    for index in range(start, len(lines)):
        if re.match(r"\s*\d", lines[index]):
            return index
    return len(lines)


def fixed_table(
    text: bytes, request: Request, titles: Sequence[str], start: int = 0, least_fields: int | None = None
) -> TextTable:
    """Parse rows of blank-separated fields that no header names.

    Args:
        text: The whole file.
        request: The file's settings, and its name for messages.
        titles: The titles of the first columns. Further columns are titled by their number, as in "field 7".
        start: The index of the line from which to look for the first row.
        least_fields: How many fields a row must have, if not one for each title.
    """
    if least_fields is None:
        least_fields = len(titles)
    lines = head_lines(text)
    first = first_data_row(lines, start)
    width = len(titles)
    if first < len(lines):
        width = len(lines[first].split())
    if width < least_fields:
        raise request.error(f"the row has {width} of {least_fields} fields", first + 1)
    headings = [ColumnHeading(title) for title in titles[:width]]
    headings += [ColumnHeading(f"field {index + 1}") for index in range(len(titles), width)]
    return TextTable(text, first, BLANKS, headings, request)


def column_like(table: InputTable, pattern: str) -> int:
    """Return the index of the first column whose title matches a regular expression, in any case."""
    for index, heading in enumerate(table.headings):
        if re.search(pattern, heading.text, re.IGNORECASE):
            return index
    raise table.request.error(f"its header has no column like '{pattern}'")


def stamps_to_utc(stamps: Floats, request: Request, is_gps: bool | Mask) -> Floats:
    """Convert time stamps in Unix seconds to UTC, to the millisecond.

    `is_gps` says which stamps are GPS time according to the format. The user's `clock` setting overrides it.
    """
    if request.spec.clock:
        clock = request.spec.clock.lower()
        if clock not in ("gps", "utc"):
            raise request.error(f"this format's clock is GPS or UTC, not '{clock}'")
        is_gps = clock == "gps"
    return np.where(is_gps, gps_to_utc(stamps), stamps).round(3)


def clock_name(request: Request, is_gps: bool) -> str:
    """Name the clock that `stamps_to_utc` takes the stamps to be on."""
    if request.spec.clock:
        return request.spec.clock.upper()
    return "GPS" if is_gps else "UTC"


def read_daily_table(table: InputTable, midnight: Floats, author: str) -> Reading:
    """Read one day of Sutton's or Mehta's densities.

    The rows are stamped in seconds of GPS time after `midnight`, which is in Unix seconds. Of the several densities in
    such a file, the observations are those with `author` in their title.
    """
    request = table.request
    time = column_like(table, "^second of the day|^gps time")
    latitude = column_like(table, "geodetic latitude|^latitude")
    longitude = column_like(table, "(satellite|geodetic) longitude|^longitude")
    altitude = column_like(table, "^satellite height|altitude")
    density, density_choice = _read_authors_density(table, author)
    choices = fixed_columns(
        time=(table.title(time), "s"),
        latitude=(table.title(latitude), "deg"),
        longitude=(table.title(longitude), "deg"),
        altitude=(table.title(altitude), request.spec.altitude_unit or "km"),
    )
    return Reading(
        time=stamps_to_utc(midnight + table.numbers(time), request, is_gps=True),
        latitude=table.numbers(latitude),
        longitude=table.numbers(longitude),
        altitude=to_km(table.numbers(altitude), "km", request),
        density=density,
        choices=(*choices, density_choice),
        clock=clock_name(request, is_gps=True),
        settings_used=frozenset({"clock", "altitude_unit", "density_unit", "columns.density"}),
    )


def _read_authors_density(table: InputTable, author: str) -> tuple[Floats, Column]:
    """Read the author's own density in kg/m³, unless a model's is wanted or the user has named a column."""
    request = table.request
    if request.purpose != "modelled" and "density" not in request.spec.columns:
        for index, heading in enumerate(table.headings):
            if heading.is_density and author in heading.words:
                return read_density(table, index, "the file's author's")
    column, reason = find_density(table.headings, request)
    return read_density(table, column, reason)
