"""Times in units such as minutes since a date."""

import re

import numpy as np

from thermoscore.core.dates import zone_offset
from thermoscore.core.times import (
    DAY,
    HOUR,
    MINUTE,
    Floats,
    calendar_seconds,
)

STEP_S = {"d": DAY, "h": HOUR, "mi": MINUTE, "s": 1.0, "ms": 1e-3, "mil": 1e-3, "mic": 1e-6, "n": 1e-9}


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
    return np.round(origin + values * STEP_S[match[1]], 3)
