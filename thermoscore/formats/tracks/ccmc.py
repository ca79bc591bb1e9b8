"""The tracks of CCMC's storm assessment."""

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.layout import fixed_table


def read_ccmc(text: bytes, request: Request) -> Reading:
    """Rows of time, height, latitude, longitude, density in g/cm³ and satellite."""
    titles = "time, altitude (km), latitude, longitude, density (g/cm3), satellite"
    return to_reading(fixed_table(text, request, titles))
