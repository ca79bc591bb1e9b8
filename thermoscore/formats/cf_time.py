"""Times in units such as minutes since a date."""

import re
from typing import Any

import netCDF4
import numpy as np

from thermoscore.core.dates import zone_offset
from thermoscore.core.errors import InputError
from thermoscore.core.times import (
    DAY,
    HOUR,
    MINUTE,
    Floats,
    calendar_seconds,
)

STEP_S = {"d": DAY, "h": HOUR, "mi": MINUTE, "s": 1.0, "ms": 1e-3, "mil": 1e-3, "mic": 1e-6, "n": 1e-9}


def cf_time(values: Floats, unit: str, proleptic: bool = False) -> Floats | None:
    """Times in a unit such as 'minutes since 2002-12-21 0:0:0'; None if the unit is not of that form."""
    match = re.match(r"\s*(d|h|mil|mic|mi|ms|s|n)[a-z]*\s+since\s+(\d+-\d+-\d+)[t ]*([\d:.]*)(.*)", unit.lower())
    offset = zone_offset(re.sub(r"\(?gps( time)?\)?", "", match[4])) if match else None
    if not match or offset is None:
        return None
    clock = sum(float(part or 0) * size for part, size in zip(match[3].split(":"), (HOUR, MINUTE, 1), strict=False))
    year, month, day = map(float, match[2].split("-"))
    # Before the Gregorian reform, CF's standard calendar is the Julian one.
    is_julian = (year, month, day) < (1582, 10, 15) and not proleptic
    julian_shift = ((year - (month < 3)) // 100 - (year - (month < 3)) // 400 - 2) * DAY if is_julian else 0
    origin = calendar_seconds(year, month, day) + clock - offset + julian_shift
    return np.round(origin + values * STEP_S[match[1]], 3)


def calendar_time(values: Floats, unit: str, calendar: str, label: str) -> Floats | None:
    """Like `cf_time`, in a CF calendar. Without leap days, a date stands for the real date of the same name."""
    calendar = calendar.lower()
    if calendar in ("standard", "gregorian", "proleptic_gregorian", "utc", ""):
        return cf_time(values, unit, proleptic=calendar == "proleptic_gregorian")
    if calendar not in ("noleap", "365_day"):
        raise InputError(f"{label}: dates in the calendar '{calendar}' cannot be matched with real ones")
    known, times = np.isfinite(values), np.full(len(values), np.nan)
    try:
        dates: Any = netCDF4.num2date(values[known], unit, calendar)
    except (ValueError, OverflowError):
        return None
    parts = [
        [d.year, d.month, d.day, d.hour * HOUR + d.minute * MINUTE + d.second + d.microsecond / 1e6] for d in dates
    ]
    year, month, day, clock = np.reshape(parts, (-1, 4)).T
    times[known] = np.round(calendar_seconds(year, month, day) + clock, 3)
    return times
