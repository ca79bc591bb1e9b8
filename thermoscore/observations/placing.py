"""Positions for samples that have none, from an orbit in a file of its own."""

import numpy as np

from thermoscore.core.times import MINUTE, Floats
from thermoscore.core.track import Track, cadence, geodetic

# Through samples this far apart, a spline of degree 7 follows an orbit to about a km.
LONGEST_STEP = 11 * MINUTE
_SAME_TIME_S = 1.0


def positions_at(orbit: Track, time: Floats) -> Track:
    """The orbit at these sorted times; NaN outside it and in its gaps."""
    from scipy.interpolate import make_interp_spline

    position = np.full((3, len(time)), np.nan)
    longest = min(max(2.5 * cadence(orbit.time), 5 * MINUTE), LONGEST_STEP)
    breaks = np.flatnonzero(np.diff(orbit.time) > longest) + 1
    for first, end in zip([0, *breaks], [*breaks, len(orbit)], strict=True):
        part = orbit[first:end]
        if not len(part):
            continue
        rows = slice(*np.searchsorted(time, [part.time[0] - _SAME_TIME_S, part.time[-1] + _SAME_TIME_S]))
        if len(part) >= 8:
            position[:, rows] = make_interp_spline(part.time, part.cartesian(), k=7, axis=1)(time[rows])
        else:
            # Too few for a spline, so they serve their own times alone.
            nearest = np.abs(time[rows, None] - part.time).argmin(axis=1)
            same = np.abs(time[rows] - part.time[nearest]) <= _SAME_TIME_S
            position[:, rows] = np.where(same, part[nearest].cartesian(), np.nan)
    return Track(time, *geodetic(*position))
