"""Converting a table's time columns to UTC: from text, from numbers of any usual origin, or from a date's parts."""

import re
from dataclasses import dataclass

import numpy as np

from thermoscore.core.dates import DateError, has_time_of_day, parse_dates, zone_offset
from thermoscore.core.times import (
    DAY,
    EARLIEST,
    HOUR,
    LATEST,
    MINUTE,
    UNIX_EPOCH_MJD,
    Floats,
    calendar_seconds,
    gps_to_utc,
)
from thermoscore.formats.cf_time import STEP_S, cf_time
from thermoscore.formats.reading import Request
from thermoscore.formats.tables.columns import Roles
from thermoscore.formats.tables.table import InputTable

# The number of 1970-01-01 in each count of days.
_EXCEL_UNIX_DAYS = 25569
_MATLAB_UNIX_DAYS = 719529
_JD_MINUS_MJD = 2400000.5
_GMAT_ORIGIN_MJD = 29999.5
# 1957.
_FIRST_MJD = 35839
# 1979, the earliest that a bare number is taken to mean as Unix seconds.
_LEAST_UNIX_SECONDS = 3e8
# Zones that a title may name, but whose offset it does not fix.
_VAGUE_ZONES = {"local", "bst", "cst", "ist"}
_ROWS_SEARCHED_FOR_CLOCK = 1000


@dataclass(frozen=True)
class Clock:
    """The clock of a table's stamps: GPS time, or UTC plus `offset` seconds for the stamps that name no zone."""

    is_gps: bool = False
    offset: float = 0.0

    @property
    def name(self) -> str:
        """The words for `Reading.clock`."""
        if self.is_gps:
            return "GPS"
        if self.offset:
            return f"UTC{self.offset / HOUR:+g} h"
        return "UTC"


def read_time(table: InputTable, roles: Roles) -> Floats:
    """Read UTC seconds, rounded to the millisecond, from whichever of the roles together give the time.

    These are `time`, or `year` and further parts of the date; and, if that gives dates alone, the time of day.
    """
    clock = find_clock(table, roles)
    if "time" not in roles:
        if "year" not in roles:
            option = table.request.option("columns.time", "NAME")
            raise table.request.error(f"no time column is recognised; name it with {option}")
        time = _date_from_parts(table, roles) + _time_of_day(table, roles) - clock.offset
    elif "year" in roles and holds_time_of_day_alone(table, roles["time"]):
        time = _date_from_parts(table, roles) + _time_of_day(table, {"time_of_day": roles["time"]}) - clock.offset
    else:
        time = _from_time_column(table, roles, clock.offset)

    bad_rows = np.flatnonzero(~((time >= EARLIEST) & (time < LATEST)))
    if len(bad_rows):
        raise table.error(int(bad_rows[0]), "the time is missing, or not between 1957 and 2100")
    if clock.is_gps:
        time = gps_to_utc(time)
    return np.round(time, 3)


def holds_time_of_day_alone(table: InputTable, column: int) -> bool:
    """Tell whether a column holds text such as 06:30, without a date."""
    texts = table.texts(column)
    return bool(texts and re.match(r"\d\d?:", texts[0]))


def any_has_time_of_day(texts: list[str]) -> bool:
    """Tell whether any of a column's first dates also gives a time of day."""
    return any(map(has_time_of_day, texts[:_ROWS_SEARCHED_FOR_CLOCK]))


def find_clock(table: InputTable, roles: Roles) -> Clock:
    """Find the clock that the user set, else the one that a time column's title names, else the format's."""
    request = table.request
    if request.spec.clock:
        return _parse_clock(request.spec.clock, request)
    headings = [table.headings[roles[role]] for role in ("time", "time_of_day") if role in roles]
    for heading in headings:
        text = f"{heading.text} {heading.stated_unit or ''}".lower()
        if "gps" in text:
            return Clock(is_gps=True)
        words = re.findall(r"(?:utc|gmt) ?[+-][\d:]+|[a-z]{3,}", text)
        for word in words:
            if offset := zone_offset(word):
                return Clock(offset=offset)
        if _VAGUE_ZONES.intersection(words):
            raise request.error(
                f"'{heading.text}' is not in UTC; give its offset with {request.option('clock', '+02:00')}"
            )
    return Clock(is_gps=table.gps)


def _parse_clock(setting: str, request: Request) -> Clock:
    """Parse the user's `clock` setting."""
    if setting.lower() == "gps":
        return Clock(is_gps=True)
    offset = zone_offset(setting)
    if offset is None:
        raise request.error(f"clock '{setting}' is not known; use {request.option('clock', 'utc', 'gps', '+02:00')}")
    return Clock(offset=offset)


def _from_time_column(table: InputTable, roles: Roles, offset: float) -> Floats:
    """Read the `time` column in seconds since 1970, less the clock's offset. Add the time of day to dates alone."""
    texts = table.texts(roles["time"])
    if texts is None:
        time = numeric_time(table, roles["time"]) - offset
        is_dates_alone = not np.any((time + offset) % DAY)
    else:
        time = _text_time(table, texts, offset)
        is_dates_alone = not any_has_time_of_day(texts)
    if is_dates_alone:
        time += _time_of_day(table, roles)
    return time


def numeric_time(table: InputTable, column: int) -> Floats:
    """Convert a column of numbers to seconds since 1970, by its unit, or else by its title and the numbers' size."""
    heading = table.headings[column]
    values = table.numbers(column)
    time = cf_time(values, heading.unit or "")
    if time is not None:
        return time

    words = heading.words | {(heading.unit or "").lower()}
    # A column without values passes as Unix seconds, and its rows are then refused as missing.
    median = float(np.nanmedian(values)) if np.isfinite(values).any() else 1e9
    time = _from_day_count(values, median, words, table.request)
    if time is not None:
        return time
    # YYYYMMDD, YYYYMMDDhhmm and YYYYMMDDhhmmss, from 1957 to 2100.
    if 1.957e7 < median < 2.1e7 or 1.957e11 < median < 2.1e11 or 1.957e13 < median < 2.1e13:
        return _text_time(table, [f"{value:.0f}" for value in values], 0.0)
    # Seconds of GPS time or since 2000 have the size of Unix seconds, so only a neutral name is trusted.
    if not any(re.search(r"gps|j2000|since|tai", word) for word in words):
        for per_second in (1, 1e3, 1e6, 1e9):
            if _LEAST_UNIX_SECONDS < median / per_second < LATEST:
                return values / per_second
    raise table.request.error(
        f"the numbers in '{heading.text}' (about {median:.9g}) are times of an unknown origin; write dates, or title "
        "the column 'mjd', 'time (excel)' or 'time (seconds since 2000-01-01)'"
    )


def _from_day_count(values: Floats, median: float, words: set[str], request: Request) -> Floats | None:
    """Convert MATLAB's, Excel's or Julian dates to seconds since 1970. Return None if the numbers are none of them.

    `words` are those of the column's title and unit. The bounds on the numbers are the space age in each count.
    """
    is_from_matlab = "datenum" in words or request.file_name.lower().endswith(".mat")
    if is_from_matlab and 7.14e5 < median < 7.68e5:
        return np.round((values - _MATLAB_UNIX_DAYS) * DAY, 2)

    # GMAT's reports count from 1941, under titles such as Sat.UTCModJulian.
    if "julian" in words and any(word.endswith("mod") for word in words) and median < _FIRST_MJD:
        if "utcmod" not in words:
            raise request.error("GMAT's ModJulian counts from JD 2430000.0, and is read in UTC only: use UTCModJulian")
        return (values + _GMAT_ORIGIN_MJD - UNIX_EPOCH_MJD) * DAY

    # Numbers of this size may also be seconds of the day, which are whole or titled so.
    may_be_days = np.any(values % 1) or "date" in words or request.name == "global-mean"
    is_excel_or_mjd = np.all((values > 3e4) & (values < 7e4)) and may_be_days and not words & {"s", "sec", "seconds"}
    # These two are safe to tell apart by size: the other reading is 41 years from any event.
    if "excel" in words or (is_excel_or_mjd and median < 5e4 and "mjd" not in words):
        return np.round((values - _EXCEL_UNIX_DAYS) * DAY)
    if is_excel_or_mjd or "mjd" in words or {"modified", "julian"} <= words:
        return (values - UNIX_EPOCH_MJD) * DAY

    if 2.43e6 < median < 2.49e6 and (words & {"jd", "julian"} or _could_be_julian_dates(values, words)):
        return (values - UNIX_EPOCH_MJD - _JD_MINUS_MJD) * DAY
    return None


def _could_be_julian_dates(values: Floats, words: set[str]) -> bool:
    """Tell whether untitled numbers of a Julian date's size are such, and not seconds since some start."""
    steps = np.diff(np.unique(values))
    return not words & {"s", "sec", "seconds"} and len(steps) > 0 and float(np.median(steps)) <= 1


def _text_time(table: InputTable, texts: list[str], offset: float) -> Floats:
    """Parse a text for each row into seconds since 1970. `offset` is that of the texts that name no zone."""
    try:
        return parse_dates(texts, table.request.spec.date_order, offset)
    except DateError as error:
        cause = str(error)
        if error.ambiguous:
            cause += f"; say which with {table.request.option('date_order', 'dmy', 'mdy')}"
        raise table.error(error.row, cause) from None


def _date_from_parts(table: InputTable, roles: Roles) -> Floats:
    """Read each row's midnight in seconds since 1970, from a year with a month and day or a day of the year."""

    def part(role: str, least: float, limit: float) -> Floats:
        values = table.numbers(roles[role])
        bad_rows = np.flatnonzero(~((values >= least) & (values < limit)))
        if len(bad_rows):
            raise table.error(int(bad_rows[0]), f"{values[bad_rows[0]]:g} is not a {role}")
        return values

    year = part("year", 1957, 2100)
    if "month" in roles and "day" in roles:
        return calendar_seconds(year, month=part("month", 1, 13), day=part("day", 1, 32))
    # Without a month, a column called day is the day of the year.
    for role in ("doy", "day"):
        if role in roles:
            return calendar_seconds(year, month=1, day=part(role, 1, 367))
    raise table.request.error("it has a year, but neither month and day nor a day of the year (doy)")


def _time_of_day(table: InputTable, roles: Roles) -> Floats | float:
    """Read the seconds since midnight from `time_of_day`, or else from hour, minute and second; 0 without any."""
    if "time_of_day" not in roles:
        seconds: Floats | float = 0.0
        for role, length in (("hour", HOUR), ("minute", MINUTE), ("second", 1.0)):
            if role in roles:
                seconds = seconds + table.numbers(roles[role]) * length
        return seconds

    column = roles["time_of_day"]
    texts = table.texts(column)
    if texts is not None:
        return _text_time(table, ["1970-01-01 " + text for text in texts], 0.0)
    heading = table.headings[column]
    if unit := re.match(r"h|mi|s", heading.unit or ""):
        return table.numbers(column) * STEP_S[unit[0]]
    if heading.words & {"sod", "second", "seconds"}:
        return table.numbers(column)
    raise table.request.error(f"'{heading.text}' has no unit; title it '{heading.text} (s)' or '{heading.text} (h)'")
