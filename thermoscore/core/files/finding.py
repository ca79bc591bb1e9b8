"""Finding the files that a path, folder or glob names."""

import glob
import re
from pathlib import Path

from thermoscore.core.errors import InputError

NOT_DATA = re.compile(r"^[._~]|^(read_?me|licen[cs]e|copying)|\.(md|pdf|png|jpe?g|html?|log|hdr)$", re.IGNORECASE)


def find_files(*patterns: str | Path) -> list[Path]:
    """The files that each path names: itself, a folder's files at any depth, or a glob's matches."""
    return list(dict.fromkeys(file for pattern in patterns for file in _find(pattern)))


def _find(pattern: str | Path) -> list[Path]:
    path = Path(pattern).expanduser()
    if path.is_file():
        return [path]
    if path.exists() and not path.is_dir():
        raise InputError(f"{pattern}: not a regular file; save the data to a file first")
    matches = [path] if path.is_dir() else map(Path, glob.glob(str(path), recursive=True))  # noqa: PTH207
    found: set[Path] = set()
    for match in matches:
        if match.is_file():
            found.add(match)
        for file in match.rglob("*") if match.is_dir() else ():
            hidden = any(part.startswith(".") for part in file.relative_to(match).parts)
            if file.is_file() and not hidden and not NOT_DATA.search(file.name):
                found.add(file)
    if not found:
        cause = "the folder holds no data files" if path.is_dir() else "no such file or folder"
        raise InputError(f"{pattern}: {cause}")
    return sorted(found)
