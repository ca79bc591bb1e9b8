"""Finding the files that a path, folder or glob names."""

import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path

from thermoscore.core.errors import InputError

# The names of hidden files, documents and pictures, which are passed over in a folder or an archive.
NOT_DATA = re.compile(r"^[._~]|^(read_?me|licen[cs]e|copying)|\.(md|pdf|png|jpe?g|html?|log|hdr)$", re.IGNORECASE)


def find_files(*patterns: str | Path) -> list[Path]:
    """List the files that the paths name, each once: a file itself, a folder's files at any depth, or a glob's matches.

    A Zarr store is a folder, but counts as one file. Raise InputError for a path that names no file.
    """
    files: list[Path] = []
    for pattern in patterns:
        files += _find(pattern)
    return list(dict.fromkeys(files))


def _find(pattern: str | Path) -> list[Path]:
    """List the files that one path names, sorted."""
    path = Path(pattern).expanduser()
    if path.is_file() or is_zarr(path):
        return [path]
    if path.is_dir():
        files = sorted(_data_in(path))
        if not files:
            raise InputError(f"{pattern}: the folder holds no data files")
        return files
    if path.exists():
        raise InputError(f"{pattern}: not a regular file; save the data to a file first")

    found: set[Path] = set()
    for match in map(Path, glob.glob(str(path), recursive=True)):  # noqa: PTH207
        if match.is_file():
            found.add(match)
        else:
            found.update(_data_in(match))
    if not found:
        raise InputError(f"{pattern}: no such file or folder")
    return sorted(found)


def folders_behind(*patterns: str | Path) -> set[Path]:
    """Collect the folders in which a new file could change what the paths name. A path to one file has none."""
    folders: set[Path] = set()
    for pattern in patterns:
        path = Path(pattern).expanduser()
        if path.is_file():
            continue
        for match in _matching_folders(path):
            for name, subfolders, _ in os.walk(match):
                subfolders[:] = [subfolder for subfolder in subfolders if not subfolder.startswith(".")]
                folders.add(Path(name))
        # A glob also searches each level above, up to its last folder without a wildcard.
        while not path.is_dir() and path != path.parent:
            path = path.parent
            folders.update(_matching_folders(path))
    return folders


def _matching_folders(path: Path) -> list[Path]:
    if path.is_dir():
        return [path]
    matches = map(Path, glob.glob(str(path), recursive=True))  # noqa: PTH207
    return [match for match in matches if match.is_dir()]


def _data_in(top: Path) -> Iterator[Path]:
    """Yield the data files and Zarr stores at any depth of a folder, leaving out hidden folders."""
    for name, subfolders, files in os.walk(top):
        folder = Path(name)
        if is_zarr(folder):
            subfolders.clear()
            yield folder
            continue
        subfolders[:] = [subfolder for subfolder in subfolders if not subfolder.startswith(".")]
        for file in files:
            if not NOT_DATA.search(file) and (folder / file).is_file():
                yield folder / file


def is_zarr(path: Path) -> bool:
    """Tell whether a path is a Zarr store, of version 2 or 3."""
    return (path / "zarr.json").is_file() or (path / ".zgroup").is_file()


def parts_of(path: Path) -> list[Path]:
    """List the files on disk behind a path from `find_files`: a Zarr store's files, or else the file itself."""
    if path.is_dir():
        return sorted(file for file in path.rglob("*") if file.is_file())
    return [path]
