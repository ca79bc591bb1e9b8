"""Recognising a table's columns by their names."""

import re
from collections.abc import Sequence

from thermoscore.core.errors import suggestion
from thermoscore.core.frames import FRAMES
from thermoscore.formats.reading import Request
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.units import LENGTH_UNITS, plain_unit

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
    "satellite": "satellite sat spacecraft mission",
    "year": "year yyyy yr",
    "month": "month mo mon",
    "day": "day dd dy",
    "doy": "doy day_of_year ddd",
    "hour": "hour hh hr",
    "minute": "minute min mi mn",
    "second": "second sec ss seconds",
}
_WORDS = {
    "time": "datetime timestamp date time utc",
    "time_of_day": "seconds_in_day seconds_of_day time_of_day",
    "latitude": "latitude lat",
    "longitude": "longitude lon",
    "altitude": "altitude alt height",
    "satellite": "satellite$",
}
_OTHER_QUANTITY = {"local", "solar", "magnetic", "mag", "argument", "arg", "dipole", "bin", "geopotential", "sun"}
_POSITION_WORDS = {"pos", "position", "r", "sat", "sc", *(word for words in FRAMES.values() for word in words)}


def find_mapped(headings: Sequence[ColumnHeading], role: str, request: Request) -> int | None:
    """The column that the user named for `role`, by its title, one word of it, or its number from 1."""
    wanted = next((name for key, name in request.spec.columns.items() if key == role), None)
    if wanted is None:
        return None
    if wanted.isdigit() and 1 <= int(wanted) <= len(headings):
        return int(wanted) - 1
    for test in (
        lambda heading: heading.text.strip() == wanted,
        lambda heading: heading.answers_to(wanted),
        lambda heading: wanted.lower() in heading.words,
    ):
        if len(found := [index for index, heading in enumerate(headings) if test(heading)]) == 1:
            return found[0]
    raise request.error(f"no single column is called '{wanted}'.{suggestion(wanted, (h.text for h in headings))}")


def find_roles(headings: Sequence[ColumnHeading], request: Request) -> Roles:
    """The column of each role that the table has, density aside."""
    roles = {role: index for role in (*_NAMES, *"xyz") if (index := find_mapped(headings, role, request)) is not None}
    if not roles.keys() & {"latitude", "longitude"}:
        roles = _cartesian(headings, roles) | roles
    for role in (role for role in _NAMES if role not in roles):
        free = {index: heading for index, heading in enumerate(headings) if index not in roles.values()}
        # Away from a latitude, H and Z are as likely to be hydrogen and a coordinate.
        names = [name for name in _NAMES[role].split() if len(name) > 1 or role == "time" or "latitude" in roles]
        found = next((f for name in names if (f := [i for i, h in free.items() if h.name == name])), [])
        found = found or [index for index, heading in free.items() if _has_word(heading, role)]
        if len(found) > 1:
            titles = " and ".join(f"'{headings[index].text}'" for index in found)
            raise request.error(
                f"{titles} could each be the {role}; name one, or give its number, "
                f"with {request.option(f'columns.{role}', 'NAME')}"
            )
        if found:
            roles[role] = found[0]
    return roles


def rivals(headings: Sequence[ColumnHeading], role: str, roles: Roles, request: Request) -> list[int]:
    """The other columns whose whole name suits the role, unless the user named its column."""
    if role in request.spec.columns:
        return []
    names = [name for name in _NAMES[role].split() if len(name) > 1]
    return [index for index, heading in enumerate(headings) if heading.name in names and index != roles[role]]


def why(role: str, request: Request) -> str:
    """The reason for a role's column, if it was found by `find_roles`."""
    return "you named it" if role in request.spec.columns else "its title"


def axis_of(heading: ColumnHeading) -> tuple[str, frozenset[str]] | None:
    """For titles such as x, xpos and pos_x_ecef: the axis, and the words that its two siblings share."""
    name = re.sub(r"^(?:([xyz])(pos)|(r|pos)([xyz]))(?=_|$)", r"\1\3_\2\4", heading.name)
    words = set(name.split("_"))
    axes, others = words & set("xyz"), words - set("xyz")
    if len(axes) != 1 or not others <= _POSITION_WORDS or "/" in (heading.unit or ""):
        return None
    return axes.pop(), frozenset(others)


def _cartesian(headings: Sequence[ColumnHeading], taken: Roles) -> Roles:
    """The first whole set of x, y and z. Two sets are the same positions in two frames."""
    sets: dict[frozenset[str], Roles] = {}
    for index, heading in enumerate(headings):
        if index not in taken.values() and (axis := axis_of(heading)):
            sets.setdefault(axis[1], {}).setdefault(axis[0], index)
    return next((found for found in sets.values() if len(found) == 3), {})


def _has_word(heading: ColumnHeading, role: str) -> bool:
    if role not in _WORDS or heading.words & _OTHER_QUANTITY or heading.is_density:
        return False
    if role == "altitude" and heading.unit and plain_unit(heading.unit) not in LENGTH_UNITS:
        return False
    return any(re.search(rf"(^|_){word}(_|$)", heading.name) for word in _WORDS[role].split())


def known_columns(headings: Sequence[ColumnHeading], request: Request) -> int:
    """How many of a line's cells name a column that we could use; all its times count as one."""
    mapped = [heading for heading in headings if any(map(heading.answers_to, request.spec.columns.values()))]

    def named(role: str) -> list[ColumnHeading]:
        return [h for h in headings if h.name in _NAMES[role].split() or _has_word(h, role)]

    others = [heading for heading in headings if heading.is_density or axis_of(heading)]
    return len({*mapped, *named("time")[:1], *named("year")[:1], *others, *named("latitude"), *named("altitude")})
