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

# UTC midnights after which GPS time was one more second ahead.
_LEAP_DATES = (
    "1981-07 1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 "
    "1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01"
)
_LEAPS = np.array(_LEAP_DATES.split(), dtype="datetime64[s]").astype(np.float64)


def seconds(text: str) -> float:
    """An ISO 8601 time, UTC unless it says otherwise."""
    moment = datetime.fromisoformat(text)
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


# A time outside these was misread.
EARLIEST, LATEST = seconds("1957-01-01"), seconds("2100-01-01")


def as_datetime(time: float) -> datetime:
    """The time as a datetime in UTC."""
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=float(time))


def iso(time: float) -> str:
    """Like 2005-05-15T07:30:00Z."""
    return as_datetime(round(time)).strftime("%Y-%m-%dT%H:%M:%SZ")


def iso_date(time: float) -> str:
    """Like 2005-05-15."""
    return iso(time)[:10]


def iso_minute(time: float) -> str:
    """Like 2005-05-15 07:30."""
    return iso(time)[:16].replace("T", " ")


def span_text(start: float, end: float) -> str:
    """Both ends to the minute, for messages."""
    return f"{iso_minute(start)} to {iso_minute(end)} UTC"


def as_datetime64(time: Floats) -> NDArray[np.datetime64]:
    """The times to the millisecond."""
    return np.round(time * 1000).astype(np.int64).astype("datetime64[ms]")


def iso_array(time: Floats) -> NDArray[np.str_]:
    """ISO 8601 stamps, with milliseconds only if some time needs them."""
    if np.any(time % 1):
        return np.datetime_as_string(as_datetime64(time), unit="ms", timezone="UTC")
    return np.datetime_as_string(as_datetime64(time), unit="s", timezone="UTC")


def calendar_seconds(year: Floats | float, month: Floats | float = 1, day: Floats | float = 1) -> Floats:
    """Midnight of each date. With month 1, `day` may be a day of the year."""
    months = (np.asarray(year, dtype=np.int64) - 1970) * 12 + np.asarray(month, dtype=np.int64) - 1
    first = months.astype("datetime64[M]").astype("datetime64[s]").astype(np.float64)
    return first + (np.asarray(day, dtype=np.float64) - 1) * DAY


def year_start(time: Floats) -> Floats:
    """The midnight that begins each time's year."""
    if not len(time):
        return time
    starts = calendar_seconds(np.arange(as_datetime(time.min()).year, as_datetime(time.max()).year + 1.0))
    return starts[np.searchsorted(starts, time, side="right") - 1]


def full_year(two_digits: Floats | float) -> Floats:
    """Nothing flew before 1957."""
    return np.where(np.asarray(two_digits) < 57, 2000.0, 1900.0) + two_digits


def gps_lead(time: Floats) -> Floats:
    """Seconds by which GPS time is ahead at each UTC time."""
    return np.searchsorted(_LEAPS, time, side="right").astype(np.float64)


def gps_to_utc(time: Floats) -> Floats:
    """Stamps of a GPS clock as UTC."""
    return time - gps_lead(time - gps_lead(time))


def parse_duration(text: str) -> float:
    """Seconds in a duration such as 27d, 3 h or 90min."""
    match = re.fullmatch(r"(\d{1,6}(?:\.\d+)?)\s*(d|days?|h|hours?|min|minutes?)", text.strip().lower())
    if not match or float(match[1]) == 0:
        raise InputError(f"'{text}' is not a duration; write it like 27d, 6h or 90min")
    duration = float(match[1]) * {"d": DAY, "h": HOUR, "m": MINUTE}[match[2][0]]
    if duration > 100 * YEAR:
        raise InputError(f"'{text}' is over 100 years, which is longer than satellites have flown")
    return duration


def duration_text(duration: float) -> str:
    """Seconds in the unit that suits them, such as 1.5 h."""
    for unit, length, least in (("d", DAY, 2 * DAY), ("h", HOUR, HOUR), ("min", MINUTE, 3 * MINUTE)):
        if duration >= least:
            return f"{round(duration / length, 1):g} {unit}"
    return f"{duration:.3g} s"
