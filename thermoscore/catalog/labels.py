"""The labels with which files name their satellite: names, NORAD numbers, international designators and SP3 ids."""

import re

from thermoscore.catalog import configs

# A NORAD number, an international designator such as 2013-067B, or an SP3 id such as L47. Smaller numbers are more
# likely to count a table's satellites.
_IDENTIFIER = re.compile(r"\d{4,9}|\d{4}-\d{3}[A-Z]{1,3}|[A-Z]\d\d", re.IGNORECASE)
_NORAD_NUMBER = re.compile(r"(?:norad[-_ ]?)?0*(\d+)(?:\.0*)?", re.IGNORECASE)
# What programs write when they are given no id.
_PLACEHOLDERS = {"0", "99999", "L00", "L01", "L99"}


def is_identifier(label: str) -> bool:
    """Tell whether a label stands for one object everywhere, as a name need not."""
    return bool(_IDENTIFIER.fullmatch(label)) and not is_placeholder(label)


def is_placeholder(label: str) -> bool:
    """Tell whether a label only fills the place of an id."""
    return label.upper() in _PLACEHOLDERS


def labelled_satellite(label: str, asked: str) -> str:
    """Return the catalog's name for the satellite that a label stands for, or else the label in its plainest form.

    A single letter is looked for in the family of the satellite that was `asked` for, so that B means swarm-b when
    swarm-a was asked for.

    Example:
        >>> [labelled_satellite(label, "swarm-a") for label in ("L06", "B", "07646", "norad-25544", "ISS")]
        ['champ', 'swarm-b', 'starlette', '25544', 'ISS']
    """
    label = label.strip()
    if number := _NORAD_NUMBER.fullmatch(label):
        label = number[1]
    known = configs.satellites()
    for name, info in known.items():
        if label.upper() in info.ids:
            return name
    if len(label) == 1 and asked in known:
        for family in (asked, asked.rpartition("-")[0]):
            name = configs.satellite_name(family + label)
            if name in known:
                return name
    return configs.satellite_name(label)
