"""Cutting a file into pieces that are each of one satellite and one issue time."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.times import Floats, Ints, Span
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.units import check_altitude
from thermoscore.observations.cleaning import clean
from thermoscore.observations.parsed import ParsedTable, read_file
from thermoscore.observations.series import Series


@dataclass
class FileSeries:
    """A piece of a file: one table's rows of one satellite and, for forecasts, of one issue time.

    Attributes:
        series: The rows within the span that was asked for, cleaned. It has none if the piece is element sets.
        satellite: The satellite that the file names for them, if it names any.
        file_name: The file's name, which inside an archive is the member's.
        span: The first and last time of these rows, the dropped ones included. None if there are no rows.
        issued: The forecast's issue time, in Unix seconds.
        created: When the ephemeris was made, in Unix seconds.
        element_sets: Their epochs, and their `Reading.elements`. They are flown only once their satellite is chosen.
    """

    series: Series
    satellite: str | None
    file_name: str
    span: Span | None = None
    issued: float | None = None
    created: float | None = None
    element_sets: tuple[Floats, Floats] | None = None


def read_pieces(path: Path, request: Request) -> list[FileSeries | NoDensityError]:
    """Read one file's pieces within the request's span.

    For a table that holds no track, the error is returned and not raised: only the caller knows whether it matters.
    """
    results: list[FileSeries | NoDensityError] = []
    for table in read_file(path, request):
        if isinstance(table, NoDensityError):
            results.append(table)
        else:
            results += _split_table(table, request.span)
    return results


def _split_table(table: ParsedTable, span: Span) -> list[FileSeries]:
    """Split a table by satellite and issue time."""
    check_altitude(table.reading.altitude, table.request)
    pieces = []
    for satellite, of_one_satellite in _by_satellite(table.reading).items():
        for issued, reading in _by_issue_time(of_one_satellite).items():
            piece = FileSeries(Series.empty(), satellite, table.request.file_name, issued=issued)
            if reading.elements is None:
                _add_rows(piece, reading, span, table.request)
            else:
                piece.element_sets = (reading.time, reading.elements)
            piece.series.origins.append(table.origin)
            piece.series.states_clock = table.states_clock
            piece.series.claims_orbit = table.claims_orbit
            piece.series.settings_used = reading.settings_used
            pieces.append(piece)
    return pieces


def _add_rows(piece: FileSeries, reading: Reading, span: Span, request: Request) -> None:
    """Give a piece the reading's rows within the span, cleaned."""
    start, end = span
    within = reading.rows((reading.time >= start) & (reading.time < end))
    piece.series = clean(within, request)
    piece.created = reading.created
    if len(within.time):
        piece.span = (float(within.time.min()), float(within.time.max()))


def _by_satellite(reading: Reading) -> dict[str | None, Reading]:
    """Split the rows by their satellite, under the catalog's name for it if it has one. Unlabelled rows have None."""
    if not isinstance(reading.satellite, np.ndarray):
        if not reading.satellite:
            return {None: reading}
        return {configs.satellite_name(reading.satellite): reading}
    spellings, spelling_of_row = np.unique(reading.satellite, return_inverse=True)
    names = [configs.satellite_name(spelling).lower() for spelling in spellings.tolist()]
    name_of_row = np.array(names, dtype=str)[spelling_of_row]
    return {name or None: reading.rows(rows) for name, rows in _rows_of_each(name_of_row).items()}


def _by_issue_time(reading: Reading) -> dict[float | None, Reading]:
    """Split forecasts by their issue time, the earliest first. Other rows stay together, under None."""
    if reading.issued is None or not len(reading.issued):
        return {None: reading}
    return {issued: reading.rows(rows) for issued, rows in _rows_of_each(reading.issued).items()}


def _rows_of_each(values: np.ndarray) -> dict[Any, Ints]:
    """Return the rows that have each value, with the values in rising order."""
    order = np.argsort(values, kind="stable")
    distinct, starts = np.unique(values[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, starts[1:]), strict=False))
