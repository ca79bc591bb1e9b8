"""The ephemerides that SpaceX publishes for Starlink: a state in J2000, then three lines of covariance, and so on."""

import re
from dataclasses import replace

import numpy as np

from thermoscore.core.times import HOUR, MINUTE, calendar_seconds, seconds
from thermoscore.formats.orbits.ephemeris import ephemeris_reading, time_system, to_utc
from thermoscore.formats.reading import Reading, Request

# Year, day of the year, hour, minute and second.
_STAMP = re.compile(r"(\d{4})(\d{3})(\d\d)(\d\d)(\d\d(?:\.\d+)?)")
_STATE_FIELDS = 7
_CREATED = re.compile(rb"created: ?(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)")
# The NORAD number is only in the file's name, as in MEME_58214_STARLINK-30805_...
_NUMBER_IN_NAME = re.compile(r"MEME_(\d+)_", re.IGNORECASE)


def read_starlink(text: bytes, request: Request) -> Reading:
    """Read the positions. The densities are NaN."""
    records = []
    for number, line in enumerate(text.decode().splitlines(), 1):
        fields = line.split()
        stamp = _STAMP.fullmatch(fields[0]) if fields else None
        if not stamp:
            continue
        try:
            if len(fields) != _STATE_FIELDS:
                raise ValueError
            records.append([float(part) for part in (*stamp.groups(), *fields[1:4])])
        except ValueError:
            raise request.error("this is not a whole state; is the file cut short?", number) from None
    if not records:
        raise request.error("it holds no states")

    year, day, hour, minute, second, *position = np.array(records).T
    stamps = calendar_seconds(year, month=1, day=day) + hour * HOUR + minute * MINUTE + second
    system = time_system("UTC", request)
    reading = ephemeris_reading(to_utc(stamps, system), np.array(position), request.spec.frame or "j2000", "states")
    named = _NUMBER_IN_NAME.match(request.file_name)
    satellite = named[1] if named else None
    return replace(reading, satellite=satellite, clock=system, created=_creation_time(text)).using("frame")


def _creation_time(text: bytes) -> float | None:
    created = _CREATED.search(text)
    if not created:
        return None
    try:
        return seconds(created[1].decode())
    except ValueError:
        return None
