"""Recognising a table's columns by their names."""

import re
from collections.abc import Sequence
from typing import cast

from thermoscore.catalog.schema import Role
from thermoscore.core.errors import suggestion
from thermoscore.core.frames import FRAMES
from thermoscore.formats.reading import Request
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.units import LENGTH_UNITS, plain_unit

# The index of the column that has each role, such as "time" or "latitude".
Roles = dict[str, int]

# Whole names, best first. Failing those, a role goes to the only column that contains one of its words.
_NAMES = {
    "time": "timestamp datetime date_time utc_time time_utc date time utc epoch unix_time mjd jd sat_time datenum t",
    "time_of_day": "time time_of_day time_utc utc_time utc ut sod seconds_of_day second_of_day second_of_the_day",
    "latitude": "latitude_gd geodetic_latitude gdlat latitude lat glat",
    "longitude": "longitude_gd geodetic_longitude gdlon longitude lon long glon lng",
    "altitude": "altitude alt height height_gd geodetic_altitude hgt h z",
    "radius": "radius geocentric_radius geocentric_distance r",
    "flag": "flag validity_flag density_flag quality_flag flags valid is_valid",
    "satellite": "satellite sat spacecraft mission norad_cat_id norad_id norad",
    "year": "year yyyy yr",
    "month": "month mo mon",
    "day": "day dd dy",
    "doy": "doy day_of_year ddd",
    "hour": "hour hh hr",
    "minute": "minute min mi mn",
    "second": "second sec ss seconds",
}
# Each word is a regular expression.
_WORDS = {
    "time": "datetime timestamp date time utc",
    "time_of_day": "seconds_in_day seconds_of_day time_of_day",
    "latitude": "latitude lat",
    "longitude": "longitude lon",
    "altitude": "altitude alt height",
    "satellite": "satellite$",
}
# A title with one of these words is not the satellite's time or position, as in 'local time'.
_OTHER_QUANTITY = {"local", "solar", "magnetic", "mag", "argument", "arg", "dipole", "bin", "geopotential", "sun"}
# The words that may stand beside x, y or z in the title of a position.
_POSITION_WORDS = {"pos", "position", "r", "sat", "sc"}.union(*FRAMES.values())


def find_mapped(headings: Sequence[ColumnHeading], role: str, request: Request) -> int | None:
    """Find the column that the user named for a role, by its number from 1, its title, or one word of that.

    Return None if the user named none, and raise InputError if the name fits no single column.
    """
    wanted = request.spec.columns.get(cast(Role, role))
    if wanted is None:
        return None
    if wanted.isdigit() and 1 <= int(wanted) <= len(headings):
        return int(wanted) - 1
    exact = [index for index, heading in enumerate(headings) if heading.text.strip() == wanted]
    respelled = [index for index, heading in enumerate(headings) if heading.answers_to(wanted)]
    by_word = [index for index, heading in enumerate(headings) if wanted.lower() in heading.words]
    for found in (exact, respelled, by_word):
        if len(found) == 1:
            return found[0]
    titles = [heading.text for heading in headings]
    raise request.error(f"no single column is called '{wanted}'.{suggestion(wanted, titles)}")


def find_roles(headings: Sequence[ColumnHeading], request: Request) -> Roles:
    """Find the column of each role that the table has, density aside. Those that the user named come first."""
    roles: Roles = {}
    for role in (*_NAMES, "x", "y", "z"):
        mapped = find_mapped(headings, role, request)
        if mapped is not None:
            roles[role] = mapped
    if "latitude" not in roles and "longitude" not in roles:
        roles = _cartesian_columns(headings, roles) | roles

    for role in _NAMES:
        if role in roles:
            continue
        found = _titled_for(headings, role, roles)
        if len(found) > 1:
            titles = " and ".join(f"'{headings[index].text}'" for index in found)
            raise request.error(
                f"{titles} could each be the {role}; name one, or give its number, "
                f"with {request.option(f'columns.{role}', 'NAME')}"
            )
        if found:
            roles[role] = found[0]
    return roles


def _titled_for(headings: Sequence[ColumnHeading], role: str, taken: Roles) -> list[int]:
    """List the columns, not yet taken, that have a role's best whole name, or else one of its words."""
    free = {index: heading for index, heading in enumerate(headings) if index not in taken.values()}
    # Away from a latitude, H and Z are as likely to be hydrogen and a coordinate.
    trusts_one_letter = role == "time" or "latitude" in taken
    for name in _NAMES[role].split():
        found = [index for index, heading in free.items() if heading.name == name]
        if found and (len(name) > 1 or trusts_one_letter):
            return found
    return [index for index, heading in free.items() if _has_word(heading, role)]


def _has_word(heading: ColumnHeading, role: str) -> bool:
    """Tell whether a title contains one of a role's words, and nothing that makes it another quantity."""
    if role not in _WORDS or heading.words & _OTHER_QUANTITY or heading.is_density:
        return False
    if role == "altitude" and heading.unit and plain_unit(heading.unit) not in LENGTH_UNITS:
        return False
    return any(re.search(rf"(^|_){word}(_|$)", heading.name) for word in _WORDS[role].split())


def rivals(headings: Sequence[ColumnHeading], role: str, roles: Roles, request: Request) -> list[int]:
    """List the other columns whose whole name suits a role. There are none if the user named its column."""
    if role in request.spec.columns:
        return []
    names = [name for name in _NAMES[role].split() if len(name) > 1]
    return [index for index, heading in enumerate(headings) if heading.name in names and index != roles[role]]


def reason_for(role: str, request: Request) -> str:
    """Say why `find_roles` gave a role to its column."""
    return "you named it" if role in request.spec.columns else "its title"


def _axis_of(heading: ColumnHeading) -> tuple[str, frozenset[str]] | None:
    """Split a title such as x, xpos or pos_x_ecef into its axis and its other words. Return None for other titles."""
    # xpos becomes x_pos, and rx becomes r_x.
    name = re.sub(r"^(?:([xyz])(pos)|(r|pos)([xyz]))(?=_|$)", r"\1\3_\2\4", heading.name)
    words = set(name.split("_"))
    axes = words & {"x", "y", "z"}
    other_words = words - axes
    is_velocity = "/" in (heading.unit or "")
    if len(axes) != 1 or not other_words <= _POSITION_WORDS or is_velocity:
        return None
    return axes.pop(), frozenset(other_words)


def _cartesian_columns(headings: Sequence[ColumnHeading], taken: Roles) -> Roles:
    """Find the first whole set of x, y and z, if any. Two sets are the same positions in two frames."""
    sets: dict[frozenset[str], Roles] = {}
    for index, heading in enumerate(headings):
        parts = _axis_of(heading)
        if parts and index not in taken.values():
            axis, other_words = parts
            siblings = sets.setdefault(other_words, {})
            siblings.setdefault(axis, index)
    for siblings in sets.values():
        if len(siblings) == 3:
            return siblings
    return {}


def known_columns(headings: Sequence[ColumnHeading], request: Request) -> int:
    """Count the cells of a line that name a column that we could use. All its times count as one, as do its years."""
    known = set()
    for heading in headings:
        is_mapped = any(heading.answers_to(wanted) for wanted in request.spec.columns.values())
        is_position = _axis_of(heading) or _suits(heading, "latitude") or _suits(heading, "altitude")
        if is_mapped or is_position or heading.is_density:
            known.add(heading)
    for role in ("time", "year"):
        suitable = [heading for heading in headings if _suits(heading, role)]
        known.update(suitable[:1])
    return len(known)


def is_time_title(heading: ColumnHeading) -> bool:
    """Tell whether a title is that of a time, or of the year with which one begins."""
    return _suits(heading, "time") or _suits(heading, "year")


def _suits(heading: ColumnHeading, role: str) -> bool:
    """Tell whether a title has one of a role's whole names or words."""
    return heading.name in _NAMES[role].split() or _has_word(heading, role)
