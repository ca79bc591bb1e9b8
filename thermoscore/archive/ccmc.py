"""The observation and model tracks that CCMC published for its storms, and the bundled excerpts of two."""

import json
from contextlib import suppress
from pathlib import Path

from thermoscore.archive.client import Archive, expected_table
from thermoscore.archive.transfer import Expected, NotPublishedError
from thermoscore.catalog import configs
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.locations import BUNDLE
from thermoscore.core.times import seconds

BUNDLED_STORM = "2005-05-TP-02"
BUNDLED_SPAN = seconds("2005-05-13T23:30"), seconds("2005-05-18T09:30")
# The track files have 0.6 to 3.3 MB.
TRACK_BYTES = 2_000_000
# A track has no header, and each row begins with its time.
_FIRST_ROW = rb"\A\s*\d{4}-\d\d-\d\dT"


def _file_name(storm: str | None, satellite: str, model: str | None) -> str:
    """Return CCMC's name for a track. Raise NotPublishedError if it has no name for the storm or the satellite."""
    info = configs.satellites().get(satellite)
    if not storm:
        raise NotPublishedError("CCMC's repository has no tracks for this event")
    if not info or not info.ccmc:
        raise NotPublishedError(f"CCMC's repository has no tracks for {satellite}")
    if model:
        return f"{storm}_{configs.models()[model].ccmc}_{info.ccmc}.dat"
    return f"{storm}_{info.ccmc}_{info.ccmc}.dat"


def fetch(archive: Archive, storm: str | None, satellite: str, model: str | None = None) -> Path:
    """Fetch a model's track, or without a model the observations. `storm` is CCMC's id, such as 2005-05-TP-02."""
    name = _file_name(storm, satellite, model)
    return archive.get("ccmc", f"{storm}/{name}", name, expected_table(_FIRST_ROW))


def is_cached(storm: str | None, satellite: str, model: str | None = None) -> bool:
    """Tell whether the track is in the cache."""
    try:
        fetch(Archive(cache_only=True), storm, satellite, model)
    except DataUnavailableError:
        return False
    return True


def is_settled(storm: str | None, satellite: str, model: str | None = None) -> bool:
    """Tell whether the track is in the cache, or is known not to exist."""
    try:
        fetch(Archive(cache_only=True), storm, satellite, model)
    except NotPublishedError:
        return True
    except DataUnavailableError:
        return False
    return True


def fetch_scores(archive: Archive) -> list[Path]:
    """Fetch CCMC's score file for each of its models."""
    names = [f"{info.ccmc}_scores.json" for info in configs.models().values() if info.ccmc]
    expected = Expected(_scores_fault)
    return [archive.get("ccmc-scores", f"data/thermosphere_data/{name}", name, expected) for name in names]


def _scores_fault(content: bytes) -> str | None:
    """Say what is wrong with a score file, or return None."""
    with suppress(ValueError, TypeError):
        if "events" in json.loads(content):
            return None
    return "it is not a whole score file"


def bundled(storm: str | None, satellite: str, model: str | None = None) -> Path | None:
    """Return the excerpt of this track that ships with the package, or None if there is none."""
    try:
        path = BUNDLE / f"{_file_name(storm, satellite, model)}.gz"
    except DataUnavailableError:
        return None
    return path if path.is_file() else None
