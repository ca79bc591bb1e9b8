"""From files to one clean series: the right satellite, and the latest version of each product."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.errors import InputError
from thermoscore.core.times import Span
from thermoscore.core.wording import counted
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.units import check_altitude
from thermoscore.observations.cleaning import SUPERSEDED, clean
from thermoscore.observations.merging import merge
from thermoscore.observations.parsed import ParsedTable, read_file
from thermoscore.observations.series import Series

# A rough speed of reading, which decides whether workers are worth starting.
_BYTES_PER_SECOND = 15e6
_MOST_FILES_NAMED = 3
_MOST_SATELLITES_NAMED = 20
# In a name in lower case: _v2, _v02c or _v1_3; or the four digits that end an ESA product's name.
_VERSION = re.compile(r"(?<![a-z\d])v(\d{1,2}(?:[._]\d(?!\d))?[a-z]?)(?![a-z\d])|(?<=t\d{6}_)(\d{4})(?=\.)")


@dataclass
class FileSeries:
    """A piece of a file: one table's rows of one satellite and, for forecasts, of one issue time.

    Attributes:
        series: The rows within the span that was asked for, cleaned.
        satellite: The satellite that the file names for them, if it names any.
        file_name: The file's name, which inside an archive is the member's.
        span: The first and last time of these rows, the dropped ones included. None if there are no rows.
        issued: The forecast's issue time, in Unix seconds.
    """

    series: Series
    satellite: str | None
    file_name: str
    span: Span | None
    issued: float | None = None


def read_series(paths: list[Path], request: Request, satellite: str, executor: Executor) -> Series:
    """Read the satellite's samples within the request's span, cleaned and in order of time."""
    parts = of_satellite(read_all(paths, request, executor), satellite, request)
    return merge(parts, request.spec.where or request.name)


def read_all(paths: list[Path], request: Request, executor: Executor) -> list[FileSeries]:
    """Read every file's pieces. Files without densities are passed over, with a note, if others have some."""
    results = _read_each(paths, request, executor)
    pieces = [result for result in results if isinstance(result, FileSeries)]
    errors = [result for result in results if isinstance(result, NoDensityError)]
    if errors and not pieces:
        raise errors[0]
    notes = passed_over(errors) + _drop_superseded(pieces)
    for piece in pieces:
        piece.series.notes += notes
    return pieces


def _read_each(paths: list[Path], request: Request, executor: Executor) -> list[FileSeries | NoDensityError]:
    """Read the files' pieces in the order of `paths`, sharing the files among workers if that is worth it."""
    if len(paths) == 1:
        return read_pieces(paths[0], request)
    read = partial(read_pieces, request=request)
    seconds = sum(path.stat().st_size for path in paths) / _BYTES_PER_SECOND
    results = []
    for of_one_file in executor.map(read, paths, f"Reading {request.name}", seconds):
        results += of_one_file
    return results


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
    """Split a table by satellite and issue time, and clean each piece's rows within the span."""
    check_altitude(table.reading.altitude, table.request)
    start, end = span
    pieces = []
    for satellite, of_one_satellite in _by_satellite(table.reading).items():
        for issued, reading in _by_issue_time(of_one_satellite).items():
            within = reading.rows((reading.time >= start) & (reading.time < end))
            series = clean(within, table.request)
            series.origins.append(table.origin)
            series.states_clock = table.states_clock
            series.claims_orbit = table.claims_orbit
            own_span = None
            if len(within.time):
                own_span = (float(within.time.min()), float(within.time.max()))
            pieces.append(FileSeries(series, satellite, table.request.file_name, span=own_span, issued=issued))
    return pieces


def _by_satellite(reading: Reading) -> dict[str | None, Reading]:
    """Split the rows by their satellite, under the catalog's name for it if it has one. Unlabelled rows have None."""
    if not isinstance(reading.satellite, np.ndarray):
        if not reading.satellite:
            return {None: reading}
        return {configs.satellite_name(reading.satellite): reading}
    spellings, spelling_of_row = np.unique(reading.satellite, return_inverse=True)
    names = [configs.satellite_name(spelling).lower() for spelling in spellings.tolist()]
    name_of_row = np.array(names)[spelling_of_row]
    parts: dict[str | None, Reading] = {}
    for name in dict.fromkeys(names):
        label = name if name else None
        parts[label] = reading.rows(name_of_row == name)
    return parts


def _by_issue_time(reading: Reading) -> dict[float | None, Reading]:
    """Split forecasts by their issue time, the earliest first. Other rows stay together, under None."""
    if reading.issued is None or not len(reading.issued):
        return {None: reading}
    order = np.argsort(reading.issued, kind="stable")
    issue_times, starts = np.unique(reading.issued[order], return_index=True)
    rows_of_each = np.split(order, starts[1:])
    return {issued: reading.rows(rows) for issued, rows in zip(issue_times.tolist(), rows_of_each, strict=True)}


def passed_over(errors: Sequence[InputError]) -> list[str]:
    """Return a warning for each of the first few files that were not used, and one for the rest."""
    notes = [f"Passed over {error}" for error in errors[:_MOST_FILES_NAMED]]
    unnamed = len(errors) - _MOST_FILES_NAMED
    if unnamed > 0:
        notes.append(f"Passed over {counted(unnamed, 'more file')}; 'thermoscore inspect' names them.")
    return notes


def _drop_superseded(pieces: list[FileSeries]) -> list[str]:
    """Drop the rows at times that a later version of the same file spans. Return notes on the first few files."""
    notes = []
    for versions in _versions_of_each_product(pieces):
        for (version, piece), (other_version, other) in product(versions, versions):
            if other_version <= version:
                continue
            assert other.span is not None
            first, last = other.span
            time = piece.series.track.time
            replaced = (time >= first) & (time <= last)
            if replaced.any():
                notes.append(f"{other.file_name} is used in place of {replaced.sum():,} rows of {piece.file_name}.")
                piece.series.drop(replaced, SUPERSEDED)
    return notes[:_MOST_FILES_NAMED]


def _versions_of_each_product(pieces: list[FileSeries]) -> list[list[tuple[list[str], FileSeries]]]:
    """Group the pieces of one satellite whose files' names differ only in a version, and give each its version.

    A version is a list that compares as it should: v02c is ["0002", "000c"]. Forecasts and empty pieces are left out.
    """
    groups: dict[tuple[str | None, str], list[tuple[list[str], FileSeries]]] = {}
    for piece in pieces:
        name = piece.file_name.lower()
        match = _VERSION.search(name)
        if not match or piece.span is None or piece.issued is not None:
            continue
        version = [part.zfill(4) for part in re.findall(r"\d+|[a-z]", match[0].removeprefix("v"))]
        stem = _VERSION.sub("", name).partition(".")[0]
        groups.setdefault((piece.satellite, stem), []).append((version, piece))
    return list(groups.values())


def of_satellite(pieces: list[FileSeries], satellite: str, request: Request) -> list[Series]:
    """Choose the pieces that are this satellite's, or that name none. Raise InputError if all are of others.

    If the files name only one satellite, it is taken for the one asked for, unless the catalog knows both or the user
    has selected one.
    """
    select = request.spec.select
    labels = {piece.satellite for piece in pieces if piece.satellite}
    name_of_label = {label: configs.labelled_satellite(label, satellite).lower() for label in labels}
    found = set(name_of_label.values())
    known = set(configs.satellites())
    are_all_known = satellite in known and found <= known
    if len(found) == 1 and not select and not are_all_known:
        return [piece.series for piece in pieces]

    asked_for = select if select else satellite
    wanted = configs.labelled_satellite(asked_for, satellite).lower()
    chosen = [piece.series for piece in pieces if not piece.satellite or name_of_label[piece.satellite] == wanted]
    if pieces and not chosen:
        present = ", ".join(sorted(found)[:_MOST_SATELLITES_NAMED])
        raise InputError(
            f"{request.spec.where or request.name}: holds data of {present}, not of {asked_for}; to score one of those "
            f"under this name, choose it with {request.option('select', min(found))}"
        )
    return chosen
