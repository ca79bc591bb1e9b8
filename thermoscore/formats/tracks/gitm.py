"""GITM's satellite files."""

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.delimited import head_lines
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.layout import fixed_table


def read_gitm_track(text: bytes, request: Request) -> Reading:
    """The rows after #START: seven parts of the time, longitude, latitude, height and perhaps density."""
    start = next(n for n, line in enumerate(head_lines(text)) if line.strip().upper().startswith("#START"))
    titles = "year, month, day, hour, minute, second, millisecond, longitude, latitude, altitude (km), density"
    table = fixed_table(text, request, titles, start, least=10)
    reading = to_reading(table)
    reading.time[:] += table.numbers(6) / 1000
    return reading
