"""What a file's densities stand for, as far as their title and the user's settings say: their window and height."""

import re
from dataclasses import replace

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.headings import ColumnHeading

# As in rho400 and density_at_250.
_BARE_HEIGHT = re.compile(r"(?:density|dens|den|rho)_?(?:at_?)?([1-9]\d[05])(?:_|$)")


def with_meaning(reading: Reading, request: Request) -> Reading:
    """Mark densities that are means, or that were normalised to a fixed height. This holds for every format."""
    reading = reading.using("scale", "average")
    if reading.sampling == "global-mean":
        return reading
    (title,) = (choice.title for choice in reading.choices if choice.role == "density")
    heading = ColumnHeading(title)
    average = request.spec.average or heading.average
    if reading.sampling == "point" and average and average != "none":
        reading = replace(reading, sampling="mean", average=average)
    return replace(reading, normalised_km=_normalised_km(heading, request)).using("normalised_km")


def _normalised_km(heading: ColumnHeading, request: Request) -> float | None:
    """Return the fixed height that the user set, or else the one in the density's title."""
    chosen = request.spec.normalised_km
    if chosen == "none":
        return None
    height = chosen or heading.height_km()
    if height:
        return height
    bare_height = _BARE_HEIGHT.search(heading.name)
    if bare_height or heading.is_normalised:
        likely = bare_height[1] if bare_height else "400"
        raise request.error(
            f"'{heading.text}' may be normalised to a fixed height; say to which, or that it is not, with "
            f"{request.option('normalised_km', likely, 'none')}"
        )
    return None
