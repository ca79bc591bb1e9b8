"""One reader per driver file format, chosen by content. Forecast rows are never read."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from thermoscore.core.dates import parse_dates
from thermoscore.core.errors import InputError
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.hashing import file_sha256
from thermoscore.core.files.unpacking import read_bytes, unpack
from thermoscore.core.times import DAY, HOUR, Floats, calendar_seconds, full_year, seconds
from thermoscore.drivers.table import DailyTable
from thermoscore.results.provenance import Origin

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


def _space_weather(
    midnight: Floats, kp: Floats, ap: Floats, daily_ap: Floats, flux: Floats, centred: Floats | None = None
) -> DailyTable:
    """`centred` is the publisher's own 81-day mean of the flux."""
    return DailyTable.of(
        midnight,
        kp=np.round(_at_least(kp, 0) * 3) / 3,
        ap=_at_least(ap, 0),
        daily_ap=_at_least(daily_ap, 0),
        f107=_at_least(flux, 40),
        f107_published=np.full(len(flux), np.nan) if centred is None else _at_least(centred, 40),
    )


def _celestrak_text(text: str) -> DailyTable:
    block = text.split("BEGIN OBSERVED")[1].split("END OBSERVED")[0]
    lines = _data_lines(block)
    rows = np.loadtxt([line[:82] for line in lines], ndmin=2)
    # The adjusted flux comes first here; the observed one is in columns 113 to 118.
    flux = np.array([line[112:118] for line in lines], dtype=float)
    centred = np.array([line[118:124].strip() or "nan" for line in lines], dtype=float)
    return _space_weather(
        calendar_seconds(*rows[:, :3].T), rows[:, 5:13] / 10, rows[:, 14:22], rows[:, 22], flux, centred
    )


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
    centred = frame["F10.7_OBS_CENTER81"].to_numpy(float) if "F10.7_OBS_CENTER81" in frame else None
    return _space_weather(parse_dates(frame["DATE"].astype(str)), kp / 10, ap, daily_ap, flux, centred)


def _gfz(text: str) -> DailyTable:
    rows = _numbers(_data_lines(text), range(27))
    return _space_weather(calendar_seconds(*rows[:, :3].T), rows[:, 7:15], rows[:, 15:23], rows[:, 23], rows[:, 25])


def _by_day(time: Floats, values: Floats, per_day: int) -> tuple[Floats, Floats]:
    """The midnights, and a row for each with a value for each part of the day; NaN where there is none."""
    days, row = np.unique(time // DAY, return_inverse=True)
    table, known = np.full((len(days), per_day), np.nan), np.isfinite(values)
    table[row[known], (time % DAY * per_day // DAY).astype(int)[known]] = values[known]
    return days * DAY, table


def _omni_column(text: str, column: int, fill: float, per_day: int) -> tuple[Floats, Floats]:
    year, day, hour, values = np.loadtxt(_data_lines(text), usecols=(0, 1, 2, column), ndmin=2).T
    return _by_day(calendar_seconds(year, 1, day) + hour * HOUR, np.where(values == fill, np.nan, values), per_day)


def _omni_space_weather(text: str) -> DailyTable:
    (midnight, kp), (_, ap) = _omni_column(text, 38, 99, 8), _omni_column(text, 49, 999, 8)
    # OMNI's flux is adjusted to 1 AU. It is measured at 20 UT, and the models want it as measured.
    flux = _omni_column(text, 50, 999.9, 1)[1][:, 0] / _sun_distance_au(midnight + 20 * HOUR) ** 2
    return _space_weather(midnight, kp / 10, ap, np.round(ap.mean(axis=1)), flux.round(1))


def _sun_distance_au(time: Floats) -> Floats:
    anomaly = np.radians(357.529 + 0.98560028 * (time - seconds("2000-01-01T12:00")) / DAY)
    return 1.00014 - 0.01671 * np.cos(anomaly) - 0.00014 * np.cos(2 * anomaly)


def _omni_dst(text: str) -> DailyTable:
    midnight, dst = _omni_column(text, 40, 99999, 24)
    return DailyTable.of(midnight, dst=dst)


def _hpo(text: str, per_day: int) -> DailyTable:
    rows = _numbers(_data_lines(text), range(9))
    time = calendar_seconds(*rows[:, :3].T) + rows[:, 4] * HOUR
    (midnight, hp), (_, ap) = (_by_day(time, _at_least(rows[:, column], 0), per_day) for column in (7, 8))
    return DailyTable.of(midnight, hp=hp, ap=ap)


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
    midnight, dst = _by_day(time, np.where(value == 99999, np.nan, value), 24)
    return DailyTable.of(midnight, dst=dst)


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


_OMNI_ROW = r"^\d{4} +\d{1,3} +\d\d? +\d{4}( +[-.\d]+){47}"
# Format, the table it fills, what marks it, and its reader.
FORMATS: list[tuple[str, str, str, Callable[[str], DailyTable]]] = [
    ("CelesTrak text", "space-weather", r"^BEGIN OBSERVED", _celestrak_text),
    ("CelesTrak CSV", "space-weather", r"BSRN\W*[,;\t|].*KP|KP.*[,;\t|]\W*BSRN", _celestrak_csv),
    ("GFZ daily", "space-weather", r"^\d{4} \d\d \d\d +\d+ +\d+\.5 ", _gfz),
    ("OMNI2", "space-weather", _OMNI_ROW, _omni_space_weather),
    ("OMNI2", "dst", _OMNI_ROW, _omni_dst),
    ("GFZ Hp30", "hp30", r"^\d{4} \d\d \d\d \d\d\.\d \d\d\.[27]5 ", partial(_hpo, per_day=48)),
    ("GFZ Hp60", "hp60", r"^\d{4} \d\d \d\d \d\d\.0 \d\d\.50 ", partial(_hpo, per_day=24)),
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
        head = "\n".join(line[:400] for line in text[:20_000].splitlines())
        detected = next((name for name, _, mark, _ in FORMATS if re.search(mark, head, re.M | re.I)), None)
        if not detected:
            known = "; ".join(dict.fromkeys(name for name, *_ in FORMATS))
            raise InputError(f"{member.label}: not a driver file of a known format ({known})")
        release = re.search(r"data release (\S+)", text[:200])
        origin = Origin(path.name, f"{detected}, release {release[1]}" if release else detected, file_sha256(path))
        try:
            files += [DriverFile(kind, read(text), origin) for name, kind, _, read in FORMATS if name == detected]
        except KeyError as error:
            raise InputError(f"{member.label}: not a whole {detected} file: it lacks the column {error}") from None
        except (ValueError, IndexError) as error:
            raise InputError(f"{member.label}: not a readable {detected} file: {error}") from None
    return files
