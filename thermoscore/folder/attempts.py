"""The note, beside an event's result, that a later run of the event began and has not replaced it."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.files.hashing import file_sha256
from thermoscore.core.files.writing import write_file
from thermoscore.folder.files import PRIVATE
from thermoscore.store.versions import JsonFormat

_UNFINISHED = "it was stopped, or is still running"
_UNKNOWN = "it could not write why, perhaps because the disk was full"


@dataclass(frozen=True)
class Attempt:
    """A run that has not finished an event: why not, and the checksum of the scores.json that was there before it."""

    message: str
    stale: str


ATTEMPT = JsonFormat("a note of thermoscore", Attempt, version=1)


def scores_checksum(place: Path) -> str | None:
    """Return the checksum of the scores.json in an event's folder, or None if there is none."""
    if not (place / "scores.json").is_file():
        return None
    return file_sha256(place / "scores.json")


def note_attempt(place: Path, message: str = _UNFINISHED) -> None:
    """Mark the result in an event's folder as outdated, if there is one. This works on a full disk too."""
    note = _note_of(place)
    with suppress(InputError, OSError):
        if stale := scores_checksum(place):
            write_file(note, ATTEMPT.encode(Attempt(message, stale)))
        return
    # An empty file needs no space, and a renamed one not even an inode. Any note that cannot be read counts.
    with suppress(OSError):
        note.write_bytes(b"")
        return
    # If this fails too, the folder is read-only, and the run will say so when it comes to write.
    with suppress(OSError):
        note.with_name("record.json").rename(note)


def note_success(place: Path) -> None:
    """Mark the result in an event's folder as current."""
    _note_of(place).unlink(missing_ok=True)


def last_attempt(place: Path) -> Attempt | None:
    """Return the note of the event's last run, if that has not finished."""
    note = _note_of(place)
    with suppress(InputError):
        return ATTEMPT.read(note)
    if not note.exists():
        return None
    return Attempt(_UNKNOWN, scores_checksum(place) or "")


def _note_of(place: Path) -> Path:
    place = place.resolve()
    return place.parent / PRIVATE / place.name / "unfinished.json"
