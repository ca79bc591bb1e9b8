"""Detecting a track file's format from its content."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from thermoscore.archive import cache
from thermoscore.catalog import configs
from thermoscore.files import Member, Origin, code_digest, digest, read_bytes, to_utf8, unpack
from thermoscore.observations import binary_formats, text_formats
from thermoscore.observations.delimited import read_delimited
from thermoscore.observations.netcdf import is_netcdf
from thermoscore.observations.reading import NoDensityError, Reading, Request

Reader = Callable[[bytes, Request], Reading]

# Parsing text is the slowest part of a run whose models are cached.
_WORTH_CACHING_BYTES = 2 << 20
_NUMBER = rb"[-+.\deE]+"
_TU_DELFT_ROW = rb"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d+ +(GPS|UTC) +\d+\.\d+ "
_VIRES_ROW = rb"\A\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z(,%b){2},\d{6}[.\d]*(,%b){2,5}$" % (_NUMBER, _NUMBER)
# A format's name, a pattern that marks the start of its text, and its reader. The first match wins.
TEXT_FORMATS: list[tuple[str, bytes, Reader]] = [
    ("Kamodo", rb"\A#Model files used", text_formats.read_kamodo),
    ("CCMC printout", rb"^#.*Data printout from CCMC", text_formats.read_ccmc_printout),
    ("TU Delft", rb"\A#[^\0]*tudelft\.nl|" + _TU_DELFT_ROW, text_formats.read_tudelft),
    ("VirES", rb'\A#\s*{[^\0]{0,200}"HAPI"|' + _VIRES_ROW, text_formats.read_vires),
    ("CCMC track", rb"\A\s*\d{4}-\d\d-\d\dT[\d:.]+Z( +(%b|nan)){4} +[A-Za-z]" % _NUMBER, text_formats.read_ccmc),
    ("GITM track", rb"^ *#START\b", text_formats.read_gitm_track),
    ("Sutton", rb"^Two-digit Year", text_formats.read_sutton),
    ("Mehta v2", rb"\AGPS Time \(sec\)", text_formats.read_mehta),
    ("Mehta v1", rb"\A *\d+\.\d{3}([ \t]+%b){15}[ \t]*$" % _NUMBER, text_formats.read_mehta),
]

_PRODUCT_PREFIXES = {
    r"champ_(density|tnd)": "champ",
    r"grace_?a_(density|tnd)": "grace-a",
    r"grace_?b_(density|tnd)": "grace-b",
}
_PRODUCT_PREFIXES |= {r"go_dns_wnd": "goce"} | {f"sw_oper_dns{unit}acc": f"swarm-{unit}" for unit in "abc"}


def _detect(content: bytes, label: str) -> tuple[str, Reader, bytes]:
    if is_netcdf(content):
        return "netCDF", binary_formats.read_netcdf, content
    if content[:4] in (b"\xcd\xf3\x00\x01", b"\xcd\xf2\x60\x02"):
        return "CDF", binary_formats.read_cdf, content
    if content[:4] == b"\xd0\xcf\x11\xe0":
        raise NoDensityError(f"{label}: this is a spreadsheet or Office file; save it as CSV")
    text = to_utf8(content)
    if b"\0" in text[:4096] or not text or text.isspace():
        raise NoDensityError(f"{label}: {'not a known format' if text.strip() else 'the file is empty'}")
    for name, mark, read in TEXT_FORMATS:
        if re.search(mark, text[:30_000], re.MULTILINE | re.IGNORECASE):
            return name, read, text
    return "CSV", read_delimited, text


def product_satellite(name: str) -> str | None:
    """The satellite that an archive's file or dataset name stands for."""
    prefixes = dict(_PRODUCT_PREFIXES)
    for satellite, info in configs.satellites().items():
        prefixes |= {product.split("/")[-1]: satellite for product in (info.vires, info.tudelft) if product}
    return next((satellite for prefix, satellite in prefixes.items() if re.match(prefix, name, re.IGNORECASE)), None)


def _read_member(member: Member, request: Request) -> tuple[Reading, str]:
    name, read, body = _detect(member.content, member.label)
    reading = read(body, request)
    if not isinstance(reading.satellite, np.ndarray):
        stated = reading.satellite
        reading = replace(reading, satellite=product_satellite(stated or member.name) or stated)
    return reading, name


def _store(key: str, reading: Reading, details: dict[str, Any]) -> None:
    flags = np.zeros(len(reading.time)) if reading.flagged is None else reading.flagged
    columns = [reading.time, reading.latitude, reading.longitude, reading.altitude, reading.density, flags]
    labels = {"satellite": reading.satellite, "sampling": reading.sampling, "notes": reading.notes}
    cache.store_array(key, np.concatenate(columns), details | {"labels": labels})


def read_file(path: Path, request: Request) -> list[tuple[Reading, Request, Origin]]:
    """Each track in a file or archive, with the request that names it in messages."""
    content = read_bytes(path)
    checksum = hashlib.sha256(content).hexdigest()
    key = digest(checksum, str(path), request, code_digest()) if len(content) > _WORTH_CACHING_BYTES else None
    if key and (stored := cache.load_array(key)):
        (time, latitude, longitude, altitude, density, flags), details = stored[0].reshape(6, -1), stored[1]
        reading = Reading(time, latitude, longitude, altitude, density, flags != 0, **details["labels"])
        return [(reading, replace(request, **details["names"]), Origin(path.name, details["format"], checksum))]
    tracks = []
    for member in unpack(content, path.name, str(path)):
        named = replace(request, label=member.label, file_name=member.name)
        reading, detected = _read_member(member, named)
        tracks.append((reading, named, Origin(path.name, detected, checksum)))
    if key and len(tracks) == 1 and not isinstance(reading.satellite, np.ndarray):
        _store(key, reading, {"format": detected, "names": {"label": named.label, "file_name": named.file_name}})
    return tracks
