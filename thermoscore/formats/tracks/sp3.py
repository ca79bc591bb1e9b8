"""Precise orbits in SP3, versions a to d."""

import re

import numpy as np

from thermoscore.core.times import HOUR, MINUTE, Floats, calendar_seconds
from thermoscore.core.track import geodetic
from thermoscore.formats.reading import NoDensityError, Reading, Request, fixed_columns
from thermoscore.formats.tracks.fixed_layouts import clock_name, stamps_to_utc

# Seconds by which each time system is ahead of GPS time. Older files have the placeholder "ccc", and are in GPS time.
_AHEAD_OF_GPS = {"GPS": 0.0, "ccc": 0.0, "GAL": 0.0, "QZS": 0.0, "TAI": 19.0}
# The characters of a position line that hold the satellite, and its coordinates in km.
_LABEL = slice(1, 4)
_X, _Y, _Z = slice(4, 18), slice(18, 32), slice(32, 46)


def read_sp3(text: bytes, request: Request) -> Reading:
    """Read the Earth-fixed positions of each satellite in the file. The densities are NaN."""
    if request.purpose != "positions":
        raise NoDensityError(
            f"{request.label}: SP3 gives an orbit and no densities; give it with {request.option('orbit', 'PATH')}"
        )
    system = _time_system(text, request)
    records, labels = _read_records(text, request)
    year, month, day, hour, minute, second, x, y, z = records.T
    stamps = calendar_seconds(year, month, day) + (hour * HOUR + minute * MINUTE + second)
    is_gps = system != "UTC"
    if is_gps:
        stamps = stamps - _AHEAD_OF_GPS[system]
    # A position of zeros stands for an unknown one.
    x = np.where((x == 0) & (y == 0) & (z == 0), np.nan, x)
    latitude, longitude, altitude = geodetic(x, y, z)

    satellite: str | np.ndarray | None = None
    if len(set(labels)) > 1:
        satellite = np.array(labels)
    elif labels:
        satellite = labels[0]
    return Reading(
        time=stamps_to_utc(stamps, request, is_gps),
        latitude=latitude,
        longitude=longitude,
        altitude=altitude,
        density=np.full(len(stamps), np.nan),
        satellite=satellite,
        choices=fixed_columns(time=("epoch lines", ""), x=("P lines", "km"), y=("P lines", "km"), z=("P lines", "km")),
        clock=clock_name(request, is_gps),
    )


def _time_system(text: bytes, request: Request) -> str:
    """Return the time system that the first %c line states, or GPS if there is none. Refuse an unknown one."""
    stated = re.search(rb"(?m)^%c .{6}(\w{3})", text)
    if not stated:
        return "GPS"
    system = stated[1].decode()
    if system != "UTC" and system not in _AHEAD_OF_GPS:
        raise request.error(f"its time system {system} is not read; GPS, TAI and UTC are")
    return system


def _read_records(text: bytes, request: Request) -> tuple[Floats, list[str]]:
    """Parse the position lines.

    Returns:
        An array of shape (n, 9) of year, month, day, hour, minute, second, and x, y and z in km; and the label of
        each row's satellite.
    """
    epoch: list[float] = []
    records = []
    labels = []
    for number, line in enumerate(text.decode().splitlines(), 1):
        try:
            if line.startswith("* "):
                epoch = [float(field) for field in line[1:].split()[:6]]
            elif line.startswith("P") and epoch:
                if len(epoch) < 6 or len(line) < _Z.stop:
                    raise ValueError
                records.append([*epoch, float(line[_X]), float(line[_Y]), float(line[_Z])])
                labels.append(line[_LABEL].strip())
        except ValueError:
            raise request.error("this is not a whole SP3 record", number) from None
    return np.array(records).reshape(-1, 9), labels
