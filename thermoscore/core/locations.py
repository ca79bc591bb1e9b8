"""Where the package's own files and the cache are."""

import os
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).parents[1]
BUNDLE = PACKAGE / "data"


def shipped(folder: str) -> Path:
    """Return the path of `configs` or `events`: inside the package when installed, beside it in a checkout."""
    if (PACKAGE / folder).is_dir():
        return PACKAGE / folder
    return PACKAGE.parent / folder


def cache_folder() -> Path:
    """Return the folder that THERMOSCORE_CACHE names, or else the user's cache folder."""
    if chosen := os.environ.get("THERMOSCORE_CACHE"):
        return Path(chosen).expanduser().absolute()
    return user_cache_path("thermoscore")
