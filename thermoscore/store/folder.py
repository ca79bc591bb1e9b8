"""Replacing a folder's outputs so that overlapping runs, a full disk or a kill never leave a broken file."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from thermoscore.core.errors import InputError
from thermoscore.core.files.writing import sync, write_file

_PRIVATE = ".thermoscore"


@dataclass(frozen=True)
class OutputFolder:
    """A locked folder. Our note of what it holds, and files being written, are kept in DIR/.thermoscore."""

    path: Path
    _private: Path

    @property
    def _note(self) -> Path:
        return self._private / "state-v1.json"

    def _stamp(self, name: str) -> list[int]:
        status = (self.path / name).stat()
        return [status.st_size, status.st_mtime_ns]

    def intact(self, fingerprint: str) -> list[str]:
        """The files that were made from the same inputs and have not been touched since."""
        names = []
        with suppress(OSError, ValueError, KeyError, TypeError):
            note = json.loads(self._note.read_bytes())
            for name, stamp in note["files"].items() if note["fingerprint"] == fingerprint else ():
                with suppress(OSError):
                    names += [name] if self._stamp(name) == stamp else []
        return names

    @contextmanager
    def staging(self, fingerprint: str | None, outdated: tuple[str, ...] = ()) -> Iterator[Path]:
        """Yields an empty folder, whose files move in only once all are whole.

        Files that match `outdated` and were made from other inputs are removed, so that no old card stands beside
        new scores. Without a fingerprint, the note is left as it is.
        """
        stage = self._private / "staging"
        shutil.rmtree(stage, ignore_errors=True)
        stage.mkdir()
        try:
            yield stage
            made = sorted(path.name for path in stage.iterdir())
            for name in made:
                sync(stage / name)
            kept = {*made, *self.intact(fingerprint or "")}
            self.path.mkdir(exist_ok=True)
            stale = [path for pattern in outdated for path in self.path.glob(pattern) if path.name not in kept]
            for name in made:
                (stage / name).replace(self.path / name)
            for path in stale:
                path.unlink()
            if fingerprint:
                write_file(
                    self._note, json.dumps({"fingerprint": fingerprint, "files": {n: self._stamp(n) for n in kept}})
                )
        finally:
            shutil.rmtree(stage, ignore_errors=True)


@contextmanager
def locked_folder(out: Path, event: str | None = None) -> Iterator[OutputFolder]:
    """An event's folder in `out`, or without an event `out` itself."""
    path, private = out / (event or ""), out / _PRIVATE / (event or ".campaign")
    try:
        private.mkdir(parents=True, exist_ok=True)
        with FileLock(private / "lock"):
            yield OutputFolder(path, private)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error
