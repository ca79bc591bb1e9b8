"""Precise orbits in SP3, versions a to d."""

import re

import numpy as np

from thermoscore.core.times import HOUR, MINUTE, calendar_seconds
from thermoscore.core.track import geodetic
from thermoscore.formats.reading import NoDensityError, Reading, Request, laid_out
from thermoscore.formats.tracks.layout import clock_name, with_clock

# Seconds by which each time system is ahead of GPS time.
_AHEAD_OF_GPS = {"GPS": 0.0, "ccc": 0.0, "GAL": 0.0, "QZS": 0.0, "TAI": 19.0}


def read_sp3(text: bytes, request: Request) -> Reading:
    """The Earth-fixed positions of each satellite in the file."""
    if request.purpose != "positions":
        raise NoDensityError(
            f"{request.label}: SP3 gives an orbit and no densities; give it with {request.option('orbit', 'PATH')}"
        )
    stated = re.search(rb"(?m)^%c .{6}(\w{3})", text)
    system = stated[1].decode() if stated else "GPS"
    if system != "UTC" and system not in _AHEAD_OF_GPS:
        raise request.error(f"its time system {system} is not read; GPS, TAI and UTC are")
    epoch, rows, labels = None, [], []
    for number, line in enumerate(text.decode().splitlines(), 1):
        try:
            if line.startswith("* "):
                epoch = [float(field) for field in line[1:].split()[:6]]
            elif line.startswith("P") and epoch:
                year, month, day, hour, minute, second = epoch
                if len(line) < 46:
                    raise ValueError
                position = float(line[4:18]), float(line[18:32]), float(line[32:46])
                rows.append((year, month, day, hour * HOUR + minute * MINUTE + second, *position))
                labels.append(line[1:4].strip())
        except ValueError:
            raise request.error("this is not a whole SP3 record", number) from None
    year, month, day, clock, x, y, z = np.array(rows).reshape(-1, 7).T
    time = calendar_seconds(year, month, day) + clock - _AHEAD_OF_GPS.get(system, 0.0)
    # A position of zeros stands for an unknown one.
    x = np.where((x == 0) & (y == 0) & (z == 0), np.nan, x)
    return Reading(
        with_clock(time, system != "UTC", request),
        *geodetic(x, y, z),
        np.full(len(time), np.nan),
        satellite=np.array(labels) if len(set(labels)) > 1 else next(iter(labels), None),
        choices=laid_out(time=("epoch lines", ""), x=("P lines", "km"), y=("P lines", "km"), z=("P lines", "km")),
        clock=clock_name(system != "UTC", request),
    )
