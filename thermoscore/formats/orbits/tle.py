"""Two-line elements, also with tabs or single blanks between their fields."""

import re

from thermoscore.formats.orbits.elements import XP_EPHEMERIS_TYPE, XP_REFUSAL, element_reading, element_row
from thermoscore.formats.reading import Reading, Request

# A line is this long without its last character, the checksum. A satellite's name, on the line before, is shorter.
_LINE_LENGTH = 68
_LONGEST_NAME = 24
_LINE_START = re.compile(r"[12]\s+[A-Z]?\d{1,5}[UCS]?\s")
_CATALOG_NUMBER = slice(2, 7)
# Where each line has its decimal points, if its fields are in their columns.
_POINTS = {"1": (23, 34), "2": (11, 20, 37, 46, 54)}
# Each line's fields with one blank between them, and the widths that put them back in their columns.
_LOOSE_FIELDS = {
    "1": re.compile(r"1 (\w?\d+)([UCS]?) (?:(\w+) )?(\d{5}\.\d{8}) (\S{9,10}) (\S{7,8}) (\S{7,8}) (\d) (\d{1,5})"),
    "2": re.compile(r"2 (\w?\d+) (\S{6,8}) (\S{6,8}) (\d{7}) (\S{6,8}) (\S{6,8}) (\d\d?\.\d{8}) ?(\d{1,6})"),
}
_LAYOUTS = {
    "1": "1 {:0>5}{:1} {:8} {} {:>10} {:>8} {:>8} {} {:>5}",
    "2": "2 {:0>5} {:>8} {:>8} {} {:>8} {:>8} {:>11}{:>6}",
}
# What each character adds to the checksum: a digit its value, a minus sign 1, and all else nothing.
_CHECKSUM_VALUES = bytes(dict(zip(b"0123456789-", [*range(10), 1], strict=True)).get(code, 0) for code in range(256))


def read_tle(text: bytes, request: Request) -> Reading:
    """Read each element set in the file as a row."""
    from sgp4.api import Satrec

    lines = []
    line_numbers = []
    for number, line in enumerate(text.decode().splitlines(), 1):
        line = line.strip()
        if len(line) > _LONGEST_NAME and _LINE_START.match(line):
            lines.append(_in_columns(line))
            line_numbers.append(number)
            if not _is_intact(lines[-1]):
                raise request.error("this TLE line is cut short, or fails its checksum", number)

    rows = []
    labels = []
    for first in range(0, len(lines), 2):
        if first + 1 == len(lines) or not _are_one_set(lines[first], lines[first + 1]):
            raise request.error("a TLE's line 1 is not followed by its line 2", line_numbers[first])
        try:
            record = Satrec.twoline2rv(lines[first], lines[first + 1])
        except ValueError:
            raise request.error("this TLE's fields are not numbers", line_numbers[first]) from None
        if record.ephtype == XP_EPHEMERIS_TYPE:
            raise request.error(XP_REFUSAL, line_numbers[first])
        rows.append(element_row(record))
        labels.append(str(record.satnum))
    return element_reading(rows, labels)


def _in_columns(line: str) -> str:
    """Put a line's fields back in their columns if its spacing was lost. Return "" if its fields cannot be told."""
    kind = line[0]
    if len(line) >= _LINE_LENGTH and all(line[column] == "." for column in _POINTS[kind]):
        return line.replace("\t", " ").replace("\xa0", " ")
    fields = _LOOSE_FIELDS[kind].fullmatch(" ".join(line.split()))
    if not fields:
        return ""
    return _LAYOUTS[kind].format(*fields.groups(default=""))


def _are_one_set(first: str, second: str) -> bool:
    """Tell whether these are lines 1 and 2 of the same satellite."""
    return first[0] == "1" and second[0] == "2" and first[_CATALOG_NUMBER] == second[_CATALOG_NUMBER]


def _is_intact(line: str) -> bool:
    """Tell whether a line is complete, and agrees with its checksum if it has one."""
    if len(line) < _LINE_LENGTH:
        return False
    if len(line) == _LINE_LENGTH:
        return True
    total = sum(line[:_LINE_LENGTH].encode().translate(_CHECKSUM_VALUES))
    return line[_LINE_LENGTH] == str(total % 10)
