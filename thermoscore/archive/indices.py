"""Downloads of the solar and geomagnetic indices."""

from pathlib import Path

from thermoscore.archive import hapi
from thermoscore.archive.client import Archive, matches
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.times import HOUR

# CelesTrak's file changes every 3 h and may be fetched once per change.
_LIFE = 3 * HOUR


def fetch(archive: Archive, kind: str, start: float, end: float) -> list[Path]:
    """The files that hold the driver table `kind`."""
    if kind == "dst":
        return hapi.fetch(archive, "kyoto", "hour_dst", start, end)
    if kind == "space-weather":
        return _space_weather(archive)
    source, name, pattern = {
        "solfsmy": ("set", "SOLFSMY.TXT", rb"^\s*\d{4} +\d+ +24\d{5}"),
        "dtc": ("set", "DTCFILE.TXT", rb"^DTC \d{4}"),
        "hp30": ("gfz", "Hp30_ap30_complete_series.txt", rb"^#.*Hp30"),
        "hp60": ("gfz", "Hp60_ap60_complete_series.txt", rb"^#.*Hp60"),
        "f30": ("lisird", "cls_radio_flux_f30.csv", rb"\A.*f30"),
    }[kind]
    return [archive.get(source, name, name, matches(pattern), _LIFE)]


def _space_weather(archive: Archive) -> list[Path]:
    """CelesTrak's table. GFZ's stands in if that cannot be had, and follows it if it is old."""
    name, paths, failure = "SW-All.csv", [], ""
    try:
        paths.append(archive.get("celestrak", name, name, matches(rb"\ADATE,"), _LIFE))
    except DataUnavailableError as error:
        failure = str(error)
    if paths and name not in archive.stand_ins:
        return paths
    other = "Kp_ap_Ap_SN_F107_since_1932.txt"
    try:
        paths.append(archive.get("gfz", other, other, matches(rb"^#.*F10\.7obs"), _LIFE))
    except DataUnavailableError as error:
        if not paths:
            raise DataUnavailableError("; ".join(dict.fromkeys((failure, str(error))))) from None
    if failure:
        archive.stand_ins[name] = f"CelesTrak's table of ap and F10.7 cannot be had ({failure}), so GFZ's is used."
    return paths
