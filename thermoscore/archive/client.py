"""Getting one file of an archive, through the cache."""

import math
import os
import re
import time
from dataclasses import dataclass, field
from pathlib import Path

from thermoscore.archive.cache import Download
from thermoscore.archive.transfer import Expected, NotAtSourceError, Reply, content_fault, download
from thermoscore.catalog import configs
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.files.unpacking import read_bytes
from thermoscore.core.files.writing import replacing
from thermoscore.core.times import iso_minute

# How much of each end of a table is checked.
_HEAD_BYTES = 20_000
_TAIL_BYTES = 4000


def offline_by_environment() -> bool:
    """Tell whether THERMOSCORE_OFFLINE forbids downloads."""
    return os.environ.get("THERMOSCORE_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


@dataclass(frozen=True)
class Archive:
    """Access to all the sources of configs/sources.yaml, through the cache.

    Attributes:
        offline: Whether connections are forbidden. A local clone of a source is still read.
        cache_only: Whether local clones are forbidden too.
        stand_ins: By a file's name, a warning that it could not be had, and what was used in its place.
        fetched: The files that this object has brought into the cache.
    """

    offline: bool = False
    cache_only: bool = False
    stand_ins: dict[str, str] = field(default_factory=dict, compare=False)
    fetched: set[Path] = field(default_factory=set, compare=False)

    def get(self, source: str, address: str, name: str, expected: Expected, max_age: float = math.inf) -> Path:
        """Return a file from the cache, after fetching it if it is absent, too old or perhaps cut short.

        If a cached file cannot be refreshed, it is returned all the same, and noted in `stand_ins`.

        Args:
            source: The source's key in configs/sources.yaml.
            address: The file's address under the source's URL.
            name: The file's name in the cache.
            expected: What a good reply is like. No other is cached.
            max_age: The age in seconds from which the file is fetched again.

        Raises:
            NotPublishedError: If the source has no such file.
            DataUnavailableError: If it cannot be had now.
        """
        entry = Download(source, name)
        policy = configs.source(source)
        may_fetch = self._may_fetch(policy)
        if entry.may_be_cut() and entry.path not in self.fetched:
            max_age = -math.inf
        age = entry.age()
        if age is not None and (age < max_age or not may_fetch):
            return entry.path
        if policy.pinned and entry.is_absent(_url(policy, address)):
            raise NotAtSourceError(f"{policy.title}: HTTP 404 for {name}")
        if not may_fetch:
            raise DataUnavailableError("not in the cache, and the run is offline")

        with entry.locked():
            # Another run may have fetched it while we waited.
            age = entry.age()
            if age is not None and age < max_age:
                return entry.path
            try:
                _refresh(entry, source, address, expected)
                self.fetched.add(entry.path)
            except DataUnavailableError as error:
                if age is None:
                    raise
                fetched = iso_minute(time.time() - age)
                self.stand_ins[name] = f"{name} could not be refreshed ({error}), so the copy of {fetched} UTC is used."
        return entry.path

    def ask(self, source: str, address: str, name: str, expected: Expected) -> bytes:
        """Return a server's reply without caching it. This is for the checks that `get` runs on a reply."""
        return download(source, _url(configs.source(source), address), Download(source, name).path, expected).content

    def downloads_from(self, source: str) -> bool:
        """Tell whether this source's files would come over the network."""
        policy = configs.source(source)
        return self._may_fetch(policy) and not policy.folder

    def _may_fetch(self, policy: configs.Source) -> bool:
        if self.cache_only:
            return False
        if policy.folder:
            return True
        return not self.offline and not offline_by_environment()


def _url(policy: configs.Source, address: str) -> str:
    return f"{policy.url.rstrip('/')}/{address}"


def _refresh(entry: Download, source: str, address: str, expected: Expected) -> None:
    """Fetch a file into its entry, which must be locked."""
    policy = configs.source(source)
    url = _url(policy, address)
    if policy.folder:
        reply = Reply(_read_from_clone(policy, address, expected))
    else:
        try:
            reply = download(source, url, entry.path, expected)
        except NotAtSourceError:
            if policy.pinned:
                entry.record_absent(url)
            raise
    with replacing(entry.path) as temporary:
        temporary.write_bytes(reply.content)
    entry.record(url, may_be_cut=not reply.is_whole)


def _read_from_clone(policy: configs.Source, address: str, expected: Expected) -> bytes:
    """Read and check a file in the local folder that stands in for a source."""
    if not policy.folder or not policy.folder.is_dir():
        raise InputError(f"{policy.url}: no such folder, though THERMOSCORE_SOURCES gives it for {policy.title}")
    path = policy.folder / address
    if not path.is_file():
        raise NotAtSourceError(f"{policy.title}: the clone has no {path}")
    content = read_bytes(path)
    if fault := content_fault(content, path, expected):
        raise DataUnavailableError(f"{path}: {fault}")
    return content


def expected_table(pattern: bytes, end_pattern: bytes | None = None) -> Expected:
    """Expect a text table with `pattern` in its first lines, and a last line that is not cut short.

    `end_pattern`, if there is one, is found only in the lines that follow all the rows that are read.
    """

    def shows_end(content: bytes) -> bool:
        return bool(end_pattern and re.search(end_pattern, content[-_TAIL_BYTES:]))

    def fault(content: bytes) -> str | None:
        if not re.search(pattern, content[:_HEAD_BYTES], re.MULTILINE):
            return "it is not the expected table"
        last_two_lines = content[-_TAIL_BYTES:].strip().splitlines()[-2:]
        field_counts = [len(re.split(rb"[\s,]+", line)) for line in last_two_lines]
        if field_counts[-1] < field_counts[0]:
            return "its last line is cut short"
        return None

    return Expected(fault, shows_end)
