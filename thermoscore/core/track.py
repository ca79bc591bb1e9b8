"""Positions along an orbit, in the package's one convention: UTC, geodetic degrees and km."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, Ints, Mask

# The share of a span that samples must fill, or of the samples that a model must have, to count.
LEAST_COVERAGE = 0.8
# A step between samples that is longer than this many cadences is a gap.
GAP_IN_CADENCES = 2.5
EARTH_RADIUS_KM = 6371.2
# The GRS80 ellipsoid.
_EQUATORIAL_RADIUS_KM = 6378.137
_ECCENTRICITY_SQUARED = 6.69438002290e-3


@dataclass(frozen=True)
class Track:
    """The times and positions of n samples, in order of time. Each array has the shape (n,).

    Attributes:
        time: Seconds since 1970-01-01 UTC.
        latitude: Geodetic degrees north.
        longitude: Degrees east, in [-180, 180).
        altitude: km above the ellipsoid.
    """

    time: Floats
    latitude: Floats
    longitude: Floats
    altitude: Floats

    @classmethod
    def unplaced(cls, time: Floats) -> "Track":
        """Make a track of times alone, as means have."""
        unknown = np.full(len(time), np.nan)
        return cls(time, latitude=unknown, longitude=unknown, altitude=unknown)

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
        """Return the rows from the time `start` up to, but without, `end`."""
        first, last = np.searchsorted(self.time, [start, end])
        return slice(int(first), int(last))

    def local_time(self) -> Floats:
        """Compute each sample's mean local solar time in hours."""
        return (self.time % DAY / HOUR + self.longitude / 15) % 24

    def cartesian(self) -> Floats:
        """Compute Earth-fixed x, y and z in km, of shape (3, n)."""
        latitude, longitude = np.radians(self.latitude), np.radians(self.longitude)
        sine = np.sin(latitude)
        normal = _normal_radius(sine)
        from_axis = (normal + self.altitude) * np.cos(latitude)
        z = (normal * (1 - _ECCENTRICITY_SQUARED) + self.altitude) * sine
        return np.stack([from_axis * np.cos(longitude), from_axis * np.sin(longitude), z])


def from_geocentric(latitude: Floats, longitude: Floats, radius: Floats) -> tuple[Floats, Floats, Floats]:
    """Convert geocentric degrees and a radius in km to geodetic latitude and longitude, and height in km."""
    angle = np.radians(latitude)
    geodetic_latitude, _, height = geodetic(radius * np.cos(angle), np.zeros(len(angle)), radius * np.sin(angle))
    # A fill value must stay one.
    return np.where(np.abs(latitude) <= 90, geodetic_latitude, latitude), longitude, height


def surface_radius(geocentric_latitude: Floats) -> Floats:
    """Compute the ellipsoid's distance from the Earth's centre in km, at geocentric latitudes in degrees."""
    cosine = np.cos(np.radians(geocentric_latitude))
    return _EQUATORIAL_RADIUS_KM * np.sqrt((1 - _ECCENTRICITY_SQUARED) / (1 - _ECCENTRICITY_SQUARED * cosine**2))


def geodetic(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats, Floats]:
    """Convert Earth-fixed positions in km to geodetic latitude and longitude in degrees, and height in km."""
    from_axis = np.hypot(x, y)
    latitude = np.arctan2(z, from_axis)
    # Each pass makes the error about 150 times smaller.
    for _ in range(5):
        sine = np.sin(latitude)
        latitude = np.arctan2(z + _ECCENTRICITY_SQUARED * _normal_radius(sine) * sine, from_axis)
    sine = np.sin(latitude)
    height = from_axis * np.cos(latitude) + z * sine - _EQUATORIAL_RADIUS_KM**2 / _normal_radius(sine)
    return np.degrees(latitude), np.degrees(np.arctan2(y, x)), height


def _normal_radius(sine_latitude: Floats) -> Floats:
    """Compute the ellipsoid's radius of curvature in the prime vertical, in km."""
    return _EQUATORIAL_RADIUS_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * sine_latitude**2)


def wrap_longitude(longitude: Floats) -> Floats:
    """Bring degrees east into [-180, 180)."""
    # Values already in range keep their exact bits.
    return np.where((longitude < -180) | (longitude >= 180), (longitude + 180) % 360 - 180, longitude)


def cadence(time: Floats) -> float:
    """Return the median step between samples in seconds, or 0 for fewer than two samples."""
    if len(time) < 2:
        return 0.0
    return float(np.median(np.diff(time), overwrite_input=True))


def chunks(length: int, size: int = 1 << 16) -> Iterator[slice]:
    """Cut `length` rows into slices of at most `size`, which keep temporary arrays small on a long track."""
    for first in range(0, length, size):
        yield slice(first, min(first + size, length))
