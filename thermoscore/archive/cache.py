"""The cache on disk. Each kind of entry has a folder whose name carries its format version."""

import json
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from thermoscore.core.errors import InputError
from thermoscore.core.files.hashing import digest, file_sha256
from thermoscore.core.files.writing import replacing, write_file
from thermoscore.core.locations import cache_folder
from thermoscore.core.times import Floats

DOWNLOADS = "downloads-v1"
COMPUTED = "computed-v1"
MAX_COMPUTED_BYTES = 4 << 30
# What the user calls the folder of computed arrays. The other parts of the cache are named after their sources.
_COMPUTED_PART = "computed"
_RECORD_SUFFIX = ".meta"
_ABSENCE_SUFFIX = ".absent"
# What reading a missing or damaged record can raise.
UNREADABLE_RECORD = (OSError, ValueError, KeyError, TypeError)


def fetch_time(path: Path) -> float:
    """Return when a cached file was fetched, in Unix seconds. For a file of a local clone, that is now."""
    with suppress(*UNREADABLE_RECORD):
        return float(json.loads(path.with_name(path.name + _RECORD_SUFFIX).read_bytes())["fetched"])
    return time.time()


class Download:
    """The cache's entry for one file of a source: the file, and a record of its address, time and checksum.

    Attributes:
        path: Where the file is, or will be once it is fetched.
    """

    def __init__(self, source: str, name: str) -> None:
        self.path = cache_folder() / DOWNLOADS / source / name
        self._record = self.path.with_name(name + _RECORD_SUFFIX)
        self._absence = self.path.with_name(f".{name}{_ABSENCE_SUFFIX}")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other runs from writing this entry until the block ends."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            lock = FileLock(self.path.with_name(f".{self.path.name}.lock")).acquire()
        except OSError as error:
            raise InputError(
                f"{self.path.parent}: the cache cannot be written ({error.strerror}); set THERMOSCORE_CACHE"
            ) from error
        with lock:
            # Whoever wrote these was killed: a living writer would hold the lock.
            for leftover in self.path.parent.glob(f".{self.path.name}.*.part"):
                leftover.unlink(missing_ok=True)
            yield

    def age(self) -> float | None:
        """Return the seconds since it was fetched, or None if it is absent or no longer matches its checksum."""
        with suppress(*UNREADABLE_RECORD):
            record = json.loads(self._record.read_bytes())
            if record["sha256"] == file_sha256(self.path):
                return time.time() - record["fetched"]
        return None

    def may_be_cut(self) -> bool:
        """Tell whether the file came in a way that could hide the loss of its last rows."""
        with suppress(*UNREADABLE_RECORD):
            return bool(json.loads(self._record.read_bytes())["may_be_cut"])
        return False

    def exists(self) -> bool:
        """Tell whether the file has been fetched, without checking its content."""
        return self._record.exists() and self.path.exists()

    def record(self, url: str, may_be_cut: bool = False) -> None:
        """Note where the file came from, when, its checksum, and whether its last rows could be missing."""
        record = {"url": url, "fetched": time.time(), "sha256": file_sha256(self.path), "may_be_cut": may_be_cut}
        write_file(self._record, json.dumps(record))

    def record_absent(self, url: str) -> None:
        """Note that an archive which never changes has no such file."""
        write_file(self._absence, url)

    def is_absent(self, url: str) -> bool:
        """Tell whether it is known that there is nothing at this address."""
        with suppress(OSError):
            return self._absence.read_bytes() == url.encode()
        return False

    def remove(self) -> None:
        """Delete the file and its record, once no other run is writing them."""
        with self.locked():
            self.path.unlink(missing_ok=True)
            self._record.unlink(missing_ok=True)


def load_array(key: str) -> tuple[Floats, dict[str, Any]] | None:
    """Load what `store_array` stored: a read-only array and its details. Return None if absent or damaged."""
    path = cache_folder() / COMPUTED / key
    with suppress(*UNREADABLE_RECORD):
        header, _, body = path.read_bytes().partition(b"\n")
        record = json.loads(header)
        values = np.frombuffer(body, dtype="<f8")
        if record["digest"] == digest(values):
            # `prune_arrays` goes by the time of last use.
            with suppress(OSError):
                path.touch()
            return values, record["details"]
    return None


def store_array(key: str, values: Floats, details: Mapping[str, Any]) -> None:
    """Store an array of shape (n,) after a line of JSON with its checksum and details, if the cache can be written."""
    values = values.astype("<f8", copy=False)
    header = json.dumps({"digest": digest(values), "details": details}).encode()
    # These only save time, so a full or read-only cache must not fail the run.
    with (
        suppress(InputError, OSError),
        replacing(cache_folder() / COMPUTED / key, durable=False) as temporary,
        temporary.open("wb") as file,
    ):
        file.writelines([header + b"\n", values.data])


def prune_arrays() -> None:
    """Delete the arrays that were used longest ago, until the rest fit in MAX_COMPUTED_BYTES."""
    with suppress(OSError):
        statuses = {path: path.stat() for path in (cache_folder() / COMPUTED).iterdir()}
        newest_first = sorted(statuses, key=lambda path: statuses[path].st_mtime, reverse=True)
        total_bytes = 0
        for path in newest_first:
            total_bytes += statuses[path].st_size
            if total_bytes > MAX_COMPUTED_BYTES:
                path.unlink()


def contents() -> dict[str, tuple[int, int]]:
    """Count the files and bytes in each part of the cache that holds any."""
    counts = {}
    for part, folder in _part_folders().items():
        sizes = [path.stat().st_size for path in _entries(folder)]
        if sizes:
            counts[part] = (len(sizes), sum(sizes))
    return counts


def clear(names: list[str]) -> None:
    """Empty the named parts. Only our own entries are removed: the cache may share its folder with the user's files."""
    for part in names:
        folder = _part_folders()[part]
        for note in folder.glob(f".*{_ABSENCE_SUFFIX}"):
            note.unlink(missing_ok=True)
        for path in _entries(folder):
            if part == _COMPUTED_PART:
                path.unlink(missing_ok=True)
            else:
                Download(part, path.name).remove()


def _part_folders() -> dict[str, Path]:
    """Return the folder of each source's downloads, and that of the computed arrays, by the part's name."""
    folders = {folder.name: folder for folder in sorted((cache_folder() / DOWNLOADS).glob("*/"))}
    folders[_COMPUTED_PART] = cache_folder() / COMPUTED
    return folders


def _entries(folder: Path) -> list[Path]:
    """List a folder's cached files, without their records and the hidden locks and notes."""
    return [path for path in folder.glob("[!.]*") if path.suffix != _RECORD_SUFFIX]
