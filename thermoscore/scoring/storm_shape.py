"""When a storm's density peaks, how fast it recovers, and how far it then falls.

Each series holds orbit means, and `time` the orbits' middles. An excess is the density minus its quiet level.
"""

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats

# A nearer peak counts if it rises this share as high as the main one.
_NEARLY_AS_HIGH = 0.95
# Further from the observed peak, a maximum belongs to another storm.
_PEAK_REACH = 3 * DAY
_LEAST_ORBITS_FOR_PEAK = 3
# The low is the lowest mean over this span, of which six orbits are three quarters.
_LOW_SPAN = 12 * HOUR
_LEAST_ORBITS_FOR_LOW = 6
_LOW_REACH = 5 * DAY


def find_peak(time: Floats, density: Floats, observed_peak_time: float) -> int | None:
    """Find the position of the main peak, or of one nearly as high and nearer the observed peak; None if flat."""
    near = np.flatnonzero(np.abs(time - observed_peak_time) <= _PEAK_REACH)
    if len(near) < _LEAST_ORBITS_FOR_PEAK:
        return None
    values = density[near]
    varies_beyond_rounding = np.ptp(values) > 1e-9 * np.abs(values).max()
    if not varies_beyond_rounding:
        return None
    previous = np.append(-np.inf, values[:-1])
    following = np.append(values[1:], -np.inf)
    is_maximum = (values >= previous) & (values >= following)
    is_high = values - values.min() >= _NEARLY_AS_HIGH * np.ptp(values)
    peaks = near[is_maximum & is_high]
    return int(peaks[np.argmin(np.abs(time[peaks] - observed_peak_time))])


def time_delay_h(time: Floats, modelled: Floats, observed_peak_time: float) -> float:
    """Compute the hours from the observed peak to the model's: positive if it is late, and NaN if it has none."""
    peak = find_peak(time, modelled, observed_peak_time)
    if peak is None:
        return np.nan
    return float(time[peak] - observed_peak_time) / HOUR


def recovery_h(time: Floats, excess: Floats, peak: int) -> float:
    """Compute the hours from the peak until the excess is 1/e of the peak's; NaN if the data end first."""
    target = excess[peak] / np.e
    below = peak + np.flatnonzero(excess[peak:] <= target)
    if excess[peak] <= 0 or not len(below):
        return np.nan
    # The orbits on both sides of the crossing, in the rising order of excess that interp needs.
    around = [below[0], below[0] - 1]
    return float(np.interp(target, excess[around], time[around]) - time[peak]) / HOUR


def deepest_low(time: Floats, excess: Floats, peak: int) -> float:
    """Find the lowest 12-hour mean of the excess within five days after the peak; NaN if the data end too soon."""
    after = slice(peak + 1, int(np.searchsorted(time, time[peak] + _LOW_REACH)))
    time = time[after]
    running_sum = np.append(0, np.cumsum(excess[after]))
    first = np.arange(len(time))
    last = np.searchsorted(time, time + _LOW_SPAN)
    is_full = (last < len(time)) & (last - first >= _LEAST_ORBITS_FOR_LOW)
    if not is_full.any():
        return np.nan
    means = (running_sum[last] - running_sum[first]) / (last - first)
    return float(means[is_full].min())
