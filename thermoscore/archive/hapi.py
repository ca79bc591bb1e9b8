"""HAPI servers: VirES for densities, Kyoto for Dst."""

import json
import math
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import urlencode

from thermoscore.archive.client import Archive
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.times import DAY, HOUR, iso, seconds

_INFO_MAX_AGE = 6 * HOUR
# Enough of a reply's end to hold its last line.
_TAIL_BYTES = 2000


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


def coverage(archive: Archive, source: str, dataset: str, wanted_end: float = math.inf) -> Coverage:
    """Find what a dataset covers. The server is asked again only if the cached answer ends before `wanted_end`."""
    address = f"info?{urlencode({_SERVERS[source].dataset_key: dataset})}"

    def ask(max_age: float) -> Coverage:
        path = archive.get(source, address, f"{dataset}.json", _info_fault, max_age)
        return _parse_info(path.read_bytes())

    cached = ask(math.inf)
    if cached.stop >= wanted_end:
        return cached
    return ask(_INFO_MAX_AGE)


def fetch(archive: Archive, source: str, dataset: str, start: float, end: float) -> list[Path]:
    """Fetch the CSV files that cover a span, in UTC seconds, as far as the dataset does."""
    server = _SERVERS[source]
    known = coverage(archive, source, dataset, end)
    if end <= known.start or start >= known.stop:
        raise DataUnavailableError(f"{dataset} covers {iso(known.start)} to {iso(known.stop)} only")

    check = partial(_data_fault, column_count=len(known.columns), with_header=server.with_header)
    block = min(server.block, known.longest)
    first_block = int(max(start, known.start) // block)
    end_block = math.ceil(min(end, known.stop) / block)
    paths = []
    for index in range(first_block, end_block):
        # The server refuses any request that reaches beyond its coverage.
        first = math.ceil(max(index * block, known.start))
        last = math.floor(min((index + 1) * block, known.stop))
        if first >= last:
            continue
        query = {server.dataset_key: dataset, "start": iso(first), "stop": iso(last), "format": "csv"}
        if server.with_header:
            query["include"] = "header"
        name = re.sub("[-:]", "", f"{dataset}_{iso(first)}_{iso(last)}.csv")
        paths.append(archive.get(source, f"data?{urlencode(query)}", name, check))
    return paths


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


def _data_fault(content: bytes, column_count: int, with_header: bool) -> str | None:
    """Say what is wrong with a reply to `data`, or return None.

    A fault after HTTP 200 leaves a cut row or an error text at the end.
    """
    if with_header and not (content.startswith(b"#") and content.endswith(b"\n")):
        return "it is cut short or lacks its header"
    if not content:
        return None
    last_line = content[-_TAIL_BYTES:].splitlines()[-1]
    is_whole_row = re.match(rb"\d{4}-", last_line) and last_line.count(b",") == column_count - 1
    is_blank_or_end_of_header = re.fullmatch(rb"(#\s*})?", last_line.strip())
    if is_whole_row or is_blank_or_end_of_header:
        return None
    return "it breaks off in an error"
