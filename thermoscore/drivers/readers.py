"""One reader per driver file format, chosen by content. Forecast rows are never read."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from thermoscore.core.dates import parse_dates
from thermoscore.core.errors import InputError
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.hashing import Origin, file_sha256
from thermoscore.core.files.unpacking import read_bytes, unpack
from thermoscore.core.times import DAY, HOUR, Floats, calendar_seconds, full_year
from thermoscore.drivers.table import DailyTable

SOLFSMY_COLUMNS = ("f10", "f10b", "s10", "s10b", "m10", "m10b", "y10", "y10b")


@dataclass(frozen=True)
class DriverFile:
    """One file's table, and the kind of drivers that it holds."""

    kind: str
    table: DailyTable
    origin: Origin


def _numbers(lines: list[str], columns: range) -> Floats:
    return np.loadtxt(lines, usecols=columns, ndmin=2)


def _data_lines(text: str) -> list[str]:
    return [line for line in text.splitlines() if line.strip() and not line.startswith("#")]


def _at_least(values: Floats, least: float) -> Floats:
    return np.where(values >= least, values, np.nan)


def _space_weather(midnight: Floats, kp: Floats, ap: Floats, daily_ap: Floats, flux: Floats) -> DailyTable:
    return DailyTable.of(
        midnight,
        kp=np.round(_at_least(kp, 0) * 3) / 3,
        ap=_at_least(ap, 0),
        daily_ap=_at_least(daily_ap, 0),
        f107=_at_least(flux, 40),
    )


def _celestrak_text(text: str) -> DailyTable:
    block = text.split("BEGIN OBSERVED")[1].split("END OBSERVED")[0]
    lines = _data_lines(block)
    rows = np.loadtxt([line[:82] for line in lines], ndmin=2)
    # The adjusted flux comes first here; the observed one is in columns 113 to 118.
    flux = np.array([line[112:118] for line in lines], dtype=float)
    return _space_weather(calendar_seconds(*rows[:, :3].T), rows[:, 5:13] / 10, rows[:, 14:22], rows[:, 22], flux)


def _celestrak_csv(text: str) -> DailyTable:
    header = re.search(r"(?im)^.*?BSRN\W*?([,;\t|]).*|^.*?([,;\t|])\W*BSRN.*", text)
    assert header is not None
    separator = header[1] or header[2]
    frame = pd.read_csv(
        io.StringIO(text[header.start() :]),
        sep=separator,
        decimal="," if separator == ";" else ".",
        skipinitialspace=True,
    )
    frame = frame.rename(columns=lambda name: name.strip().upper()).dropna(subset="DATE")
    frame = frame[~frame["F10.7_DATA_TYPE"].astype(str).str.contains("PRD|PRM", case=False)]
    kp, ap = (frame[[f"{name}{part}" for part in range(1, 9)]].to_numpy(float) for name in ("KP", "AP"))
    daily_ap, flux = frame["AP_AVG"].to_numpy(float), frame["F10.7_OBS"].to_numpy(float)
    return _space_weather(parse_dates(frame["DATE"].astype(str)), kp / 10, ap, daily_ap, flux)


def _gfz(text: str) -> DailyTable:
    rows = _numbers(_data_lines(text), range(27))
    return _space_weather(calendar_seconds(*rows[:, :3].T), rows[:, 7:15], rows[:, 15:23], rows[:, 23], rows[:, 25])


def _solfsmy(text: str) -> DailyTable:
    rows = _numbers(_data_lines(text), range(11))
    columns = dict(zip(SOLFSMY_COLUMNS, _at_least(rows[:, 3:], 40).T, strict=True))
    return DailyTable.of(calendar_seconds(rows[:, 0], 1, rows[:, 1]), **columns)


def _dtc(text: str) -> DailyTable:
    rows = _numbers(_data_lines(text), range(1, 27))
    return DailyTable.of(calendar_seconds(rows[:, 0], 1, rows[:, 1]), dtc=rows[:, 2:])


def _dst_wdc(text: str) -> DailyTable:
    lines = [line for line in text.splitlines() if line.startswith("DST")]
    year, month, day = np.array([[line[3:5], line[5:7], line[8:10]] for line in lines], dtype=float).T
    hours = np.array([[line[at : at + 4] for at in range(20, 116, 4)] for line in lines], dtype=float)
    base = np.array([line[16:20].strip() or 0 for line in lines], dtype=float) * 100
    dst = np.where(hours == 9999, np.nan, hours + base[:, None])
    return DailyTable.of(calendar_seconds(full_year(year), month, day), dst=dst)


def _dst_hapi(text: str) -> DailyTable:
    rows = [line.split(",") for line in _data_lines(text)]
    time, value = parse_dates([row[0] for row in rows]), np.array([row[1] for row in rows], dtype=float)
    days, row = np.unique(time // DAY, return_inverse=True)
    dst = np.full((len(days), 24), np.nan)
    dst[row, (time % DAY // HOUR).astype(int)] = np.where(value == 99999, np.nan, value)
    return DailyTable.of(days * DAY, dst=dst)


def _f30_cls(text: str) -> DailyTable:
    rows = _numbers(_data_lines(text), range(6))
    return DailyTable.of(calendar_seconds(*rows[:, :3].T), f30=_at_least(rows[:, 5], 1))


def _f30_csv(text: str) -> DailyTable:
    start = re.search(r"(?im)^.*,.*(1 GHz|f30)", text)
    frame = pd.read_csv(io.StringIO(text[start.start() if start else 0 :]))
    names = {str(column).split(" (")[0].strip().lower(): column for column in frame.columns}
    # DTM's manual asks for the flux as observed, not adjusted to 1 AU.
    wanted = [name for name in ("absolute_f30_c", "absolute_f30", "1 ghz", "f30_c", "f30") if name in names]
    if not wanted:
        raise ValueError("it has no column of absolute F30")
    flux = _at_least(frame[names[wanted[0]]].to_numpy(float), 1)
    return DailyTable.of(parse_dates(frame.iloc[:, 0].astype(str)) // DAY * DAY, f30=flux)


# Format, the table it fills, what marks it, and its reader.
FORMATS: list[tuple[str, str, str, Callable[[str], DailyTable]]] = [
    ("CelesTrak text", "space-weather", r"^BEGIN OBSERVED", _celestrak_text),
    ("CelesTrak CSV", "space-weather", r"BSRN\W*[,;\t|].*KP|KP.*[,;\t|]\W*BSRN", _celestrak_csv),
    ("GFZ daily", "space-weather", r"^\d{4} \d\d \d\d +\d+ +\d+\.5 ", _gfz),
    ("SET SOLFSMY", "solfsmy", r"^ *\d{4} +\d+ +24\d{5}\.\d ", _solfsmy),
    ("SET DTCFILE", "dtc", r"^DTC +\d{4}", _dtc),
    ("Dst, WDC layout", "dst", r"^DST\d{4}\*", _dst_wdc),
    ("Dst, Kyoto HAPI", "dst", r"^\d{4}-\d\d-\d\dT\d\d:29:30Z,", _dst_hapi),
    ("F30, CLS", "f30", r"^#.* f30 +f30_c", _f30_cls),
    ("F30, CSV", "f30", r"^.*,.*(1 GHz|f30)", _f30_csv),
]


def read_driver_file(path: Path) -> list[DriverFile]:
    """The tables in a file or archive, whose formats are detected."""
    files = []
    for member in unpack(read_bytes(path), path.name, str(path)):
        text = to_utf8(member.content).decode()
        for name, kind, mark, read in FORMATS:
            if not re.search(mark, "\n".join(line[:400] for line in text[:20_000].splitlines()), re.M | re.I):
                continue
            try:
                table = read(text)
            except KeyError as error:
                raise InputError(f"{member.label}: not a whole {name} file: it lacks the column {error}") from None
            except (ValueError, IndexError) as error:
                raise InputError(f"{member.label}: not a readable {name} file: {error}") from None
            if release := re.search(r"data release (\S+)", text[:200]):
                name += f", release {release[1]}"
            files.append(DriverFile(kind, table, Origin(path.name, name, file_sha256(path))))
            break
        else:
            known = "; ".join(name for name, *_ in FORMATS)
            raise InputError(f"{member.label}: not a driver file of a known format ({known})")
    return files
