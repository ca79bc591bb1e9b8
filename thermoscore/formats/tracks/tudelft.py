"""TU Delft's density files."""

import contextlib
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from thermoscore.catalog.schema import FileSpec
from thermoscore.core.times import Floats, Mask
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.aligned import aligned_fields, as_numbers
from thermoscore.formats.tables.table import read_time
from thermoscore.formats.tracks.layout import (
    fixed_table,
    with_clock,
)
from thermoscore.formats.units import to_density, to_km


def _tudelft_reading(
    time: Floats, gps: Mask, numbers: Callable[[int], Floats], width: int, request: Request
) -> Reading:
    # GOCE's wind files end in four flags, of which the third only marks descending passes.
    flags = {12: [10], 18: [14, 15, 17]}.get(width, [])
    return Reading(
        with_clock(time, gps, request),
        numbers(5),
        numbers(4),
        to_km(numbers(3), "m", request),
        to_density(numbers(8), None, request),
        np.any([numbers(column) != 0 for column in flags], axis=0) if flags else None,
    )


def read_tudelft(text: bytes, request: Request) -> Reading:
    """Rows of date, time, clock, height in m, longitude, latitude, local time, argument and density."""
    first_row = re.search(rb"(?m)^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3} ", text)
    fields = aligned_fields(text, first_row.start()) if first_row else None
    # The archive's own files line up. The general reader is three times slower, but names the line of a fault.
    with contextlib.suppress(ValueError):
        if fields and len(fields) >= 9 and np.all((gps := fields[2] == b"GPS") | (fields[2] == b"UTC")):
            stamps = np.strings.add(np.strings.add(fields[0], b"T"), fields[1]).astype("datetime64[ms]")
            return _tudelft_reading(
                stamps.astype(float) / 1000, gps, lambda n: as_numbers(fields[n]), len(fields), request
            )
    titles = "date, time of day, clock, altitude, longitude, latitude, local time, argument, density"
    # The third field names each row's clock, so the user's setting is applied once, further on.
    table = fixed_table(text, replace(request, spec=FileSpec()), titles)
    clocks = np.strings.upper(np.array(table.cells(2), dtype=str))
    if len(unknown := np.flatnonzero((clocks != "GPS") & (clocks != "UTC"))):
        raise table.error(int(unknown[0]), f"the clock '{clocks[unknown[0]]}' is neither GPS nor UTC")
    time = read_time(table, {"time": 0, "time_of_day": 1})
    return _tudelft_reading(time, clocks == "GPS", table.numbers, len(table.headings), request)
