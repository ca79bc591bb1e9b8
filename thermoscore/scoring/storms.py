"""Storms and their phases in the ap record, as CCMC's assessment defines them (Bruinsma and Laurens 2024).

Throughout, `ap` holds the index of each 3-hour interval, and `middle` the time of that interval's middle.
"""

import numpy as np

from thermoscore.core.times import HOUR, Floats, Ints
from thermoscore.results.storms import Storm

STORM_AP = 80
AP_STEP = 3 * HOUR
# Strong intervals that are further apart belong to different storms.
_LONGEST_LULL = 48 * HOUR
# A storm has several peaks if two successive strong intervals are at least this far apart.
_SEPARATE_PEAKS = 9 * HOUR


def find_storms(middle: Floats, ap: Floats) -> list[Storm]:
    """Find every storm in the record, in order of time."""
    return [_storm(middle[chain], ap[chain]) for chain in _chains(middle, ap)]


def storm_of(middle: Floats, ap: Floats, start: float, end: float, t0: float | None) -> Storm | None:
    """Find the storm that begins at `t0`, or else the strongest between start and end; None if there is none."""
    if t0 is not None:
        return _storm_from(middle, ap, t0)
    ap_inside = np.where((middle >= start) & (middle < end), ap, 0)
    chains = [chain for chain in _chains(middle, ap) if ap_inside[chain].any()]
    if not chains:
        return None
    strongest = max(chains, key=lambda chain: (ap_inside[chain].max(), ap_inside[chain].sum()))
    return _storm(middle[strongest], ap[strongest])


def _storm_from(middle: Floats, ap: Floats, t0: float) -> Storm:
    """Describe the storm whose t0 the event names. If ap stays under 80 for 48 h, it has a single peak."""
    later = middle > t0 - AP_STEP / 2
    middle, ap = middle[later], ap[later]
    chains = _chains(middle, ap)
    if not chains or middle[chains[0][0]] - t0 > _LONGEST_LULL:
        return Storm(t0=t0, t_last=t0, peak_ap=float(np.nanmax(ap[middle < t0 + _LONGEST_LULL])))
    found = _storm(middle[chains[0]], ap[chains[0]])
    has_several_peaks = found.t_last > found.t0
    return Storm(t0=t0, t_last=found.t_last if has_several_peaks else t0, peak_ap=found.peak_ap)


def _chains(middle: Floats, ap: Floats) -> list[Ints]:
    """Group the positions of the intervals with ap of 80 or more, into one array for each storm."""
    strong = np.flatnonzero(ap >= STORM_AP)
    if not len(strong):
        return []
    return np.split(strong, np.flatnonzero(np.diff(middle[strong]) > _LONGEST_LULL) + 1)


def _storm(middle: Floats, ap: Floats) -> Storm:
    """Describe a storm from its strong intervals alone."""
    has_several_peaks = np.any(np.diff(middle) >= _SEPARATE_PEAKS)
    t_last = middle[-1] if has_several_peaks else middle[0]
    return Storm(t0=float(middle[0]), t_last=float(t_last), peak_ap=float(ap.max()))
