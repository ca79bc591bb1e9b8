"""Two-line elements, flown with SGP4 to positions a minute apart."""

import re
from typing import Any

import numpy as np

from thermoscore.core.frames import earth_fixed
from thermoscore.core.times import DAY, MINUTE, Floats
from thermoscore.core.track import geodetic
from thermoscore.formats.reading import NoDensityError, Reading, Request, laid_out

# Beyond this, drag has moved a low satellite by tens of km from where its elements put it.
LONGEST_REACH = 3 * DAY
_STEP = MINUTE
_UNIX_EPOCH_JD = 2440587.5


def read_tle(text: bytes, request: Request) -> Reading:
    """Each time's position from the set whose epoch is nearest, within LONGEST_REACH and the span asked for."""
    if request.purpose != "positions":
        raise NoDensityError(
            f"{request.label}: TLEs give an orbit and no densities; give them with {request.option('orbit', 'PATH')}"
        )
    satellites = _element_sets(text, request)
    chosen = request.spec.select
    flown = {label: _flown(sets, request) for label, sets in satellites.items() if chosen in (None, label)}
    if not flown:
        raise request.error(f"it has no elements of {chosen}, only of {', '.join(list(satellites)[:20])}")
    time, position = (np.concatenate(parts, axis=-1) for parts in zip(*flown.values(), strict=True))
    labels = np.repeat(list(flown), [len(times) for times, _ in flown.values()])
    return Reading(
        time,
        *geodetic(*earth_fixed(time, position, "teme")),
        np.full(len(time), np.nan),
        satellite=labels if len(flown) > 1 else next(iter(flown)),
        choices=laid_out(x=("SGP4", "km"), y=("SGP4", "km"), z=("SGP4", "km")),
        is_computed=True,
    )


def _element_sets(text: bytes, request: Request) -> dict[str, list[Any]]:
    from sgp4.api import Satrec

    lines = [(number, line.strip()) for number, line in enumerate(text.decode().splitlines(), 1) if line.strip()]
    lines = [(number, line) for number, line in lines if re.match(r"[12] [ \w]{4}\d", line) and len(line) > 24]
    satellites: dict[str, list[Any]] = {}
    for index in range(0, len(lines), 2):
        pair = lines[index : index + 2]
        if [line[0] for _, line in pair] != ["1", "2"] or pair[0][1][2:7] != pair[1][1][2:7]:
            raise request.error("a TLE's line 1 is not followed by its line 2", pair[0][0])
        for number, line in pair:
            checksum = sum(int(mark) if mark.isdigit() else mark == "-" for mark in line[:68]) % 10
            if len(line) < 68 or line[68:69] not in ("", str(checksum)):
                raise request.error("this TLE line is cut short, or fails its checksum", number)
        elements = Satrec.twoline2rv(pair[0][1], pair[1][1])
        satellites.setdefault(str(elements.satnum), []).append(elements)
    return satellites


def _flown(sets: list[Any], request: Request) -> tuple[Floats, Floats]:
    """Times and TEME positions in km."""
    by_epoch = {(elements.jdsatepoch - _UNIX_EPOCH_JD + elements.jdsatepochF) * DAY: elements for elements in sets}
    epochs = np.array(sorted(by_epoch))
    halfway = np.concatenate([[-np.inf], (epochs[1:] + epochs[:-1]) / 2, [np.inf]])
    times, positions = [], []
    for index, epoch in enumerate(epochs.tolist()):
        start = max(halfway[index], epoch - LONGEST_REACH, request.span[0])
        end = min(halfway[index + 1], epoch + LONGEST_REACH, request.span[1])
        time = np.arange(np.ceil(start / _STEP) * _STEP, max(start, end), _STEP)
        failed, position, _ = by_epoch[epoch].sgp4_array(_UNIX_EPOCH_JD + time // DAY, time % DAY / DAY)
        times.append(time[failed == 0])
        positions.append(position[failed == 0])
    return np.concatenate(times), np.concatenate(positions).T
