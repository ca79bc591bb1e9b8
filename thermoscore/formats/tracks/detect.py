"""Detecting a track file's format from its content."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.unpacking import Member
from thermoscore.formats.netcdf import is_netcdf
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.tables.delimited import read_delimited
from thermoscore.formats.tracks.ccmc import read_ccmc
from thermoscore.formats.tracks.ccmc_printout import read_ccmc_printout
from thermoscore.formats.tracks.cdf import read_cdf
from thermoscore.formats.tracks.gitm import read_gitm_track
from thermoscore.formats.tracks.kamodo import read_kamodo
from thermoscore.formats.tracks.mehta import read_mehta
from thermoscore.formats.tracks.netcdf import read_netcdf
from thermoscore.formats.tracks.sutton import read_sutton
from thermoscore.formats.tracks.tudelft import read_tudelft
from thermoscore.formats.tracks.vires import read_vires

Reader = Callable[[bytes, Request], Reading]
_NUMBER = rb"[-+.\deE]+"
_TU_DELFT_ROW = rb"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d+ +(GPS|UTC) +\d+\.\d+ "
_VIRES_ROW = rb"\A\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z(,%b){2},\d{6}[.\d]*(,%b){2,5}$" % (_NUMBER, _NUMBER)
# A format's name, a pattern that marks the start of its text, and its reader. The first match wins.
TEXT_FORMATS: list[tuple[str, bytes, Reader]] = [
    ("Kamodo", rb"\A#Model files used", read_kamodo),
    ("CCMC printout", rb"^#.*Data printout from CCMC", read_ccmc_printout),
    ("TU Delft", rb"\A#[^\0]*tudelft\.nl|" + _TU_DELFT_ROW, read_tudelft),
    ("VirES", rb'\A#\s*{[^\0]{0,200}"HAPI"|' + _VIRES_ROW, read_vires),
    ("CCMC track", rb"\A\s*\d{4}-\d\d-\d\dT[\d:.]+Z( +(%b|nan)){4} +[A-Za-z]" % _NUMBER, read_ccmc),
    ("GITM track", rb"^ *#START\b", read_gitm_track),
    ("Sutton", rb"^Two-digit Year", read_sutton),
    ("Mehta v2", rb"\AGPS Time \(sec\)", read_mehta),
    ("Mehta v1", rb"\A *\d+\.\d{3}([ \t]+%b){15}[ \t]*$" % _NUMBER, read_mehta),
]

_PRODUCT_PREFIXES = {
    r"champ_(density|tnd)": "champ",
    r"grace_?a_(density|tnd)": "grace-a",
    r"grace_?b_(density|tnd)": "grace-b",
}
_PRODUCT_PREFIXES |= {r"go_dns_wnd": "goce"} | {f"sw_oper_dns{unit}acc": f"swarm-{unit}" for unit in "abc"}


def _detect(content: bytes, label: str) -> tuple[str, Reader, bytes]:
    if is_netcdf(content):
        return "netCDF", read_netcdf, content
    if content[:4] in (b"\xcd\xf3\x00\x01", b"\xcd\xf2\x60\x02"):
        return "CDF", read_cdf, content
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


def read_member(member: Member, request: Request) -> tuple[Reading, str]:
    """One unpacked file's rows, and the name of its format."""
    name, read, body = _detect(member.content, member.label)
    reading = read(body, request)
    if not isinstance(reading.satellite, np.ndarray):
        stated = reading.satellite
        reading = replace(reading, satellite=product_satellite(stated or member.name) or stated)
    return reading, name
