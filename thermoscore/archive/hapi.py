"""HAPI servers: VirES for densities, Kyoto for Dst."""

import json
import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from urllib.parse import urlencode

from thermoscore.archive.cache import Download
from thermoscore.archive.client import Archive
from thermoscore.archive.transfer import Expected
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.times import DAY, HOUR, iso, seconds

_INFO_MAX_AGE = 6 * HOUR
# Enough of a reply's end to hold its last few lines.
_TAIL_BYTES = 2000
_ROW_TIME = re.compile(rb"^\d{4}-\d\d-\d\dT[\d:.]+(?=Z?,)", re.MULTILINE)
# The rows of real replies from VirES have 125 to 145 bytes.
_ROW_BYTES = 135
_ACCELEROMETER_STEP_S = 10
_ORBIT_DERIVED_STEP_S = 30


@dataclass(frozen=True)
class _HapiServer:
    """How one server is asked.

    Attributes:
        dataset_key: The query's key for the dataset, which HAPI 3 changed from "id" to "dataset".
        block: The seconds that one request covers. Fixed blocks let overlapping events share their downloads.
        with_header: Whether the data are asked for with their header.
    """

    dataset_key: str
    block: float
    with_header: bool


_SERVERS = {
    "vires": _HapiServer(dataset_key="dataset", block=5 * DAY, with_header=True),
    "kyoto": _HapiServer(dataset_key="id", block=360 * DAY, with_header=False),
}


@dataclass(frozen=True)
class Coverage:
    """What a server says of a dataset.

    Attributes:
        start: The time of its first data, in UTC seconds.
        stop: The time of its last data.
        longest: The most seconds that one request may cover; infinite if there is no limit.
        columns: The names of its parameters.
    """

    start: float
    stop: float
    longest: float
    columns: list[str]


@dataclass(frozen=True)
class _Block:
    """One request for a dataset's rows, from `start` up to, but without, `stop`. Both are whole UTC seconds."""

    source: str
    dataset: str
    start: int
    stop: int
    column_count: int

    @property
    def address(self) -> str:
        """The request's address under the server's URL."""
        server = _SERVERS[self.source]
        query = {server.dataset_key: self.dataset, "start": iso(self.start), "stop": iso(self.stop), "format": "csv"}
        if server.with_header:
            query["include"] = "header"
        return f"data?{urlencode(query)}"

    @property
    def name(self) -> str:
        """The reply's name in the cache."""
        return re.sub("[-:]", "", f"{self.dataset}_{iso(self.start)}_{iso(self.stop)}.csv")


def coverage(archive: Archive, source: str, dataset: str, wanted_end: float = math.inf) -> Coverage:
    """Find what a dataset covers. The server is asked again only if the cached answer ends before `wanted_end`."""
    address = f"info?{urlencode({_SERVERS[source].dataset_key: dataset})}"

    def ask(max_age: float) -> Coverage:
        path = archive.get(source, address, f"{dataset}.json", Expected(_info_fault), max_age)
        return _parse_info(path.read_bytes())

    cached = ask(math.inf)
    if cached.stop >= wanted_end:
        return cached
    return ask(_INFO_MAX_AGE)


def fetch(archive: Archive, source: str, dataset: str, start: float, end: float) -> list[Path]:
    """Fetch the CSV files that cover a span, in UTC seconds, as far as the dataset does."""
    known = coverage(archive, source, dataset, end)
    if end <= known.start or start >= known.stop:
        raise DataUnavailableError(f"{dataset} covers {iso(known.start)} to {iso(known.stop)} only")
    paths = []
    for block in _blocks(source, dataset, known, start, end):
        fault = partial(_block_fault, archive=archive, block=block)
        paths.append(archive.get(source, block.address, block.name, Expected(fault, shows_end=_has_rows)))
    return paths


def uncached_bytes(dataset: str, start: float, end: float) -> dict[str, int]:
    """Estimate the bytes of each file that `fetch` would download from VirES, by its name. No server is asked."""
    known = Coverage(start=-math.inf, stop=math.inf, longest=math.inf, columns=[])
    with suppress(DataUnavailableError):
        known = coverage(Archive(cache_only=True), "vires", dataset)
    info_age = Download("vires", f"{dataset}.json").age()
    if end > known.stop and info_age is not None and info_age > _INFO_MAX_AGE:
        # The dataset may have grown.
        known = replace(known, stop=math.inf)
    step = _ORBIT_DERIVED_STEP_S if "POD" in dataset else _ACCELEROMETER_STEP_S
    sizes = {}
    for block in _blocks("vires", dataset, known, start, end):
        if not Download("vires", block.name).exists():
            sizes[block.name] = (block.stop - block.start) // step * _ROW_BYTES
    return sizes


def _blocks(source: str, dataset: str, known: Coverage, start: float, end: float) -> list[_Block]:
    """List the requests that cover a span, in UTC seconds, as far as the dataset does."""
    length = min(_SERVERS[source].block, known.longest)
    blocks = []
    for index in range(int(max(start, known.start) // length), math.ceil(min(end, known.stop) / length)):
        # The server refuses any request that reaches beyond its coverage.
        first = math.ceil(max(index * length, known.start))
        last = math.floor(min((index + 1) * length, known.stop))
        if first < last:
            blocks.append(_Block(source, dataset, first, last, column_count=len(known.columns)))
    return blocks


def _parse_info(content: bytes) -> Coverage:
    """Read a server's reply to `info`."""
    info = json.loads(content)
    longest = math.inf
    if days := re.fullmatch(r"P([1-9]\d*)D", info.get("x_maxTimeSelection", "")):
        longest = int(days[1]) * DAY
    return Coverage(
        start=seconds(info["startDate"]),
        stop=seconds(info["stopDate"]),
        longest=longest,
        columns=[parameter["name"] for parameter in info["parameters"]],
    )


def _info_fault(content: bytes) -> str | None:
    """Say what is wrong with a reply to `info`, or return None."""
    try:
        _parse_info(content)
    except (ValueError, KeyError, TypeError, AttributeError):
        return "it is not a HAPI description of a dataset"
    return None


def _block_fault(content: bytes, archive: Archive, block: _Block) -> str | None:
    """Say what is wrong with a block's reply, or return None.

    Rows that end early look the same whether the data have a gap or the reply was cut, so the rest is asked for.
    """
    if fault := _data_fault(content, block):
        return fault
    times = _last_times(content)
    if not times:
        return None
    step = min((later - earlier for earlier, later in pairwise(times)), default=0)
    rest = replace(block, start=math.floor(times[-1]) + 1)
    if max(times[-1] + step, rest.start) >= block.stop:
        return None
    expected = Expected(partial(_data_fault, block=rest), shows_end=_has_rows)
    later_times = _last_times(archive.ask(rest.source, rest.address, rest.name, expected))
    if later_times and later_times[-1] > times[-1]:
        return f"it is cut short after {iso(times[-1])}"
    return None


def _last_times(content: bytes) -> list[float]:
    """Read the times of a reply's last few rows, in UTC seconds."""
    times = []
    for stamp in _ROW_TIME.findall(content[-_TAIL_BYTES:]):
        with suppress(ValueError):
            times.append(seconds(stamp.decode()))
    return times


def _has_rows(content: bytes) -> bool:
    return bool(_last_times(content))


def _data_fault(content: bytes, block: _Block) -> str | None:
    """Say what is wrong with the form of a reply to `data`, or return None.

    A fault after HTTP 200 leaves a cut row or an error text at the end.
    """
    if _SERVERS[block.source].with_header and not (content.startswith(b"#") and content.endswith(b"\n")):
        return "it is cut short or lacks its header"
    if not content:
        return None
    last_line = content[-_TAIL_BYTES:].splitlines()[-1]
    is_whole_row = re.match(rb"\d{4}-", last_line) and last_line.count(b",") == block.column_count - 1
    is_blank_or_end_of_header = re.fullmatch(rb"(#\s*})?", last_line.strip())
    if is_whole_row or is_blank_or_end_of_header:
        return None
    return "it breaks off in an error"
