"""TU Delft's monthly density archives."""

import io
import math
import re
import zipfile
import zlib
from pathlib import Path

import numpy as np

from thermoscore.archive.client import Archive
from thermoscore.core.times import HOUR, MINUTE, iso

_INDEX_LIFE = 6 * HOUR


def _month(time: float) -> np.datetime64:
    return np.datetime64(iso(time)[:7])


def _zip_fault(content: bytes) -> str | None:
    try:
        return "a member fails its checksum" if zipfile.ZipFile(io.BytesIO(content)).testzip() else None
    except (zipfile.BadZipFile, zlib.error, EOFError):
        return "it is not a whole zip archive"


def published(archive: Archive, product: str, max_age: float = _INDEX_LIFE) -> dict[str, str]:
    """The newest version's file name for each month (YYYY-MM) on the folder's index page."""
    folder, prefix = product.split("/")
    pattern = rf'href="(?:[^"]*/)?({prefix}_(\d{{4}})[-_](\d\d)_(v\d+[a-z]?)\.zip)"'

    def fault(content: bytes) -> str | None:
        return None if re.search(rb"_DNS_\w+[-_\w]*\.zip\"", content) else "the page lists no density files"

    page = archive.get("tudelft", f"{folder}/", f"{folder}.html", fault, max_age).read_text("utf-8", "replace")
    links = sorted(re.findall(pattern, page, re.IGNORECASE), key=lambda link: link[3])
    return {f"{year}-{month}": name for name, year, month, _ in links}


def fetch(archive: Archive, product: str, start: float, end: float) -> list[Path]:
    """The published monthly archives that reach into the span."""
    # Swarm's files are in UTC. In the others, GPS time puts a month's last seconds in the next file.
    last = end - 1 if product.startswith("Swarm") else end + MINUTE / 3
    months = [str(month) for month in np.arange(_month(start), _month(last) + np.timedelta64(1, "M"))]
    names = published(archive, product, math.inf)
    if not names or months[-1] > max(names):
        names = published(archive, product)
    folder = product.split("/")[0]
    wanted = [names[month] for month in months if month in names]
    return [archive.get("tudelft", f"{folder}/{name}", name, _zip_fault) for name in wanted]
