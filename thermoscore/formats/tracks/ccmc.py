"""The tracks of CCMC's storm assessment."""

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.fixed_layouts import fixed_table

_TITLES = ("time", "altitude (km)", "latitude", "longitude", "density (g/cm3)", "satellite")


def read_ccmc(text: bytes, request: Request) -> Reading:
    """Read one of CCMC's tracks, observed or modelled. It has no header."""
    return to_reading(fixed_table(text, request, _TITLES))
