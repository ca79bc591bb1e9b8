"""When a storm's density peaks, how fast it recovers, and how far it then falls. Series are orbit means."""

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats

# A nearer peak counts if it rises this share as high as the main one.
_NEARLY_AS_HIGH = 0.95
# Further from the observed peak, a maximum belongs to another storm.
_REACH = 3 * DAY
_LOW_SPAN = 12 * HOUR


def peak_of(time: Floats, density: Floats, observed_peak: float) -> int | None:
    """The position of the main peak, or of a nearer one that is nearly as high. None if the series is flat."""
    near = np.flatnonzero(np.abs(time - observed_peak) <= _REACH)
    values = density[near]
    if len(near) < 3 or not np.ptp(values) > 1e-9 * np.abs(values).max():
        return None
    is_top = (values >= np.append(-np.inf, values[:-1])) & (values >= np.append(values[1:], -np.inf))
    tops = near[is_top & (values - values.min() >= _NEARLY_AS_HIGH * np.ptp(values))]
    return int(tops[np.argmin(np.abs(time[tops] - observed_peak))])


def time_delay_h(time: Floats, modelled: Floats, peak_time: float) -> float:
    """From the observed peak to the model's; positive if the model is late."""
    peak = peak_of(time, modelled, peak_time)
    return np.nan if peak is None else float(time[peak] - peak_time) / HOUR


def recovery_h(time: Floats, excess: Floats, peak: int) -> float:
    """From the peak until the excess over the quiet level is 1/e of the peak's; NaN if the data end first."""
    target = excess[peak] / np.e
    below = peak + np.flatnonzero(excess[peak:] <= target)
    if excess[peak] <= 0 or not len(below):
        return np.nan
    around = [below[0], below[0] - 1]
    return float(np.interp(target, excess[around], time[around]) - time[peak]) / HOUR


def deepest_low(time: Floats, excess: Floats, peak: int) -> float:
    """The lowest 12-hour mean of the excess within five days after the peak; NaN if the data end too soon."""
    after = slice(peak + 1, int(np.searchsorted(time, time[peak] + 5 * DAY)))
    time, sums = time[after], np.append(0, np.cumsum(excess[after]))
    first, last = np.arange(len(time)), np.searchsorted(time, time + _LOW_SPAN)
    # Six orbits are three quarters of the span.
    whole = (last < len(time)) & (last - first >= 6)
    return float(((sums[last] - sums[first]) / (last - first))[whole].min()) if whole.any() else np.nan
