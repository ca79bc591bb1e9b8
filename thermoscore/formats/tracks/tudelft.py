"""TU Delft's density files."""

import contextlib
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from thermoscore.catalog.schema import FileSpec
from thermoscore.core.times import Floats, Mask
from thermoscore.formats.reading import NoDensityError, Reading, Request, laid_out
from thermoscore.formats.tables.aligned import aligned_fields, as_numbers
from thermoscore.formats.tables.times import read_time
from thermoscore.formats.tracks.layout import (
    clock_name,
    fixed_table,
    with_clock,
)
from thermoscore.formats.units import density_unit, to_density, to_km


def _tudelft_reading(
    time: Floats, gps: Mask, numbers: Callable[[int], Floats], width: int, request: Request
) -> Reading:
    density = numbers(8)
    # The wind files have the same first eight fields, and lie in the same folders.
    if request.purpose != "positions" and not _could_be_density(density) and not request.spec.density_unit:
        raise NoDensityError(f"{request.label}: its ninth field is not a density; this seems to be a file of winds")
    # GOCE's files with winds end in four flags, of which the third only marks descending passes. Version 1.3
    # ends with the winds, where others have the orbit mean and two flags.
    flags = [14, 15, 17] if width == 18 else [10] if width == 12 and _are_flags(numbers(10)) else []
    choices = laid_out(
        time=("fields 1 to 3", "text"),
        latitude=("field 6", "deg"),
        longitude=("field 5", "deg"),
        altitude=("field 4", request.spec.altitude_unit or "m"),
        density=("field 9", density_unit(None, request)),
    )
    if flags:
        choices += laid_out(flag=(f"field {', '.join(str(column + 1) for column in flags)}", ""))
    return Reading(
        with_clock(time, gps, request),
        numbers(5),
        numbers(4),
        to_km(numbers(3), "m", request),
        to_density(density, None, request),
        np.any([numbers(column) != 0 for column in flags], axis=0) if flags else None,
        choices=choices,
        clock=clock_name(bool(gps.any()), request),
    )


def _could_be_density(values: Floats) -> bool:
    sizes = np.abs(values[np.abs(values) < 1e30])
    return not len(sizes) or float(np.median(sizes)) < 1e-3


def _are_flags(values: Floats) -> bool:
    return not np.any(values[np.abs(values) < 1e30] % 1)


def read_tudelft(text: bytes, request: Request) -> Reading:
    """Rows of date, time, clock, height in m, longitude, latitude, local time, argument and density."""
    first_row = re.search(rb"(?m)^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3} ", text)
    fields = aligned_fields(text, first_row.start()) if first_row else None
    # The archive's own files line up. The general reader is three times slower, but names the line of a fault.
    with contextlib.suppress(ValueError):
        if fields and len(fields) >= 9 and np.all((gps := fields[2] == b"GPS") | (fields[2] == b"UTC")):
            stamps = np.strings.add(np.strings.add(fields[0], b"T"), fields[1]).astype("datetime64[ms]")
            return _tudelft_reading(
                stamps.astype(float) / 1000, gps, cache(lambda n: as_numbers(fields[n])), len(fields), request
            )
    titles = "date, time of day, clock, altitude, longitude, latitude, local time, argument, density"
    # The third field names each row's clock, so the user's setting is applied once, further on.
    table = fixed_table(text, replace(request, spec=FileSpec()), titles)
    clocks = np.strings.upper(np.array(table.cells(2), dtype=str))
    if len(unknown := np.flatnonzero((clocks != "GPS") & (clocks != "UTC"))):
        raise table.error(int(unknown[0]), f"the clock '{clocks[unknown[0]]}' is neither GPS nor UTC")
    time = read_time(table, {"time": 0, "time_of_day": 1})
    return _tudelft_reading(time, clocks == "GPS", table.numbers, len(table.headings), request)
