"""The forecast that needs no model: what was observed at the same point of an earlier orbit."""

import numpy as np

from thermoscore.core.times import HOUR, Floats
from thermoscore.core.track import GAP_IN_CADENCES, Track, cadence
from thermoscore.scoring.windows import orbit_edges

_MOST_ORBITS_BACK = 16


def persistence(track: Track, observed: Floats, start: float, lead_h: int) -> Floats:
    """Forecast each sample by the observation at the same point of the latest orbit that was known, in kg/m³.

    Each hour from `start` on may use what was observed up to `lead_h` - 1 hours before it begins. Where no orbit has
    a sample at that point, the last known value stands. The result is NaN if nothing is known.
    """
    time = track.time
    step = cadence(time)
    issued = start + ((time - start) // HOUR - (lead_h - 1)) * HOUR
    last_known = np.searchsorted(time, issued) - 1
    density = np.where(last_known >= 0, observed[last_known], np.nan)
    edges = orbit_edges(track, step)
    if edges is None:
        return density

    period = float(np.mean(np.diff(edges)))
    unfilled = np.flatnonzero(last_known >= 0)
    for orbits_back in range(1, _MOST_ORBITS_BACK + 1):
        orbits_since_issue = (time[unfilled] - issued[unfilled] + step) // period
        earlier = time[unfilled] - period * (orbits_since_issue + orbits_back)
        after = np.clip(np.searchsorted(time, earlier), 1, len(time) - 1)
        is_in_gap = time[after] - time[after - 1] >= GAP_IN_CADENCES * step
        is_found = (earlier >= time[0]) & ~is_in_gap & (after <= last_known[unfilled])
        density[unfilled[is_found]] = np.interp(earlier[is_found], time, observed)
        unfilled = unfilled[~is_found]
    return density
