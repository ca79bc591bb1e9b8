"""What a file's densities stand for, as far as their title and the user's settings say: their window and height."""

import re
from dataclasses import replace

import numpy as np

from thermoscore.core.times import MINUTE
from thermoscore.core.track import cadence
from thermoscore.core.wording import listed
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.headings import ColumnHeading

_LONGEST_DENSE_STEP = 2 * MINUTE
_LIKE_PACKING = {"scale", "offset", "scalefactor", "scaling_factor", "slope", "intercept"}
# Beside these words, a length may be no height. In 'smoothed over 600 km' it is none.
_SMOOTHED_OVER = re.compile(r"(smooth|smoothed|filtered|lowpass)_(over_)?\d+_?km")
_AT_HEIGHT = re.compile(r"(^|_)at_\d{3,4}_?km")
_SMOOTHING_WORDS = {"smooth", "smoothed", "smoothing", "filtered", "lowpass", "resolution", "window"}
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
    return replace(reading, normalised_km=_normalised_km(heading, long_name, request), notes=notes).using(
        "normalised_km"
    )


def _check_described_means(reading: Reading, long_name: ColumnHeading, request: Request) -> list[str]:
    """Refuse values whose attributes say that they are means over time, which are too loosely worded to be obeyed.

    Return a warning instead if the values are so dense that they show by themselves whether they vary as samples do.
    """
    methods = str(reading.density_attributes.get("cell_methods", ""))
    if not re.search(r"\bt(ime)?: *mean", methods) and not long_name.average:
        return []
    message = (
        f"the attributes of '{reading.density_title}' say that it holds means; give their window, or say that they "
        f"are single samples, with {request.option('average', 'orbit', 'a duration', 'none')}"
    )
    if cadence(np.unique(reading.time)) > _LONGEST_DENSE_STEP:
        raise request.error(message)
    return [f"{message}."]


def _packing_warnings(reading: Reading) -> list[str]:
    """Warn of attributes that may scale the densities, under names that no convention gives a meaning."""
    names = sorted(_LIKE_PACKING & reading.density_attributes.keys())
    if not names:
        return []
    return [f"Of the attributes of its density, {listed(names)} had no effect; scale_factor and add_offset would."]


def _normalised_km(heading: ColumnHeading, long_name: ColumnHeading, request: Request) -> float | None:
    """Return the fixed height that the user set, or else the one that the density's title or long name states.

    Refuse words that may or may not mean such a height.
    """
    chosen = request.spec.normalised_km
    if chosen:
        return None if chosen == "none" else chosen
    for words in (heading, long_name):
        if words.is_normalised and words.height_km():
            return words.height_km()
    height = heading.height_km()
    if height and _SMOOTHED_OVER.search(heading.name):
        return None
    if height and not heading.words & _SMOOTHING_WORDS:
        return height

    if bare_height := _BARE_HEIGHT.search(heading.name):
        height = float(bare_height[1])
    doubtful = heading
    if not height and _AT_HEIGHT.search(long_name.name):
        doubtful, height = long_name, long_name.height_km()
    if height or heading.is_normalised:
        option = request.option("normalised_km", f"{height:g}" if height else "HEIGHT", "none")
        raise request.error(
            f"'{doubtful.text}' may be normalised to a fixed height; say to which, or that it is not, with {option}"
        )
    return None
