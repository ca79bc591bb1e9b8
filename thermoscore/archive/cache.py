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
_RECORD, _ABSENT = ".meta", ".absent"


class Download:
    """One downloaded file, and beside it a record of its address, time and checksum."""

    def __init__(self, source: str, name: str) -> None:
        self.path = cache_folder() / DOWNLOADS / source / name
        self._record = self.path.with_name(name + _RECORD)
        self._absence = self.path.with_name(f".{name}{_ABSENT}")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps other runs from writing this entry until the block ends."""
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
        """Seconds since it was fetched; None if it is absent or no longer matches its checksum."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            record = json.loads(self._record.read_bytes())
            if record["sha256"] == file_sha256(self.path):
                return time.time() - record["fetched"]
        return None

    def record(self, url: str) -> None:
        """Notes where the file came from, when, and its checksum."""
        write_file(self._record, json.dumps({"url": url, "fetched": time.time(), "sha256": file_sha256(self.path)}))

    def record_absent(self, url: str) -> None:
        """Notes that an archive which never changes has no such file."""
        write_file(self._absence, url)

    def is_absent(self, url: str) -> bool:
        """Whether it is known that there is nothing at this address."""
        with suppress(OSError):
            return self._absence.read_bytes() == url.encode()
        return False


def load_array(key: str) -> tuple[Floats, dict[str, Any]] | None:
    """A stored series of numbers and the details that go with it, unless absent or damaged."""
    path = cache_folder() / COMPUTED / key
    with suppress(OSError, ValueError, KeyError, TypeError):
        header, _, body = path.read_bytes().partition(b"\n")
        record, values = json.loads(header), np.frombuffer(body, dtype="<f8")
        if record["digest"] == digest(values):
            with suppress(OSError):
                path.touch()
            return values, record["details"]
    return None


def store_array(key: str, values: Floats, details: Mapping[str, Any]) -> None:
    """Keeps a series of numbers for `load_array`, if the cache can be written."""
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
    """Drops the arrays used longest ago once they outgrow their limit."""
    with suppress(OSError):
        files = [(path.stat(), path) for path in (cache_folder() / COMPUTED).iterdir()]
        kept = 0
        for status, path in sorted(files, key=lambda file: -file[0].st_mtime):
            kept += status.st_size
            if kept > MAX_COMPUTED_BYTES:
                path.unlink()


def _groups() -> dict[str, Path]:
    downloads = sorted((cache_folder() / DOWNLOADS).glob("*/"))
    return {folder.name: folder for folder in downloads} | {"computed": cache_folder() / COMPUTED}


def _entries(folder: Path) -> list[Path]:
    return [path for path in folder.glob("[!.]*") if path.suffix != _RECORD]


def contents() -> dict[str, tuple[int, int]]:
    """The number of files and of bytes from each archive, and of computed arrays."""
    sizes = {name: [path.stat().st_size for path in _entries(folder)] for name, folder in _groups().items()}
    return {name: (len(group), sum(group)) for name, group in sizes.items() if group}


def clear(names: list[str]) -> None:
    """Removes our own entries only: the cache may share its folder with the user's files."""
    for name in names:
        for note in _groups()[name].glob(f".*{_ABSENT}"):
            note.unlink(missing_ok=True)
        for path in _entries(_groups()[name]):
            if name == "computed":
                path.unlink(missing_ok=True)
                continue
            with Download(name, path.name).locked():
                path.unlink(missing_ok=True)
                path.with_name(path.name + _RECORD).unlink(missing_ok=True)
