"""The registry of track formats, and detecting a file's format from its content."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.unpacking import Member, unpack, zipped_format
from thermoscore.formats.netcdf import is_netcdf
from thermoscore.formats.orbits.oem import read_oem
from thermoscore.formats.orbits.omm import read_omm
from thermoscore.formats.orbits.sp3 import read_sp3
from thermoscore.formats.orbits.starlink import read_starlink
from thermoscore.formats.orbits.tle import read_tle
from thermoscore.formats.reading import NoDensityError, OrbitOnlyError, Reading, Request
from thermoscore.formats.tables.header_search import read_delimited
from thermoscore.formats.tracks.ccmc import read_ccmc
from thermoscore.formats.tracks.ccmc_printout import read_ccmc_printout
from thermoscore.formats.tracks.cdf import is_cdf, read_cdf
from thermoscore.formats.tracks.gitm import read_gitm_track
from thermoscore.formats.tracks.hdf5 import is_plain_hdf5, read_hdf5
from thermoscore.formats.tracks.kamodo import read_kamodo
from thermoscore.formats.tracks.matlab import read_matlab
from thermoscore.formats.tracks.meaning import with_meaning
from thermoscore.formats.tracks.mehta import read_mehta
from thermoscore.formats.tracks.netcdf import read_netcdf
from thermoscore.formats.tracks.npz import read_npz
from thermoscore.formats.tracks.parquet import read_parquet
from thermoscore.formats.tracks.spreadsheet import sheets
from thermoscore.formats.tracks.sutton import read_sutton
from thermoscore.formats.tracks.tudelft import read_tudelft
from thermoscore.formats.tracks.vires import read_vires

# How far into a file to look for a text format's pattern, and for the NUL bytes that show that it is no text.
_PATTERN_BYTES = 30_000
_BINARY_TEST_BYTES = 4096
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"


class TrackReader(Protocol):
    """The function that reads one format. `TrackFormat` has an example."""

    def __call__(self, content: bytes, request: Request, /) -> Reading:
        """Read all rows of a file.

        Args:
            content: The whole file, unpacked. Text comes as UTF-8.
            request: The user's settings for the file, what it is read for, and its name for messages.

        Returns:
            The rows in UTC, geodetic degrees, km and kg/m³. They need not be sorted or cleaned.

        Raises:
            NoDensityError: The file holds no densities, so it can be passed over if it lies among others.
            InputError: The file is damaged, or needs a setting. Make the error with `request.error`.
        """


@dataclass(frozen=True)
class TrackFormat:
    r"""A file format of series along a track. To add one, list it in TEXT_FORMATS or BINARY_FORMATS.

    Attributes:
        name: The name that `inspect` shows and the provenance stores.
        matches: Tells from a file's content whether it is of this format.
        read: The reader; see `TrackReader`.
        states_clock: Whether the format leaves no doubt about its clock. If it does leave some, observations are
            checked for a clock that is hours off.
        claims_orbit: Whether its positions are meant to be a satellite's. If so, they are refused unless they are.
        is_orbit_only: Whether it never holds densities.

    Example:
        >>> from thermoscore.catalog.schema import FileSpec
        >>> from thermoscore.formats.tables.interpret import to_reading
        >>> from thermoscore.formats.tracks.fixed_layouts import fixed_table
        >>> def read_cubesat(text, request):
        ...     return to_reading(fixed_table(text, request, ["time", "density (kg/m3)"]))
        >>> cubesat = TrackFormat("CubeSat", has_pattern(rb"\A# CubeSat drag"), read_cubesat, states_clock=True)
        >>> text = b"# CubeSat drag\n2024-05-10T00:00:00Z 2e-12\n2024-05-10T00:01:00Z 3e-12\n"
        >>> cubesat.matches(text)
        True
        >>> cubesat.read(text, Request("mine", FileSpec())).density.tolist()
        [2e-12, 3e-12]
    """

    name: str
    matches: Callable[[bytes], bool]
    read: TrackReader
    states_clock: bool = False
    claims_orbit: bool = True
    is_orbit_only: bool = False


def has_pattern(pattern: bytes) -> Callable[[bytes], bool]:
    """Make a test for a regular expression near the start of a text. It ignores case, and ^ matches at each line."""
    return lambda text: re.search(pattern, text[:_PATTERN_BYTES], re.MULTILINE | re.IGNORECASE) is not None


def has_signature(signature: bytes) -> Callable[[bytes], bool]:
    """Make a test for a file's first bytes."""
    return lambda content: content.startswith(signature)


_NUMBER = rb"[-+.\deE]+"
# A header, or else the shape of a row, since users cut headers off.
_TU_DELFT_HEADER = rb"\A#[^\0]*tudelft\.nl"
_TU_DELFT_ROW = rb"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d+ +(GPS|UTC) +\d+\.\d+ "
_VIRES_HEADER = rb'\A#\s*{[^\0]{0,200}"HAPI"'
_VIRES_ROW = rb"\A\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z(,%b){2},\d{6}[.\d]*(,%b){2,5}$" % (_NUMBER, _NUMBER)
# A time, four numbers and a satellite's name.
_CCMC_ROW = rb"\A\s*\d{4}-\d\d-\d\dT[\d:.]+Z( +(%b|nan)){4} +[A-Za-z]" % _NUMBER
# The second of the day and 15 more numbers.
_MEHTA_V1_ROW = rb"\A *\d+\.\d{3}([ \t]+%b){15}[ \t]*$" % _NUMBER
_TLE_LINES = rb"^[ \t]*1[ \t]+[A-Z]?\d{1,5}[UCS]?[ \t].{40,}\n\s*2[ \t]+[A-Z]?\d{1,5}[ \t]"
# This key is in every notation of OMM.
_OMM_KEY = rb"\bRA_OF_ASC_NODE\b"
_OEM_HEADER = rb"\bCCSDS_OEM_VERS\b|<(\w+:)?oem\b"
_STARLINK_HEADER = rb"\bephemeris_start:"
_JSON_START = re.compile(rb'\s*(\{\s*"|\[\s*[\[{])')


def _is_omm(text: bytes) -> bool:
    """Tell element sets from a table of densities that has kept their columns."""
    return has_pattern(_OMM_KEY)(text) and not has_pattern(rb"\A.*\bEPOCH\b.*(density|\brho\b)")(text)


# The first format that matches is taken, and binary formats are tried before text formats.
BINARY_FORMATS = [
    TrackFormat("HDF5", is_plain_hdf5, read_hdf5),
    TrackFormat("netCDF", is_netcdf, read_netcdf),
    TrackFormat("CDF", is_cdf, read_cdf, states_clock=True),
    TrackFormat("Parquet", has_signature(b"PAR1"), read_parquet),
    TrackFormat("MATLAB 7.3", has_signature(b"MATLAB 7.3"), read_hdf5),
    TrackFormat("MATLAB", has_signature(b"MATLAB 5.0"), read_matlab),
    TrackFormat("NumPy", lambda content: zipped_format(content) == "npz", read_npz),
]
TEXT_FORMATS = [
    TrackFormat("SP3", has_pattern(rb"\A#[a-d][PV]\d{4} .*\n##"), read_sp3, is_orbit_only=True),
    TrackFormat("TLE", has_pattern(_TLE_LINES), read_tle, is_orbit_only=True),
    TrackFormat("OEM", has_pattern(_OEM_HEADER), read_oem, is_orbit_only=True),
    TrackFormat("OMM", _is_omm, read_omm, is_orbit_only=True),
    TrackFormat("Starlink ephemeris", has_pattern(_STARLINK_HEADER), read_starlink, is_orbit_only=True),
    # Kamodo flies through a model along any path, and its own sample paths are no orbits.
    TrackFormat("Kamodo", has_pattern(rb"\A#Model files used"), read_kamodo, claims_orbit=False),
    TrackFormat("CCMC printout", has_pattern(rb"^#.*Data printout from CCMC"), read_ccmc_printout),
    TrackFormat("TU Delft", has_pattern(_TU_DELFT_HEADER + b"|" + _TU_DELFT_ROW), read_tudelft, states_clock=True),
    TrackFormat("VirES", has_pattern(_VIRES_HEADER + b"|" + _VIRES_ROW), read_vires, states_clock=True),
    TrackFormat("CCMC track", has_pattern(_CCMC_ROW), read_ccmc, states_clock=True),
    TrackFormat("GITM track", has_pattern(rb"^ *#START\b"), read_gitm_track),
    TrackFormat("Sutton", has_pattern(rb"^Two-digit Year"), read_sutton, states_clock=True),
    TrackFormat("Mehta v2", has_pattern(rb"\AGPS Time \(sec\)"), read_mehta, states_clock=True),
    TrackFormat("Mehta v1", has_pattern(_MEHTA_V1_ROW), read_mehta, states_clock=True),
]
# Text of no other format is taken for a table with a header.
_CSV = TrackFormat("CSV", lambda text: True, read_delimited)

# How the names of products begin, beside those that configs/satellites.yaml lists for downloads.
_PRODUCT_PREFIXES = {
    r"champ_(density|tnd)": "champ",
    r"grace_?a_(density|tnd)": "grace-a",
    r"grace_?b_(density|tnd)": "grace-b",
    r"go_dns_wnd": "goce",
    r"sw_oper_dnsaacc": "swarm-a",
    r"sw_oper_dnsbacc": "swarm-b",
    r"sw_oper_dnscacc": "swarm-c",
}


def members(content: bytes, path: Path) -> Iterator[tuple[Member, bool]]:
    """Yield each table in a file, and whether it is a workbook's sheet. Archives and workbooks may hold several."""
    for member in unpack(content, path.name, str(path)):
        if zipped_format(member.content) == "xlsx":
            for sheet in sheets(member):
                yield sheet, True
        else:
            yield member, False


def read_member(member: Member, request: Request, is_sheet: bool) -> tuple[Reading, TrackFormat]:
    """Detect the format of one table from `members`, and read it. Return its rows and that format."""
    track_format, content = _detect(member)
    if track_format.is_orbit_only and request.purpose != "positions":
        raise OrbitOnlyError(
            f"{request.label}: this {track_format.name} file gives an orbit and no densities; give it with "
            f"{request.option('orbit', 'PATH')}"
        )
    reading = track_format.read(content, request)
    if not isinstance(reading.satellite, np.ndarray):
        # The file's name counts only if its content names no satellite or dataset.
        satellite = _satellite_of_product(reading.satellite or member.name)
        if satellite:
            reading = replace(reading, satellite=satellite)
    if reading.satellite is not None:
        reading = reading.using("select")
    if request.purpose != "positions":
        reading = with_meaning(reading, request)
    if is_sheet:
        # A sheet may have been edited, so it gets every check, whichever format it was pasted from.
        track_format = replace(track_format, name="Excel", states_clock=False, claims_orbit=True)
    return reading, track_format


def _detect(member: Member) -> tuple[TrackFormat, bytes]:
    """Return a file's format, and its content as that format's reader takes it."""
    content = member.content
    label = member.label
    for track_format in BINARY_FORMATS:
        if track_format.matches(content):
            return track_format, content
    if content.startswith(_OLD_OFFICE_SIGNATURE) or zipped_format(content) == "office":
        raise NoDensityError(f"{label}: this is an Office file of a kind that is not read; save it as .xlsx or CSV")
    if content.startswith(b"\x93NUMPY"):
        raise NoDensityError(f"{label}: a .npy file names no columns; save named arrays with numpy.savez")

    text = to_utf8(content)
    if not text or text.isspace():
        raise NoDensityError(f"{label}: the file is empty")
    if b"\0" in text[:_BINARY_TEST_BYTES]:
        raise NoDensityError(f"{label}: not a known format")
    for track_format in TEXT_FORMATS:
        if track_format.matches(text):
            return track_format, text
    if _JSON_START.match(text):
        raise NoDensityError(
            f"{label}: JSON is not read, except as OMM; save the series as CSV, or pass a DataFrame to thermoscore.run"
        )
    return _CSV, text


def _satellite_of_product(name: str) -> str | None:
    """Return the satellite that the name of an archive's file or dataset stands for, or None."""
    prefixes = dict(_PRODUCT_PREFIXES)
    for satellite, info in configs.satellites().items():
        for product in (info.vires, info.tudelft):
            if product:
                prefixes[product.split("/")[-1]] = satellite
    for prefix, satellite in prefixes.items():
        if re.match(prefix, name, re.IGNORECASE):
            return satellite
    return None
