"""Telling our own files from the user's: by the manifest of what we wrote, or else by their content."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.files.hashing import file_sha256
from thermoscore.formats.netcdf import attribute, open_netcdf
from thermoscore.store.versions import JsonFormat

# A larger file is known by its size and time alone, since hashing it would slow every run.
LARGEST_HASHED_BYTES = 16 << 20
_OUR_PAGE = rb"(?s)<!doctype html>.* \xc2\xb7 thermoscore</title>"
# How each kind of file begins, by its name.
_BEGINNINGS = {
    "scores.json": rb'{"format_version":\d+,"event":{',
    "campaign.json": rb'{"format_version":\d+,"title":',
    "scores.csv": rb"event,satellite,model,protocol,scope,metric,value,n,ci_low,ci_high\r?\n",
    "forecasts.csv": rb"event,satellite,model,protocol,issue_time,lead_h,",
    "leaderboard.csv": rb"satellite,model,protocol,scope,metric,value,n,ci_low,ci_high(,cases)?\r?\n",
    "windows.csv": rb"event,satellite,model,scope,start,end,n,coverage,used,",
    "scorecard.html": _OUR_PAGE,
    "index.html": _OUR_PAGE,
}


@dataclass(frozen=True)
class FileStamp:
    """A file as we left it: its size in bytes, its time of change, and its checksum unless it is large."""

    size: int
    mtime_ns: int
    sha256: str | None

    @classmethod
    def of(cls, path: Path) -> "FileStamp":
        """Take the file's stamp. Renaming the file does not change it."""
        status = path.stat()
        checksum = file_sha256(path) if status.st_size <= LARGEST_HASHED_BYTES else None
        return cls(status.st_size, status.st_mtime_ns, checksum)

    def fits(self, path: Path) -> bool:
        """Tell whether this is still that file, or a copy of it."""
        if not path.is_file():
            return False
        status = path.stat()
        if status.st_size != self.size:
            return False
        if status.st_mtime_ns == self.mtime_ns:
            return True
        return self.sha256 is not None and file_sha256(path) == self.sha256


@dataclass(frozen=True)
class Manifest:
    """What we wrote to one folder, as its record.json holds it.

    Attributes:
        marks: Each file's stamp, by its name. A file has two, the old and the new, while it is being replaced.
        inputs: A checksum of the files and settings that the files were made from, if those are known.
    """

    marks: dict[str, list[FileStamp]] = field(default_factory=dict)
    inputs: str | None = None

    @property
    def was_interrupted(self) -> bool:
        """Whether a run was killed while it replaced the files, so that they may come from two runs."""
        return any(len(stamps) > 1 for stamps in self.marks.values())

    def knows(self, path: Path) -> bool:
        """Tell whether the file is as we wrote it."""
        return any(stamp.fits(path) for stamp in self.marks.get(path.name, ()))


MANIFEST = JsonFormat("a record of thermoscore", Manifest, version=1)


def read_manifest(path: Path) -> Manifest:
    """Read a folder's manifest. Return an empty one if it was deleted or damaged, or release 0.1 wrote the folder."""
    try:
        return MANIFEST.read(path)
    except InputError:
        return Manifest()


def looks_like_ours(path: Path, anchor: Path) -> bool:
    """Tell by its content whether a file goes with our scores.json or campaign.json at `anchor`."""
    if not begins_as_ours(anchor):
        return False
    if path.name in ("scorecard.pdf", "index.pdf"):
        return path.is_file() and re.search(rb"/Creator ?\(Typst", path.read_bytes()) is not None
    if path.suffix == ".nc":
        return path.name in track_names(anchor) and _is_our_netcdf(path)
    return begins_as_ours(path)


def begins_as_ours(path: Path) -> bool:
    """Tell whether the file begins as ours of that name do. A missing file does not."""
    if path.name not in _BEGINNINGS:
        return False
    with suppress(OSError), path.open("rb") as file:
        return re.match(_BEGINNINGS[path.name], file.read(4096)) is not None
    return False


def track_names(scores: Path) -> list[str]:
    """List the track files that were written with this scores.json; none if it cannot be read."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return [f"track-{part['satellite']}.nc" for part in json.loads(scores.read_bytes())["satellites"]]
    return []


def _is_our_netcdf(path: Path) -> bool:
    with suppress(InputError), open_netcdf(path) as dataset:
        return attribute(dataset, "source").startswith("thermoscore ")
    return False
