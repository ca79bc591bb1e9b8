"""Letting the latest version of a file stand for the time that it spans."""

import re
from itertools import product

from thermoscore.core.times import iso
from thermoscore.observations.cleaning import SUPERSEDED
from thermoscore.observations.pieces import FileSeries

# In a name in lower case: _v2, _v02c or _v1_3; or the four digits that end an ESA product's name.
_VERSION = re.compile(r"(?<![a-z\d])v(\d{1,2}(?:[._]\d(?!\d))?[a-z]?)(?![a-z\d])|(?<=t\d{6}_)(\d{4})(?=\.)")


def drop_superseded(pieces: list[FileSeries]) -> list[str]:
    """Drop the rows at times that a later version of the same file spans. Return a note on each such file."""
    notes = []
    for versions in _versions_of_each_product(pieces):
        for (version, piece), (other_version, other) in product(versions, versions):
            if other_version <= version:
                continue
            assert other.span is not None
            first, last = other.span
            time = piece.series.track.time
            replaced = (time >= first) & (time <= last)
            if replaced.any():
                notes.append(f"{other.file_name} is used in place of {replaced.sum():,} rows of {piece.file_name}.")
                piece.series.drop(replaced, SUPERSEDED)
    return notes


def _versions_of_each_product(pieces: list[FileSeries]) -> list[list[tuple[list[str], FileSeries]]]:
    """Group one satellite's ephemerides, or its files whose names differ only in a version, and give each its version.

    A version is a list that compares as it should: v02c is ["0002", "000c"], and an ephemeris has the time at which it
    was made. Forecasts and empty pieces are left out.
    """
    groups: dict[tuple[str | None, str], list[tuple[list[str], FileSeries]]] = {}
    for piece in pieces:
        if piece.span is None or piece.issued is not None:
            continue
        name = piece.file_name.lower()
        if piece.created is not None:
            version = [iso(piece.created)]
            stem = "any ephemeris"
        elif match := _VERSION.search(name):
            version = [part.zfill(4) for part in re.findall(r"\d+|[a-z]", match[0].removeprefix("v"))]
            stem = _VERSION.sub("", name).partition(".")[0]
        else:
            continue
        groups.setdefault((piece.satellite, stem), []).append((version, piece))
    return list(groups.values())
