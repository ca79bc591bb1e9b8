"""Times in units such as minutes since a date."""

import re
from typing import Any

import netCDF4
import numpy as np

from thermoscore.core.dates import zone_offset
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, HOUR, MINUTE, Floats, calendar_seconds

# The seconds in a unit of time, by the first letters of its name.
STEP_S = {"d": DAY, "h": HOUR, "mi": MINUTE, "s": 1.0, "ms": 1e-3, "mil": 1e-3, "mic": 1e-6, "n": 1e-9}

_UNIT = re.compile(
    r"\s*(?P<step>d|h|mil|mic|mi|ms|s|n)[a-z]*\s+since\s+(?P<date>\d+-\d+-\d+)[t ]*(?P<clock>[\d:.]*)(?P<zone>.*)"
)
_GPS_MARK = re.compile(r"\(?gps( time)?\)?")
_GREGORIAN_REFORM = (1582, 10, 15)
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian", "utc", "")
_NO_LEAP_CALENDARS = ("noleap", "365_day")


def cf_time(values: Floats, unit: str, proleptic: bool = False) -> Floats | None:
    """Convert times in a unit such as 'minutes since 2002-12-21 0:0:0' to UTC seconds, rounded to 1 ms.

    Return None if the unit is not of that form. A date before the Gregorian reform is Julian, as in CF's standard
    calendar, unless `proleptic` is set.
    """
    match = _UNIT.match(unit.lower())
    if not match:
        return None
    offset = zone_offset(_GPS_MARK.sub("", match["zone"]))
    if offset is None:
        return None
    clock = _clock_seconds(match["clock"])
    year, month, day = map(float, match["date"].split("-"))
    origin = calendar_seconds(year, month, day) + clock - offset
    if (year, month, day) < _GREGORIAN_REFORM and not proleptic:
        origin = origin + _julian_lag_days(year, month) * DAY
    return np.round(origin + values * STEP_S[match["step"]], 3)


def _clock_seconds(clock: str) -> float:
    """Convert a time of day such as '6', '6:30' or '6:30:15.5' to seconds. Empty text is midnight."""
    parts = zip(clock.split(":"), (HOUR, MINUTE, 1), strict=False)
    return sum(float(part) * size for part, size in parts if part)


def _julian_lag_days(year: float, month: float) -> float:
    """Compute how many days a Julian date lies after the Gregorian date of the same name."""
    if month < 3:
        # This year's leap day is still to come.
        year -= 1
    return year // 100 - year // 400 - 2


def calendar_time(values: Floats, unit: str, calendar: str, label: str) -> Floats | None:
    """Convert times in a CF unit and calendar to UTC seconds. Return None if the unit is not understood.

    In a calendar without leap days, a date stands for the real date of the same name. Other made-up calendars raise
    an InputError that begins with `label`.
    """
    calendar = calendar.lower()
    if calendar in _REAL_CALENDARS:
        return cf_time(values, unit, proleptic=calendar == "proleptic_gregorian")
    if calendar not in _NO_LEAP_CALENDARS:
        raise InputError(f"{label}: dates in the calendar '{calendar}' cannot be matched with real ones")
    is_known = np.isfinite(values)
    try:
        dates: Any = netCDF4.num2date(values[is_known], unit, calendar)
    except (ValueError, OverflowError):
        return None
    rows = []
    for date in dates:
        second_of_day = date.hour * HOUR + date.minute * MINUTE + date.second + date.microsecond / 1e6
        rows.append([date.year, date.month, date.day, second_of_day])
    year, month, day, clock = np.reshape(rows, (-1, 4)).T
    times = np.full(len(values), np.nan)
    times[is_known] = np.round(calendar_seconds(year, month, day) + clock, 3)
    return times
