"""Ephemerides as CCSDS Orbit Ephemeris Messages (OEM), in KVN or XML."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from thermoscore.catalog import configs
from thermoscore.catalog.labels import is_identifier
from thermoscore.core.dates import DateError, parse_dates
from thermoscore.core.frames import J2000_NAMES
from thermoscore.core.times import Floats
from thermoscore.formats.orbits.ccsds import is_xml, key_and_value, xml_elements
from thermoscore.formats.orbits.ephemeris import ephemeris_reading, time_system, to_utc
from thermoscore.formats.reading import Reading, Request

# The patterns of the standard's names for each frame. True of date is within 0.5 km of TEME.
_FRAME_NAMES = {
    "ecef": r"itrf.*|efg|ecef|tdr|grc|gtod|wgs-?84",
    "j2000": "|".join(J2000_NAMES) + r"|icrf\d",
    "teme": r"teme|tod",
}
# A time, a position and a velocity; and the same with an acceleration.
_STATE_FIELDS = (7, 10)
_UNKNOWN_VALUES = ("", "UNKNOWN")


@dataclass
class _Segment:
    """A run of states, as text, with the keys that hold for it."""

    keys: dict[str, str] = field(default_factory=dict)
    epochs: list[str] = field(default_factory=list)
    positions: list[list[str]] = field(default_factory=list)


def read_oem(text: bytes, request: Request) -> Reading:
    """Read the positions of every segment, within the times that it calls usable. The densities are NaN."""
    if is_xml(text):
        segments = _xml_segments(text, request)
    else:
        segments = _kvn_segments(text, request)
    readings = [_read_segment(segment, request) for segment in segments if segment.epochs]
    if not readings:
        raise request.error("it holds no states")

    joined: dict[str, Any] = {}
    for name in ("time", "latitude", "longitude", "altitude", "density", "satellite"):
        joined[name] = np.concatenate([getattr(reading, name) for reading in readings])
    return replace(readings[0], created=_creation_time(segments[0]), **joined).using("frame")


def _kvn_segments(text: bytes, request: Request) -> list[_Segment]:
    """Split lines into segments. The keys above the first are the file's, and are kept in a segment without states."""
    segments = [_Segment()]
    is_covariance = False
    for number, line in enumerate(text.decode().splitlines(), 1):
        fields = line.split()
        if not fields or fields[0] in ("COMMENT", "META_STOP"):
            continue
        if fields[0] in ("COVARIANCE_START", "COVARIANCE_STOP"):
            is_covariance = fields[0] == "COVARIANCE_START"
        elif is_covariance:
            continue
        elif fields[0] == "META_START":
            segments.append(_Segment())
        elif pair := key_and_value(line):
            segments[-1].keys[pair[0]] = pair[1]
        elif len(fields) in _STATE_FIELDS:
            segments[-1].epochs.append(fields[0])
            segments[-1].positions.append(fields[1:4])
        else:
            raise request.error("this is not a whole state of a time and six numbers; is the file cut short?", number)
    return segments


def _xml_segments(text: bytes, request: Request) -> list[_Segment]:
    """Split XML into segments. The first also has the keys of the file's header."""
    segments = [_Segment()]
    for name, value in xml_elements(text, request):
        segment = segments[-1]
        if name == "segment":
            segments.append(_Segment())
        elif name == "stateVector":
            segment.epochs.append(segment.keys.pop("EPOCH", ""))
            segment.positions.append([segment.keys.pop(axis, "") for axis in "XYZ"])
        else:
            segment.keys[name] = value
    return segments


def _read_segment(segment: _Segment, request: Request) -> Reading:
    """Convert one segment's states to UTC and geodetic positions."""
    keys = segment.keys
    if keys.get("CENTER_NAME", "EARTH").upper() != "EARTH":
        raise request.error(f"its CENTER_NAME is {keys['CENTER_NAME']}, not EARTH")
    stamps = _stamps(segment.epochs, request)
    position = _positions(segment, request)
    # States beyond these times are only there to help an interpolation.
    is_usable = np.ones(len(stamps), dtype=bool)
    if start := keys.get("USEABLE_START_TIME"):
        is_usable &= stamps >= _stamps([start], request)
    if stop := keys.get("USEABLE_STOP_TIME"):
        is_usable &= stamps <= _stamps([stop], request)

    system = time_system(keys.get("TIME_SYSTEM", "(none)"), request)
    time = to_utc(stamps[is_usable], system)
    reading = ephemeris_reading(time, position[is_usable].T, _frame(keys, request), "states")
    return replace(reading, satellite=np.full(len(time), _label(keys)), clock=system)


def _stamps(texts: list[str], request: Request) -> Floats:
    try:
        return parse_dates(texts)
    except DateError as error:
        raise request.error(str(error)) from None


def _positions(segment: _Segment, request: Request) -> Floats:
    """Parse a segment's positions, in km of shape (n, 3)."""
    rows = []
    for epoch, texts in zip(segment.epochs, segment.positions, strict=True):
        try:
            rows.append([float(text) for text in texts])
        except ValueError:
            raise request.error(f"the position at {epoch} is not three numbers") from None
    return np.array(rows)


def _frame(keys: dict[str, str], request: Request) -> str:
    """Return the frame that the user set, or else the one that the segment names."""
    if request.spec.frame:
        return request.spec.frame
    stated = keys.get("REF_FRAME", "(none)")
    for frame, names in _FRAME_NAMES.items():
        if re.fullmatch(names, stated.lower()):
            return frame
    raise request.error(
        f"its REF_FRAME {stated} is not read; export it in EME2000, ITRF or TEME. If it is one, say so with "
        f"{request.option('frame', 'j2000', 'ecef', 'teme')}"
    )


def _label(keys: dict[str, str]) -> str:
    """Choose the object's id if that is an international one, and otherwise its name."""
    # NASA writes 1998-067-A.
    object_id = re.sub(r"^(\d{4})[- ]?(\d{3})[- ]?([A-Za-z]{1,3})$", r"\1-\2\3", keys.get("OBJECT_ID", ""))
    name = keys.get("OBJECT_NAME", "")
    # A bare number may be the operator's own, so a name that the catalog knows comes before it.
    if object_id.isdigit() and configs.satellite_name(name) in configs.satellites():
        return name
    if is_identifier(object_id):
        return object_id
    for label in (name, object_id):
        if label.upper() not in _UNKNOWN_VALUES:
            return label
    return ""


def _creation_time(header: _Segment) -> float | None:
    try:
        return float(parse_dates([header.keys.get("CREATION_DATE", "")])[0])
    except DateError:
        return None
