"""The observation and model tracks that CCMC published for its storms, and the bundled excerpts of two."""

from pathlib import Path

from thermoscore.archive.client import Archive, matches
from thermoscore.catalog import configs
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.locations import BUNDLE
from thermoscore.core.times import seconds

BUNDLED_STORM = "2005-05-TP-02"
BUNDLED_SPAN = seconds("2005-05-13T23:30"), seconds("2005-05-18T09:30")


def _name(storm: str | None, satellite: str, model: str | None) -> str:
    info = configs.satellites().get(satellite)
    if not storm or not info or not info.ccmc:
        raise DataUnavailableError("CCMC published no tracks for this event and satellite")
    return f"{storm}_{configs.models()[model].ccmc if model else info.ccmc}_{info.ccmc}.dat"


def fetch(archive: Archive, storm: str | None, satellite: str, model: str | None = None) -> Path:
    """A model's track, or without a model the observations."""
    name = _name(storm, satellite, model)
    return archive.get("ccmc", f"{storm}/{name}", name, matches(rb"\A\s*\d{4}-\d\d-\d\dT"))


def bundled(storm: str | None, satellite: str, model: str | None = None) -> Path | None:
    """The excerpt that ships with the package, if there is one of this track."""
    try:
        path = BUNDLE / f"{_name(storm, satellite, model)}.gz"
    except DataUnavailableError:
        return None
    return path if path.is_file() else None
