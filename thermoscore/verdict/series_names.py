"""What to call the series of observations. Global means come as one series for each height, and are no satellites."""

import re
from collections.abc import Iterable

from thermoscore.catalog import configs

# The global means at one height are named after it, as in global-mean-250km.
_HEIGHT_ENDING = re.compile(r"-([\d.]+)km$")


def is_global_mean(name: str) -> bool:
    """Tell whether a series is the global mean at some height."""
    return _HEIGHT_ENDING.search(name) is not None


def series_noun(names: Iterable[str]) -> str:
    """Choose the word for one of these series.

    Example:
        >>> series_noun(["champ"]), series_noun(["global-mean-250km"]), series_noun(["champ", "global-mean-250km"])
        ('satellite', 'height', 'data set')
    """
    kinds = {is_global_mean(name) for name in names}
    if kinds == {True}:
        return "height"
    if True in kinds:
        return "data set"
    return "satellite"


def place_words(name: str) -> str:
    """Begin a sentence about one series.

    Example:
        >>> place_words("champ"), place_words("global-mean-250km")
        ('On CHAMP', 'At 250 km')
    """
    if height := _HEIGHT_ENDING.search(name):
        return f"At {height[1]} km"
    return f"On {configs.satellite_title(name)}"
