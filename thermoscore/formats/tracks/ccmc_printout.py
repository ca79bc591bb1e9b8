"""Printouts along a track from CCMC's Runs-on-Request."""

import re

import numpy as np

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.delimited import BLANKS, TextTable, head_lines
from thermoscore.formats.tables.densities import find_density
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.layout import first_data_row
from thermoscore.formats.units import density_factor


def read_ccmc_printout(text: bytes, request: Request) -> Reading:
    """Rows of six parts of the time, then the columns that the header's last two lines name."""
    lines = head_lines(text)
    first = first_data_row(lines)
    header = [line.lstrip("# ") for line in lines[:first] if line.strip("# ")]
    if len(header) < 3 or len(header[-2].split()) < 7:
        raise request.error("its header does not end with the columns' names and units")
    names, units = header[-2].split(), re.findall(r"\[[^\]]*\]|\S+", header[-1])
    notes: list[str] = []
    if len(units) == len(names) - 6:
        units = [""] * 6 + units
    elif len(units) != len(names):
        units, notes = _units_that_can_be_placed(names, units)
    titles = ["year", "month", "day", "hour", "minute", "second", *names[6:]]
    table = TextTable(text, first, BLANKS, [ColumnHeading(*pair) for pair in zip(titles, units, strict=True)], request)
    reading = to_reading(table)
    if fill := re.search(r"Missing data:\s*([-+.\deE]+)", "\n".join(header)):
        column = table.numbers(find_density(table.headings, request)[0])
        reading.density[np.isclose(column, float(fill[1]), rtol=1e-4, atol=0)] = np.nan
    reading.notes.extend(notes)
    return reading


def _units_that_can_be_placed(names: list[str], units: list[str]) -> tuple[list[str], list[str]]:
    """Where some units are left out, the only unit of density still belongs to the only density."""
    densities = [index for index, name in enumerate(names) if ColumnHeading(name).is_density]
    density_units = [unit for unit in units if density_factor(unit.strip("[]"))]
    placed = [""] * len(names)
    if len(densities) != 1 or len(density_units) != 1:
        return placed, ["Its header has fewer units than columns, so they were not used."]
    placed[densities[0]] = density_units[0]
    return placed, []
