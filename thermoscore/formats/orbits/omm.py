"""Element sets as Orbit Mean-Elements Messages (OMM), which CelesTrak and Space-Track serve in four notations."""

import csv
import io
import json
import math
from collections.abc import Iterator
from typing import Any

from thermoscore.core.dates import DateError, parse_dates
from thermoscore.formats.orbits.ccsds import is_xml, key_and_value, xml_elements
from thermoscore.formats.orbits.elements import XP_EPHEMERIS_TYPE, XP_REFUSAL, element_reading, element_row
from thermoscore.formats.reading import Reading, Request

# One element set, by the standard's keys.
_Fields = dict[str, str]

_NUMBERS = (
    "MEAN_MOTION",
    "ECCENTRICITY",
    "INCLINATION",
    "RA_OF_ASC_NODE",
    "ARG_OF_PERICENTER",
    "MEAN_ANOMALY",
    "BSTAR",
)
# What SGP4 takes for granted. CelesTrak's CSV and JSON leave these keys out.
_EXPECTED = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "TLE"),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "CENTER_NAME": ("EARTH",),
}
# sgp4's reader needs these keys too. They have no part in an orbit, or are taken from elsewhere.
_STAND_INS = {
    "CLASSIFICATION_TYPE": "U",
    "OBJECT_ID": "",
    "EPHEMERIS_TYPE": "0",
    "ELEMENT_SET_NO": "0",
    "REV_AT_EPOCH": "0",
    "NORAD_CAT_ID": "0",
    "MEAN_MOTION_DOT": "0",
    "MEAN_MOTION_DDOT": "0",
    "EPOCH": "2000-01-01T00:00:00.0",
}
_SEPARATORS = ",;\t|"


def read_omm(text: bytes, request: Request) -> Reading:
    """Read each element set in CSV, JSON, XML or KVN as a row."""
    rows = []
    labels = []
    epochs = []
    for number, fields in enumerate(_element_sets(text, request), 1):
        try:
            rows.append(_element_row(fields))
        except ValueError as error:
            raise request.error(f"element set {number}: {error}") from None
        labels.append(fields.get("NORAD_CAT_ID") or fields.get("OBJECT_ID") or fields.get("OBJECT_NAME", ""))
        epochs.append(fields.get("EPOCH", ""))
    if not rows:
        raise request.error("it holds no element sets")

    reading = element_reading(rows, labels)
    try:
        reading.time[:] = parse_dates(epochs, request.spec.date_order)
    except DateError as error:
        cause = f"element set {error.row + 1}: EPOCH: {error}"
        if error.ambiguous:
            cause += f"; say which with {request.option('date_order', 'dmy', 'mdy')}"
        raise request.error(cause) from None
    return reading.using("date_order")


def _element_row(fields: _Fields) -> list[float]:
    """Convert one set to SGP4's units, with a stand-in for its epoch. Raise ValueError for a fault."""
    from sgp4 import omm
    from sgp4.api import Satrec

    if fields.get("EPHEMERIS_TYPE") == str(XP_EPHEMERIS_TYPE):
        raise ValueError(XP_REFUSAL)
    for key, expected in _EXPECTED.items():
        if fields.get(key) and fields[key].upper() not in expected:
            raise ValueError(f"{key} is {fields[key]}, and only {expected[0]} is read")
    numbers = {key: _number(fields, key) for key in _NUMBERS}
    if numbers["MEAN_MOTION"] <= 0 or not 0 <= numbers["ECCENTRICITY"] < 1:
        raise ValueError("its MEAN_MOTION and ECCENTRICITY are no orbit's")
    record = Satrec()
    omm.initialize(record, _STAND_INS | numbers)
    return element_row(record)


def _number(fields: _Fields, key: str) -> float:
    """Parse a field's number, which a spreadsheet may have given a decimal comma."""
    if not fields.get(key):
        raise ValueError(f"{key} is missing")
    try:
        number = float(fields[key].replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{key} is '{fields[key][:40]}', which is not a number")
    return number


def _element_sets(text: bytes, request: Request) -> Iterator[_Fields]:
    """Yield the fields of each set, in whichever notation the file has."""
    if is_xml(text):
        return _from_xml(text, request)
    content = text.decode().strip()
    if content.startswith(("[", "{")):
        return _from_json(content, request)
    if key_and_value(content.partition("\n")[0]) or content.startswith("COMMENT "):
        return _from_kvn(content)
    return _from_csv(content, request)


def _from_xml(text: bytes, request: Request) -> Iterator[_Fields]:
    fields: _Fields = {}
    for name, value in xml_elements(text, request):
        fields[name] = value
        if name == "segment":
            yield fields
            fields = {}


def _from_json(content: str, request: Request) -> Iterator[_Fields]:
    try:
        parsed: Any = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise request.error(f"the JSON is damaged or cut short ({error})") from None
    if isinstance(parsed, dict):
        parsed = [parsed]
    for entry in parsed:
        if not isinstance(entry, dict):
            raise request.error("its JSON is not a list of element sets")
        yield {key.upper(): str(value) for key, value in entry.items() if value is not None}


def _from_kvn(content: str) -> Iterator[_Fields]:
    """Yield the messages of a file one after another. A key that comes again begins the next one."""
    fields: _Fields = {}
    for key, value in filter(None, map(key_and_value, content.splitlines())):
        if key in fields and key != "COMMENT":
            yield fields
            fields = {}
        fields[key] = value
    yield fields


def _from_csv(content: str, request: Request) -> Iterator[_Fields]:
    """Yield the rows under the header, which comes again if several downloads were joined."""
    start = content.rfind("\n", 0, content.upper().find("RA_OF_ASC_NODE")) + 1
    lines_above = content.count("\n", 0, start)
    content = content[start:]
    separator = max(_SEPARATORS, key=content.partition("\n")[0].count)
    rows = csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=True)
    try:
        header = next(rows)
        keys = [title.strip().upper() for title in header]
        for row in rows:
            if not any(cell.strip() for cell in row) or row == header:
                continue
            if len(row) != len(keys):
                cause = f"the row has {len(row)} of {len(keys)} fields; is the file cut short?"
                raise request.error(cause, lines_above + rows.line_num)
            yield dict(zip(keys, map(str.strip, row), strict=True))
    except csv.Error as error:
        raise request.error(f"the CSV is damaged ({error})", lines_above + rows.line_num) from None
