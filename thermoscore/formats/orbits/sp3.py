"""Precise orbits in SP3, versions a to d."""

import re
from dataclasses import replace

import numpy as np

from thermoscore.core.times import HOUR, MINUTE, Floats, calendar_seconds
from thermoscore.formats.orbits.ephemeris import ephemeris_reading, time_system, to_utc
from thermoscore.formats.reading import Reading, Request

# The characters of a position line that hold the satellite, and its coordinates in km.
_LABEL = slice(1, 4)
_X, _Y, _Z = slice(4, 18), slice(18, 32), slice(32, 46)


def read_sp3(text: bytes, request: Request) -> Reading:
    """Read the Earth-fixed positions of each satellite in the file. The densities are NaN."""
    system = time_system(_stated_system(text), request)
    records, labels = _read_records(text, request)
    year, month, day, hour, minute, second, x, y, z = records.T
    stamps = calendar_seconds(year, month, day) + (hour * HOUR + minute * MINUTE + second)
    # A position of zeros stands for an unknown one.
    x = np.where((x == 0) & (y == 0) & (z == 0), np.nan, x)
    reading = ephemeris_reading(to_utc(stamps, system), np.stack([x, y, z]), "ecef", "P lines")

    satellite: str | np.ndarray | None = None
    if len(set(labels)) > 1:
        satellite = np.array(labels)
    elif labels:
        satellite = labels[0]
    return replace(reading, satellite=satellite, clock=system)


def _stated_system(text: bytes) -> str:
    """Return the time system of the first %c line. Older files have none, or the placeholder "ccc", and mean GPS."""
    stated = re.search(rb"(?m)^%c .{6}(\w{2,3})", text)
    if not stated or stated[1] == b"ccc":
        return "GPS"
    return stated[1].decode()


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
