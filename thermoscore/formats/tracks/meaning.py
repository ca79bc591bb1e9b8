"""What a file's densities stand for, as far as their title and the user's settings say: their window and height."""

import re
from dataclasses import replace

import numpy as np

from thermoscore.core.times import MINUTE
from thermoscore.core.track import cadence
from thermoscore.core.wording import listed
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.headings import ColumnHeading

_LONGEST_HARMLESS_MEAN = 2 * MINUTE
_LIKE_PACKING = {"scale", "offset", "scalefactor", "scaling_factor", "slope", "intercept"}
# Beside these words, a length is no height, as in 'density smoothed over 600 km'.
_LENGTH_ALONG_TRACK = {"smooth", "smoothed", "smoothing", "filtered", "lowpass", "resolution", "window"}
# As in rho400 and density_at_250.
_BARE_HEIGHT = re.compile(r"(?:density|dens|den|rho)_?(?:at_?)?([1-9]\d[05])(?:_|$)")


def with_meaning(reading: Reading, request: Request) -> Reading:
    """Mark densities that are means, or that were normalised to a fixed height. This holds for every format."""
    reading = reading.using("scale", "average")
    if reading.sampling == "global-mean":
        return reading
    heading = ColumnHeading(reading.density_title)
    long_name = ColumnHeading(str(reading.density_attributes.get("long_name", "")))
    average = request.spec.average or heading.average
    if reading.sampling == "point" and average and average != "none":
        reading = replace(reading, sampling="mean", average=average)
    notes = reading.notes + _packing_warnings(reading)
    if reading.sampling == "point" and not average:
        notes += _check_described_means(reading, long_name, request)
    if long_name.is_normalised and not heading.height_km():
        heading = long_name
    return replace(reading, normalised_km=_normalised_km(heading, request), notes=notes).using("normalised_km")


def _check_described_means(reading: Reading, long_name: ColumnHeading, request: Request) -> list[str]:
    """Refuse values whose attributes say that they are means over time, which are too loosely worded to be obeyed.

    Return a warning instead if the values are so dense that their window may be too short to matter.
    """
    methods = str(reading.density_attributes.get("cell_methods", ""))
    if not re.search(r"\bt(ime)?: *mean", methods) and not long_name.average:
        return []
    message = (
        f"the attributes of '{reading.density_title}' say that it holds means; give their window, or say that they "
        f"are single samples, with {request.option('average', 'orbit', 'a duration', 'none')}"
    )
    window = long_name.average or cadence(np.unique(reading.time))
    if isinstance(window, str) or window > _LONGEST_HARMLESS_MEAN:
        raise request.error(message)
    return [f"{message}."]


def _packing_warnings(reading: Reading) -> list[str]:
    """Warn of attributes that may scale the densities, under names that no convention gives a meaning."""
    names = sorted(_LIKE_PACKING & reading.density_attributes.keys())
    if not names:
        return []
    return [f"Of the attributes of its density, {listed(names)} had no effect; scale_factor and add_offset would."]


def _normalised_km(heading: ColumnHeading, request: Request) -> float | None:
    """Return the fixed height that the user set, or else the one in the density's title."""
    chosen = request.spec.normalised_km
    if chosen == "none":
        return None
    if chosen:
        return chosen
    if heading.words & _LENGTH_ALONG_TRACK:
        return None
    if height := heading.height_km():
        return height
    bare_height = _BARE_HEIGHT.search(heading.name)
    if bare_height or heading.is_normalised:
        likely = bare_height[1] if bare_height else "400"
        raise request.error(
            f"'{heading.text}' may be normalised to a fixed height; say to which, or that it is not, with "
            f"{request.option('normalised_km', likely, 'none')}"
        )
    return None
