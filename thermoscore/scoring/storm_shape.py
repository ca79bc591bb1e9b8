"""How fast a storm's density recovers from its peak, and how far it then falls.

Each series holds orbit means, and `time` the orbits' middles. An excess is the density minus its quiet level.
"""

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.scoring.storm_peaks import further_peaks

# The low is the lowest mean over this span, of which six orbits are three quarters.
_LOW_SPAN = 12 * HOUR
_LEAST_ORBITS_FOR_LOW = 6
_LOW_REACH = 5 * DAY
# A recovery that ends within a longer gap is undefined.
_LONGEST_CROSSING = 5 * HOUR


def recovery_h(time: Floats, excess: Floats, peak: int) -> float:
    """Compute the hours from the peak until the excess is 1/e of the peak's; NaN if the data lack that moment."""
    target = excess[peak] / np.e
    below = peak + np.flatnonzero(excess[peak:] <= target)
    if excess[peak] <= 0 or not len(below):
        return np.nan
    # The orbits on both sides of the crossing, in the rising order of excess that interp needs.
    around = [below[0], below[0] - 1]
    if time[below[0]] - time[below[0] - 1] > _LONGEST_CROSSING:
        return np.nan
    return float(np.interp(target, excess[around], time[around]) - time[peak]) / HOUR


def is_recovery_interrupted(time: Floats, excess: Floats, peak: int) -> bool:
    """Tell whether another peak comes before the excess is down to 1/e. An undefined recovery is not interrupted."""
    hours_after_peak = (time[further_peaks(time, excess, peak)] - time[peak]) / HOUR
    return bool(np.any((hours_after_peak > 0) & (hours_after_peak < recovery_h(time, excess, peak))))


def deepest_low(time: Floats, excess: Floats, peak: int) -> float:
    """Find the lowest 12-hour mean of the excess in the five days after the peak.

    It is NaN unless the orbits reach the end of those days and fill 80% of them.
    """
    end = time[peak] + _LOW_REACH
    after = (time > time[peak]) & (time <= end)
    if not after.any():
        return np.nan
    period = np.median(np.diff(time))
    if time[-1] + period < end or after.sum() * period < LEAST_COVERAGE * _LOW_REACH:
        return np.nan
    time = time[after]
    running_sum = np.append(0, np.cumsum(excess[after]))
    first = np.arange(len(time))
    last = np.searchsorted(time, time + _LOW_SPAN)
    is_full = (last < len(time)) & (last - first >= _LEAST_ORBITS_FOR_LOW)
    if not is_full.any():
        return np.nan
    means = (running_sum[last] - running_sum[first]) / (last - first)
    return float(means[is_full].min())
