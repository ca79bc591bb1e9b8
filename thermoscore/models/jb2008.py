"""The Jacchia-Bowman 2008 model (Bowman et al. 2008, AIAA 2008-6438), vectorised.

Heights are in km, temperatures in K and angles in radians. Numbers within formulas are the model's coefficients.
This is an independent implementation, not SET's program.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyval

from thermoscore.core.times import DAY, UNIX_EPOCH_MJD, Floats, year_start
from thermoscore.core.track import Track, chunks
from thermoscore.drivers.lookups import Values


@dataclass(frozen=True)
class _Species:
    """A gas that is in diffusive equilibrium above 105 km.

    Its number density in the mixed region is `share_u` U + `share_v` V, where U is the mass density over the
    sea-level molar mass, and V that over the local one.
    """

    molar_mass: float
    share_u: float
    share_v: float = 0.0
    thermal_diffusion: float = 0.0


_SPECIES = {
    "N2": _Species(28.0134, share_u=0.78110),
    "O2": _Species(31.9988, share_u=1.20955, share_v=-1.0),
    "O": _Species(15.9994, share_u=-2.0, share_v=2.0),
    "Ar": _Species(39.9480, share_u=0.009340),
    "He": _Species(4.0026, share_u=1.2890e-5, thermal_diffusion=-0.38),
}
_GAS_CONSTANT = 8.31432
_AVOGADRO = 6.02257e26
_SURFACE_GRAVITY = 9.80665
_POLAR_RADIUS_KM = 6356.766
_SEA_LEVEL_MOLAR_MASS = 28.960
_HYDROGEN_MASS = 1.00797
_DENSITY_AT_90_KM = 3.46e-6
# A polynomial in the height above 100 km.
_MIXED_MOLAR_MASS = (28.15204, -8.5586e-2, 1.2840e-4, -1.0056e-5, -1.0210e-5, 1.5044e-6, 9.9826e-8)
_J2000_MJD = 51544.5
_1958_MJD = 36204
# The Sun's place is worked out this often.
_SLOTS_PER_DAY = 144
# Arrays this short stay in the processor's cache.
_CHUNK = 8192
# The polynomials in local time of `_height_correction`.
_LOCAL_TIME_TERMS = {
    "p": (-5.12114909, -69.3003609, 203.716701, 703.316291, -1943.49234, 1106.51308),
    "q": (19.9956489, -220.835117, 1432.56989, -3184.81844, 3289.81513, -1353.32119),
    "r": (-12.7093998, 21.2825156, -2.75555432),
    "s": (0.0, 148.881951, -751.640284, 637.876542),
    "v": (36.1416936, -174.378996, 1885.94601, -7093.71517, 9224.54523, -3845.08073),
    "w": (-6.45841789, 40.9703319, -482.006560, 1818.70931, -2373.89204, 996.703815),
}
# The nodes and weights of a Gaussian quadrature.
Quadrature = tuple[Floats, Floats]
_LOWER_RULE = leggauss(6)
_UPPER_RULE = leggauss(16)
# Between these heights the temperature is nearly constant, and four nodes from 500 km are good to 1e-7.
_NEAR_500_KM = (280.0, 900.0)
_NEAR_RULE = leggauss(4)


def jb2008_density(track: Track, drivers: Values) -> Floats:
    """Compute the mass density in kg/m³ at each sample. It is NaN below 90 km."""
    density = np.empty(len(track))
    for rows in chunks(len(track), _CHUNK):
        density[rows] = _density(track[rows], {name: values[rows] for name, values in drivers.items()})
    return np.where(track.altitude >= 90, density, np.nan)


def _density(track: Track, drivers: Values) -> Floats:
    """Compute the density in kg/m³: that of the static atmosphere, times its variations."""
    mjd = track.time / DAY + UNIX_EPOCH_MJD
    latitude = np.radians(track.latitude)
    height = np.maximum(track.altitude, 90.0)
    declination, hour_angle = _sun(mjd, np.radians(track.longitude))
    local_time = (hour_angle / (2 * np.pi) + 0.5) % 1

    exospheric = _exospheric_temperature(latitude, declination, hour_angle, drivers)
    exospheric += _height_correction(local_time, latitude, height, drivers["jb_f10"])

    seasonal = _seasonal_latitudinal(mjd, latitude, height)
    semiannual = _semiannual((track.time - year_start(track.time)) / DAY, height, drivers)
    factor = _high_altitude_factor(height, drivers["jb_f10b"]) * np.exp(np.log(10) * (seasonal + semiannual))
    return factor * static_density(exospheric, height)


def _sun(mjd: Floats, longitude: Floats) -> tuple[Floats, Floats]:
    """Compute the Sun's declination and hour angle. Its place is interpolated over 10 min, which is good to 1e-9."""
    days = mjd - _J2000_MJD
    slot = np.floor(days * _SLOTS_PER_DAY)
    first_rows = np.flatnonzero(np.diff(slot, prepend=-np.inf))
    rows_per_slot = np.diff(first_rows, append=len(days))
    at_start = _suns_place(slot[first_rows] / _SLOTS_PER_DAY)
    at_end = _suns_place((slot[first_rows] + 1) / _SLOTS_PER_DAY)
    start, change = np.repeat([at_start, at_end - at_start], rows_per_slot, axis=-1)
    declination, right_ascension = start + change * (days * _SLOTS_PER_DAY - slot)
    sidereal = np.radians((280.46061837 + 360.98564736629 * days) % 360)
    return declination, sidereal + longitude - right_ascension


def _suns_place(days: Floats) -> Floats:
    """Compute a row of declinations and one of unwrapped right ascensions from the days since J2000."""
    anomaly = np.radians(357.528 + 0.9856003 * days)
    ecliptic = np.radians(280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    obliquity = np.radians(23.439 - 4e-7 * days)
    # The official program's truncated series; the exact arctangent is 3e-5 away from it.
    tangent = np.tan(obliquity / 2) ** 2
    right_ascension = ecliptic - tangent * np.sin(2 * ecliptic) + tangent**2 / 2 * np.sin(4 * ecliptic)
    return np.array([np.arcsin(np.sin(obliquity) * np.sin(ecliptic)), right_ascension])


def _exospheric_temperature(latitude: Floats, declination: Floats, hour_angle: Floats, drivers: Values) -> Floats:
    """Compute the exospheric temperature: the night-time minimum, the daytime bulge and the heating by storms."""
    weight = np.minimum(1, np.sqrt(np.sqrt(drivers["jb_f10b"] / 240)))
    night = 392.4 + 3.227 * (weight * drivers["jb_f10b"] + (1 - weight) * drivers["jb_s10b"])
    for index, gain in (("f10", 0.298), ("s10", 2.259), ("m10", 0.312), ("y10", 0.178)):
        night += gain * (drivers[f"jb_{index}"] - drivers[f"jb_{index}b"])
    lagged = hour_angle - np.radians(37) + np.radians(6) * np.sin(hour_angle + np.radians(43))
    low = _power_2_5(np.sin(np.abs(latitude + declination) / 2))
    high = _power_2_5(np.cos((latitude - declination) / 2))
    bulge = np.abs(np.cos(lagged / 2))
    return night * (1 + 0.31 * (low + (high - low) * bulge * bulge * bulge)) + drivers["jb_dtc"]


def _power_2_5(values: Floats) -> Floats:
    return values * values * np.sqrt(values)


def _cubic(u: Floats, y0: Floats | float, k0: Floats | float, y1: Floats | float, k1: Floats | float) -> Floats:
    """Evaluate the cubic that has the value y0 and slope k0 at u = 0, and y1 and k1 at u = 1."""
    return y0 + u * (k0 + u * (3 * (y1 - y0) - 2 * k0 - k1 + u * (2 * (y0 - y1) + k0 + k1)))


def _height_correction(local_time: Floats, latitude: Floats, z: Floats, flux: Floats) -> Floats:
    """Compute the correction to the exospheric temperature by local time (in days), latitude and height z.

    It is linear in height from 200 to 240 km and from 300 to 600 km. Cubics join those lines to each other, and to
    zero at 120 and 800 km.
    """
    p, v, w = (polyval(local_time, _LOCAL_TIME_TERMS[name]) for name in ("p", "v", "w"))
    f = (flux - 100) / 100
    cosine = np.cos(latitude)
    high = -4.57512297 + f * p + cosine * v
    high_slope = np.asarray(cosine * w, dtype=np.float64)
    correction = high + high_slope * z / 100
    # Most tracks stay between 300 and 600 km, and need no more.
    if z.max() > 600:
        fading = np.where(z <= 800, _cubic((z - 600) / 200, high + 6 * high_slope, 2 * high_slope, 0, 0), 0)
        correction = np.where(z > 600, fading, correction)
    if z.min() > 300:
        return correction

    q, r, s = (polyval(local_time, _LOCAL_TIME_TERMS[name]) for name in ("q", "r", "s"))
    low = 11.0234982 + cosine * (s - f * r)
    low_slope = -15.5986211 + f * p + cosine * (q + f * r)
    return np.select(
        [z <= 120, z <= 200, z <= 240, z <= 300],
        [
            np.zeros(len(z)),
            _cubic((z - 120) / 80, 0, 0, low, low_slope),
            low + low_slope * (z - 200) / 50,
            _cubic((z - 240) / 60, low + 0.8 * low_slope, low_slope, high + 3 * high_slope, high_slope),
        ],
        correction,
    )


def _seasonal_latitudinal(mjd: Floats, latitude: Floats, height: Floats) -> Floats:
    """Compute the seasonal and latitudinal variation of the lower thermosphere, in log10(density)."""
    sine = np.sin(latitude)
    amplitude = 0.02 * (height - 90) * np.exp(-0.045 * (height - 90)) * sine * np.abs(sine)
    return amplitude * np.sin(2 * np.pi * (mjd - _1958_MJD) / 365.2422 + 1.72)


def _semiannual(days_into_year: Floats, height: Floats, drivers: Values) -> Floats:
    """Compute the semiannual variation in log10(density): an amplitude by height, times a phase by date."""
    z = height / 1000
    flux = drivers["jb_f10b"] - 0.70 * drivers["jb_s10b"] - 0.04 * drivers["jb_m10b"]
    amplitude = np.maximum(1e-6, 0.2689 + flux * (-0.01176 + 0.02782 * z * (1 - z) + 3.470e-4 * flux * z))

    # The phase has a solar index of its own.
    flux = drivers["jb_f10b"] - 0.75 * drivers["jb_s10b"] - 0.37 * drivers["jb_m10b"]
    angle = 2 * np.pi * days_into_year / 365
    sine, cosine = np.sin(angle), np.cos(angle)
    phase = -0.3633 - 0.01790 * flux + (0.08506 + 5.650e-4 * flux) * sine + (0.2401 - 6.407e-4 * flux) * cosine
    phase -= (0.1897 + 3.418e-3 * flux) * 2 * sine * cosine + (0.2554 + 1.252e-3 * flux) * (1 - 2 * sine**2)
    return np.where(height < 2000, amplitude * phase, 0.0)


def _high_altitude_factor(height: Floats, mean_flux: Floats) -> Floats | float:
    """Compute the factor on density that sets in between 1,000 and 1,500 km."""
    if height.max() < 1000:
        return 1.0
    base = 0.22 - 0.002 * mean_flux
    slope = 1.15e-3 - 2.11e-6 * mean_flux
    blend = _cubic((height - 1000) / 500, 1, 0, base + slope * 1500, 500 * slope)
    return np.select([height < 1000, height <= 1500], [1.0, blend], base + slope * height)


class _Profile:
    """Temperature against height, and the integrals over it, for an array of exospheric temperatures."""

    def __init__(self, exospheric: Floats) -> None:
        self.inflection = 444.3807 + 0.02385 * exospheric - 392.8292 * np.exp(-0.0021357 * exospheric)
        self.gradient = 0.054285714 * (self.inflection - 183)
        self.rise = 2 * (exospheric - self.inflection) / np.pi
        self.steepness = self.gradient / self.rise

    def below_125(self, height: Floats | float) -> Floats:
        """Compute the temperature from 90 km up to the inflection at 125 km."""
        z = height - 125
        return self.inflection + self.gradient * z * (1 - z * z * (7.3039742e-4 + 9.8204695e-6 * z))

    def above_125(self, height: Floats) -> Floats:
        """Compute the temperature above the inflection."""
        z = np.maximum(height - 125, 0)
        return self.inflection + self.rise * np.arctan(self.steepness * (z * (1 + 4.5e-6 * _power_2_5(z))))

    def log_mixed_density(self, height: Floats | float) -> Floats:
        """Compute ln(density) in the mixed region, from 90 to 105 km, by the barometric equation."""
        exponent = _integral(lambda z: _molar_mass(z) * _gravity_over_r(z) / self.below_125(z), 90, height, _LOWER_RULE)
        change = _molar_mass(height) / _molar_mass(90) * self.below_125(90) / self.below_125(height)
        return np.log(_DENSITY_AT_90_KM * change) - exponent

    def lower_integral(self, height: Floats | float) -> Floats:
        """Integrate g / RT from 105 km to heights of up to 125 km."""
        return _integral(lambda z: _gravity_over_r(z) / self.below_125(z), 105, height, _LOWER_RULE)

    def upper_integral(self, base: float, height: Floats | float, rule: Quadrature) -> Floats:
        """Integrate g / RT between two heights above 125 km, in ln(z - 100), where it is smooth."""

        def integrand(u: Floats) -> Floats:
            above_100 = np.exp(u)
            return above_100 * _gravity_over_r(above_100 + 100) / self.above_125(above_100 + 100)

        return _integral(integrand, np.log(base - 100), np.log(height - 100), rule)


def _integral(integrand: Callable[[Floats], Floats], low: float, high: Floats | float, rule: Quadrature) -> Floats:
    """Integrate from `low` to `high` by Gaussian quadrature."""
    half = np.asarray(high - low) / 2
    return half * sum(weight * integrand(low + half * (node + 1)) for node, weight in zip(*rule, strict=True))


def _gravity_over_r(height: Floats) -> Floats:
    """Compute gravity divided by the gas constant."""
    return _SURFACE_GRAVITY * _POLAR_RADIUS_KM**2 / _GAS_CONSTANT / (_POLAR_RADIUS_KM + height) ** 2


def _molar_mass(height: Floats | float) -> Floats:
    """Compute the mean molar mass in the mixed region, in kg/kmol."""
    return np.asarray(polyval(height - 100, _MIXED_MOLAR_MASS))


class _Tables:
    """What depends on the exospheric temperature alone, tabulated finely enough for an error of 1e-7."""

    def __init__(self) -> None:
        self.exospheric = np.geomspace(300, 4000, 16001)
        profile = _Profile(self.exospheric)
        self.log_density_at_105 = profile.log_mixed_density(105.0)
        # Both integrals are of g / RT, from 105 km.
        self.integral_to_125 = profile.lower_integral(125.0)
        self.integral_to_500 = self.integral_to_125 + profile.upper_integral(125.0, 500.0, _UPPER_RULE)

    def look_up(self, table: Floats, exospheric: Floats) -> Floats:
        """Interpolate in one of the tables. The result is NaN for temperatures beyond them."""
        return np.interp(exospheric, self.exospheric, table, left=np.nan, right=np.nan)


@cache
def _tables() -> _Tables:
    return _Tables()


def static_density(exospheric: Floats, height: Floats) -> Floats:
    """Compute the density in kg/m³ before its seasonal, semiannual and high-altitude factors."""
    profile = _Profile(exospheric)
    tables = _tables()
    temperature = profile.above_125(height)
    # Each gas diffuses upwards from the top of the mixed region.
    base_height: Floats | float = 105.0
    if height.min() < 105:
        base_height = np.minimum(height, 105.0)
    log_base_density = tables.look_up(tables.log_density_at_105, exospheric)

    # The integral of g / RT from that base to each height.
    to_500 = tables.look_up(tables.integral_to_500, exospheric)
    integral = to_500 + profile.upper_integral(500.0, np.clip(height, *_NEAR_500_KM), _NEAR_RULE)
    is_far_from_500 = (height < _NEAR_500_KM[0]) | (height > _NEAR_500_KM[1])
    if is_far_from_500.any():
        to_125 = tables.look_up(tables.integral_to_125, exospheric)
        from_125 = profile.upper_integral(125.0, np.maximum(height, 125.0), _UPPER_RULE)
        integral = np.where(is_far_from_500, to_125 + from_125, integral)
    if height.min() < 125:
        is_low = height < 125
        log_base_density = np.where(is_low, profile.log_mixed_density(base_height), log_base_density)
        integral = np.where(is_low, profile.lower_integral(np.clip(height, 105.0, 125.0)), integral)
        temperature = np.where(is_low, profile.below_125(height), temperature)

    temperature_ratio = profile.below_125(base_height) / temperature
    density = np.zeros(len(height))
    for gas in _SPECIES.values():
        mass_share = gas.molar_mass * (gas.share_u / _SEA_LEVEL_MOLAR_MASS + gas.share_v / _molar_mass(base_height))
        expansion = temperature_ratio
        if gas.thermal_diffusion:
            expansion = temperature_ratio ** (1 + gas.thermal_diffusion)
        density += mass_share * np.exp(log_base_density - gas.molar_mass * integral) * expansion

    # Hydrogen diffuses from its number density at 500 km.
    log_t = np.log10(exospheric)
    log_hydrogen = np.log(10) * (79.13 - 39.40 * log_t + 5.5 * log_t**2) - _HYDROGEN_MASS * (integral - to_500)
    hydrogen = np.exp(log_hydrogen) * profile.above_125(np.asarray(500.0)) / temperature
    return density + np.where(height > 105, hydrogen * _HYDROGEN_MASS / _AVOGADRO, 0.0)
