"""One reader per driver file format, chosen by content. Forecast rows are never read."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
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
from thermoscore.drivers.forecast_rows import cls_forecast_day, solfsmy_forecast_day
from thermoscore.drivers.lookups import HALF_MEAN_DAYS
from thermoscore.drivers.table import DailyTable
from thermoscore.results.provenance import Origin

# In the file's order. The names that end in b are the 81-day means.
_SOLFSMY_COLUMNS = ("f10", "f10b", "s10", "s10b", "m10", "m10b", "y10", "y10b")
# DTM's manual asks for the flux as observed, not adjusted to 1 AU, so those columns come first.
_F30_COLUMNS = ("absolute_f30_c", "absolute_f30", "1 ghz", "f30_c", "f30")
_F30_HEADER = r"^.*,.*(1 GHz|f30)"
# In solar flux units. Anything lower marks a missing value.
_LEAST_FLUX = 40
_LEAST_F30 = 1
# A format is detected from this much of the text, and of each line.
_HEAD_CHARACTERS = 20_000
_LINE_CHARACTERS = 400
_TITLE_CHARACTERS = 200


@dataclass(frozen=True)
class DriverFile:
    """One table from a driver file.

    Attributes:
        kind: The kind of drivers that it holds, which is a key of `lookups.LOOKUPS`.
        table: Its observed values.
        origin: The file's name, format and checksum.
        release: The publisher's name for this version of the data, if the file states one.
        forecast_day: The first day, counted from 1970, of the rows that were left out as forecasts, if any were.
    """

    kind: str
    table: DailyTable
    origin: Origin
    release: str | None = None
    forecast_day: int | None = None

    def observed_before(self, day: int | None) -> "DriverFile":
        """Leave out, as forecasts, any rows from this day on. It is counted from 1970, and None leaves out nothing."""
        if day is None or day >= (self.forecast_day or self.table.end_day):
            return self
        return replace(self, table=self.table.before(day), forecast_day=day)


@dataclass(frozen=True)
class DriverFormat:
    """A format of driver files. To add one, list it in FORMATS.

    Attributes:
        name: The format's name, as the user sees it.
        mark: A regular expression that finds one of the first lines of such a file, whatever the case.
        readers: For each kind of table that the format holds, a function that takes the file's text and returns the
            observed rows, with the columns that `lookups.LOOKUPS[kind]` needs. It raises KeyError for a missing
            column, and ValueError or IndexError for anything else that it cannot read.
        forecast_day: Takes the text and returns the day, counted from 1970, from which any rows are forecasts, or
            None. It is for formats whose readers cannot tell that from a row alone.

    Example:
        >>> def read_my_flux(text):
        ...     year, month, day, flux = np.loadtxt(text.splitlines(), ndmin=2).T
        ...     return DailyTable.of(calendar_seconds(year, month, day), f30=flux)
        >>> my_format = DriverFormat("My F30", r"^# my flux", {"f30": read_my_flux})
        >>> text = '''# My flux
        ... 2024 5 10 150.5'''
        >>> my_format.recognises(text)
        True
        >>> my_format.readers["f30"](text).at("f30", np.array([seconds("2024-05-10T12:00")]))
        array([150.5])
    """

    name: str
    mark: str
    readers: dict[str, Callable[[str], DailyTable]]
    forecast_day: Callable[[str], int | None] = lambda text: None

    def recognises(self, head: str) -> bool:
        """Tell whether the first lines of a file are of this format."""
        return bool(re.search(self.mark, head, re.MULTILINE | re.IGNORECASE))


def read_driver_file(path: Path) -> list[DriverFile]:
    """Read the tables in a driver file, or in an archive of them.

    Args:
        path: The file, which may be compressed. Its format is the first of FORMATS that recognises it.

    Returns:
        One entry for each kind of table in each file.

    Raises:
        InputError: If a file is of no known format, or cannot be read.
    """
    files = []
    for member in unpack(read_bytes(path), path.name, str(path)):
        text = to_utf8(member.content).decode(errors="replace")
        driver_format = _detect_format(text, member.label)
        release = _stated_release(text)
        description = driver_format.name
        if release:
            description += f", release {release}"
        origin = Origin(path.name, description, file_sha256(path))
        try:
            for kind, read in driver_format.readers.items():
                file = DriverFile(kind=kind, table=read(text), origin=origin, release=release)
                files.append(file.observed_before(driver_format.forecast_day(text)))
        except KeyError as error:
            raise InputError(
                f"{member.label}: not a whole {driver_format.name} file: it lacks the column {error}"
            ) from None
        except (ValueError, IndexError) as error:
            raise InputError(f"{member.label}: not a readable {driver_format.name} file: {error}") from None
    return files


def _detect_format(text: str, label: str) -> DriverFormat:
    """Return the first of FORMATS that recognises the text, or raise an InputError that begins with `label`."""
    head = "\n".join(line[:_LINE_CHARACTERS] for line in text[:_HEAD_CHARACTERS].splitlines())
    for driver_format in FORMATS:
        if driver_format.recognises(head):
            return driver_format
    known = "; ".join(driver_format.name for driver_format in FORMATS)
    raise InputError(f"{label}: not a driver file of a known format ({known})")


def _stated_release(text: str) -> str | None:
    """Return the release that a file's title states, as SOLFSMY's does, or None."""
    match = re.search(r"data release (\S+)", text[:_TITLE_CHARACTERS])
    return match[1] if match else None


# What the readers share


def _data_lines(text: str) -> list[str]:
    """Return the lines that are neither blank nor comments."""
    return [line for line in text.splitlines() if line.strip() and not line.startswith("#")]


def _read_numbers(text: str, columns: range | tuple[int, ...]) -> Floats:
    """Read columns of numbers that blanks separate, as an array of shape (row, column)."""
    return np.loadtxt(_data_lines(text), usecols=columns, ndmin=2)


def _midnights(rows: Floats) -> Floats:
    """Convert the year, month and day at the start of each row to UTC seconds."""
    return calendar_seconds(*rows[:, :3].T)


def _nan_below(values: Floats, least: float) -> Floats:
    return np.where(values >= least, values, np.nan)


def _by_day(time: Floats, values: Floats, per_day: int) -> tuple[Floats, Floats]:
    """Arrange a series by day. Return the midnights, and an array of shape (day, per_day) with NaN in the gaps."""
    days, row = np.unique(time // DAY, return_inverse=True)
    part_of_day = (time % DAY * per_day // DAY).astype(int)
    is_known = np.isfinite(values)
    table = np.full((len(days), per_day), np.nan)
    table[row[is_known], part_of_day[is_known]] = values[is_known]
    return days * DAY, table


# F10.7, Kp and ap


def _space_weather_table(
    midnight: Floats, *, kp: Floats, ap: Floats, daily_ap: Floats, flux: Floats, centred_flux: Floats | None = None
) -> DailyTable:
    """Build the table, with NaN for values that mark gaps, and Kp in exact thirds.

    `kp` and `ap` have the shape (day, 8), and the others (day,). `flux` is F10.7 as observed, and `centred_flux` is
    the publisher's own 81-day mean of it.
    """
    if centred_flux is None:
        centred_flux = np.full(len(flux), np.nan)
    return DailyTable.of(
        midnight,
        kp=np.round(_nan_below(kp, 0) * 3) / 3,
        ap=_nan_below(ap, 0),
        daily_ap=_nan_below(daily_ap, 0),
        f107=_nan_below(flux, _LEAST_FLUX),
        f107_published=_nan_below(centred_flux, _LEAST_FLUX),
    )


def _read_celestrak_text(text: str) -> DailyTable:
    """Read the observed block of SW-All.txt, whose columns have fixed widths. Its Kp is in tenths."""
    block = text.split("BEGIN OBSERVED")[1].split("END OBSERVED")[0]
    lines = _data_lines(block)
    rows = np.loadtxt([line[:82] for line in lines], ndmin=2)
    # The adjusted flux comes first here; the observed one is in columns 113 to 118.
    flux = np.array([line[112:118] for line in lines], dtype=float)
    centred = np.array([line[118:124].strip() or "nan" for line in lines], dtype=float)
    return _space_weather_table(
        _midnights(rows),
        kp=rows[:, 5:13] / 10,
        ap=rows[:, 14:22],
        daily_ap=rows[:, 22],
        flux=flux,
        centred_flux=centred,
    )


def _read_celestrak_csv(text: str) -> DailyTable:
    """Read SW-All.csv, also as a spreadsheet saves it. Its Kp is in tenths."""
    # The separator is the one after the column BSRN, or else the one before it.
    header = re.search(r"(?im)^.*?BSRN\W*?(?P<after>[,;\t|]).*|^.*?(?P<before>[,;\t|])\W*BSRN.*", text)
    assert header is not None
    separator = header["after"] or header["before"]
    decimal = "," if separator == ";" else "."
    frame = pd.read_csv(io.StringIO(text[header.start() :]), sep=separator, decimal=decimal, skipinitialspace=True)
    frame = frame.rename(columns=lambda name: name.strip().upper()).dropna(subset="DATE")
    is_predicted = frame["F10.7_DATA_TYPE"].astype(str).str.contains("PRD|PRM", case=False)
    frame = frame[~is_predicted]

    kp = frame[[f"KP{part}" for part in range(1, 9)]].to_numpy(float)
    ap = frame[[f"AP{part}" for part in range(1, 9)]].to_numpy(float)
    daily_ap = frame["AP_AVG"].to_numpy(float)
    flux = frame["F10.7_OBS"].to_numpy(float)
    centred = None
    if "F10.7_OBS_CENTER81" in frame:
        centred = frame["F10.7_OBS_CENTER81"].to_numpy(float)
    midnight = parse_dates(frame["DATE"].astype(str))
    return _space_weather_table(midnight, kp=kp / 10, ap=ap, daily_ap=daily_ap, flux=flux, centred_flux=centred)


def _read_gfz_daily(text: str) -> DailyTable:
    """Read GFZ's Kp_ap_Ap_SN_F107 file."""
    rows = _read_numbers(text, range(27))
    return _space_weather_table(
        _midnights(rows), kp=rows[:, 7:15], ap=rows[:, 15:23], daily_ap=rows[:, 23], flux=rows[:, 25]
    )


def _read_omni_column(text: str, *, column: int, fill: float, per_day: int) -> tuple[Floats, Floats]:
    """Read one of OMNI2's hourly columns, counted from 0, and arrange it as `_by_day` does."""
    year, day_of_year, hour, values = _read_numbers(text, (0, 1, 2, column)).T
    time = calendar_seconds(year, 1, day_of_year) + hour * HOUR
    return _by_day(time, np.where(values == fill, np.nan, values), per_day)


def _read_omni_space_weather(text: str) -> DailyTable:
    """Read Kp, which is in tenths, ap and F10.7 from an hourly OMNI2 file."""
    midnight, kp = _read_omni_column(text, column=38, fill=99, per_day=8)
    _, ap = _read_omni_column(text, column=49, fill=999, per_day=8)
    _, adjusted_flux = _read_omni_column(text, column=50, fill=999.9, per_day=1)
    # OMNI's flux is adjusted to 1 AU. It is measured at 20 UT, and the models want it as measured.
    flux = adjusted_flux[:, 0] / _sun_distance_au(midnight + 20 * HOUR) ** 2
    return _space_weather_table(midnight, kp=kp / 10, ap=ap, daily_ap=np.round(ap.mean(axis=1)), flux=flux.round(1))


def _sun_distance_au(time: Floats) -> Floats:
    """Compute the Sun's distance from its mean anomaly, by the Astronomical Almanac's short formula."""
    anomaly = np.radians(357.529 + 0.98560028 * (time - seconds("2000-01-01T12:00")) / DAY)
    return 1.00014 - 0.01671 * np.cos(anomaly) - 0.00014 * np.cos(2 * anomaly)


def _read_hpo(text: str, per_day: int) -> DailyTable:
    """Read GFZ's Hp30 or Hp60 file, in which -1 marks a gap."""
    rows = _read_numbers(text, range(9))
    middle_of_interval = _midnights(rows) + rows[:, 4] * HOUR
    midnight, hp = _by_day(middle_of_interval, _nan_below(rows[:, 7], 0), per_day)
    _, ap = _by_day(middle_of_interval, _nan_below(rows[:, 8], 0), per_day)
    return DailyTable.of(midnight, hp=hp, ap=ap)


# JB2008's indices


def _read_solfsmy(text: str) -> DailyTable:
    """Read SOLFSMY.TXT: the year, the day of the year, the Julian day and eight indices.

    The column `provisional` is 1 where the centred means reach into the forecast, and 0 on other days with indices.
    """
    rows = _read_numbers(text, range(11))
    indices = _nan_below(rows[:, 3:], _LEAST_FLUX)
    columns = dict(zip(_SOLFSMY_COLUMNS, indices.T, strict=True))
    midnight = calendar_seconds(rows[:, 0], 1, rows[:, 1])
    provisional = midnight // DAY + HALF_MEAN_DAYS >= (solfsmy_forecast_day(text) or np.inf)
    return DailyTable.of(midnight, provisional=np.where(np.isnan(columns["f10b"]), np.nan, provisional), **columns)


def _read_dtc(text: str) -> DailyTable:
    """Read DTCFILE.TXT: the word DTC, the year, the day of the year and 24 hourly values in K."""
    rows = _read_numbers(text, range(1, 27))
    return DailyTable.of(calendar_seconds(rows[:, 0], 1, rows[:, 1]), dtc=rows[:, 2:])


# Dst


def _read_omni_dst(text: str) -> DailyTable:
    midnight, dst = _read_omni_column(text, column=40, fill=99999, per_day=24)
    return DailyTable.of(midnight, dst=dst)


def _read_dst_wdc(text: str) -> DailyTable:
    """Read the WDC layout: a line a day, with a base in 100 nT and 24 values of four characters. 9999 marks a gap."""
    lines = [line for line in text.splitlines() if line.startswith("DST")]
    year, month, day = np.array([[line[3:5], line[5:7], line[8:10]] for line in lines], dtype=float).T
    fields = []
    for line in lines:
        fields.append([line[start : start + 4] for start in range(20, 116, 4)])
    hourly = np.array(fields, dtype=float)
    base = np.array([line[16:20].strip() or 0 for line in lines], dtype=float) * 100
    dst = np.where(hourly == 9999, np.nan, hourly + base[:, None])
    return DailyTable.of(calendar_seconds(full_year(year), month, day), dst=dst)


def _read_dst_hapi(text: str) -> DailyTable:
    """Read the CSV of Kyoto's HAPI server: a time and a value on each line. 99999 marks a gap."""
    rows = [line.split(",") for line in _data_lines(text)]
    time = parse_dates([row[0] for row in rows])
    values = np.array([row[1] for row in rows], dtype=float)
    midnight, dst = _by_day(time, np.where(values == 99999, np.nan, values), per_day=24)
    return DailyTable.of(midnight, dst=dst)


# F30


def _read_f30_cls(text: str) -> DailyTable:
    """Read CLS's text file, whose sixth column is f30_c."""
    rows = _read_numbers(text, range(6))
    return DailyTable.of(_midnights(rows), f30=_nan_below(rows[:, 5], _LEAST_F30))


def _read_f30_csv(text: str) -> DailyTable:
    """Read a CSV file from LISIRD or Nobeyama, whose first column is the date."""
    if header := re.search(_F30_HEADER, text, re.MULTILINE | re.IGNORECASE):
        text = text[header.start() :]
    frame = pd.read_csv(io.StringIO(text))
    titles = {}
    for title in frame.columns:
        without_unit = str(title).split(" (")[0]
        titles[without_unit.strip().lower()] = title
    usable = [titles[name] for name in _F30_COLUMNS if name in titles]
    if not usable:
        raise ValueError("it has no column of absolute F30")
    flux = _nan_below(frame[usable[0]].to_numpy(float), _LEAST_F30)
    time = parse_dates(frame.iloc[:, 0].astype(str))
    return DailyTable.of(time // DAY * DAY, f30=flux)


# The first that recognises a file reads it.
FORMATS = [
    DriverFormat("CelesTrak text", r"^BEGIN OBSERVED", {"space-weather": _read_celestrak_text}),
    DriverFormat("CelesTrak CSV", r"BSRN\W*[,;\t|].*KP|KP.*[,;\t|]\W*BSRN", {"space-weather": _read_celestrak_csv}),
    DriverFormat("GFZ daily", r"^\d{4} \d\d \d\d +\d+ +\d+\.5 ", {"space-weather": _read_gfz_daily}),
    DriverFormat(
        "OMNI2",
        r"^\d{4} +\d{1,3} +\d\d? +\d{4}( +[-.\d]+){47}",
        {"space-weather": _read_omni_space_weather, "dst": _read_omni_dst},
    ),
    DriverFormat("GFZ Hp30", r"^\d{4} \d\d \d\d \d\d\.\d \d\d\.[27]5 ", {"hp30": partial(_read_hpo, per_day=48)}),
    DriverFormat("GFZ Hp60", r"^\d{4} \d\d \d\d \d\d\.0 \d\d\.50 ", {"hp60": partial(_read_hpo, per_day=24)}),
    DriverFormat("SET SOLFSMY", r"^ *\d{4} +\d+ +24\d{5}\.\d ", {"solfsmy": _read_solfsmy}, solfsmy_forecast_day),
    DriverFormat("SET DTCFILE", r"^DTC +\d{4}", {"dtc": _read_dtc}),
    DriverFormat("Dst, WDC layout", r"^DST\d{4}\*", {"dst": _read_dst_wdc}),
    DriverFormat("Dst, Kyoto HAPI", r"^\d{4}-\d\d-\d\dT\d\d:29:30Z,", {"dst": _read_dst_hapi}),
    DriverFormat("F30, CLS", r"^#.* f30 +f30_c", {"f30": _read_f30_cls}, cls_forecast_day),
    DriverFormat("F30, CSV", _F30_HEADER, {"f30": _read_f30_csv}),
]
