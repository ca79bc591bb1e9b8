"""The orbit means in which peaks are sought: each series on all its own samples, with short gaps bridged.

The plain mean of an orbit that lacks 19% of its samples can be 18% off, as the density varies so much along it.
"""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import MINUTE, Floats, Mask
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.scoring.samples import Comparison

_LONGEST_BRIDGE = 20 * MINUTE
# A whole orbit lacks at most this share of the usual samples.
_LARGEST_GAP = 0.03
# With a larger share of bridged samples, an orbit's mean is rough: it is often off by _ROUGH_ERROR.
_LARGEST_FIRM_BRIDGE = 0.15
_ROUGH_ERROR = 0.03


@dataclass(frozen=True)
class OwnMeans:
    """The observed and each model's mean density in n orbits, in kg/m³. It is NaN in an orbit that is not whole."""

    observed: Floats
    models: dict[str, Floats]


def own_means(comparison: Comparison, edges: Floats) -> OwnMeans:
    """Average each series over the orbits between these edges, so that none loses a sample to another's gaps."""
    time = comparison.track.time
    cadence = comparison.cadence
    return OwnMeans(
        observed=_whole_orbit_means(time, comparison.observed, edges, cadence),
        models={name: _whole_orbit_means(time, density, edges, cadence) for name, density in comparison.models.items()},
    )


def are_whole(coverage: Floats, is_used: Mask, one_sample: Floats) -> Mask:
    """Mark the used orbits that have about the usual coverage. `one_sample` is a sample's share of each orbit."""
    usual = np.median(coverage[is_used]) if is_used.any() else 1.0
    # A sample more or less is chance.
    return is_used & (coverage >= usual - _LARGEST_GAP - one_sample)


def _whole_orbit_means(time: Floats, density: Floats, edges: Floats, cadence: float) -> Floats:
    """Average one series over each orbit, with a straight line in place of each short gap."""
    known = np.isfinite(density)
    time, density = time[known], density[known]
    if not len(time):
        return np.full(len(edges) - 1, np.nan)
    added = _times_in_short_gaps(time, cadence)
    measured, measured_sums = _counts_and_sums(time, density, edges)
    bridged, bridged_sums = _counts_and_sums(added, np.interp(added, time, density), edges)
    counts = measured + bridged

    one_sample = cadence / np.diff(edges)
    is_used = measured * one_sample >= LEAST_COVERAGE - 1e-9
    is_whole = are_whole(np.minimum(counts * one_sample, 1), is_used, one_sample)
    means = np.where(is_whole, (measured_sums + bridged_sums) / np.maximum(counts, 1), np.nan)
    return _without_rough_maxima(means, is_rough=bridged > _LARGEST_FIRM_BRIDGE * counts)


def _without_rough_maxima(means: Floats, is_rough: Mask) -> Floats:
    """Keep rough orbits from being a peak. One that clearly tops its firm neighbours becomes NaN, like a gap."""
    firm = np.where(is_rough, np.nan, means)
    neighbour = np.fmax(np.append(np.nan, firm[:-1]), np.append(firm[1:], np.nan))
    just_under = np.minimum(means, (1 - 1e-6) * neighbour)
    rough = np.where(means <= (1 + _ROUGH_ERROR) * neighbour, just_under, np.nan)
    return np.where(is_rough, rough, means)


def _times_in_short_gaps(time: Floats, cadence: float) -> Floats:
    """List the times of the samples that are missing in gaps of up to 20 minutes."""
    steps = np.diff(time)
    missing = np.round(steps / cadence).astype(np.int64) - 1
    added = [np.empty(0)]
    for gap in np.flatnonzero((missing > 0) & (steps - cadence <= _LONGEST_BRIDGE)):
        added.append(np.linspace(time[gap], time[gap + 1], missing[gap] + 2)[1:-1])
    return np.concatenate(added)


def _counts_and_sums(time: Floats, density: Floats, edges: Floats) -> tuple[Floats, Floats]:
    """Count and add up the densities from each edge to the next."""
    orbits = len(edges) - 1
    orbit = np.searchsorted(edges, time, side="right") - 1
    inside = (orbit >= 0) & (orbit < orbits)
    counts = np.bincount(orbit[inside], minlength=orbits).astype(float)
    return counts, np.bincount(orbit[inside], density[inside], minlength=orbits).astype(float)
