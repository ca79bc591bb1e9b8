"""GITM's satellite files."""

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.delimited import head_lines
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.fixed_layouts import fixed_table

_TIME_TITLES = ("year", "month", "day", "hour", "minute", "second", "millisecond")
_TITLES = (*_TIME_TITLES, "longitude", "latitude", "altitude (km)", "density")


def read_gitm_track(text: bytes, request: Request) -> Reading:
    """Read the rows after the line #START. Those of an orbit alone lack the last column, the density."""
    lines = head_lines(text)
    start = next(index for index, line in enumerate(lines) if line.strip().upper().startswith("#START"))
    table = fixed_table(text, request, _TITLES, start, least_fields=len(_TITLES) - 1)
    reading = to_reading(table)
    reading.time[:] += table.numbers(_TITLES.index("millisecond")) / 1000
    return reading
