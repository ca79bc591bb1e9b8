"""Downloads of the solar and geomagnetic indices."""

from pathlib import Path

from thermoscore.archive import hapi
from thermoscore.archive.client import Archive, matches
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.progress import log
from thermoscore.core.times import HOUR

# CelesTrak's file changes every 3 h and may be fetched once per change.
_LIFE = 3 * HOUR


def fetch(archive: Archive, kind: str, start: float, end: float) -> list[Path]:
    """The files that hold the driver table `kind`."""
    if kind == "dst":
        return hapi.fetch(archive, "kyoto", "hour_dst", start, end)
    if kind == "space-weather":
        return [_space_weather(archive)]
    source, name, pattern = {
        "solfsmy": ("set", "SOLFSMY.TXT", rb"^\s*\d{4} +\d+ +24\d{5}"),
        "dtc": ("set", "DTCFILE.TXT", rb"^DTC \d{4}"),
        "hp30": ("gfz", "Hp30_ap30_complete_series.txt", rb"^#.*Hp30"),
        "hp60": ("gfz", "Hp60_ap60_complete_series.txt", rb"^#.*Hp60"),
        "f30": ("lisird", "cls_radio_flux_f30.csv", rb"\A.*f30"),
    }[kind]
    return [archive.get(source, name, name, matches(pattern), _LIFE)]


def _space_weather(archive: Archive) -> Path:
    try:
        return archive.get("celestrak", "SW-All.csv", "SW-All.csv", matches(rb"\ADATE,"), _LIFE)
    except DataUnavailableError as first:
        name = "Kp_ap_Ap_SN_F107_since_1932.txt"
        try:
            path = archive.get("gfz", name, name, matches(rb"^#.*F10\.7obs"), _LIFE)
        except DataUnavailableError as second:
            raise DataUnavailableError("; ".join(dict.fromkeys(map(str, (first, second))))) from None
        log.warning("%s. Using GFZ's table instead.", first)
        return path
