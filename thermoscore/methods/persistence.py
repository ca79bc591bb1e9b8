"""The forecast that needs no model: what was observed at the same point of an earlier orbit."""

import numpy as np

from thermoscore.core.times import HOUR, Floats
from thermoscore.core.track import Track, cadence
from thermoscore.scoring.windows import orbit_edges

_MOST_ORBITS_BACK = 16


def persistence(track: Track, observed: Floats, start: float, lead_h: int) -> Floats:
    """Each hour from `start` on may use what was observed up to `lead_h` - 1 hours before it begins.

    Where no orbit has a sample at that point, the last known value stands. NaN if nothing is known.
    """
    time, step = track.time, cadence(track.time)
    issued = start + ((time - start) // HOUR - (lead_h - 1)) * HOUR
    last = np.searchsorted(time, issued) - 1
    density = np.where(last >= 0, observed[last], np.nan)
    if (edges := orbit_edges(track, step)) is None:
        return density
    period, unfilled = float(np.mean(np.diff(edges))), np.flatnonzero(last >= 0)
    for back in range(1, _MOST_ORBITS_BACK + 1):
        then = time[unfilled] - period * ((time[unfilled] - issued[unfilled] + step) // period + back)
        after = np.clip(np.searchsorted(time, then), 1, len(time) - 1)
        found = (then >= time[0]) & (time[after] - time[after - 1] < 2.5 * step) & (after <= last[unfilled])
        density[unfilled[found]] = np.interp(then[found], time, observed)
        unfilled = unfilled[~found]
    return density
