"""Flythroughs written by Kamodo."""

import numpy as np

from thermoscore.core.track import EARTH_RADIUS_KM, geodetic
from thermoscore.formats.reading import Reading, Request, laid_out
from thermoscore.formats.tables.delimited import TextTable, head_lines
from thermoscore.formats.tables.densities import find_density, read_density
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.table import InputTable
from thermoscore.formats.tracks.layout import clock_name, titled, with_clock


def kamodo_reading(table: InputTable, system: str, grid: str) -> Reading:
    """A flythrough in Kamodo's coordinates `system` and `grid`. Most systems give no positions."""
    request = table.request
    density, choice = read_density(table, *find_density(table.headings, request))
    columns = [titled(table, f"^{name}$") for name in ("(utc|sat)_time", "c1", "c2", "c3")]
    time, first, second, third = map(table.numbers, columns)
    choices = laid_out(time=(table.title(columns[0]), "Unix s"), position=("c1, c2, c3", f"{system} {grid}"))
    notes = []
    if (system, grid) == ("GDZ", "sph"):
        latitude, longitude, altitude = second, first, third
    elif (system, grid) == ("GEO", "car"):
        latitude, longitude, altitude = geodetic(*(axis * EARTH_RADIUS_KM for axis in (first, second, third)))
    else:
        latitude = longitude = altitude = np.full(len(time), np.nan)
        notes = [f"Kamodo's {system} {grid} coordinates are not converted."]
    time, clock = with_clock(time, False, request), clock_name(False, request)
    return Reading(time, latitude, longitude, altitude, density, notes=notes, choices=(*choices, choice), clock=clock)


def read_kamodo(text: bytes, request: Request) -> Reading:
    """Kamodo's CSV or tab-separated text, with its five header lines."""
    lines = head_lines(text)
    separator = "\t" if "\t" in lines[0] else ","
    header = [[cell.strip() for cell in line[1:].rstrip(separator).split(separator)] for line in lines[2:5]]
    if len(header) < 3 or len(header[0]) < 3 or len(header[1]) != len(header[2]):
        raise request.error("its five header lines are not whole")
    headings = [ColumnHeading(name, unit) for name, unit in zip(header[1], header[2], strict=True)]
    return kamodo_reading(TextTable(text, 5, separator, headings, request), header[0][1], header[0][2])
