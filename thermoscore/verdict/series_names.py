"""What to call the series of observations. Global means come as one series for each height, and are no satellites."""

from collections.abc import Iterable

from thermoscore.catalog import configs
from thermoscore.results.campaign import Case
from thermoscore.results.event import SatelliteResult


def series_noun(series: Iterable[SatelliteResult | Case]) -> str:
    """Choose the word for one of these series: satellite, height, or for a mix of both, data set."""
    kinds = {one.is_global_mean for one in series}
    if kinds == {True}:
        return "height"
    if True in kinds:
        return "data set"
    return "satellite"


def place_words(part: SatelliteResult) -> str:
    """Begin a sentence about one series, like 'On CHAMP' or 'At 250 km'."""
    if part.is_global_mean:
        # Its name ends in its height, as in global-mean-250km.
        height = part.satellite.rpartition("-")[2].removesuffix("km")
        return f"At {height} km"
    return f"On {configs.satellite_title(part.satellite)}"
