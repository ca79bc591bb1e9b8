"""Choosing one satellite's pieces by the labels in their files, and refusing another's."""

import re

from thermoscore.catalog import configs
from thermoscore.catalog.labels import is_identifier, is_placeholder, labelled_satellite
from thermoscore.core.errors import InputError
from thermoscore.formats.reading import Request
from thermoscore.observations.pieces import FileSeries

_MOST_SATELLITES_NAMED = 20
# A satellite that the user calls so is the object with this NORAD number.
_NUMBERED_NAME = re.compile(r"norad[-_]?\d+|\d{5,9}", re.IGNORECASE)


def of_satellite(pieces: list[FileSeries], satellite: str, request: Request) -> list[FileSeries]:
    """Choose the pieces that are this satellite's, or that name none. Raise InputError if all are of others.

    If the files name only one satellite, it is taken for the one asked for, unless it is known to be another or the
    user has selected one.
    """
    labels = {piece.satellite for piece in pieces if piece.satellite}
    name_of_label = {label: labelled_satellite(label, satellite).lower() for label in labels}
    found = set(name_of_label.values())
    asked_for = request.spec.select or satellite
    wanted = labelled_satellite(asked_for, satellite).lower()
    if len(found) == 1 and wanted not in found and not request.spec.select:
        (name,) = found
        is_numbered = any(piece.element_sets for piece in pieces) and name.isdigit()
        if not is_another(name, satellite, is_numbered):
            pieces[0].series.notes += _doubts(name, satellite, request)
            return pieces

    chosen = [piece for piece in pieces if not piece.satellite or name_of_label[piece.satellite] == wanted]
    if pieces and not chosen:
        raise _others_error(sorted(found), asked_for, request)
    return chosen


def is_another(name: str, satellite: str, is_numbered: bool = False) -> bool:
    """Tell whether a label is known to stand for another satellite than this one.

    Args:
        name: The label, as `labelled_satellite` returns it.
        satellite: The catalog's name for the satellite, or the user's.
        is_numbered: Whether the label is known to be a NORAD number, however short.
    """
    known = configs.satellites()
    wanted = labelled_satellite(satellite, satellite)
    if name == wanted or is_placeholder(name):
        return False
    if wanted in known:
        is_twin = name.upper() in known[wanted].twin_ids
        return name in known or ((is_numbered or is_identifier(name)) and not is_twin)
    if _NUMBERED_NAME.fullmatch(satellite):
        return name in known or (name.isdigit() and (is_numbered or is_identifier(name)))
    return False


def _doubts(name: str, satellite: str, request: Request) -> list[str]:
    """Return a warning if the orbit of one of the catalog's satellites is labelled with something else."""
    info = configs.satellites().get(satellite)
    if not info or is_placeholder(name):
        return []
    if name.upper() in info.twin_ids:
        return [
            f"{request.spec.where} is of {info.title}'s second satellite ({name.upper()}), while the archives' "
            "densities are of the first. It is right only for the second's own densities."
        ]
    if request.purpose == "positions":
        return [f"{request.spec.where} is labelled '{name}', and was taken for the orbit of {info.title}."]
    return []


def _others_error(found: list[str], asked_for: str, request: Request) -> InputError:
    """Build the error for files that are all of other satellites."""
    present = ", ".join(found[:_MOST_SATELLITES_NAMED])
    if len(found) > _MOST_SATELLITES_NAMED:
        present += f" and {len(found) - _MOST_SATELLITES_NAMED:,} more"
    where = request.spec.where or request.name
    option = request.option("select", found[0])
    if request.purpose != "positions":
        return InputError(
            f"{where}: holds data of {present}, not of {asked_for}; to score one of those under this name, choose it "
            f"with {option}"
        )
    if len(found) == 1:
        return InputError(
            f"{where}: this is the orbit of another satellite, {present}, and not of {asked_for}; if only its label "
            f"is wrong, take it with {option}"
        )
    return InputError(f"{where}: holds the orbits of {present}, not of {asked_for}; choose one with {option}")
