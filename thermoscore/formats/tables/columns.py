"""Recognising a table's columns by their names."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from thermoscore.core.errors import suggestion
from thermoscore.formats.reading import NoDensityError, Request
from thermoscore.formats.units import LENGTH_UNITS, density_factor, plain_unit

# Whole names, best first. Failing those, a role goes to the only column that contains one of its words.
_NAMES = {
    "time": "timestamp datetime date_time utc_time time_utc date time utc epoch unix_time mjd jd sat_time t",
    "time_of_day": "time time_of_day time_utc utc_time utc ut sod seconds_of_day second_of_day second_of_the_day",
    "latitude": "latitude lat latitude_gd geodetic_latitude glat gdlat",
    "longitude": "longitude lon long longitude_gd geodetic_longitude glon gdlon lng",
    "altitude": "altitude alt height height_gd geodetic_altitude hgt h z",
    "flag": "flag validity_flag density_flag quality_flag",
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
_DENSITY_WORDS = {"density", "densities", "dens", "den", "rho"}
_NOT_THE_DENSITY = {"electron", "ion", "number", "flag", "error", "err", "uncertainty", "sigma", "std", "normalized"}
_NOT_THE_DENSITY |= {"normalised", "orbitmean", "ratio"}
_PLAIN_DENSITY = {"density", "rho", "dens", "den", "neutral_density", "mass_density", "rho_n", "total_mass_density"}
_OBSERVED_WORDS = {"observed", "obs", "truth", "measured"}
_UNIT_SUFFIX = re.compile(
    r"[\s_,/]+((?:kg|g)[\s_/.·]*(?:per[\s_])?c?m[\s_^*−-]*3|k?m|met(?:er|re)s|deg(?:rees?)?|rad(?:ians?)?|s)$"
)


@dataclass(frozen=True)
class Heading:
    """A column's title, and its unit if the format keeps that apart."""

    text: str
    stated_unit: str | None = None

    @cached_property
    def _split(self) -> tuple[str, str | None]:
        text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", "_", unicodedata.normalize("NFKC", self.text)).lower().strip()
        match = re.search(r"[(\[]([^()\[\]]*)[)\]]\W*$", text) or _UNIT_SUFFIX.search(text)
        name = text[: match.start()] if match else text
        return "_".join(re.findall(r"[^\W_]+", name.replace("ρ", "rho"))), match[1].strip() if match else None

    @property
    def name(self) -> str:
        """The title in lower case without its unit, with _ between words."""
        return self._split[0]

    @property
    def unit(self) -> str | None:
        """The unit that the format states, or else the one in the title."""
        return (self.stated_unit or "").strip("[]() ") or self._split[1] or None

    @property
    def words(self) -> set[str]:
        """The words of the name."""
        return set(self.name.split("_"))

    @property
    def is_density(self) -> bool:
        """Whether the name or the unit says that this is a neutral mass density."""
        named = self.words & _DENSITY_WORDS or density_factor(self.unit or "")
        return bool(named) and not self.words & _NOT_THE_DENSITY and not {"orbit", "mean"} <= self.words

    @property
    def height_km(self) -> float | None:
        """The height in a name such as density_400km."""
        match = re.search(r"(?<![\d.])(\d{3,4})[ _]?km\b", self.text.lower().replace("km_", "km "))
        return float(match[1]) if match else None

    def answers_to(self, wanted: str) -> bool:
        """Whether `wanted` is this title, in any spelling."""
        return self.text.strip().lower() == wanted.strip().lower() or self.name == Heading(wanted).name


def find_mapped(headings: Sequence[Heading], role: str, request: Request) -> int | None:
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


def find_roles(headings: Sequence[Heading], request: Request) -> dict[str, int]:
    """The column of each role that the table has, density aside."""
    roles = {role: index for role in _NAMES if (index := find_mapped(headings, role, request)) is not None}
    for role in (role for role in _NAMES if role not in roles):
        free = {index: heading for index, heading in enumerate(headings) if index not in roles.values()}
        found = next((f for name in _NAMES[role].split() if (f := [i for i, h in free.items() if h.name == name])), [])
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


def _has_word(heading: Heading, role: str) -> bool:
    if heading.words & _OTHER_QUANTITY or heading.is_density:
        return False
    if role == "altitude" and heading.unit and plain_unit(heading.unit) not in LENGTH_UNITS:
        return False
    return any(re.search(rf"(^|_){word}(_|$)", heading.name) for word in _WORDS.get(role, "").split())


def looks_like_header(headings: Sequence[Heading], request: Request) -> bool:
    """Whether a line names a time column and one more that we could use."""
    mapped = [heading for heading in headings if any(map(heading.answers_to, request.spec.columns.values()))]

    def named(role: str) -> list[Heading]:
        return [h for h in headings if h.name in _NAMES[role].split() or _has_word(h, role)]

    others = [heading for heading in headings if heading.is_density] + named("latitude") + named("altitude")
    return len({*mapped, *named("time")[:1], *named("year")[:1], *others}) >= 2


def find_density(headings: Sequence[Heading], request: Request) -> int:
    """The density column. A file with several never lends its observations to a model unasked."""
    if (mapped := find_mapped(headings, "density", request)) is not None:
        return mapped
    candidates = {index: heading for index, heading in enumerate(headings) if heading.is_density}
    if not candidates:
        titles = ", ".join(heading.text for heading in headings[:20])
        raise NoDensityError(
            f"{request.label}: no mass density among its columns ({titles}); "
            f"if one is, name it with {request.option('columns.density', 'NAME')}"
        )
    chosen = list(candidates)
    if len(chosen) > 1 and request.purpose == "modelled":
        own = set(Heading(request.name).words)
        chosen = [i for i, h in candidates.items() if h.words - _DENSITY_WORDS == own] or [
            i for i, h in candidates.items() if (h.words - _DENSITY_WORDS - _OBSERVED_WORDS) & own
        ]
    elif len(chosen) > 1:
        chosen = [i for i, h in candidates.items() if h.words & _OBSERVED_WORDS] or [
            i for i, h in candidates.items() if h.name in _PLAIN_DENSITY
        ]
    if len(chosen) != 1:
        titles = ", ".join(f"'{heading.text}'" for heading in candidates.values())
        raise request.error(
            f"it has several densities ({titles}); name one with {request.option('columns.density', 'NAME')}"
        )
    return chosen[0]
