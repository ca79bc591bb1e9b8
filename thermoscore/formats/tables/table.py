"""From named columns, whether of a CSV, netCDF or CDF file, to a Reading."""

import re
from abc import ABC, abstractmethod

import numpy as np

from thermoscore.core.dates import DateError, has_time_of_day, parse_dates, zone_offset
from thermoscore.core.errors import InputError
from thermoscore.core.times import (
    DAY,
    EARLIEST,
    HOUR,
    LATEST,
    MINUTE,
    UNIX_EPOCH_MJD,
    Floats,
    Mask,
    calendar_seconds,
    gps_to_utc,
)
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.columns import Heading, find_density, find_mapped, find_roles
from thermoscore.formats.units import to_density, to_km

_STEP = {"d": DAY, "h": HOUR, "mi": MINUTE, "s": 1.0, "ms": 1e-3, "mil": 1e-3, "mic": 1e-6, "n": 1e-9}
_GOOD_FLAGS = {"", "0", "false", "ok", "good", "nominal"}
_EXCEL_UNIX_DAYS = 25569


class Table(ABC):
    """Columns that are converted only when asked for, so that unused ones cannot fail."""

    headings: list[Heading]
    request: Request
    # True where the format itself says that its clock is GPS time.
    gps: bool = False

    @abstractmethod
    def numbers(self, column: int) -> Floats:
        """The column as float64, with NaN where it has no value."""

    @abstractmethod
    def texts(self, column: int) -> list[str] | None:
        """The column as text, or None if it holds numbers."""

    def error(self, row: int, cause: str) -> InputError:
        """An error that names the file and the row, which counts from 0."""
        return self.request.error(f"row {row + 1}: {cause}")


def cf_time(values: Floats, unit: str) -> Floats | None:
    """Times in a unit such as 'minutes since 2002-12-21 0:0:0'; None if the unit is not of that form."""
    match = re.match(r"\s*(d|h|mil|mic|mi|ms|s|n)[a-z]*\s+since\s+(\d+-\d+-\d+)[t ]*([\d:.]*)(.*)", unit.lower())
    offset = zone_offset(re.sub(r"\(?gps( time)?\)?", "", match[4])) if match else None
    if not match or offset is None:
        return None
    clock = sum(float(part or 0) * size for part, size in zip(match[3].split(":"), (HOUR, MINUTE, 1), strict=False))
    year, month, day = map(float, match[2].split("-"))
    # Before the Gregorian reform, CF's standard calendar is the Julian one.
    julian_shift = ((year - (month < 3)) // 100 - (year - (month < 3)) // 400 - 2) * DAY if year < 1582 else 0
    origin = calendar_seconds(year, month, day) + clock - offset + julian_shift
    return np.round(origin + values * _STEP[match[1]], 3)


def _numeric_time(table: Table, column: int) -> Floats:
    heading, values = table.headings[column], table.numbers(column)
    if (time := cf_time(values, heading.unit or "")) is not None:
        return time
    marks = heading.words | {(heading.unit or "").lower()}
    middle = float(np.nanmedian(values)) if np.isfinite(values).any() else 1e9
    # Unlabelled day counts are safe to tell apart by size: the other reading is 41 years from any event.
    days = np.all((values > 3e4) & (values < 7e4)) and np.any(values % 1) and not marks & {"s", "sec", "seconds"}
    if "excel" in marks or (days and middle < 5e4 and "mjd" not in marks):
        return np.round((values - _EXCEL_UNIX_DAYS) * DAY)
    if days or "mjd" in marks or {"modified", "julian"} <= marks:
        return (values - UNIX_EPOCH_MJD) * DAY
    if 2.43e6 < middle < 2.49e6 and marks & {"jd", "julian"}:
        return (values - UNIX_EPOCH_MJD - 2400000.5) * DAY

    if 1.957e7 < middle < 2.1e7 or 1.957e11 < middle < 2.1e11 or 1.957e13 < middle < 2.1e13:
        return _text_time(table, [f"{value:.0f}" for value in values], 0.0)
    # Seconds of GPS time or since 2000 have the size of Unix seconds, so only a neutral name is trusted.
    if not any(re.search(r"gps|j2000|since|tai", mark) for mark in marks):
        for per_second in (1, 1e3, 1e6, 1e9):
            if 3e8 < middle / per_second < LATEST:
                return values / per_second
    raise table.request.error(
        f"the numbers in '{heading.text}' (about {middle:.9g}) are times of an unknown origin; write dates, or title "
        "the column 'mjd', 'time (excel)' or 'time (seconds since 2000-01-01)'"
    )


def _text_time(table: Table, texts: list[str], zone: float) -> Floats:
    try:
        return parse_dates(texts, table.request.spec.date_order, zone)
    except DateError as error:
        advice = f"; say which with {table.request.option('date_order', 'dmy', 'mdy')}" if error.ambiguous else ""
        raise table.error(error.row, f"{error}{advice}") from None


def _clock(table: Table, headings: list[Heading]) -> tuple[bool, float]:
    """Whether the stamps are GPS time, and the offset of those that name no zone."""
    request = table.request
    if stated := request.spec.clock:
        offset = 0.0 if stated.lower() == "gps" else zone_offset(stated)
        if offset is None:
            raise request.error(f"clock '{stated}' is not known; use {request.option('clock', 'utc', 'gps', '+02:00')}")
        return stated.lower() == "gps", offset
    for heading in headings:
        text = f"{heading.text} {heading.stated_unit or ''}".lower()
        if "gps" in text:
            return True, 0.0
        marks = re.findall(r"(?:utc|gmt) ?[+-][\d:]+|[a-z]{3,}", text)
        if offset := next(filter(None, map(zone_offset, marks)), None):
            return False, offset
        if {"local", "bst", "cst", "ist"} & set(marks):
            raise request.error(
                f"'{heading.text}' is not in UTC; give its offset with {request.option('clock', '+02:00')}"
            )
    return table.gps, 0.0


def _time_from_parts(table: Table, roles: dict[str, int]) -> Floats:
    def part(role: str, low: float, high: float) -> Floats:
        values = table.numbers(roles[role])
        if len(bad := np.flatnonzero(~((values >= low) & (values < high)))):
            raise table.error(int(bad[0]), f"{values[bad[0]]:g} is not a {role}")
        return values

    year = part("year", 1957, 2100)
    if "month" in roles and "day" in roles:
        return calendar_seconds(year, part("month", 1, 13), part("day", 1, 32))
    if "doy" not in roles:
        raise table.request.error("it has a year, but neither month and day nor a day of the year (doy)")
    return calendar_seconds(year, 1, part("doy", 1, 367))


def _time_of_day(table: Table, roles: dict[str, int]) -> Floats | float:
    if "time_of_day" not in roles:
        sizes = {"hour": HOUR, "minute": MINUTE, "second": 1.0}
        return sum((table.numbers(roles[role]) * size for role, size in sizes.items() if role in roles), 0.0)
    column = roles["time_of_day"]
    if (texts := table.texts(column)) is not None:
        return _text_time(table, ["1970-01-01 " + text for text in texts], 0.0)
    heading = table.headings[column]
    unit = re.match(r"h|mi|s", heading.unit or "")
    if not unit and not heading.words & {"sod", "second", "seconds"}:
        raise table.request.error(
            f"'{heading.text}' has no unit; title it '{heading.text} (s)' or '{heading.text} (h)'"
        )
    return table.numbers(column) * _STEP[unit[0] if unit else "s"]


def read_time(table: Table, roles: dict[str, int]) -> Floats:
    """UTC seconds, from whichever of the roles together give the time."""
    gps, zone = _clock(table, [table.headings[roles[role]] for role in ("time", "time_of_day") if role in roles])
    texts = table.texts(roles["time"]) if "time" in roles else None
    only_clock = texts is not None and len(texts) and re.match(r"\d\d?:", texts[0])
    if "year" in roles and ("time" not in roles or only_clock):
        roles = roles | ({"time_of_day": roles["time"]} if only_clock else {})
        time = _time_from_parts(table, roles) + _time_of_day(table, roles) - zone
    elif "time" not in roles:
        raise table.request.error(
            f"no time column is recognised; name it with {table.request.option('columns.time', 'NAME')}"
        )
    elif texts is None:
        time = _numeric_time(table, roles["time"]) - zone
        time += 0.0 if np.any((time + zone) % DAY) else _time_of_day(table, roles)
    else:
        time = _text_time(table, texts, zone)
        time += 0.0 if any(map(has_time_of_day, texts[:1000])) else _time_of_day(table, roles)
    if len(bad := np.flatnonzero(~((time >= EARLIEST) & (time < LATEST)))):
        raise table.error(int(bad[0]), "the time is missing, or not between 1957 and 2100")
    return np.round(gps_to_utc(time) if gps else time, 3)


def _angle(table: Table, column: int) -> Floats:
    values = table.numbers(column)
    return np.degrees(values) if (table.headings[column].unit or "").lower().startswith("rad") else values


def _density(table: Table, column: int) -> Floats:
    heading, values = table.headings[column], table.numbers(column)
    unit = heading.unit
    if "log10" in heading.words or (unit or "").startswith("log10"):
        values, unit = (
            10.0 ** np.where(np.abs(values) < 99, values, np.nan),
            (unit or "").removeprefix("log10").strip() or None,
        )
    return to_density(values, unit, table.request)


def _flags(table: Table, column: int) -> Mask:
    if (texts := table.texts(column)) is not None:
        return np.array([text.lower() not in _GOOD_FLAGS for text in texts], dtype=bool)
    return np.nan_to_num(table.numbers(column)) != 0


def to_reading(table: Table) -> Reading:
    """The table's times, positions and densities, with each column found by its name."""
    request = table.request
    roles = find_roles(table.headings, request)
    if "latitude" not in roles and (heights := _height_columns(table)):
        return _global_means(table, roles, heights)
    column = None if request.purpose == "positions" else find_density(table.headings, request)
    time = read_time(table, roles)
    absent = np.full(len(time), np.nan)
    given = [role for role in ("latitude", "longitude", "altitude") if role in roles]
    daily = not np.any(time % (DAY / 2)) and len(np.unique(time % DAY)) == 1
    sampling = "orbit-mean" if daily and "latitude" not in given and "longitude" not in given else "point"
    if sampling == "point" and len(given) < 3 and (given or request.purpose != "modelled"):
        role = next(role for role in ("latitude", "longitude", "altitude") if role not in roles)
        raise request.error(f"no {role} column is recognised; name it with {request.option(f'columns.{role}', 'NAME')}")
    if sampling == "point" and len(time) > 2 and not np.any(time % DAY):
        raise request.error(
            "its times are dates alone; name the column with the time of day with "
            f"{request.option('columns.time_of_day', 'NAME')}"
        )
    altitude = absent
    if "altitude" in roles:
        altitude = to_km(table.numbers(roles["altitude"]), table.headings[roles["altitude"]].unit, request)
    names = table.texts(roles["satellite"]) if "satellite" in roles else None
    return Reading(
        time if sampling == "point" else time // DAY * DAY,
        _angle(table, roles["latitude"]) if "latitude" in roles else absent,
        _angle(table, roles["longitude"]) if "longitude" in roles else absent,
        altitude,
        absent if column is None else _density(table, column),
        _flags(table, roles["flag"]) if "flag" in roles else None,
        None if not names else names[0] or None if len(set(names)) == 1 else np.array(names),
        "point" if sampling == "point" else "global-mean" if request.name == "global-mean" else "orbit-mean",
    )


def _height_columns(table: Table) -> dict[float, int]:
    """Columns such as density_250km, by height. A mapped word such as 'msis' picks another family."""
    if (word := table.request.spec.columns.get("density")) is None:
        family = [index for index, heading in enumerate(table.headings) if heading.is_density]
    else:
        family = [index for index, heading in enumerate(table.headings) if word.lower() in heading.words]
        family = family or [find_mapped(table.headings, "density", table.request) or 0]
    heights = [(height, index) for index in family if (height := table.headings[index].height_km)]
    if len(dict(heights)) < len(heights):
        option = table.request.option("columns.density", "WORD")
        raise table.request.error(
            f"several densities are given at one height; pick a word of their titles with {option}"
        )
    return dict(heights)


def _global_means(table: Table, roles: dict[str, int], heights: dict[float, int]) -> Reading:
    days = read_time(table, roles) // DAY * DAY
    absent = np.full(len(days) * len(heights), np.nan)
    density = np.concatenate([_density(table, column) for column in heights.values()])
    altitude = np.repeat(list(heights), len(days))
    return Reading(np.tile(days, len(heights)), absent, absent, altitude, density, sampling="global-mean")
