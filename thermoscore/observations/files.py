"""From files to one clean series of one satellite."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.wording import counted
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.orbits.elements import fly
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.units import check_altitude
from thermoscore.observations.choosing import of_satellite
from thermoscore.observations.cleaning import clean
from thermoscore.observations.merging import merge
from thermoscore.observations.pieces import FileSeries, read_pieces
from thermoscore.observations.series import Series
from thermoscore.observations.versions import drop_superseded

# A rough speed of reading, which decides whether workers are worth starting.
_BYTES_PER_SECOND = 15e6
_MOST_FILES_NAMED = 3


def read_series(paths: list[Path], request: Request, satellite: str, executor: Executor) -> Series:
    """Read the satellite's samples within the request's span, cleaned and in order of time."""
    return join(of_satellite(read_all(paths, request, executor), satellite, request), request)


def join(pieces: list[FileSeries], request: Request) -> Series:
    """Join one satellite's pieces into a series, after flying any element sets over the request's span.

    The list is emptied, so that long tracks are never held twice.
    """
    labels = {piece.satellite for piece in pieces if piece.satellite}
    parts = [piece.series for piece in pieces]
    if any(piece.element_sets for piece in pieces):
        parts.append(_flown([piece for piece in pieces if piece.element_sets], request))
    pieces.clear()
    series = merge(parts, request.spec.where or request.name)
    series.label = min(labels, default=None)
    return series


def _flown(pieces: list[FileSeries], request: Request) -> Series:
    """Fly the element sets of all files as one history, so that each time has the set that is nearest to it."""
    epochs, elements = zip(*(piece.element_sets for piece in pieces if piece.element_sets), strict=True)
    track = fly(np.concatenate(epochs), np.concatenate(elements), request.span)
    check_altitude(track.altitude, request)
    series = clean(Reading(*track.columns, density=np.full(len(track), np.nan)), request)
    series.origins = [origin for piece in pieces for origin in piece.series.origins]
    return series


def read_all(paths: list[Path], request: Request, executor: Executor) -> list[FileSeries]:
    """Read every file's pieces. Files without densities are passed over, with a note, if others have some."""
    results = _read_each(paths, request, executor)
    pieces = [result for result in results if isinstance(result, FileSeries)]
    errors = [result for result in results if isinstance(result, NoDensityError)]
    if errors and not pieces:
        raise errors[0]
    notes = passed_over(errors) + drop_superseded(pieces)[:_MOST_FILES_NAMED]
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


def passed_over(errors: Sequence[InputError]) -> list[str]:
    """Return a warning for each of the first few files that were not used, and one for the rest."""
    notes = [f"Passed over {error}" for error in errors[:_MOST_FILES_NAMED]]
    unnamed = len(errors) - _MOST_FILES_NAMED
    if unnamed > 0:
        notes.append(f"Passed over {counted(unnamed, 'more file')}; 'thermoscore inspect' names them.")
    return notes
