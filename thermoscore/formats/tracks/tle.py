"""Two-line elements, propagated with SGP4 to positions a minute apart."""

import re
from typing import Any

import numpy as np

from thermoscore.core.frames import earth_fixed
from thermoscore.core.times import DAY, MINUTE, Floats, Span
from thermoscore.core.track import geodetic
from thermoscore.formats.reading import NoDensityError, Reading, Request, fixed_columns

# Beyond this, drag has moved a low satellite by tens of km from where its elements put it.
LONGEST_REACH = 3 * DAY
_STEP = MINUTE
_UNIX_EPOCH_JD = 2440587.5
# A line is this long without its last character, the checksum. A satellite's name, on the line before, is shorter.
_LINE_LENGTH = 68
_LONGEST_NAME = 24
_CATALOG_NUMBER = slice(2, 7)
_MOST_LISTED = 20


def read_tle(text: bytes, request: Request) -> Reading:
    """Compute each satellite's positions within the request's span. The densities are NaN."""
    if request.purpose != "positions":
        raise NoDensityError(
            f"{request.label}: TLEs give an orbit and no densities; give them with {request.option('orbit', 'PATH')}"
        )
    element_sets = _read_element_sets(text, request)
    selected = request.spec.select
    labels = [label for label in element_sets if selected is None or label == selected]
    if not labels:
        present = ", ".join(list(element_sets)[:_MOST_LISTED])
        raise request.error(f"it has no elements of {selected}, only of {present}")

    times = []
    positions = []
    for label in labels:
        time, position = _propagate(element_sets[label], request.span)
        times.append(time)
        positions.append(position)
    satellite: str | np.ndarray = labels[0]
    if len(labels) > 1:
        satellite = np.repeat(labels, [len(time) for time in times])
    time = np.concatenate(times)
    latitude, longitude, altitude = geodetic(*earth_fixed(time, np.concatenate(positions, axis=1), "teme"))
    return Reading(
        time=time,
        latitude=latitude,
        longitude=longitude,
        altitude=altitude,
        density=np.full(len(time), np.nan),
        satellite=satellite,
        choices=fixed_columns(x=("SGP4", "km"), y=("SGP4", "km"), z=("SGP4", "km")),
        is_computed=True,
    )


def _read_element_sets(text: bytes, request: Request) -> dict[str, list[Any]]:
    """Parse the element sets into sgp4's records, by their satellite's catalog number."""
    from sgp4.api import Satrec

    lines = []
    line_numbers = []
    for number, line in enumerate(text.decode().splitlines(), 1):
        line = line.strip()
        if re.match(r"[12] [ \w]{4}\d", line) and len(line) > _LONGEST_NAME:
            lines.append(line)
            line_numbers.append(number)

    element_sets: dict[str, list[Any]] = {}
    for first in range(0, len(lines), 2):
        second = first + 1
        if second == len(lines) or not _are_one_set(lines[first], lines[second]):
            raise request.error("a TLE's line 1 is not followed by its line 2", line_numbers[first])
        for index in (first, second):
            if not _is_intact(lines[index]):
                raise request.error("this TLE line is cut short, or fails its checksum", line_numbers[index])
        elements = Satrec.twoline2rv(lines[first], lines[second])
        element_sets.setdefault(str(elements.satnum), []).append(elements)
    return element_sets


def _are_one_set(first: str, second: str) -> bool:
    """Tell whether these are lines 1 and 2 of the same satellite."""
    return first[0] == "1" and second[0] == "2" and first[_CATALOG_NUMBER] == second[_CATALOG_NUMBER]


def _is_intact(line: str) -> bool:
    """Tell whether a line is complete, and agrees with its checksum if it has one."""
    if len(line) < _LINE_LENGTH:
        return False
    if len(line) == _LINE_LENGTH:
        return True
    body = line[:_LINE_LENGTH]
    total = sum(int(character) for character in body if character.isdigit()) + body.count("-")
    return line[_LINE_LENGTH] == str(total % 10)


def _propagate(element_sets: list[Any], span: Span) -> tuple[Floats, Floats]:
    """Compute one satellite's position at each whole minute, from the set whose epoch is nearest.

    Times further than LONGEST_REACH from any epoch are left out, as are those at which SGP4 fails.

    Returns:
        Unix seconds of shape (n,), and TEME positions in km of shape (3, n).
    """
    by_epoch = {}
    for elements in element_sets:
        by_epoch[(elements.jdsatepoch - _UNIX_EPOCH_JD + elements.jdsatepochF) * DAY] = elements
    epochs = np.array(sorted(by_epoch))
    halfway = np.concatenate([[-np.inf], (epochs[1:] + epochs[:-1]) / 2, [np.inf]])
    times = []
    positions = []
    for index, epoch in enumerate(epochs.tolist()):
        start = max(halfway[index], epoch - LONGEST_REACH, span[0])
        end = min(halfway[index + 1], epoch + LONGEST_REACH, span[1])
        time = np.arange(np.ceil(start / _STEP) * _STEP, max(start, end), _STEP)
        error_code, position, _ = by_epoch[epoch].sgp4_array(_UNIX_EPOCH_JD + time // DAY, time % DAY / DAY)
        times.append(time[error_code == 0])
        positions.append(position[error_code == 0])
    return np.concatenate(times), np.concatenate(positions).T
