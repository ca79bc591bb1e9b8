"""The shipped configuration: satellites, models, archives and the names of storms."""

import os
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Literal
from urllib.parse import unquote, urlsplit

from pydantic import Field

from thermoscore.catalog.yaml_files import YamlMapping, read_yaml
from thermoscore.core.locations import shipped
from thermoscore.core.times import seconds

# A mirror holds the same files as its original, so these keys carry over unless it sets them.
_INHERITED_BY_MIRRORS = {"pinned", "pause_after_429_s", "same_host_as"}


class SatelliteInfo(YamlMapping):
    """An entry of configs/satellites.yaml: a satellite's years, and its name in each archive.

    Attributes:
        title: Its name in reports.
        aliases: Further spellings of its name, in lower case without punctuation.
        ids: Its labels in orbit files: the NORAD number, the international designator, and SP3's id.
        twin_ids: Those of a second satellite that the mission's name may stand for too.
        first: The date on which the archives' data begin.
        last: The date before which they end.
        gaps: Pairs of dates between which the archives hold nothing.
        vires: Its HAPI dataset at VirES.
        tudelft: Its folder and file prefix at TU Delft.
        ccmc: Its name in CCMC's track files.
    """

    title: str
    aliases: list[str] = Field(default_factory=list)
    ids: list[str] = Field(default_factory=list)
    twin_ids: list[str] = Field(default_factory=list)
    first: str | None = None
    last: str | None = None
    gaps: list[tuple[str, str]] = Field(default_factory=list)
    vires: str | None = None
    tudelft: str | None = None
    ccmc: str | None = None

    def known_gap(self, start: float, end: float) -> str | None:
        """Say why the archives hold nothing for a span, or return None if only asking them can tell."""
        if self.first and end <= seconds(self.first):
            return f"its data begin on {self.first}"
        if self.last and start >= seconds(self.last):
            return f"its data end before {self.last}"
        for first, last in self.gaps:
            if seconds(first) <= start and end <= seconds(last):
                return f"the archives have none from {first} to {last}"
        return None


class FittedData(YamlMapping):
    """The observations to which a model was fitted, or on which its makers checked it.

    Attributes:
        satellites: Their names in the catalog.
        published: The year of the model's paper. It can have seen no later data.
    """

    satellites: list[str]
    published: int


class ModelInfo(YamlMapping):
    """An entry of configs/models.yaml: a built-in model, or one whose tracks CCMC has published.

    Attributes:
        title: Its name in reports.
        colour: Its colour in every figure.
        aliases: Further spellings of its name, in lower case without punctuation.
        ccmc: CCMC's name for its tracks; None for a model that is run here.
        credit: The sentence that reports add to their credits.
        tracks: The state of CCMC's tracks. Those that are not current are used only if asked for by name.
        fitted: The satellites whose densities went into its coefficients, as far as a source confirms it.
    """

    title: str
    colour: str
    aliases: list[str] = Field(default_factory=list)
    ccmc: str | None = None
    credit: str | None = None
    tracks: Literal["current", "obsolete", "absent"] = "current"
    fitted: FittedData | None = None


class Source(YamlMapping):
    """An entry of configs/sources.yaml: an archive's address, and how patiently it is asked.

    Attributes:
        title: Its name in messages.
        url: A web address, or the folder of a local clone.
        retries: How often a failed request is tried again.
        redirects: Whether redirects are followed.
        connect_timeout_s: The longest wait for a connection.
        read_timeout_s: The longest wait for more of a reply.
        backoff_s: The wait before the first retry. It doubles with each further one.
        pause_after_refusal_s: How long to leave the archive alone after it refuses a request.
        pause_after_429_s: The same after "too many requests", unless the reply names a long wait itself.
        pinned: Whether its files never change.
        same_host_as: The archive whose pauses it shares.
    """

    title: str
    url: str
    retries: int = Field(default=2, ge=0, le=10)
    redirects: bool = True
    connect_timeout_s: float = Field(default=4.0, gt=0)
    read_timeout_s: float = Field(default=60.0, gt=0)
    backoff_s: float = Field(default=1.0, ge=0)
    pause_after_refusal_s: float = Field(default=0.0, ge=0)
    pause_after_429_s: float = Field(default=600.0, ge=0)
    pinned: bool = False
    same_host_as: str | None = None

    @property
    def folder(self) -> Path | None:
        """The local clone that stands in for the archive, if its address is not a web address."""
        if self.url.startswith("file:"):
            path = unquote(urlsplit(self.url).path)
            # On Windows, file:///C:/data means C:/data.
            return Path(re.sub(r"^/(?=\w:)", "", path))
        if "://" in self.url:
            return None
        return Path(self.url).expanduser()


class _Satellites(YamlMapping):
    satellites: dict[str, SatelliteInfo]


class _Models(YamlMapping):
    defaults: list[str]
    models: dict[str, ModelInfo]


class _EventNames(YamlMapping):
    names: dict[str, str]


class _Sources(YamlMapping):
    sources: dict[str, Source]


@cache
def satellites() -> dict[str, SatelliteInfo]:
    """Return the catalog's satellites by name."""
    return read_yaml(_Satellites, shipped("configs") / "satellites.yaml").satellites


@cache
def _models() -> _Models:
    return read_yaml(_Models, shipped("configs") / "models.yaml")


def models() -> dict[str, ModelInfo]:
    """Return the built-in models and CCMC's tracks by name."""
    return _models().models


def default_models() -> list[str]:
    """Return the names of the models that are scored when neither the event nor the user names any."""
    return _models().defaults


@cache
def event_names() -> dict[str, str]:
    """Return the ids of the events that have a name, such as gannon, by that name."""
    return read_yaml(_EventNames, shipped("configs") / "event_names.yaml").names


def source(name: str) -> Source:
    """Return an archive's address and policy, from the file that THERMOSCORE_SOURCES names or else as shipped."""
    original = _shipped_sources()[name]
    mirrors_file = os.environ.get("THERMOSCORE_SOURCES")
    if not mirrors_file:
        return original
    mirror = read_yaml(_Sources, Path(mirrors_file)).sources.get(name)
    if mirror is None:
        return original
    changes = {key: getattr(original, key) for key in _INHERITED_BY_MIRRORS - mirror.model_fields_set}
    if mirror.folder:
        changes["url"] = str(Path(mirrors_file).parent / mirror.folder)
    return mirror.model_copy(update=changes)


@cache
def _shipped_sources() -> dict[str, Source]:
    return read_yaml(_Sources, shipped("configs") / "sources.yaml").sources


def letters_and_digits(name: str) -> str:
    """Reduce a name to its letters and digits in lower case, the form in which spellings are compared."""
    return re.sub(r"[\W_]", "", name.lower())


def _catalog_name(text: str, entries: Mapping[str, SatelliteInfo | ModelInfo]) -> str:
    """Return the name of the entry that `text` spells, or else `text` without outer blanks."""
    spelling = letters_and_digits(text)
    for name, info in entries.items():
        if spelling == name.replace("-", "") or spelling in info.aliases:
            return name
    return text.strip()


def satellite_name(text: str) -> str:
    """Return the catalog's name for GRACE_A, Swarm A and the like. Any other name stays as it is."""
    return _catalog_name(text, satellites())


def model_name(text: str) -> str:
    """Return the catalog's name for NRLMSISE-00, MSIS 2.0, JB08 and the like. Any other name stays as it is."""
    return _catalog_name(text, models())


def satellite_title(name: str) -> str:
    """Return a satellite's name as reports show it, such as GRACE-A."""
    if match := re.fullmatch(r"global-mean-(.+)km", name):
        return f"Global mean at {match[1]} km"
    if name in satellites():
        return satellites()[name].title
    return name
