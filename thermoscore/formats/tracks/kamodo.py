"""Flythroughs written by Kamodo."""

import numpy as np

from thermoscore.core.track import EARTH_RADIUS_KM, geodetic
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.columns import Heading, find_density
from thermoscore.formats.tables.delimited import TextTable, head_lines
from thermoscore.formats.tables.table import Table
from thermoscore.formats.tracks.layout import titled, with_clock
from thermoscore.formats.units import to_density


def kamodo_reading(table: Table, system: str, grid: str) -> Reading:
    """A flythrough in Kamodo's coordinates `system` and `grid`. Most systems give no positions."""
    request = table.request
    density = find_density(table.headings, request)
    time, first, second, third = (titled(table, f"^{name}$") for name in ("(utc|sat)_time", "c1", "c2", "c3"))
    notes = []
    if (system, grid) == ("GDZ", "sph"):
        latitude, longitude, altitude = second, first, third
    elif (system, grid) == ("GEO", "car"):
        latitude, longitude, altitude = geodetic(*(axis * EARTH_RADIUS_KM for axis in (first, second, third)))
    else:
        latitude = longitude = altitude = np.full(len(time), np.nan)
        notes = [f"Kamodo's {system} {grid} coordinates are not converted."]
    values = to_density(table.numbers(density), table.headings[density].unit, request)
    return Reading(with_clock(time, False, request), latitude, longitude, altitude, values, notes=notes)


def read_kamodo(text: bytes, request: Request) -> Reading:
    """Kamodo's CSV or tab-separated text, with its five header lines."""
    lines = head_lines(text)
    separator = "\t" if "\t" in lines[0] else ","
    header = [[cell.strip() for cell in line[1:].rstrip(separator).split(separator)] for line in lines[2:5]]
    if len(header) < 3 or len(header[0]) < 3 or len(header[1]) != len(header[2]):
        raise request.error("its five header lines are not whole")
    headings = [Heading(name, unit) for name, unit in zip(header[1], header[2], strict=True)]
    return kamodo_reading(TextTable(text, 5, separator, headings, request), header[0][1], header[0][2])
