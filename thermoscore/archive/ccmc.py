"""The observation and model tracks that CCMC published for its storms, and the bundled excerpts of two."""

import json
from contextlib import suppress
from pathlib import Path

from thermoscore.archive.client import Archive, matches
from thermoscore.archive.transfer import NotPublishedError
from thermoscore.catalog import configs
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.locations import BUNDLE
from thermoscore.core.times import seconds

BUNDLED_STORM = "2005-05-TP-02"
BUNDLED_SPAN = seconds("2005-05-13T23:30"), seconds("2005-05-18T09:30")


def _name(storm: str | None, satellite: str, model: str | None) -> str:
    info = configs.satellites().get(satellite)
    if not storm or not info or not info.ccmc:
        raise NotPublishedError(f"CCMC's repository has no tracks for {satellite if storm else 'this event'}")
    return f"{storm}_{configs.models()[model].ccmc if model else info.ccmc}_{info.ccmc}.dat"


def fetch(archive: Archive, storm: str | None, satellite: str, model: str | None = None) -> Path:
    """A model's track, or without a model the observations."""
    name = _name(storm, satellite, model)
    return archive.get("ccmc", f"{storm}/{name}", name, matches(rb"\A\s*\d{4}-\d\d-\d\dT"))


def is_cached(storm: str | None, satellite: str, model: str | None = None) -> bool:
    """Whether the track is in the cache."""
    with suppress(DataUnavailableError):
        return bool(fetch(Archive(cache_only=True), storm, satellite, model))
    return False


def is_settled(storm: str | None, satellite: str, model: str | None = None) -> bool:
    """Whether the track is in the cache, or is known not to exist."""
    try:
        fetch(Archive(cache_only=True), storm, satellite, model)
    except DataUnavailableError as error:
        return isinstance(error, NotPublishedError)
    return True


def fetch_scores(archive: Archive) -> list[Path]:
    """CCMC's score file of each of its twelve models."""
    names = [f"{info.ccmc}_scores.json" for info in configs.models().values() if info.ccmc]
    return [archive.get("ccmc-scores", f"data/thermosphere_data/{name}", name, _scores_fault) for name in names]


def _scores_fault(content: bytes) -> str | None:
    with suppress(ValueError, TypeError):
        if "events" in json.loads(content):
            return None
    return "it is not a whole score file"


def bundled(storm: str | None, satellite: str, model: str | None = None) -> Path | None:
    """The excerpt that ships with the package, if there is one of this track."""
    try:
        path = BUNDLE / f"{_name(storm, satellite, model)}.gz"
    except DataUnavailableError:
        return None
    return path if path.is_file() else None
