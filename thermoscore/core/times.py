"""Inside the package, a time is float64 seconds since 1970-01-01 UTC, without leap seconds."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from thermoscore.core.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
# From a start up to, but without, an end.
Span = tuple[float, float]

MINUTE = 60.0
HOUR = 3600.0
DAY = 86400.0
YEAR = 365.25 * DAY
UNIX_EPOCH_MJD = 40587.0
_SECONDS_BY_INITIAL = {"d": DAY, "h": HOUR, "m": MINUTE}

# UTC midnights after which GPS time was one more second ahead.
_LEAP_DATES = (
    "1981-07 1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 "
    "1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01"
)
_LEAPS = np.array(_LEAP_DATES.split(), dtype="datetime64[s]").astype(np.float64)


def seconds(text: str) -> float:
    """Parse an ISO 8601 time into UTC seconds. It is in UTC unless it says otherwise."""
    moment = datetime.fromisoformat(text)
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=UTC)
    return moment.timestamp()


# A time outside these was misread.
EARLIEST = seconds("1957-01-01")
LATEST = seconds("2100-01-01")


def as_datetime(time: float) -> datetime:
    """Convert UTC seconds to a datetime in UTC."""
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=float(time))


def iso(time: float) -> str:
    """Format a time like 2005-05-15T07:30:00Z."""
    return as_datetime(round(time)).strftime("%Y-%m-%dT%H:%M:%SZ")


def iso_date(time: float) -> str:
    """Format a time like 2005-05-15."""
    return iso(time)[:10]


def iso_minute(time: float) -> str:
    """Format a time like 2005-05-15 07:30."""
    return iso(time)[:16].replace("T", " ")


def span_text(start: float, end: float) -> str:
    """Format a span for messages, with both ends to the minute."""
    return f"{iso_minute(start)} to {iso_minute(end)} UTC"


def as_datetime64(time: Floats) -> NDArray[np.datetime64]:
    """Convert UTC seconds to datetime64, rounded to the millisecond."""
    return np.round(time * 1000).astype(np.int64).astype("datetime64[ms]")


def iso_array(time: Floats) -> NDArray[np.str_]:
    """Format times as ISO 8601 stamps, with milliseconds only if some time needs them."""
    if np.any(time % 1):
        return np.datetime_as_string(as_datetime64(time), unit="ms", timezone="UTC")
    return np.datetime_as_string(as_datetime64(time), unit="s", timezone="UTC")


def calendar_seconds(year: Floats | float, month: Floats | float = 1, day: Floats | float = 1) -> Floats:
    """Return the midnight that begins each date, in UTC seconds. With month 1, `day` may be a day of the year."""
    months = (np.asarray(year, dtype=np.int64) - 1970) * 12 + np.asarray(month, dtype=np.int64) - 1
    first = months.astype("datetime64[M]").astype("datetime64[s]").astype(np.float64)
    return first + (np.asarray(day, dtype=np.float64) - 1) * DAY


def year_start(time: Floats) -> Floats:
    """Return the midnight that begins each time's year, in UTC seconds."""
    if not len(time):
        return time
    years = np.arange(as_datetime(time.min()).year, as_datetime(time.max()).year + 1.0)
    starts = calendar_seconds(years)
    return starts[np.searchsorted(starts, time, side="right") - 1]


def full_year(two_digits: Floats | float) -> Floats:
    """Expand two-digit years to those from 1957, when the first satellite flew, to 2056."""
    return np.where(np.asarray(two_digits) < 57, 2000.0, 1900.0) + two_digits


def gps_lead(time: Floats) -> Floats:
    """Return the seconds by which GPS time is ahead of UTC at each UTC time."""
    return np.searchsorted(_LEAPS, time, side="right").astype(np.float64)


def gps_to_utc(time: Floats) -> Floats:
    """Convert the stamps of a GPS clock, in seconds since 1970, to UTC seconds."""
    # The lead is tabulated by UTC, so a first estimate of UTC is needed to look it up.
    return time - gps_lead(time - gps_lead(time))


def parse_duration(text: str) -> float:
    """Parse a duration such as 27d, 3 h or 90min into seconds. Raise InputError for anything else."""
    match = re.fullmatch(r"(\d{1,6}(?:\.\d+)?)\s*(d|days?|h|hours?|min|minutes?)", text.strip().lower())
    if not match or float(match[1]) == 0:
        raise InputError(f"'{text}' is not a duration; write it like 27d, 6h or 90min")
    number, unit = match.groups()
    duration = float(number) * _SECONDS_BY_INITIAL[unit[0]]
    if duration > 100 * YEAR:
        raise InputError(f"'{text}' is over 100 years, which is longer than satellites have flown")
    return duration


def duration_text(duration: float) -> str:
    """Format seconds in the unit that suits them, such as 1.5 h."""
    if duration >= 2 * DAY:
        return f"{round(duration / DAY, 1):g} d"
    if duration >= HOUR:
        return f"{round(duration / HOUR, 1):g} h"
    if duration >= 3 * MINUTE:
        return f"{round(duration / MINUTE, 1):g} min"
    return f"{duration:.3g} s"
