"""Printouts along a track from CCMC's Runs-on-Request."""

import re

import numpy as np

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.delimited import BLANKS, TextTable, head_lines
from thermoscore.formats.tables.densities import find_density
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.fixed_layouts import first_data_row
from thermoscore.formats.units import density_factor

_TIME_TITLES = ("year", "month", "day", "hour", "minute", "second")
# The header and the rows may round the fill value differently.
_FILL_TOLERANCE = 1e-4


def read_ccmc_printout(text: bytes, request: Request) -> Reading:
    """Read rows of six parts of the time, then the columns whose names and units end the header."""
    lines = head_lines(text)
    first = first_data_row(lines)
    header = [line.lstrip("# ") for line in lines[:first] if line.strip("# ")]
    if len(header) < 3 or len(header[-2].split()) <= len(_TIME_TITLES):
        raise request.error("its header does not end with the columns' names and units")
    names = header[-2].split()
    units = _unit_of_each_column(names, re.findall(r"\[[^\]]*\]|\S+", header[-1]))
    notes = []
    if units is None:
        units = [""] * len(names)
        notes.append("Its header has fewer units than columns, so they were not used.")

    titles = [*_TIME_TITLES, *names[len(_TIME_TITLES) :]]
    headings = [ColumnHeading(title, unit) for title, unit in zip(titles, units, strict=True)]
    table = TextTable(text, first, BLANKS, headings, request)
    reading = to_reading(table)
    if fill := re.search(r"Missing data:\s*([-+.\deE]+)", "\n".join(header)):
        column, _ = find_density(table.headings, request)
        is_missing = np.isclose(table.numbers(column), float(fill[1]), rtol=_FILL_TOLERANCE, atol=0)
        reading.density[is_missing] = np.nan
    reading.notes.extend(notes)
    return reading


def _unit_of_each_column(names: list[str], units: list[str]) -> list[str] | None:
    """Match the header's units to its columns. Return None if not even the density's unit can be told."""
    if len(units) == len(names):
        return units
    if len(units) == len(names) - len(_TIME_TITLES):
        return [""] * len(_TIME_TITLES) + units
    # Where some units are left out, the only unit of density still belongs to the only density.
    density_columns = [index for index, name in enumerate(names) if ColumnHeading(name).is_density]
    density_units = [unit for unit in units if density_factor(unit.strip("[]"))]
    if len(density_columns) != 1 or len(density_units) != 1:
        return None
    matched = [""] * len(names)
    matched[density_columns[0]] = density_units[0]
    return matched
