"""Downloads of the solar and geomagnetic indices."""

from dataclasses import dataclass
from pathlib import Path

from thermoscore.archive import hapi
from thermoscore.archive.client import Archive, expected_table
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.times import HOUR

# CelesTrak's file changes every 3 h and may be fetched once per change.
_MAX_AGE = 3 * HOUR


@dataclass(frozen=True)
class _IndexFile:
    """A file that holds an index's whole record: its source, its name there, and the patterns of `expected_table`."""

    source: str
    name: str
    pattern: bytes
    end_pattern: bytes | None = None

    def fetch(self, archive: Archive) -> Path:
        """Fetch the file, unless the cache has a recent copy."""
        return archive.get(self.source, self.name, self.name, expected_table(self.pattern, self.end_pattern), _MAX_AGE)


_CELESTRAK = _IndexFile("celestrak", "SW-All.csv", rb"\ADATE,", end_pattern=rb",PR[DM],")
_GFZ_DAILY = _IndexFile("gfz", "Kp_ap_Ap_SN_F107_since_1932.txt", rb"^#.*F10\.7obs")
_FILES = {
    "solfsmy": _IndexFile("set", "SOLFSMY.TXT", rb"^\s*\d{4} +\d+ +24\d{5}"),
    "dtc": _IndexFile("set", "DTCFILE.TXT", rb"^DTC \d{4}"),
    "hp30": _IndexFile("gfz", "Hp30_ap30_complete_series.txt", rb"^#.*Hp30"),
    "hp60": _IndexFile("gfz", "Hp60_ap60_complete_series.txt", rb"^#.*Hp60"),
    "f30": _IndexFile("lisird", "cls_radio_flux_f30.csv", rb"\A.*f30"),
}


def fetch(archive: Archive, kind: str, start: float, end: float) -> list[Path]:
    """Fetch the files of a kind of driver table, best first. Only Dst is limited to the span, in UTC seconds."""
    if kind == "dst":
        return hapi.fetch(archive, "kyoto", "hour_dst", start, end)
    if kind == "space-weather":
        return _fetch_space_weather(archive)
    return [_FILES[kind].fetch(archive)]


def _fetch_space_weather(archive: Archive) -> list[Path]:
    """Fetch CelesTrak's table. GFZ's stands in if that cannot be had, and follows it if it is an old copy."""
    try:
        celestrak = _CELESTRAK.fetch(archive)
    except DataUnavailableError as error:
        return [_fetch_gfz_instead(archive, str(error))]
    is_old_copy = _CELESTRAK.name in archive.stand_ins
    if not is_old_copy:
        return [celestrak]
    try:
        return [celestrak, _GFZ_DAILY.fetch(archive)]
    except DataUnavailableError:
        return [celestrak]


def _fetch_gfz_instead(archive: Archive, celestrak_failure: str) -> Path:
    """Fetch GFZ's table and note that it stands in for CelesTrak's. If it fails too, give each reason once."""
    try:
        path = _GFZ_DAILY.fetch(archive)
    except DataUnavailableError as error:
        reasons = dict.fromkeys([celestrak_failure, str(error)])
        raise DataUnavailableError("; ".join(reasons)) from None
    archive.stand_ins[_CELESTRAK.name] = (
        f"CelesTrak's table of ap and F10.7 cannot be had ({celestrak_failure}), so GFZ's is used."
    )
    return path
