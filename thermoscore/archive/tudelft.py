"""TU Delft's monthly density archives. A product is a folder and a file prefix, such as CHAMP_data/CH_DNS_ACC."""

import io
import math
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np

from thermoscore.archive.cache import Download
from thermoscore.archive.client import Archive
from thermoscore.archive.transfer import Expected
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.times import HOUR, iso

_INDEX_MAX_AGE = 6 * HOUR
# The files in this folder are in UTC. The others are in GPS time, which is ahead by less than this margin.
_UTC_FOLDER = "Swarm_data"
_GPS_MARGIN_S = 20.0
# Swarm's real files have this size, with a row every 30 s. The others have a row every 10 s, and a third more fields.
_SWARM_MONTH_BYTES = 3_300_000
_OTHER_MONTH_BYTES = 4 * _SWARM_MONTH_BYTES


def published(archive: Archive, product: str, max_age: float = _INDEX_MAX_AGE) -> dict[str, str]:
    """Read the folder's index page, and return the name of each month's newest file by the month, as YYYY-MM."""
    folder, prefix = product.split("/")
    expected = Expected(_index_fault, shows_end=lambda page: b"</html>" in page.lower())
    path = archive.get("tudelft", f"{folder}/", f"{folder}.html", expected, max_age)
    page = path.read_text("utf-8", "replace")
    file_name = rf"{prefix}_(?P<year>\d{{4}})[-_](?P<month>\d\d)_(?P<version>v\d+[a-z]?)\.zip"
    links = re.finditer(rf'href="(?:[^"]*/)?(?P<name>{file_name})"', page, re.IGNORECASE)
    names = {}
    for link in sorted(links, key=lambda link: link["version"]):
        names[f"{link['year']}-{link['month']}"] = link["name"]
    return names


def fetch(archive: Archive, product: str, start: float, end: float) -> list[Path]:
    """Fetch the published monthly archives that reach into a span, in UTC seconds."""
    folder = product.split("/")[0]
    months = _months(folder, start, end)

    # The cached index serves, however old it is, unless it ends before the last month that is wanted.
    names = published(archive, product, max_age=math.inf)
    if not names or months[-1] > max(names):
        names = published(archive, product)
    wanted = [names[month] for month in months if month in names]
    return [archive.get("tudelft", f"{folder}/{name}", name, Expected(_zip_fault)) for name in wanted]


def uncached_bytes(product: str, start: float, end: float) -> dict[str, int]:
    """Estimate the bytes of each month that `fetch` would download, by a key for each. No server is asked."""
    folder = product.split("/")[0]
    size = _SWARM_MONTH_BYTES if folder == _UTC_FOLDER else _OTHER_MONTH_BYTES
    names = {}
    with suppress(DataUnavailableError):
        names = published(Archive(cache_only=True), product)
    sizes = {}
    for month in _months(folder, start, end):
        if month in names:
            is_needed = not Download("tudelft", names[month]).exists()
        else:
            is_needed = month > max(names, default="")
        if is_needed:
            sizes[f"{product} {month}"] = size
    return sizes


def _months(folder: str, start: float, end: float) -> list[str]:
    """List the months, as YYYY-MM, whose files in a folder reach into a span of UTC seconds."""
    # GPS time puts a month's last seconds in the next month's file.
    last = end - 1 if folder == _UTC_FOLDER else end + _GPS_MARGIN_S
    return [str(month) for month in np.arange(_month(start), _month(last) + np.timedelta64(1, "M"))]


def _month(time: float) -> np.datetime64:
    """Return the month in which a time, in UTC seconds, lies."""
    return np.datetime64(iso(time)[: len("YYYY-MM")])


def _index_fault(content: bytes) -> str | None:
    """Say what is wrong with a folder's index page, or return None."""
    if re.search(rb"_DNS_\w+[-_\w]*\.zip\"", content):
        return None
    return "the page lists no density files"


def _zip_fault(content: bytes) -> str | None:
    """Say what is wrong with a zip archive, or return None."""
    try:
        bad_member = zipfile.ZipFile(io.BytesIO(content)).testzip()
    except (zipfile.BadZipFile, zlib.error, EOFError):
        return "it is not a whole zip archive"
    return "a member fails its checksum" if bad_member else None
