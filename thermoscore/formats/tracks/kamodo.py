"""Flythroughs written by Kamodo."""

import numpy as np

from thermoscore.core.track import EARTH_RADIUS_KM, geodetic
from thermoscore.formats.reading import Reading, Request, fixed_columns
from thermoscore.formats.tables.delimited import TextTable, head_lines
from thermoscore.formats.tables.densities import find_density, read_density
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.table import InputTable
from thermoscore.formats.tracks.fixed_layouts import clock_name, column_like, stamps_to_utc

# They give the model's files, the model, the coordinates, the columns' names and the columns' units.
_HEADER_LINES = 5


def read_kamodo(text: bytes, request: Request) -> Reading:
    """Read Kamodo's CSV or tab-separated text."""
    lines = head_lines(text)
    damaged = request.error("its five header lines are not whole")
    if len(lines) < _HEADER_LINES:
        raise damaged
    separator = "\t" if "\t" in lines[0] else ","
    coordinates = _header_cells(lines[2], separator)
    names = _header_cells(lines[3], separator)
    units = _header_cells(lines[4], separator)
    if len(coordinates) < 3 or len(names) != len(units):
        raise damaged
    headings = [ColumnHeading(name, unit) for name, unit in zip(names, units, strict=True)]
    table = TextTable(text, _HEADER_LINES, separator, headings, request)
    return read_flythrough(table, system=coordinates[1], grid=coordinates[2])


def _header_cells(line: str, separator: str) -> list[str]:
    """Split a header line, without its leading # and any empty cells at its end."""
    return [cell.strip() for cell in line[1:].rstrip(separator).split(separator)]


def read_flythrough(table: InputTable, system: str, grid: str) -> Reading:
    """Read a flythrough's table, which came from text or netCDF.

    The columns c1, c2 and c3 are in Kamodo's coordinate `system`, on a spherical or Cartesian `grid`. Only "GDZ sph"
    (degrees and km) and "GEO car" (Earth radii) give positions.
    """
    request = table.request
    density_column, reason = find_density(table.headings, request)
    density, density_choice = read_density(table, density_column, reason)
    time_column = column_like(table, "^(utc|sat)_time$")
    position_columns = [column_like(table, f"^{name}$") for name in ("c1", "c2", "c3")]
    time = table.numbers(time_column)
    c1, c2, c3 = (table.numbers(column) for column in position_columns)
    choices = fixed_columns(time=(table.title(time_column), "Unix s"), position=("c1, c2, c3", f"{system} {grid}"))
    notes = []
    if (system, grid) == ("GDZ", "sph"):
        longitude, latitude, altitude = c1, c2, c3
    elif (system, grid) == ("GEO", "car"):
        latitude, longitude, altitude = geodetic(c1 * EARTH_RADIUS_KM, c2 * EARTH_RADIUS_KM, c3 * EARTH_RADIUS_KM)
    else:
        latitude = longitude = altitude = np.full(len(time), np.nan)
        notes.append(f"Kamodo's {system} {grid} coordinates are not converted.")
    return Reading(
        time=stamps_to_utc(time, request, is_gps=False),
        latitude=latitude,
        longitude=longitude,
        altitude=altitude,
        density=density,
        notes=notes,
        choices=(*choices, density_choice),
        clock=clock_name(request, is_gps=False),
        settings_used=frozenset({"clock", "density_unit", "columns.density"}),
    )
