"""A note, beside an event's old result, that a later run began and has not replaced it."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.files.hashing import file_sha256
from thermoscore.core.files.writing import write_file
from thermoscore.store.folder import PRIVATE
from thermoscore.store.versions import JsonFormat

_UNFINISHED = "it was stopped, or is still running"


@dataclass(frozen=True)
class Attempt:
    """`stale` is the checksum of the scores.json that was there before."""

    message: str
    stale: str


ATTEMPT = JsonFormat("a note of thermoscore", Attempt, version=1)


def _note(folder: Path) -> Path:
    folder = folder.resolve()
    return folder.parent / PRIVATE / folder.name / "unfinished.json"


def scores_checksum(folder: Path) -> str | None:
    """The checksum of the event folder's scores.json, if it has one."""
    return file_sha256(folder / "scores.json") if (folder / "scores.json").is_file() else None


def note_attempt(folder: Path, message: str = _UNFINISHED) -> None:
    """Marks the result in an event's folder as outdated, if there is one."""
    # If this cannot be written, neither can the result, and the run will say so.
    with suppress(InputError, OSError):
        if stale := scores_checksum(folder):
            write_file(_note(folder), ATTEMPT.encode(Attempt(message, stale)))


def note_success(folder: Path) -> None:
    """Marks the result in an event's folder as current."""
    _note(folder).unlink(missing_ok=True)


def last_attempt(folder: Path) -> Attempt | None:
    """The note of a run that did not finish, if the last one did not."""
    return ATTEMPT.read(_note(folder)) if _note(folder).exists() else None
