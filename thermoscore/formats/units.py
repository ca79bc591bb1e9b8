"""Units, and the checks that keep a wrong one from being scored."""

import re
import unicodedata

import numpy as np

from thermoscore.core.times import DAY, Floats, iso_date
from thermoscore.core.track import EARTH_RADIUS_KM
from thermoscore.formats.reading import Request

# kg/m³ per unit.
DENSITY_UNITS = {"kg/m3": 1.0, "g/cm3": 1e3, "g/m3": 1e-3, "kg/km3": 1e-9, "kg/cm3": 1e6, "ng/m3": 1e-12}
# Units per km: dividing keeps 405660 m and 405.66 km the same number.
LENGTH_UNITS = {"km": 1.0, "m": 1e3, "cm": 1e5}
_LOGARITHM = re.compile(r"(?P<base>log10|ln)\b[\s(]*(?P<unit>.*?)\)?", re.IGNORECASE)
_SCALED_UNIT = re.compile(r"[x×]?(?:1e|10)(?P<exponent>-\d\d?)(?P<unit>.+)")
# A logarithm of this size or more is a fill value.
_FILL_LOGARITHM = 99
# The heights that are taken for the thermosphere's.
LOWEST_KM = 80.0
HIGHEST_KM = 3000.0

# kg/m³ by height in km: roughly the geometric middle of the solar cycle's range, which stays within 25 times of it.
_TYPICAL = {
    80: 1.7e-5, 100: 5.5e-7, 120: 2e-8, 150: 1.9e-9, 200: 2.3e-10, 250: 5.3e-11, 300: 1.5e-11, 400: 1.9e-12,
    500: 3.2e-13, 600: 8e-14, 700: 2.7e-14, 800: 1.2e-14, 1000: 3e-15, 1500: 5e-16, 3000: 3e-17,
}  # fmt: skip
# Densities that are further than this from the typical ones are in another unit.
IMPLAUSIBLE_FACTOR = 40.0
_LEAST_SAMPLES_PER_DAY = 10


def plain_unit(unit: str) -> str:
    """Bring a unit to one spelling, such as kg/m3 for kg m^-3 and KG/M³, or m for metres."""
    text = unicodedata.normalize("NFKC", unit).lower().replace("−", "-")
    # The character that a wrong encoding spoils in a unit is the ³.
    text = text.replace("\ufffd", "3")
    text = re.sub(r"[\s_]per[\s_]", "/", text)
    text = re.sub(r"[\s^*·.{}_]", "", text)
    text = re.sub(r"^(kg|g|ng)(cm|km|m)-?3$", r"\1/\g<2>3", text)
    text = text.replace("gm/", "g/").replace("/cc", "/cm3")
    return re.sub(r"^(k?)(?:ilo)?met(?:er|re)s?$", r"\1m", text)


def density_factor(unit: str) -> float | None:
    """Return the kg/m³ in one `unit`, which may have a power of ten (1e-12 kg/m3); None if it is no mass density."""
    if scaled := _SCALED_UNIT.fullmatch(plain_unit(unit)):
        factor = DENSITY_UNITS.get(plain_unit(scaled["unit"]))
        if factor:
            return factor * 10.0 ** int(scaled["exponent"])
    return DENSITY_UNITS.get(plain_unit(unit))


def to_density(values: Floats, unit: str | None, request: Request) -> Floats:
    """Convert values to kg/m³ from the unit that `density_unit` chooses, which may begin with log10 or ln."""
    stated = density_unit(unit, request)
    if logarithm := _LOGARITHM.fullmatch(stated):
        values = _antilogarithm(values, logarithm["base"].lower())
        stated = logarithm["unit"] or "kg/m3"
    factor = density_factor(stated)
    if factor is None:
        raise request.error(
            f"'{stated}' is not a unit of mass density; state it with "
            f"{request.option('density_unit', 'kg/m3', 'g/cm3')}"
        )
    return values * factor


def _antilogarithm(values: Floats, base: str) -> Floats:
    """Undo "ln" or "log10", with NaN for fill values."""
    with np.errstate(over="ignore"):
        values = np.where(np.abs(values) < _FILL_LOGARITHM, values, np.nan)
        if base == "ln":
            return np.exp(values)
        return 10.0**values


def density_unit(unit: str | None, request: Request) -> str:
    """Choose the unit in which densities are read: the user's, else the file's `unit`, else kg/m3.

    A column of logarithms stays one if the user sets a plain unit, which is then that of the logarithm's argument.
    """
    chosen = request.spec.density_unit
    if not chosen:
        return unit or "kg/m3"
    logarithm = _LOGARITHM.fullmatch(unit or "")
    if logarithm and not _LOGARITHM.fullmatch(chosen):
        return f"{logarithm['base']} {chosen}"
    return chosen


def is_logarithm(unit: str | None, request: Request) -> bool:
    """Tell whether densities in the unit that `density_unit` chooses are logarithms."""
    return bool(_LOGARITHM.fullmatch(density_unit(unit, request)))


def check_not_logarithms(density: Floats, request: Request) -> None:
    """Refuse densities that look like logarithms. Being negative, they would otherwise be dropped one by one."""
    known = density[np.isfinite(density)]
    if not len(known):
        return
    median = float(np.median(known))
    # In the thermosphere, log10(density) is from -19 to -6, and ln(density) goes down to -45. A fill value is constant.
    if -45 < median < -6 and np.ptp(known) > 0:
        base = "log10" if median > -19 else "ln"
        option = request.option("density_unit", base, f"'{base} g/cm3'")
        raise request.error(
            f"its densities are negative, about {median:.3g}, so they seem to be logarithms; say so with {option}"
        )


def to_km(values: Floats, unit: str | None, request: Request) -> Floats:
    """Convert heights to km from the unit that the user set, else from the file's `unit`, else from km."""
    stated = request.spec.altitude_unit or unit or "km"
    if plain_unit(stated) not in LENGTH_UNITS:
        raise request.error(
            f"'{stated}' is not a unit of height; state it with {request.option('altitude_unit', 'km', 'm')}"
        )
    return values / LENGTH_UNITS[plain_unit(stated)]


def _log_typical(altitude: Floats | list[float]) -> Floats:
    """Interpolate ln of the typical density in kg/m³ to heights in km."""
    return np.interp(altitude, list(_TYPICAL), np.log(list(_TYPICAL.values())))


def log_excess(density: Floats, altitude: Floats) -> Floats:
    """Compute ln(density / the typical density at that height), from kg/m³ and km."""
    return np.log(density) - _log_typical(altitude)


def scale_height_km(altitude: float) -> float:
    """Compute the rise over which the typical density falls by a factor of e, from the 50 km around a height."""
    below, above = _log_typical([altitude - 25, altitude + 25])
    return float(50 / max(below - above, 1e-3))


def check_altitude(altitude: Floats, request: Request) -> None:
    """Refuse heights in km whose median is not in the thermosphere. NaN and huge fill values are left out."""
    known = altitude[np.isfinite(altitude) & (np.abs(altitude) < 1e30)]
    if not len(known):
        return
    median = float(np.median(known))
    if any(LOWEST_KM <= median / LENGTH_UNITS[unit] - EARTH_RADIUS_KM <= HIGHEST_KM for unit in ("km", "m")):
        raise request.error(
            f"heights come to about {median:.6g}, which is a distance from the Earth's centre. If that is a true "
            f"radius, beside geocentric latitude, name its column with {request.option('columns.radius', 'NAME')}; if "
            "a fixed Earth radius was added to the heights, subtract it"
        )
    if not LOWEST_KM <= median <= HIGHEST_KM:
        raise request.error(
            f"heights come to about {median:.6g} km, outside {LOWEST_KM:g} to {HIGHEST_KM:g} km; "
            f"state their unit with {request.option('altitude_unit', 'm', 'km')}"
        )


def check_density(time: Floats, excess: Floats, request: Request) -> None:
    """Refuse a series, or any one day of it, whose median density is not the thermosphere's.

    `time` is in UTC seconds and sorted, and `excess` is each sample's `log_excess`.
    """
    if not np.any(np.abs(excess) > np.log(IMPLAUSIBLE_FACTOR)):
        return
    _check_median(excess, "the densities", request)
    days, starts = np.unique(time // DAY, return_index=True)
    for day, part in zip(days, np.split(excess, starts[1:]), strict=True):
        if len(part) >= _LEAST_SAMPLES_PER_DAY:
            _check_median(part, f"the densities on {iso_date(day * DAY)}", request)


def _check_median(excess: Floats, subject: str, request: Request) -> None:
    """Refuse densities, called `subject` in the message, whose median `log_excess` is implausible."""
    median = float(np.median(excess))
    if abs(median) > np.log(IMPLAUSIBLE_FACTOR):
        if median < 0:
            direction = "low"
            option = request.option("density_unit", "g/cm3", "kg/m3")
        else:
            direction = "high"
            option = request.option("density_unit", "kg/m3", "g/cm3", "'1e-12 kg/m3'")
        raise request.error(
            f"{subject} are about {np.exp(abs(median)):.2g} times too {direction} for their height; "
            f"state their unit with {option}"
        )
