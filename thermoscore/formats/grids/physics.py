"""The constants and conversions with which the formats derive density and height."""

from thermoscore.core.times import Floats

# In J/(mol K).
GAS_CONSTANT = 8.314462
_GEOPOTENTIAL_RADIUS_KM = 6371.0


def geometric_km(geopotential_km: Floats) -> Floats:
    """Convert geopotential height above sea level to geometric height, both in km."""
    return geopotential_km / (1 - geopotential_km / _GEOPOTENTIAL_RADIUS_KM)


def geopotential_m(height_km: Floats) -> Floats:
    """Convert geometric height in km to geopotential height in m."""
    return 1000 * height_km / (1 + height_km / _GEOPOTENTIAL_RADIUS_KM)
