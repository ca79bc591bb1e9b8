"""What is known of a file without its rows: the times that it covers, whose they are, and its notes.

A campaign's events all name the same folder. With outlines, each reads only the files that reach into its own span.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from thermoscore.archive import cache
from thermoscore.core.files.hashing import change_stamp, code_digest, digest
from thermoscore.core.times import Span
from thermoscore.formats.reading import Request


@dataclass(frozen=True)
class Outline:
    """Without rows, `first` is infinite and `last` is minus that."""

    first: float
    last: float
    # The satellite, file name and notes of each table, or the reason why it holds no track.
    tables: list[tuple[str | None, str, list[str]] | str]

    def reaches(self, span: Span) -> bool:
        """Whether any row could lie in the span."""
        return span[0] <= self.last and self.first < span[1]


# Each file's latest key and outline. This saves a campaign the look-ups, and serves if the cache cannot be written.
_latest: dict[tuple[Path, str], tuple[str, Outline]] = {}


class Outlines:
    """Those of the files that are read with one request. They pass between workers and runs through the cache."""

    def __init__(self, request: Request) -> None:
        self._settings = digest(code_digest(), request.name, request.purpose, request.key_prefix, request.spec)

    def key(self, path: Path) -> str:
        """Changes whenever the file does. Take it before reading, so that a later change is not missed."""
        status = path.stat()
        return digest((self._settings, str(path), status.st_dev, status.st_ino, change_stamp(status)))

    def find(self, path: Path, key: str) -> Outline | None:
        """The outline that was kept under this key, if any."""
        known_key, outline = _latest.get((path, self._settings), (None, None))
        if known_key == key:
            return outline
        if not (stored := cache.load_array(key)):
            return None
        (first, last), details = stored
        outline = Outline(first, last, details["tables"])
        _latest[path, self._settings] = key, outline
        return outline

    def keep(self, path: Path, key: str, outline: Outline) -> None:
        """Stores an outline for `find`."""
        _latest[path, self._settings] = key, outline
        cache.store_array(key, np.array([outline.first, outline.last]), {"tables": outline.tables})
