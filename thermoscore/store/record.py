"""Our record of the files that we wrote to a folder, and of the inputs that they were made from."""

from dataclasses import dataclass, field
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.files.hashing import file_sha256
from thermoscore.store.versions import JsonFormat

# A larger file is known by its size and time alone, since hashing it would slow every run.
_LARGEST_HASHED = 16 << 20


@dataclass(frozen=True)
class FileStamp:
    """A file as we left it."""

    size: int
    mtime_ns: int
    sha256: str | None

    @classmethod
    def of(cls, path: Path) -> "FileStamp":
        """The file's mark now. Renaming the file does not change it."""
        status = path.stat()
        return cls(status.st_size, status.st_mtime_ns, file_sha256(path) if status.st_size <= _LARGEST_HASHED else None)

    def fits(self, path: Path) -> bool:
        """Whether this is still that file, or a copy of it."""
        if not path.is_file() or (status := path.stat()).st_size != self.size:
            return False
        return status.st_mtime_ns == self.mtime_ns or (self.sha256 is not None and file_sha256(path) == self.sha256)


@dataclass(frozen=True)
class Manifest:
    """A file has two marks while it is being replaced. Those in `current` were made from the fingerprint's inputs."""

    fingerprint: str | None = None
    current: list[str] = field(default_factory=list)
    marks: dict[str, list[FileStamp]] = field(default_factory=dict)
    # A checksum of the files and settings that are known to lead to the fingerprint.
    inputs: str | None = None

    def knows(self, path: Path) -> bool:
        """Whether the file is as we wrote it."""
        return any(mark.fits(path) for mark in self.marks.get(path.name, ()))


MANIFEST = JsonFormat("a record of thermoscore", Manifest, version=1)


def read_manifest(path: Path) -> Manifest:
    """The record, or an empty one if it was deleted or damaged."""
    try:
        return MANIFEST.read(path)
    except InputError:
        return Manifest()
