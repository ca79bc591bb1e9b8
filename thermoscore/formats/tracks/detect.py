"""Detecting a track file's format from its content."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.unpacking import Member, unpack, zipped_format
from thermoscore.formats.netcdf import is_netcdf
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.tables.delimited import read_delimited
from thermoscore.formats.tracks.ccmc import read_ccmc
from thermoscore.formats.tracks.ccmc_printout import read_ccmc_printout
from thermoscore.formats.tracks.cdf import read_cdf
from thermoscore.formats.tracks.gitm import read_gitm_track
from thermoscore.formats.tracks.hdf5 import is_plain_hdf5, read_hdf5
from thermoscore.formats.tracks.kamodo import read_kamodo
from thermoscore.formats.tracks.matlab import read_matlab
from thermoscore.formats.tracks.mehta import read_mehta
from thermoscore.formats.tracks.netcdf import read_netcdf
from thermoscore.formats.tracks.npz import read_npz
from thermoscore.formats.tracks.parquet import read_parquet
from thermoscore.formats.tracks.sp3 import read_sp3
from thermoscore.formats.tracks.spreadsheet import sheets
from thermoscore.formats.tracks.sutton import read_sutton
from thermoscore.formats.tracks.tle import read_tle
from thermoscore.formats.tracks.tudelft import read_tudelft
from thermoscore.formats.tracks.vires import read_vires

Reader = Callable[[bytes, Request], Reading]
_NUMBER = rb"[-+.\deE]+"
_TU_DELFT_ROW = rb"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d+ +(GPS|UTC) +\d+\.\d+ "
_VIRES_ROW = rb"\A\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z(,%b){2},\d{6}[.\d]*(,%b){2,5}$" % (_NUMBER, _NUMBER)
# A format's name, a pattern that marks the start of its text, and its reader. The first match wins.
TEXT_FORMATS: list[tuple[str, bytes, Reader]] = [
    ("SP3", rb"\A#[a-d][PV]\d{4} .*\n##", read_sp3),
    ("TLE", rb"^ *1 [ \w]{4}\d[UCS ] .{50,}\n\s*2 [ \w]{4}\d ", read_tle),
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

BINARY_FORMATS: list[tuple[str, Callable[[bytes], bool], Reader]] = [
    ("HDF5", is_plain_hdf5, read_hdf5),
    ("netCDF", is_netcdf, read_netcdf),
    ("CDF", lambda content: content[:4] in (b"\xcd\xf3\x00\x01", b"\xcd\xf2\x60\x02"), read_cdf),
    ("Parquet", lambda content: content.startswith(b"PAR1"), read_parquet),
    ("MATLAB 7.3", lambda content: content.startswith(b"MATLAB 7.3"), read_hdf5),
    ("MATLAB", lambda content: content.startswith(b"MATLAB 5.0"), read_matlab),
    ("NumPy", lambda content: zipped_format(content) == "npz", read_npz),
]

_PRODUCT_PREFIXES = {
    r"champ_(density|tnd)": "champ",
    r"grace_?a_(density|tnd)": "grace-a",
    r"grace_?b_(density|tnd)": "grace-b",
}
_PRODUCT_PREFIXES |= {r"go_dns_wnd": "goce"} | {f"sw_oper_dns{unit}acc": f"swarm-{unit}" for unit in "abc"}


def _detect(content: bytes, label: str) -> tuple[str, Reader, bytes]:
    for name, is_it, read in BINARY_FORMATS:
        if is_it(content):
            return name, read, content
    if content[:4] == b"\xd0\xcf\x11\xe0" or zipped_format(content) == "office":
        raise NoDensityError(f"{label}: this is an Office file of a kind that is not read; save it as .xlsx or CSV")
    if content.startswith(b"\x93NUMPY"):
        raise NoDensityError(f"{label}: a .npy file names no columns; save named arrays with numpy.savez")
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


def members(content: bytes, path: Path) -> Iterator[tuple[Member, str | None]]:
    """The tables in a file: itself, an archive's files or a workbook's sheets. Those come with the format's name."""
    for member in unpack(content, path.name, str(path)):
        if zipped_format(member.content) == "xlsx":
            yield from ((sheet, "Excel") for sheet in sheets(member))
        else:
            yield member, None


def read_member(member: Member, request: Request) -> tuple[Reading, str]:
    """One unpacked file's rows, and the name of its format."""
    name, read, body = _detect(member.content, member.label)
    reading = read(body, request)
    if not isinstance(reading.satellite, np.ndarray):
        stated = reading.satellite
        reading = replace(reading, satellite=product_satellite(stated or member.name) or stated)
    average = request.spec.average
    if average and average != "none" and reading.sampling == "point" and request.purpose != "positions":
        reading = replace(reading, sampling="mean", average=average)
    return reading, name
