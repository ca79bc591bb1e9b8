"""What the formats that list an orbit's positions share: their time systems, and their frames."""

import numpy as np

from thermoscore.core.frames import earth_fixed
from thermoscore.core.times import Floats, gps_to_utc
from thermoscore.core.track import geodetic
from thermoscore.formats.reading import Reading, Request, fixed_columns

# Seconds by which each time system is ahead of GPS time. TDB is within 2 ms of TT.
_AHEAD_OF_GPS = {"GPS": 0.0, "GAL": 0.0, "QZS": 0.0, "TAI": 19.0, "TT": 51.184, "TDB": 51.184}
# UT1 is within a second of UTC.
_AS_UTC = ("UTC", "UT1")


def time_system(stated: str, request: Request) -> str:
    """Return the time system that the user set, or else the one that the file states. Refuse an unknown one."""
    system = (request.spec.clock or stated).upper()
    if system not in _AHEAD_OF_GPS and system not in _AS_UTC:
        raise request.error(f"its time system {system} is not read; GPS, TAI, TT and UTC are")
    return system


def to_utc(stamps: Floats, system: str) -> Floats:
    """Convert stamps in seconds since 1970 from a system that `time_system` returned to UTC, to the millisecond."""
    if system in _AHEAD_OF_GPS:
        stamps = gps_to_utc(stamps - _AHEAD_OF_GPS[system])
    return stamps.round(3)


def ephemeris_reading(time: Floats, position: Floats, frame: str, lines: str) -> Reading:
    """Make a reading without densities from UTC seconds, and positions in km of shape (3, n).

    `frame` is one of `FRAMES`, and `lines` says where the file has its positions, for the provenance.
    """
    latitude, longitude, altitude = geodetic(*earth_fixed(time, position, frame))
    column = (f"{lines} ({frame})", "km")
    return Reading(
        time=time,
        latitude=latitude,
        longitude=longitude,
        altitude=altitude,
        density=np.full(len(time), np.nan),
        choices=fixed_columns(time=(lines, ""), x=column, y=column, z=column),
        settings_used=frozenset({"clock"}),
    )
