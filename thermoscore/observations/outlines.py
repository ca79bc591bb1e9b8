"""What is known of a file without its rows: the times that it covers, whose they are, and its notes.

A campaign's events all name the same folder. With outlines, each reads only the files that reach into its own span.
"""

from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from thermoscore.archive import cache
from thermoscore.core.files.hashing import change_stamp, code_digest, digest
from thermoscore.core.times import Span
from thermoscore.formats.reading import Request


@dataclass(frozen=True)
class PieceOutline:
    """One table's rows of one satellite, without the rows."""

    satellite: str | None
    file_name: str
    notes: list[str]


@dataclass
class Outline:
    """A file's first and last time, its pieces, and why each of its other tables holds no track."""

    first: float
    last: float
    pieces: list[PieceOutline]
    errors: list[str]

    def reaches(self, span: Span) -> bool:
        """Tell whether any row could lie in the span."""
        return span[0] <= self.last and self.first < span[1]


def key(path: Path, request: Request) -> str:
    """Compute a key that changes with the file. Take it before reading, so that a later change is not missed."""
    status = path.stat()
    settings = (code_digest(), request.name, request.purpose, request.key_prefix, request.spec)
    return digest((settings, str(path), status.st_dev, status.st_ino, change_stamp(status)))


def load(key: str) -> Outline | None:
    """Return the outline that is in the cache under this key, or None."""
    stored = cache.load_array(key)
    if stored is None:
        return None
    (first, last), details = stored
    return Outline(first, last, [PieceOutline(**piece) for piece in details["pieces"]], details["errors"])


def store(key: str, outline: Outline) -> None:
    """Keep an outline in the cache, where other workers and runs find it."""
    details = {"pieces": [asdict(piece) for piece in outline.pieces], "errors": outline.errors}
    cache.store_array(key, np.array([outline.first, outline.last]), details)
