"""TU Delft's density files."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from thermoscore.catalog.schema import FileSpec
from thermoscore.core.times import Floats, Mask
from thermoscore.formats.reading import NoDensityError, Reading, Request, fixed_columns
from thermoscore.formats.tables.aligned import aligned_fields, as_numbers
from thermoscore.formats.tables.times import read_time
from thermoscore.formats.tracks.fixed_layouts import clock_name, fixed_table, stamps_to_utc
from thermoscore.formats.units import density_unit, to_density, to_km

# The fields with which every product begins. The altitude is in m, and the argument is that of latitude.
_TITLES = ("date", "time of day", "clock", "altitude", "longitude", "latitude", "local time", "argument", "density")
_DATE, _TIME_OF_DAY, _CLOCK, _ALTITUDE, _LONGITUDE, _LATITUDE, _, _, _DENSITY = range(len(_TITLES))
# Fill values are about 1e33.
_FILL_FROM = 1e30
# Densities in kg/m³ are far below this, and winds in m/s far above.
_LARGEST_DENSITY = 1e-3


@dataclass(frozen=True)
class _Rows:
    """A file's rows, from either of the two parsers.

    Attributes:
        stamps: Unix seconds on each row's own clock.
        is_gps: Whether that clock is GPS time rather than UTC.
        numbers: Returns the field with a given index, as numbers.
        width: The number of fields.
    """

    stamps: Floats
    is_gps: Mask
    numbers: Callable[[int], Floats]
    width: int


def read_tudelft(text: bytes, request: Request) -> Reading:
    """Read one of TU Delft's density files. Each row states its own clock, GPS or UTC."""
    # The archive's own files line up. The general parser is three times slower, but names the line of a fault.
    with suppress(ValueError):
        if rows := _parse_aligned(text):
            return _to_reading(rows, request)
    return _to_reading(_parse_general(text, request), request)


def _parse_aligned(text: bytes) -> _Rows | None:
    """Cut the fields out by their place in the line. Return None unless they line up and state a known clock.

    A field that is no time or number raises ValueError, here or once its numbers are asked for.
    """
    first_row = re.search(rb"(?m)^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3} ", text)
    if not first_row:
        return None
    fields = aligned_fields(text, first_row.start())
    if not fields or len(fields) < len(_TITLES):
        return None
    is_gps = fields[_CLOCK] == b"GPS"
    if not np.all(is_gps | (fields[_CLOCK] == b"UTC")):
        return None

    @cache
    def numbers(index: int) -> Floats:
        return as_numbers(fields[index])

    iso_stamps = np.strings.add(np.strings.add(fields[_DATE], b"T"), fields[_TIME_OF_DAY])
    stamps = iso_stamps.astype("datetime64[ms]").astype(float) / 1000
    return _Rows(stamps=stamps, is_gps=is_gps, numbers=numbers, width=len(fields))


def _parse_general(text: bytes, request: Request) -> _Rows:
    """Parse rows whose fields are separated by any number of blanks."""
    # Without the user's settings, so that a `clock` among them is applied only once, in `_to_reading`.
    table = fixed_table(text, replace(request, spec=FileSpec()), _TITLES)
    clocks = np.strings.upper(np.array(table.cells(_CLOCK), dtype=str))
    unknown = np.flatnonzero((clocks != "GPS") & (clocks != "UTC"))
    if len(unknown):
        raise table.error(int(unknown[0]), f"the clock '{clocks[unknown[0]]}' is neither GPS nor UTC")
    stamps = read_time(table, {"time": _DATE, "time_of_day": _TIME_OF_DAY})
    return _Rows(stamps=stamps, is_gps=clocks == "GPS", numbers=table.numbers, width=len(table.headings))


def _to_reading(rows: _Rows, request: Request) -> Reading:
    """Convert the rows to UTC, km and kg/m³, and mark those that are flagged."""
    density = rows.numbers(_DENSITY)
    # The wind files have the same first eight fields, and lie in the same folders.
    if request.purpose != "positions" and not _could_be_density(density) and not request.spec.density_unit:
        raise NoDensityError(f"{request.label}: its ninth field is not a density; this seems to be a file of winds")
    flag_fields = _flag_fields(rows)
    choices = fixed_columns(
        time=("fields 1 to 3", "text"),
        latitude=("field 6", "deg"),
        longitude=("field 5", "deg"),
        altitude=("field 4", request.spec.altitude_unit or "m"),
        density=("field 9", density_unit(None, request)),
    )
    reading = Reading(
        time=stamps_to_utc(rows.stamps, request, rows.is_gps),
        latitude=rows.numbers(_LATITUDE),
        longitude=rows.numbers(_LONGITUDE),
        altitude=to_km(rows.numbers(_ALTITUDE), "m", request),
        density=to_density(density, None, request),
        choices=choices,
        clock=clock_name(request, is_gps=bool(rows.is_gps.any())),
        settings_used=frozenset({"clock", "altitude_unit", "density_unit"}),
    )
    if not flag_fields:
        return reading
    flagged = np.any([rows.numbers(index) != 0 for index in flag_fields], axis=0)
    field_numbers = ", ".join(str(index + 1) for index in flag_fields)
    return replace(reading, flagged=flagged, choices=choices + fixed_columns(flag=(f"field {field_numbers}", "")))


def _flag_fields(rows: _Rows) -> list[int]:
    """Return the indices of the fields that are not zero for a bad density."""
    # GOCE's files with winds end in four flags, of which the third only marks descending passes.
    if rows.width == 18:
        return [14, 15, 17]
    # Other products end in the orbit mean and two flags, except GOCE's version 1.3, which has the winds there.
    if rows.width == 12 and _are_whole_numbers(rows.numbers(10)):
        return [10]
    return []


def _could_be_density(values: Floats) -> bool:
    sizes = np.abs(_without_fill_values(values))
    return len(sizes) == 0 or float(np.median(sizes)) < _LARGEST_DENSITY


def _are_whole_numbers(values: Floats) -> bool:
    return not np.any(_without_fill_values(values) % 1)


def _without_fill_values(values: Floats) -> Floats:
    return values[np.abs(values) < _FILL_FROM]
