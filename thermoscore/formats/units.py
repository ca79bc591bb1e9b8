"""Units, and the checks that keep a wrong one from being scored."""

import re
import unicodedata

import numpy as np

from thermoscore.core.times import DAY, Floats, iso_date
from thermoscore.core.track import EARTH_RADIUS_KM
from thermoscore.formats.reading import Request

DENSITY_UNITS = {"kg/m3": 1.0, "g/cm3": 1e3, "g/m3": 1e-3, "kg/km3": 1e-9, "kg/cm3": 1e6, "ng/m3": 1e-12}
# Units per km: dividing keeps 405660 m and 405.66 km the same number.
LENGTH_UNITS = {"km": 1.0, "m": 1e3, "cm": 1e5}
_LOGARITHM = re.compile(r"(log10|ln)\b[\s(]*(.*?)\)?", re.IGNORECASE)
LOWEST_KM, HIGHEST_KM = 80.0, 3000.0

# Roughly the geometric middle of the solar cycle's range, which stays within 25 times of it.
_TYPICAL = {
    80: 1.7e-5, 100: 5.5e-7, 120: 2e-8, 150: 1.9e-9, 200: 2.3e-10, 250: 5.3e-11, 300: 1.5e-11, 400: 1.9e-12,
    500: 3.2e-13, 600: 8e-14, 700: 2.7e-14, 800: 1.2e-14, 1000: 3e-15, 1500: 5e-16, 3000: 3e-17,
}  # fmt: skip
IMPLAUSIBLE_FACTOR = 40.0
_LEAST_SAMPLES_PER_DAY = 10


def plain_unit(unit: str) -> str:
    """One spelling for kg m^-3, KG/M³, kg/m**3, metres and the like."""
    text = unicodedata.normalize("NFKC", unit).lower().replace("−", "-").replace("\ufffd", "3")
    text = re.sub(r"[\s^*·.{}_]", "", re.sub(r"[\s_]per[\s_]", "/", text))
    text = re.sub(r"^(kg|g|ng)(cm|km|m)-?3$", r"\1/\g<2>3", text).replace("gm/", "g/").replace("/cc", "/cm3")
    return re.sub(r"^(k?)(?:ilo)?met(?:er|re)s?$", r"\1m", text)


def density_factor(unit: str) -> float | None:
    """kg/m³ per `unit`, which may carry a power of ten (1e-12 kg/m3); None if it is no mass density."""
    match = re.fullmatch(r"[x×]?(?:1e|10)(-\d\d?)(.+)", plain_unit(unit))
    if match and (base := DENSITY_UNITS.get(plain_unit(match[2]))):
        return base * 10.0 ** int(match[1])
    return DENSITY_UNITS.get(plain_unit(unit))


def to_density(values: Floats, unit: str | None, request: Request) -> Floats:
    """kg/m³ from values in the unit that the user set, else in `unit`, else in kg/m³. It may begin with log10 or ln."""
    stated = density_unit(unit, request)
    if logarithm := _LOGARITHM.fullmatch(stated):
        with np.errstate(over="ignore"):
            values = np.where(np.abs(values) < 99, values, np.nan)
            values = np.exp(values) if logarithm[1].lower() == "ln" else 10.0**values
        stated = logarithm[2] or "kg/m3"
    factor = density_factor(stated)
    if factor is None:
        raise request.error(
            f"'{stated}' is not a unit of mass density; state it with "
            f"{request.option('density_unit', 'kg/m3', 'g/cm3')}"
        )
    return values * factor


def density_unit(unit: str | None, request: Request) -> str:
    """The unit in which densities are read. The user's unit for a column of logarithms is that of its argument."""
    chosen, logarithm = request.spec.density_unit, _LOGARITHM.fullmatch(unit or "")
    if chosen and logarithm and not _LOGARITHM.fullmatch(chosen):
        return f"{logarithm[1]} {chosen}"
    return chosen or unit or "kg/m3"


def is_logarithm(unit: str | None, request: Request) -> bool:
    """Whether densities in this unit, or in the user's, are logarithms."""
    return bool(_LOGARITHM.fullmatch(density_unit(unit, request)))


def check_not_logarithms(density: Floats, request: Request) -> None:
    """Refuses values that are mostly negative, which would otherwise be dropped one by one."""
    known = density[np.isfinite(density)]
    if len(known) and -45 < (middle := float(np.median(known))) < -6 and np.ptp(known) > 0:
        base = "log10" if middle > -19 else "ln"
        raise request.error(
            f"its densities are negative, about {middle:.3g}, so they seem to be logarithms; say so with "
            f"{request.option('density_unit', base, repr(f'{base} g/cm3'))}"
        )


def to_km(values: Floats, unit: str | None, request: Request) -> Floats:
    """km from values in the unit that the user set, else in `unit`, else in km."""
    stated = request.spec.altitude_unit or unit or "km"
    if plain_unit(stated) not in LENGTH_UNITS:
        raise request.error(
            f"'{stated}' is not a unit of height; state it with {request.option('altitude_unit', 'km', 'm')}"
        )
    return values / LENGTH_UNITS[plain_unit(stated)]


def log_excess(density: Floats, altitude: Floats) -> Floats:
    """ln of density over what is typical at that height."""
    return np.log(density) - np.interp(altitude, list(_TYPICAL), np.log(list(_TYPICAL.values())))


def scale_height_km(altitude: float) -> float:
    """The rise over which the typical density falls by a factor of e."""
    low, high = np.interp([altitude - 25, altitude + 25], list(_TYPICAL), np.log(list(_TYPICAL.values())))
    return float(50 / max(low - high, 1e-3))


def check_altitude(altitude: Floats, request: Request) -> None:
    """Refuses heights whose median is not in the thermosphere."""
    known = altitude[np.isfinite(altitude) & (np.abs(altitude) < 1e30)]
    middle = float(np.median(known)) if len(known) else LOWEST_KM
    if any(LOWEST_KM <= middle / per_km - EARTH_RADIUS_KM <= HIGHEST_KM for per_km in (1, 1000)):
        raise request.error(
            f"heights come to about {middle:.6g}, which is a distance from the Earth's centre. If that is a true "
            f"radius, beside geocentric latitude, name its column with {request.option('columns.radius', 'NAME')}; if "
            "a fixed Earth radius was added to the heights, subtract it"
        )
    if not LOWEST_KM <= middle <= HIGHEST_KM:
        raise request.error(
            f"heights come to about {middle:.6g} km, outside {LOWEST_KM:g} to {HIGHEST_KM:g} km; "
            f"state their unit with {request.option('altitude_unit', 'm', 'km')}"
        )


def check_density(time: Floats, excess: Floats, request: Request) -> None:
    """Refuses a series, or any one day of it, whose level is not the thermosphere's. Times are sorted."""
    limit = np.log(IMPLAUSIBLE_FACTOR)
    if not np.any(np.abs(excess) > limit):
        return
    days, starts = np.unique(time // DAY, return_index=True)
    parts = [("", excess)] + [
        (f" on {iso_date(day * DAY)}", part)
        for day, part in zip(days, np.split(excess, starts[1:]), strict=True)
        if len(part) >= _LEAST_SAMPLES_PER_DAY
    ]
    for when, part in parts:
        if abs(middle := float(np.median(part))) > limit:
            units = ("g/cm3", "kg/m3") if middle < 0 else ("kg/m3", "g/cm3", "'1e-12 kg/m3'")
            raise request.error(
                f"the densities{when} are about {np.exp(abs(middle)):.2g} times too {'low' if middle < 0 else 'high'} "
                f"for their height; state their unit with {request.option('density_unit', *units)}"
            )
