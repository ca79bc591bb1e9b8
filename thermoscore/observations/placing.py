"""Positions for samples that have none, from an orbit in a file of its own."""

from itertools import pairwise

import numpy as np

from thermoscore.core.times import MINUTE, Floats
from thermoscore.core.track import GAP_IN_CADENCES, Track, cadence, geodetic

_SPLINE_DEGREE = 7
# Through samples this far apart, the spline follows an orbit to about a km.
LONGEST_STEP = 11 * MINUTE
# The spline bridges a gap that is shorter than this.
_SHORTEST_GAP = 5 * MINUTE
_SAME_TIME_S = 1.0


def positions_at(orbit: Track, time: Floats) -> Track:
    """Interpolate the orbit to these sorted times. Positions outside it and in its gaps are NaN."""
    from scipy.interpolate import make_interp_spline

    position = np.full((3, len(time)), np.nan)
    for arc in _split_at_gaps(orbit):
        first, end = np.searchsorted(time, [arc.time[0] - _SAME_TIME_S, arc.time[-1] + _SAME_TIME_S])
        wanted = time[first:end]
        if len(arc) > _SPLINE_DEGREE:
            spline = make_interp_spline(arc.time, arc.cartesian(), k=_SPLINE_DEGREE, axis=1)
            position[:, first:end] = spline(wanted)
        else:
            # Too few for a spline, so they serve their own times alone.
            nearest = np.abs(wanted[:, None] - arc.time).argmin(axis=1)
            is_same_time = np.abs(wanted - arc.time[nearest]) <= _SAME_TIME_S
            position[:, first:end] = np.where(is_same_time, arc[nearest].cartesian(), np.nan)
    return Track(time, *geodetic(*position))


def _split_at_gaps(orbit: Track) -> list[Track]:
    if not len(orbit):
        return []
    longest_step = np.clip(GAP_IN_CADENCES * cadence(orbit.time), _SHORTEST_GAP, LONGEST_STEP)
    breaks = np.flatnonzero(np.diff(orbit.time) > longest_step) + 1
    return [orbit[first:end] for first, end in pairwise([0, *breaks, len(orbit)])]
