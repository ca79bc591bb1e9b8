"""Finding the files that a path, folder or glob names."""

import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path

from thermoscore.core.errors import InputError

NOT_DATA = re.compile(r"^[._~]|^(read_?me|licen[cs]e|copying)|\.(md|pdf|png|jpe?g|html?|log|hdr)$", re.IGNORECASE)


def find_files(*patterns: str | Path) -> list[Path]:
    """The files that each path names: itself, a folder's files at any depth, or a glob's matches.

    A Zarr store is a folder, but counts as one file.
    """
    return list(dict.fromkeys(file for pattern in patterns for file in _find(pattern)))


def _find(pattern: str | Path) -> list[Path]:
    path = Path(pattern).expanduser()
    if path.is_file() or is_zarr(path):
        return [path]
    if path.exists() and not path.is_dir():
        raise InputError(f"{pattern}: not a regular file; save the data to a file first")
    matches = [path] if path.is_dir() else map(Path, glob.glob(str(path), recursive=True))  # noqa: PTH207
    found: set[Path] = set()
    for match in matches:
        found.update([match] if match.is_file() else _data_in(match))
    if not found:
        cause = "the folder holds no data files" if path.is_dir() else "no such file or folder"
        raise InputError(f"{pattern}: {cause}")
    return sorted(found)


def _data_in(top: Path) -> Iterator[Path]:
    for name, subfolders, files in os.walk(top):
        folder = Path(name)
        if is_zarr(folder):
            subfolders.clear()
            yield folder
        else:
            subfolders[:] = [subfolder for subfolder in subfolders if not subfolder.startswith(".")]
            yield from (folder / file for file in files if not NOT_DATA.search(file) and (folder / file).is_file())


def is_zarr(path: Path) -> bool:
    """Whether a path is a Zarr store, of version 2 or 3."""
    return (path / "zarr.json").is_file() or (path / ".zgroup").is_file()


def parts_of(path: Path) -> list[Path]:
    """The files on disk behind something that `find_files` found."""
    return sorted(file for file in path.rglob("*") if file.is_file()) if path.is_dir() else [path]
