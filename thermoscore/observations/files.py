"""From files to one clean series: the right satellite, the latest version, and positions that are an orbit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.errors import InputError
from thermoscore.core.executor import Executor
from thermoscore.core.files.hashing import change_stamp
from thermoscore.core.times import Span
from thermoscore.core.wording import counted
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.units import check_altitude
from thermoscore.observations.cleaning import SUPERSEDED, clean
from thermoscore.observations.merging import merge
from thermoscore.observations.parsed import Parsed, read_file
from thermoscore.observations.series import Series

_BYTES_PER_SECOND = 15e6
_MOST_NAMED = 3
# _v2, _v02c or _v1_3; or the four digits that end an ESA product's name.
_VERSION = re.compile(r"(?<![a-z\d])v(\d{1,2}(?:[._]\d(?!\d))?[a-z]?)(?![a-z\d])|(?<=t\d{6}_)(\d{4})(?=\.)")


@dataclass
class Piece:
    """One file's rows of one satellite, if it labels any. `span` reaches over its dropped rows too."""

    series: Series
    satellite: str | None
    file_name: str
    span: Span | None
    # A file of forecasts has a piece for each issue time.
    issued: float | None = None


@dataclass(frozen=True)
class _Outline:
    """A file's first and last time, and its tables without their rows."""

    first: float
    last: float
    tables: list[Parsed | NoDensityError]


# A campaign's events all name the same folder. With this, each reads only the files that reach into its own span.
_outlines: dict[tuple[object, ...], _Outline] = {}


def read_pieces(path: Path, request: Request) -> list[Piece | NoDensityError]:
    """The file's rows within the request's span. Only the caller knows whether a table without any is an error."""
    key = _outline_key(path, request)
    outline = _outlines.get(key)
    if outline and (outline.last < request.span[0] or request.span[1] <= outline.first):
        return _pieces(outline.tables, request.span)
    tables = read_file(path, request)
    pieces, read = _pieces(tables, request.span), [table for table in tables if not isinstance(table, NoDensityError)]
    # Rows that were computed hold only the span that was asked for.
    if not any(origin.format == "TLE" for _, _, origin in read):
        time = np.concatenate([np.empty(0), *(reading.time for reading, _, _ in read)])
        kept = [
            NoDensityError(str(table)) if isinstance(table, NoDensityError) else (_sketch(table[0]), *table[1:])
            for table in tables
        ]
        _outlines[key] = _Outline(time.min(initial=np.inf), time.max(initial=-np.inf), kept)
    return pieces


def _outline_key(path: Path, request: Request) -> tuple[object, ...]:
    status = path.stat()
    state = status.st_ino, change_stamp(status)
    return path, state, request.name, request.purpose, request.key_prefix, repr(request.spec)


def _sketch(reading: Reading) -> Reading:
    """One row for each satellite: enough to say whose the file is, at times that it does not reach."""
    labels = reading.satellite if isinstance(reading.satellite, np.ndarray) else np.zeros(min(len(reading.time), 1))
    first = reading.rows(np.unique(labels, return_index=True)[1])
    return replace(first, altitude=np.full(len(first.time), np.nan))


def _pieces(tables: list[Parsed | NoDensityError], span: Span) -> list[Piece | NoDensityError]:
    pieces: list[Piece | NoDensityError] = []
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
            pieces.append(Piece(series, satellite, named.file_name, held, issued))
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


def read_all(paths: list[Path], request: Request, executor: Executor) -> list[Piece]:
    """Every file's pieces. Files without densities are passed over, with a note, if others have some."""
    cost = sum(path.stat().st_size for path in paths) / _BYTES_PER_SECOND
    found = executor.map(partial(read_pieces, request=request), paths, f"Reading {request.name}", cost)
    results = [result for results in found for result in results]
    pieces = [result for result in results if isinstance(result, Piece)]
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


def _drop_superseded(pieces: list[Piece]) -> list[str]:
    """Of files whose names differ only in their version, the later stands for all the time that it spans."""
    products: dict[tuple[str | None, str], list[tuple[tuple[str, ...], Piece]]] = {}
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


def of_satellite(pieces: list[Piece], satellite: str, request: Request) -> list[Series]:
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
