"""The shipped configuration: satellites, models, archives and regression rules."""

import os
import re
from functools import cache
from pathlib import Path
from typing import Literal
from urllib.parse import unquote, urlsplit

from pydantic import Field

from thermoscore.catalog.yaml_files import Record, read_record
from thermoscore.core.locations import shipped
from thermoscore.core.times import seconds


class SatelliteInfo(Record):
    """A satellite's years, and its name in each archive."""

    title: str
    aliases: list[str] = Field(default_factory=list)
    ids: list[str] = Field(default_factory=list)
    first: str | None = None
    last: str | None = None
    gaps: list[tuple[str, str]] = Field(default_factory=list)
    vires: str | None = None
    tudelft: str | None = None
    ccmc: str | None = None

    def known_gap(self, start: float, end: float) -> str | None:
        """Why the archives hold nothing for this span, if that is known without asking them."""
        if self.first and end <= seconds(self.first):
            return f"its data begin on {self.first}"
        if self.last and start >= seconds(self.last):
            return f"its data end before {self.last}"
        for first, last in self.gaps:
            if seconds(first) <= start and end <= seconds(last):
                return f"the archives have none from {first} to {last}"
        return None


class ModelInfo(Record):
    """A known model's title, colour and credit, and CCMC's name for its track."""

    title: str
    colour: str
    aliases: list[str] = Field(default_factory=list)
    ccmc: str | None = None
    credit: str | None = None
    tracks: Literal["current", "obsolete", "absent"] = "current"


class Source(Record):
    """An archive's address, and how patiently it is asked."""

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
            return Path(re.sub(r"^/(?=\w:)", "", unquote(urlsplit(self.url).path)))
        return None if "://" in self.url else Path(self.url).expanduser()


class _Satellites(Record):
    satellites: dict[str, SatelliteInfo]


class _Models(Record):
    defaults: list[str]
    models: dict[str, ModelInfo]


class _EventNames(Record):
    names: dict[str, str]


class _Sources(Record):
    sources: dict[str, Source]


@cache
def satellites() -> dict[str, SatelliteInfo]:
    """The catalog's satellites by name."""
    return read_record(_Satellites, shipped("configs") / "satellites.yaml").satellites


@cache
def _models() -> _Models:
    return read_record(_Models, shipped("configs") / "models.yaml")


def models() -> dict[str, ModelInfo]:
    """The built-in models and CCMC's tracks by name."""
    return _models().models


def default_models() -> list[str]:
    """What is scored when nothing names a model."""
    return _models().defaults


@cache
def event_names() -> dict[str, str]:
    """The id of each event that has a name."""
    return read_record(_EventNames, shipped("configs") / "event_names.yaml").names


def source(name: str) -> Source:
    """An archive's address and policy; THERMOSCORE_SOURCES names a file whose entries replace the shipped ones."""
    usual, override = _shipped_sources()[name], os.environ.get("THERMOSCORE_SOURCES")
    if not override or not (given := read_record(_Sources, Path(override)).sources.get(name)):
        return usual
    # A mirror holds the same files as its original.
    inherited = {
        key: getattr(usual, key) for key in {"pinned", "pause_after_429_s", "same_host_as"} - given.model_fields_set
    }
    return given.model_copy(
        update=inherited | ({"url": str(Path(override).parent / given.folder)} if given.folder else {})
    )


@cache
def _shipped_sources() -> dict[str, Source]:
    return read_record(_Sources, shipped("configs") / "sources.yaml").sources


def satellite_name(text: str) -> str:
    """The catalog's name for GRACE_A, Swarm A and the like; any other name stays as it is."""
    letters = re.sub(r"[\W_]", "", text.lower())
    for name, info in satellites().items():
        if letters == name.replace("-", "") or letters in info.aliases:
            return name
    return text.strip()


def labelled_satellite(label: str, asked: str) -> str:
    """The satellite that a file's label stands for: a name, a catalog number, or a letter within the family asked."""
    for name, info in satellites().items():
        if label.strip().upper() in info.ids:
            return name
    if len(label.strip()) == 1 and asked in satellites():
        for family in (asked, asked.rpartition("-")[0]):
            if (name := satellite_name(family + label)) in satellites():
                return name
    return satellite_name(label)


def model_name(text: str) -> str:
    """The catalog's name for NRLMSISE-00, MSIS 2.0, JB08 and the like; any other name stays as it is."""
    letters = re.sub(r"[\W_]", "", text.lower())
    for name, info in models().items():
        if letters == name.replace("-", "") or letters in info.aliases:
            return name
    return text.strip()


def satellite_title(name: str) -> str:
    """The satellite as a reader would name it."""
    if match := re.fullmatch(r"global-mean-(.+)km", name):
        return f"Global mean at {match[1]} km"
    return satellites()[name].title if name in satellites() else name
