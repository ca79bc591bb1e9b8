"""The stored JSON formats: each one's version, and the steps that bring an older file up to it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from thermoscore.core.errors import InputError
from thermoscore.core.files.json_files import as_record, load_json, to_json
from thermoscore.results.campaign import Campaign
from thermoscore.results.event import Result

Record = TypeVar("Record")
# Takes a file's plain values, and returns them as a later release would have written them.
Migration = Callable[[dict[str, Any]], dict[str, Any]]


@dataclass(frozen=True)
class JsonFormat(Generic[Record]):
    """One kind of JSON file that we write.

    A new field with a default needs no new version. Any other change needs one, and a migration with it.

    Attributes:
        what: The kind of file, as an error names it.
        record: The dataclass that is its schema.
        version: The version that we write.
        migrations: By version n, the step that leads to version n + 1.
        fill_in: Works out the fields that earlier releases did not write, where their defaults would be wrong.

    Example:
        >>> @dataclass
        ... class Orbit:
        ...     height_km: float
        >>> from_metres = lambda old: {"height_km": old["height_m"] / 1000}
        >>> JsonFormat("an orbit", Orbit, version=2, migrations={1: from_metres}).encode(Orbit(400.0))
        b'{"format_version":2,"height_km":400.0}\\n'
    """

    what: str
    record: type[Record]
    version: int
    migrations: Mapping[int, Migration] = field(default_factory=dict)
    fill_in: Migration | None = None

    def read(self, path: Path) -> Record:
        """Read a file of this or an earlier release. Refuse one of a later version."""
        data = load_json(path, self.what)
        version = data.get("format_version") if isinstance(data, dict) else None
        if type(version) is not int or version < 1:
            raise InputError(f"{path}: not {self.what}: it states no format_version")
        if version > self.version:
            raise InputError(f"{path}: format {version} needs a newer thermoscore; this one reads {self.version}")
        try:
            for step in range(version, self.version):
                data = self.migrations[step](data)
            if self.fill_in:
                data = self.fill_in(data)
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"{path}: not {self.what} in format {version}: {error}") from None
        return as_record(self.record, data, path, self.what)

    def encode(self, record: Record) -> bytes:
        """Return the file's content, with the version as its first key."""
        fields = to_json(record).removeprefix(b"{")
        return b'{"format_version":%d,%b\n' % (self.version, fields)


def _fill_in_campaign(data: dict[str, Any]) -> dict[str, Any]:
    """Recover what releases 0.1 and 0.2 stored only as words. Those words can no longer change."""
    for failure in data["failures"]:
        failure.setdefault("no_observations", failure["message"].startswith("no observations for"))
    if "groups" not in data:
        events = [*data["events"], *(failure["event"] for failure in data["failures"])]
        is_a_list = re.fullmatch(r"Campaign of [\d,]+ events?", data["title"])
        data["groups"] = [{"events": events, "title": None if is_a_list else data["title"]}]
    return data


def _fill_in_scores(data: dict[str, Any]) -> dict[str, Any]:
    """Recover whether an ensemble's weights were saved ones, which releases 0.1 and 0.2 stored only as words."""
    for part in data.get("satellites", []):
        if ensemble := part.get("ensemble"):
            ensemble.setdefault("are_weights_saved", ensemble["training"].startswith("saved from"))
    return data


SCORES = JsonFormat("a scores.json of thermoscore", Result, version=1, fill_in=_fill_in_scores)
CAMPAIGN = JsonFormat("a campaign.json of thermoscore", Campaign, version=1, fill_in=_fill_in_campaign)
