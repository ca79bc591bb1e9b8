"""Storms and their phases in the ap record, as CCMC's assessment defines them (Bruinsma and Laurens 2024)."""

import numpy as np

from thermoscore.core.times import HOUR, Floats
from thermoscore.results.storms import Storm

STORM_AP = 80
AP_STEP = 3 * HOUR
_LONGEST_LULL = 48 * HOUR
_SEPARATE_PEAKS = 9 * HOUR


def _chains(middle: Floats, ap: Floats) -> list[np.ndarray]:
    strong = np.flatnonzero(ap >= STORM_AP)
    return np.split(strong, np.flatnonzero(np.diff(middle[strong]) > _LONGEST_LULL) + 1) if len(strong) else []


def _storm(times: Floats, ap: Floats) -> Storm:
    several_peaks = np.any(np.diff(times) >= _SEPARATE_PEAKS)
    return Storm(float(times[0]), float(times[-1] if several_peaks else times[0]), float(ap.max()))


def find_storms(middle: Floats, ap: Floats) -> list[Storm]:
    """`middle` holds the middle of each 3-hour interval."""
    return [_storm(middle[chain], ap[chain]) for chain in _chains(middle, ap)]


def storm_of(middle: Floats, ap: Floats, start: float, end: float, t0: float | None) -> Storm | None:
    """The storm that begins at `t0`, or else the one that is strongest between start and end."""
    if t0 is not None:
        later = middle > t0 - AP_STEP / 2
        chain = next(iter(_chains(middle[later], ap[later])), None)
        if chain is None or middle[later][chain[0]] - t0 > _LONGEST_LULL:
            return Storm(t0, t0, float(np.nanmax(ap[later & (middle < t0 + _LONGEST_LULL)])))
        found = _storm(middle[later][chain], ap[later][chain])
        return Storm(t0, found.t_last if found.t_last > found.t0 else t0, found.peak_ap)
    inside = np.where((middle >= start) & (middle < end), ap, 0)
    chains = [chain for chain in _chains(middle, ap) if inside[chain].any()]
    if not chains:
        return None
    strongest = max(chains, key=lambda chain: (inside[chain].max(), inside[chain].sum()))
    return _storm(middle[strongest], ap[strongest])
