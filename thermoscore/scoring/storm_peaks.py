"""The peaks of a storm's density, and which of a model's maxima answers the observed one.

Each series holds orbit means, and `time` the orbits' middles. A peak is given as its position in the series.
"""

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, Ints, Mask, Span

# Further from the observed peak, a maximum belongs to another storm.
_REACH = 3 * DAY
_LEAST_ORBITS = 3
# A maximum is a peak if the density falls by this share of its range before it rises higher, on both sides.
_LEAST_PROMINENCE = 0.1
# Closer peaks are one, as in CCMC's rule for ap.
_LEAST_SEPARATION = 9 * HOUR
# A maximum that rises less than this share as high as another is no rival to it.
_RIVAL_SHARE = 0.5
# Of the maxima that rise this share as high as the highest, the nearest counts.
_NEARLY_AS_HIGH = 0.95


def highest_peak(density: Floats, allowed: Ints, storm: Ints) -> int:
    """Find the highest peak among the `allowed` orbits. If they hold none, take the highest of the `storm` orbits."""
    peaks = np.intersect1d(_peaks(density, np.ptp(density[storm])), allowed)
    if not len(peaks):
        peaks = storm
    return int(peaks[np.argmax(density[peaks])])


def further_peaks(time: Floats, density: Floats, peak: int) -> Ints:
    """Find the other peaks within three days of this one, in order of time."""
    distance = np.abs(time - time[peak])
    peaks = _peaks(density, np.ptp(density[distance <= _REACH]))
    return peaks[(distance[peaks] >= _LEAST_SEPARATION) & (distance[peaks] <= _REACH)]


def matching_peak(time: Floats, observed: Floats, modelled: Floats, peak: int) -> int | None:
    """Find the model's maximum that answers the observed `peak`.

    It is the highest one up to half way to the neighbouring observed peaks. That span moves with the lag of the whole
    series, so that a model that is a day late is not taken for one that is on time for the next peak.
    There is none if the model is flat, or if the data begin or end with `peak`, so that the true one may lie beyond.
    """
    if peak in (0, len(time) - 1):
        return None
    near = np.abs(time - time[peak]) <= _REACH
    if near.sum() < _LEAST_ORBITS or np.ptp(modelled[near]) <= 1e-9 * np.abs(modelled[near]).max():
        return None
    lag = _lag(time, observed, modelled, peak)
    start, end = _own_span(time, observed, peak)
    in_span = near & (time >= start + lag) & (time <= end + lag)
    rise = modelled - modelled[near].min()
    # A high start, such as a model's spin-up, is no answer to the storm. Nor is a high end.
    lowest_before = np.minimum.accumulate(modelled)
    lowest_after = np.minimum.accumulate(modelled[::-1])[::-1]
    rises_and_falls = modelled - np.maximum(lowest_before, lowest_after) >= _LEAST_PROMINENCE * np.ptp(modelled[near])
    maxima = np.flatnonzero(_is_maximum(modelled) & rises_and_falls & in_span)
    maxima = maxima[rise[maxima] >= _RIVAL_SHARE * rise[in_span].max(initial=0)]
    if len(maxima):
        maxima = maxima[rise[maxima] >= _NEARLY_AS_HIGH * rise[maxima].max()]
    else:
        # The model only climbs or falls through the span, so its peak lies beside it.
        maxima = _peaks(modelled, np.ptp(modelled[near]))
        maxima = maxima[rise[maxima] >= rise[in_span].max(initial=0)]
    return int(maxima[np.argmin(np.abs(time[maxima] - time[peak] - lag))])


def _own_span(time: Floats, observed: Floats, peak: int) -> Span:
    """Find the times from half way to the high peak before this one, to half way to the one after it."""
    rise = observed - observed[np.abs(time - time[peak]) <= _REACH].min()
    others = further_peaks(time, observed, peak)
    others = others[rise[others] >= _RIVAL_SHARE * rise[peak]]
    half_way = (time[others] + time[peak]) / 2
    return half_way[others < peak].max(initial=-np.inf), half_way[others > peak].min(initial=np.inf)


def _lag(time: Floats, observed: Floats, modelled: Floats, peak: int) -> float:
    """Find the seconds by which the model trails the observations around the peak: the lag that correlates best."""
    near = np.abs(time - time[peak]) <= _REACH
    best_lag = 0.0
    best_match = 0.0
    for lag in time[near] - time[peak]:
        moved = np.interp(time[near] + lag, time, modelled, left=np.nan, right=np.nan)
        overlap = np.isfinite(moved)
        if overlap.sum() < _LEAST_ORBITS or np.ptp(moved[overlap]) == 0 or np.ptp(observed[near][overlap]) == 0:
            continue
        # Short overlaps correlate well by chance, so they count for less.
        match = np.corrcoef(observed[near][overlap], moved[overlap])[0, 1] * np.sqrt(overlap.mean())
        if match > best_match:
            best_lag, best_match = float(lag), match
    return best_lag


def _is_maximum(density: Floats) -> Mask:
    """Mark the orbits that are at least as dense as both their neighbours. The first and last have only one."""
    return (density >= np.append(-np.inf, density[:-1])) & (density >= np.append(density[1:], -np.inf))


def _peaks(density: Floats, density_range: float) -> Ints:
    """Find the maxima that stand out. scipy.signal has the same, but importing it would slow every run by a second."""
    peaks = []
    for maximum in np.flatnonzero(_is_maximum(density)):
        prominence = min(_fall(density[maximum:]), _fall(density[maximum::-1]))
        if prominence >= _LEAST_PROMINENCE * density_range:
            peaks.append(maximum)
    return np.array(peaks, dtype=np.int64)


def _fall(density: Floats) -> float:
    """Measure how far a series falls from its first value before it exceeds that; infinity if it never does."""
    higher = np.flatnonzero(density > density[0])
    if not len(higher):
        return np.inf
    return float(density[0] - density[: higher[0]].min())
