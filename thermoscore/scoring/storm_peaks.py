"""The peaks of a storm's density, and which of a model's maxima answers the observed one.

Each series holds orbit means, and `time` the orbits' middles. A peak is given as its position in the series.
"""

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, Ints, Mask, Span

# Further from the observed peak, a maximum belongs to another storm.
REACH = 3 * DAY
_LEAST_ORBITS = 3
# A maximum is a peak if the density falls by this share of its range before it rises higher, on both sides.
_LEAST_PROMINENCE = 0.1
# Closer peaks are one, as in CCMC's rule for ap.
_LEAST_SEPARATION = 9 * HOUR
# A maximum that rises less than this share as high as another is no rival to it.
_RIVAL_SHARE = 0.5
# Of the maxima that rise this share as high as the highest, the nearest counts.
_NEARLY_AS_HIGH = 0.95
# A model's maximum answers the storm if it stands out by this share as much as the observed peak, in ln(density).
_LEAST_RESPONSE_SHARE = 0.1
# It must also stand out by this much, or in a very weak storm by half as much as the observed peak.
_LEAST_RESPONSE = 0.05
# A gap of up to this many orbits can hold the peak only if its two ends rise on average this share as high.
_SHORT_GAP = 2
_NEAR_THE_TOP = 0.75


def highest_peak(density: Floats, allowed: Ints, storm: Ints) -> int:
    """Find the highest peak among the `allowed` orbits. If they hold none, take the highest of the `storm` orbits."""
    peaks = np.intersect1d(_peaks(density, np.ptp(density[storm])), allowed)
    if not len(peaks):
        peaks = storm
    return int(peaks[np.argmax(density[peaks])])


def further_peaks(time: Floats, density: Floats, peak: int) -> Ints:
    """Find the other peaks within three days of this one, in order of time."""
    distance = np.abs(time - time[peak])
    peaks = _peaks(density, np.ptp(density[distance <= REACH]))
    return peaks[(distance[peaks] >= _LEAST_SEPARATION) & (distance[peaks] <= REACH)]


def may_be_hidden(orbit: Ints, time: Floats, density: Floats, peak: int, span: Span | None = None) -> bool:
    """Tell whether the true peak may lie in orbits that the series lacks. `orbit` numbers those that it has.

    That is so if the series begins, ends or has a gap right at `peak`, or has a gap where it stands high.
    Gaps count within `span`, or else up to half way to the neighbouring peaks.
    """
    if peak in (0, len(orbit) - 1):
        return True
    missing = np.diff(orbit) - 1
    if missing[peak - 1] or missing[peak]:
        return True
    start, end = span or _own_span(time, density, peak)
    near = np.abs(time - time[peak]) <= REACH
    rise = density - density[near].min()
    rise[~near | (time < start) | (time > end)] = 0
    in_short_gap = (missing > 0) & ((rise[:-1] + rise[1:]) / 2 >= _NEAR_THE_TOP * rise[peak])
    in_long_gap = (missing > _SHORT_GAP) & (np.maximum(rise[:-1], rise[1:]) >= _RIVAL_SHARE * rise[peak])
    return bool(np.any(in_short_gap | in_long_gap))


def matching_peak(time: Floats, observed: Floats, modelled: Floats, peak: int) -> int | None:
    """Find the model's maximum that answers the observed `peak`; None if it has no peak within three days.

    It is the highest one up to half way to the neighbouring observed peaks. That span moves with the lag of the whole
    series, so that a model that is a day late is not taken for one that is on time for the next peak.
    """
    near = np.abs(time - time[peak]) <= REACH
    candidates = _responses(time, observed, modelled, peak)
    if not len(candidates):
        return None
    lag = _lag(time, observed, modelled, peak)
    start, end = _own_span(time, observed, peak)
    in_span = near & (time >= start + lag) & (time <= end + lag)
    rise = modelled - modelled[near].min()
    maxima = candidates[in_span[candidates] & (rise[candidates] >= _RIVAL_SHARE * rise[in_span].max(initial=0))]
    if len(maxima):
        maxima = maxima[rise[maxima] >= _NEARLY_AS_HIGH * rise[maxima].max()]
    else:
        # The model only climbs or falls through the span, so its peak lies beside it.
        maxima = np.intersect1d(candidates, _peaks(modelled, np.ptp(modelled[near])))
        maxima = maxima[rise[maxima] >= _RIVAL_SHARE * rise[in_span].max(initial=0)]
    if not len(maxima):
        return None
    return int(maxima[np.argmin(np.abs(time[maxima] - time[peak] - lag))])


def least_response(time: Floats, observed: Floats, peak: int) -> float:
    """Find by how much a model's maximum must stand out, in ln(density), to be more than a wiggle in this storm."""
    of_observed = float(np.log(observed[peak] / _base(time, observed, peak)))
    return max(_LEAST_RESPONSE_SHARE * of_observed, min(_LEAST_RESPONSE, of_observed / 2))


def _responses(time: Floats, observed: Floats, modelled: Floats, peak: int) -> Ints:
    """Find the model's maxima within three days of the observed `peak` to which it rises and from which it falls.

    A high start, such as a spin-up, is none of them. Nor is a high end, or noise on a flat or drifting series.
    """
    near = np.abs(time - time[peak]) <= REACH
    least = least_response(time, observed, peak)
    # Where the data end soon after the peak, no model can fall further than the observations do.
    observed_share = (observed[peak] - _base(time, observed, peak)) / max(np.ptp(observed[near]), np.finfo(float).tiny)
    least_fall = min(_LEAST_PROMINENCE, observed_share / 2) * np.ptp(modelled[near])
    found = []
    for maximum in np.flatnonzero(_is_maximum(modelled) & near):
        base = _base(time, modelled, int(maximum))
        if modelled[maximum] - base >= least_fall and np.log(modelled[maximum] / base) > least:
            found.append(maximum)
    return np.array(found, dtype=np.int64)


def _base(time: Floats, density: Floats, maximum: int) -> float:
    """Find the lowest density in the three days before a maximum and in those after it, and return the higher."""
    first = np.searchsorted(time, time[maximum] - REACH)
    last = np.searchsorted(time, time[maximum] + REACH, side="right")
    return float(max(density[first : maximum + 1].min(), density[maximum:last].min()))


def _own_span(time: Floats, observed: Floats, peak: int) -> Span:
    """Find the times from half way to the high peak before this one, to half way to the one after it."""
    rise = observed - observed[np.abs(time - time[peak]) <= REACH].min()
    others = further_peaks(time, observed, peak)
    others = others[rise[others] >= _RIVAL_SHARE * rise[peak]]
    half_way = (time[others] + time[peak]) / 2
    return half_way[others < peak].max(initial=-np.inf), half_way[others > peak].min(initial=np.inf)


def _lag(time: Floats, observed: Floats, modelled: Floats, peak: int) -> float:
    """Find the seconds by which the model trails the observations around the peak: the lag that correlates best."""
    near = np.abs(time - time[peak]) <= REACH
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
