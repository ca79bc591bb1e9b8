"""Where the package's own files and the cache are."""

import os
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).parents[1]
BUNDLE = PACKAGE / "data"


def shipped(folder: str) -> Path:
    """`configs` or `events`: inside the package when installed, beside it in a checkout."""
    return PACKAGE / folder if (PACKAGE / folder).is_dir() else PACKAGE.parent / folder


def cache_folder() -> Path:
    """THERMOSCORE_CACHE, or else the user's cache folder."""
    chosen = os.environ.get("THERMOSCORE_CACHE")
    return Path(chosen).expanduser().absolute() if chosen else user_cache_path("thermoscore")
