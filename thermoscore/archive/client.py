"""Getting one file of an archive, through the cache."""

import math
import os
import re
import time
from dataclasses import dataclass, field
from pathlib import Path

from thermoscore.archive.cache import Download
from thermoscore.archive.transfer import Check, NotPublishedError, content_fault, download
from thermoscore.catalog import configs
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.files.unpacking import read_bytes
from thermoscore.core.files.writing import replacing
from thermoscore.core.times import iso_minute


def offline_by_environment() -> bool:
    """Whether THERMOSCORE_OFFLINE forbids downloads."""
    return os.environ.get("THERMOSCORE_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


@dataclass(frozen=True)
class Archive:
    """All the archives, through the cache. Offline, it opens no connection, but still reads a local clone."""

    offline: bool = False
    cache_only: bool = False
    # What stood in for something that could not be had, by the name of that file. The user must be told.
    stand_ins: dict[str, str] = field(default_factory=dict, compare=False)

    def get(self, source: str, address: str, name: str, check: Check, max_age: float = math.inf) -> Path:
        """The cached file `name`, fetched from `address` under the source's URL if absent or too old.

        If a file that is too old cannot be refreshed, it is returned all the same, and noted in `stand_ins`.
        """
        entry, policy = Download(source, name), configs.source(source)
        offline = self.cache_only or ((self.offline or offline_by_environment()) and not policy.folder)
        age, url = entry.age(), f"{policy.url.rstrip('/')}/{address}"
        if age is not None and (offline or age < max_age):
            return entry.path
        if policy.pinned and entry.is_absent(url):
            raise NotPublishedError(f"{policy.title}: HTTP 404 for {name}")
        if offline:
            raise DataUnavailableError("not in the cache, and the run is offline")
        with entry.locked():
            age = entry.age()  # Another run may have fetched it while we waited.
            try:
                if age is None or age >= max_age:
                    _refresh(entry, source, address, url, check)
            except DataUnavailableError as error:
                if age is None:
                    raise
                fetched = iso_minute(time.time() - age)
                self.stand_ins[name] = f"{name} could not be refreshed ({error}), so the copy of {fetched} UTC is used."
        return entry.path


def _refresh(entry: Download, source: str, address: str, url: str, check: Check) -> None:
    policy = configs.source(source)
    try:
        content = _from_clone(policy, address, check) if policy.folder else download(source, url, entry.path, check)
    except NotPublishedError:
        if policy.pinned and not policy.folder:
            entry.record_absent(url)
        raise
    with replacing(entry.path) as temporary:
        temporary.write_bytes(content)
    entry.record(url)


def _from_clone(policy: configs.Source, address: str, check: Check) -> bytes:
    if not policy.folder or not policy.folder.is_dir():
        raise InputError(f"{policy.url}: no such folder, though THERMOSCORE_SOURCES gives it for {policy.title}")
    path = policy.folder / address
    if not path.is_file():
        raise NotPublishedError(f"{policy.title}: the clone has no {path}")
    content = read_bytes(path)
    if fault := content_fault(content, path, check):
        raise DataUnavailableError(f"{path}: {fault}")
    return content


def matches(pattern: bytes) -> Check:
    """Accepts a body in whose first lines `pattern` is found and whose last line is as full as the one before."""

    def check(content: bytes) -> str | None:
        if not re.search(pattern, content[:20_000], re.MULTILINE):
            return "it is not the expected table"
        widths = [len(re.split(rb"[\s,]+", line)) for line in content[-4000:].strip().splitlines()[-2:]]
        return "its last line is cut short" if widths[-1] < widths[0] else None

    return check
