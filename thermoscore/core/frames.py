"""From inertial frames to the Earth-fixed one. UT1 is taken for UTC and polar motion left out, which costs 0.5 km."""

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats

UNIX_EPOCH_JD = 2440587.5
# Names of an inertial frame that do not say which one. They are taken for J2000.
VAGUE_INERTIAL_NAMES = ("eci", "gei", "inertial")
# For density, J2000 and the GCRF are the same.
J2000_NAMES = ("j2000", "j2k", "eme2000", "eme", "gcrf", "gcrs", "icrf")
# Each frame's usual names.
FRAMES = {
    "ecef": ("ecef", "ecf", "efg", "itrf", "itrs", "trf", "wgs84", "fixed"),
    "j2000": (*J2000_NAMES, *VAGUE_INERTIAL_NAMES),
    "teme": ("teme", "tod"),
}


def rotated_about_z(position: Floats, angle: Floats) -> Floats:
    """Express positions, of shape (3, n), in axes that have turned east about z by `angle` radians."""
    x, y, z = position
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.stack([cosine * x + sine * y, cosine * y - sine * x, z])


def earth_fixed(time: Floats, position: Floats, frame: str) -> Floats:
    """Convert positions, of shape (3, n), from one of FRAMES to the Earth-fixed frame. Their unit is kept."""
    if frame == "ecef":
        return position
    import erfa

    if frame == "teme":
        return rotated_about_z(position, erfa.gmst82(UNIX_EPOCH_JD, time / DAY))
    # Precession and nutation move the axes by under a metre an hour.
    hours, index = np.unique(np.round(time / HOUR), return_inverse=True)
    rotations = erfa.c2i00b(UNIX_EPOCH_JD, hours / 24)[index]
    intermediate = np.einsum("nij,jn->in", rotations, position)
    return rotated_about_z(intermediate, erfa.era00(UNIX_EPOCH_JD, time / DAY))
