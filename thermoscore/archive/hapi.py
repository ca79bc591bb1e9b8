"""HAPI servers: VirES for densities, Kyoto for Dst."""

import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

from thermoscore.archive.client import Archive
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.times import DAY, HOUR, iso, seconds

# Fixed blocks let overlapping events share their downloads.
_VIRES_BLOCK = 5 * DAY
_KYOTO_BLOCK = 360 * DAY
_INFO_LIFE = 6 * HOUR


@dataclass(frozen=True)
class Coverage:
    """A dataset's span, the longest request in seconds, and its columns."""

    start: float
    stop: float
    longest: float
    columns: list[str]


def _parse_info(content: bytes) -> Coverage:
    info = json.loads(content)
    limit = re.fullmatch(r"P([1-9]\d*)D", info.get("x_maxTimeSelection", ""))
    columns = [parameter["name"] for parameter in info["parameters"]]
    longest = int(limit[1]) * DAY if limit else math.inf
    return Coverage(seconds(info["startDate"]), seconds(info["stopDate"]), longest, columns)


def _info_fault(content: bytes) -> str | None:
    try:
        _parse_info(content)
    except (ValueError, KeyError, TypeError, AttributeError):
        return "it is not a HAPI description of a dataset"
    return None


def _dataset_key(source: str) -> str:
    return "id" if source == "kyoto" else "dataset"


def coverage(archive: Archive, source: str, dataset: str, wanted_end: float = math.inf) -> Coverage:
    """What the dataset spans. The server is asked again only if the stored answer ends too early."""

    def ask(max_age: float) -> Coverage:
        address = f"info?{urlencode({_dataset_key(source): dataset})}"
        return _parse_info(archive.get(source, address, f"{dataset}.json", _info_fault, max_age).read_bytes())

    known = ask(math.inf)
    return known if known.stop >= wanted_end else ask(_INFO_LIFE)


def fetch(archive: Archive, source: str, dataset: str, start: float, end: float) -> list[Path]:
    """CSV replies that cover the span as far as the dataset does."""
    known = coverage(archive, source, dataset, end)
    if end <= known.start or start >= known.stop:
        raise DataUnavailableError(f"{dataset} covers {iso(known.start)} to {iso(known.stop)} only")

    def fault(content: bytes) -> str | None:
        # A fault after HTTP 200 leaves a cut row or an error text at the end.
        last = content[-2000:].splitlines()[-1] if content else b""
        whole = re.match(rb"\d{4}-", last) and last.count(b",") == len(known.columns) - 1
        if source == "vires" and not (content.startswith(b"#") and content.endswith(b"\n")):
            return "it is cut short or lacks its header"
        return None if whole or re.fullmatch(rb"(#\s*})?", last.strip()) else "it breaks off in an error"

    block = min(_VIRES_BLOCK if source == "vires" else _KYOTO_BLOCK, known.longest)
    paths = []
    for index in range(int(max(start, known.start) // block), math.ceil(min(end, known.stop) / block)):
        # The server refuses any request that reaches beyond its coverage.
        first = iso(math.ceil(max(index * block, known.start)))
        last = iso(math.floor(min((index + 1) * block, known.stop)))
        query = {_dataset_key(source): dataset, "start": first, "stop": last, "format": "csv"}
        query |= {"include": "header"} if source == "vires" else {}
        name = re.sub("[-:]", "", f"{dataset}_{first}_{last}.csv")
        if first < last:
            paths.append(archive.get(source, f"data?{urlencode(query)}", name, fault))
    return paths
