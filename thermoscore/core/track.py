"""Positions along an orbit, in the package's one convention: UTC, geodetic degrees and km."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import DAY, Floats, Ints, Mask

# The share of a span that samples must fill, or of the samples that a model must have, to count.
LEAST_COVERAGE = 0.8
EARTH_RADIUS_KM = 6371.2
_EQUATORIAL_RADIUS_KM = 6378.137
_ECCENTRICITY_SQUARED = 6.69438002290e-3


@dataclass(frozen=True)
class Track:
    """Samples in order of time. Longitude is in [-180, 180)."""

    time: Floats
    latitude: Floats
    longitude: Floats
    altitude: Floats

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: slice | Mask | Ints) -> "Track":
        return Track(*(column[rows] for column in self.columns))

    @property
    def columns(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Time, latitude, longitude and altitude."""
        return self.time, self.latitude, self.longitude, self.altitude

    @property
    def is_placed(self) -> bool:
        """Whether the samples have positions. Means, and series of times alone, have NaN."""
        return len(self) > 0 and bool(np.isfinite(self.latitude[0]))

    def between(self, start: float, end: float) -> slice:
        """The rows from `start` up to, but without, `end`."""
        first, last = np.searchsorted(self.time, [start, end])
        return slice(int(first), int(last))

    def local_time(self) -> Floats:
        """Mean local solar time in hours."""
        return (self.time % DAY / 3600 + self.longitude / 15) % 24

    def cartesian(self) -> Floats:
        """Earth-fixed x, y and z in km, one row each."""
        latitude, longitude = np.radians(self.latitude), np.radians(self.longitude)
        sine = np.sin(latitude)
        normal = _normal_radius(sine)
        from_axis = (normal + self.altitude) * np.cos(latitude)
        z = (normal * (1 - _ECCENTRICITY_SQUARED) + self.altitude) * sine
        return np.stack([from_axis * np.cos(longitude), from_axis * np.sin(longitude), z])


def from_geocentric(latitude: Floats, longitude: Floats, radius: Floats) -> tuple[Floats, Floats, Floats]:
    """Geodetic latitude, longitude and height from angles at the Earth's centre and the distance from it in km."""
    angle = np.radians(latitude)
    geodetic_latitude, _, height = geodetic(radius * np.cos(angle), np.zeros(len(angle)), radius * np.sin(angle))
    # A fill value must stay one.
    return np.where(np.abs(latitude) <= 90, geodetic_latitude, latitude), longitude, height


def surface_radius(geocentric_latitude: Floats) -> Floats:
    """The ellipsoid's distance from the Earth's centre in km."""
    cosine = np.cos(np.radians(geocentric_latitude))
    return _EQUATORIAL_RADIUS_KM * np.sqrt((1 - _ECCENTRICITY_SQUARED) / (1 - _ECCENTRICITY_SQUARED * cosine**2))


def geodetic(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats, Floats]:
    """Latitude, longitude and height above GRS80 of Earth-fixed positions in km."""
    from_axis = np.hypot(x, y)
    latitude = np.arctan2(z, from_axis)
    for _ in range(5):
        sine = np.sin(latitude)
        latitude = np.arctan2(z + _ECCENTRICITY_SQUARED * _normal_radius(sine) * sine, from_axis)
    sine = np.sin(latitude)
    height = from_axis * np.cos(latitude) + z * sine - _EQUATORIAL_RADIUS_KM**2 / _normal_radius(sine)
    return np.degrees(latitude), np.degrees(np.arctan2(y, x)), height


def _normal_radius(sine_latitude: Floats) -> Floats:
    return _EQUATORIAL_RADIUS_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * sine_latitude**2)


def wrap_longitude(longitude: Floats) -> Floats:
    """Degrees east in [-180, 180)."""
    # Values already in range keep their exact bits.
    return np.where((longitude < -180) | (longitude >= 180), (longitude + 180) % 360 - 180, longitude)


def cadence(time: Floats) -> float:
    """The usual step between samples in seconds; 0 for fewer than two."""
    return float(np.median(np.diff(time), overwrite_input=True)) if len(time) > 1 else 0.0


def chunks(length: int, size: int = 1 << 16) -> Iterator[slice]:
    """Slices that keep temporary arrays small, however long the track."""
    for first in range(0, length, size):
        yield slice(first, min(first + size, length))
