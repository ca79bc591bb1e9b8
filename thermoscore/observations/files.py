"""From files to one clean series: the right satellite, the latest version, and positions that are an orbit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.errors import InputError
from thermoscore.core.times import Span
from thermoscore.core.track import Track
from thermoscore.core.wording import counted
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.units import check_altitude
from thermoscore.observations.cleaning import SUPERSEDED, clean, file_notes
from thermoscore.observations.merging import merge
from thermoscore.observations.outlines import Outline, Outlines
from thermoscore.observations.parsed import Parsed, read_file
from thermoscore.observations.series import Series

_BYTES_PER_SECOND = 15e6
_MOST_NAMED = 3
# _v2, _v02c or _v1_3; or the four digits that end an ESA product's name.
_VERSION = re.compile(r"(?<![a-z\d])v(\d{1,2}(?:[._]\d(?!\d))?[a-z]?)(?![a-z\d])|(?<=t\d{6}_)(\d{4})(?=\.)")


@dataclass
class FileSeries:
    """One file's rows of one satellite, if it labels any. `span` reaches over its dropped rows too."""

    series: Series
    satellite: str | None
    file_name: str
    span: Span | None
    # A file of forecasts has a piece for each issue time.
    issued: float | None = None


def read_pieces(path: Path, request: Request) -> list[FileSeries | NoDensityError]:
    """The file's rows within the request's span. Only the caller knows whether a table without any is an error."""
    return _pieces(read_file(path, request), request.span)


def _read_if_it_reaches(path: Path, request: Request, outlines: Outlines) -> list[FileSeries | NoDensityError]:
    """As `read_pieces`, without opening a file that is known to lie outside the span."""
    key = outlines.key(path)
    outline = outlines.find(path, key)
    if outline and not outline.reaches(request.span):
        return [NoDensityError(table) if isinstance(table, str) else _empty_piece(*table) for table in outline.tables]
    tables = read_file(path, request)
    pieces, readings = _pieces(tables, request.span), [table[0] for table in tables if isinstance(table, tuple)]
    if not outline and not any(reading.is_computed for reading in readings):
        first = min((reading.time.min(initial=np.inf) for reading in readings), default=np.inf)
        last = max((reading.time.max(initial=-np.inf) for reading in readings), default=-np.inf)
        outlines.keep(path, key, Outline(first, last, [part for table in tables for part in _sketch(table)]))
    return pieces


def _sketch(table: Parsed | NoDensityError) -> list[tuple[str | None, str, list[str]] | str]:
    if isinstance(table, NoDensityError):
        return [str(table)]
    reading, named, _ = table
    return [(satellite, named.file_name, file_notes(reading, named)) for satellite in _by_satellite(reading)]


def _empty_piece(satellite: str | None, file_name: str, notes: list[str]) -> FileSeries:
    return FileSeries(Series(Track(*np.empty((4, 0))), np.empty(0), notes=list(notes)), satellite, file_name, None)


def _pieces(tables: list[Parsed | NoDensityError], span: Span) -> list[FileSeries | NoDensityError]:
    pieces: list[FileSeries | NoDensityError] = []
    for parsed in tables:
        if isinstance(parsed, NoDensityError):
            pieces.append(parsed)
            continue
        reading, named, origin = parsed
        check_altitude(reading.altitude, named)
        for satellite, issued, part in _parts(reading):
            part = part.rows((part.time >= span[0]) & (part.time < span[1]))
            series = clean(part, named)
            series.origins.append(origin)
            held = (float(part.time.min()), float(part.time.max())) if len(part.time) else None
            pieces.append(FileSeries(series, satellite, named.file_name, held, issued))
    return pieces


def _parts(reading: Reading) -> Iterator[tuple[str | None, float | None, Reading]]:
    for satellite, part in _by_satellite(reading).items():
        if part.issued is None or not len(part.issued):
            yield satellite, None, part
            continue
        order = np.argsort(part.issued, kind="stable")
        times, starts = np.unique(part.issued[order], return_index=True)
        for issued, rows in zip(times.tolist(), np.split(order, starts[1:]), strict=True):
            yield satellite, issued, part.rows(rows)


def _by_satellite(reading: Reading) -> dict[str | None, Reading]:
    if not isinstance(reading.satellite, np.ndarray):
        return {reading.satellite and configs.satellite_name(reading.satellite): reading}
    spellings, index = np.unique(reading.satellite, return_inverse=True)
    names = np.array([configs.satellite_name(spelling).lower() for spelling in spellings.tolist()])
    return {name or None: reading.rows(names[index] == name) for name in dict.fromkeys(names.tolist())}


def _read_each(paths: list[Path], request: Request, executor: Executor) -> list[FileSeries | NoDensityError]:
    if len(paths) == 1:
        return read_pieces(paths[0], request)
    read = partial(_read_if_it_reaches, request=request, outlines=Outlines(request))
    cost = sum(path.stat().st_size for path in paths) / _BYTES_PER_SECOND

    def read_in(order: list[Path]) -> dict[Path, list[FileSeries | NoDensityError]]:
        return dict(zip(order, executor.map(read, order, f"Reading {request.name}", cost), strict=True))

    # Events that begin together each take another order, and so find the outlines that the others have made.
    shuffled = Random(request.span[0]).sample(paths, len(paths))
    try:
        found = read_in(shuffled)
    except InputError:
        # Of several faulty files, the first is to be named.
        found = read_in(paths)
    return [result for path in paths for result in found[path]]


def read_all(paths: list[Path], request: Request, executor: Executor) -> list[FileSeries]:
    """Every file's pieces. Files without densities are passed over, with a note, if others have some."""
    results = _read_each(paths, request, executor)
    pieces = [result for result in results if isinstance(result, FileSeries)]
    errors = [result for result in results if isinstance(result, NoDensityError)]
    if errors and not pieces:
        raise errors[0]
    notes = passed_over(errors) + _drop_superseded(pieces)
    for piece in pieces:
        piece.series.notes += notes
    return pieces


def passed_over(errors: Sequence[InputError]) -> list[str]:
    """A warning for each of the first few files that were not used, and one for the rest."""
    notes = [f"Passed over {error}" for error in errors[:_MOST_NAMED]]
    if len(errors) > _MOST_NAMED:
        notes.append(
            f"Passed over {counted(len(errors) - _MOST_NAMED, 'more file')}; 'thermoscore inspect' names them."
        )
    return notes


def _drop_superseded(pieces: list[FileSeries]) -> list[str]:
    """Of files whose names differ only in their version, the later stands for all the time that it spans."""
    products: dict[tuple[str | None, str], list[tuple[tuple[str, ...], FileSeries]]] = {}
    for piece in pieces:
        if piece.span and piece.issued is None and (match := _VERSION.search(piece.file_name.lower())):
            version = tuple(part.zfill(4) for part in re.findall(r"\d+|[a-z]", match[1] or match[2]))
            product = _VERSION.sub("", piece.file_name.lower()).partition(".")[0]
            products.setdefault((piece.satellite, product), []).append((version, piece))
    notes = []
    for versions in products.values():
        for version, piece in versions:
            for later in (other for other_version, other in versions if other_version > version and other.span):
                assert later.span is not None
                replaced = (piece.series.track.time >= later.span[0]) & (piece.series.track.time <= later.span[1])
                if replaced.any():
                    notes.append(f"{later.file_name} is used in place of {replaced.sum():,} rows of {piece.file_name}.")
                    piece.series.drop(replaced, SUPERSEDED)
    return notes[:_MOST_NAMED]


def of_satellite(pieces: list[FileSeries], satellite: str, request: Request) -> list[Series]:
    """The pieces that are this satellite's or label none. A name of the user's own takes a file's only satellite."""
    labels = {piece.satellite for piece in pieces if piece.satellite}
    names = {label: configs.labelled_satellite(label, satellite).lower() for label in labels}
    known, found = configs.satellites(), set(names.values())
    wanted = configs.labelled_satellite(request.spec.select or satellite, satellite).lower()
    if len(found) == 1 and not request.spec.select and not (satellite in known and found <= set(known)):
        return [piece.series for piece in pieces]
    chosen = [piece.series for piece in pieces if not piece.satellite or names[piece.satellite] == wanted]
    if pieces and not chosen:
        raise InputError(
            f"{request.spec.where or request.name}: holds data of {', '.join(sorted(found)[:20])}, not of "
            f"{request.spec.select or satellite}; to score one of those under this name, choose it with "
            f"{request.option('select', min(found))}"
        )
    return chosen


def read_series(paths: list[Path], request: Request, satellite: str, executor: Executor) -> Series:
    """The satellite's samples within the request's span, cleaned and in order of time."""
    parts = of_satellite(read_all(paths, request, executor), satellite, request)
    return merge(parts, request.spec.where or request.name)
