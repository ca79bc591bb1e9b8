"""Density and error by latitude and time, with the northward and southward passes apart."""

import math

import numpy as np

from thermoscore.core.times import Floats, Ints, Mask
from thermoscore.core.track import GAP_IN_CADENCES, Track
from thermoscore.results.diagnostics import PassMap
from thermoscore.scoring.samples import Selection, defined, geometric_means

_LEAST_ORBITS = 4
_LEAST_SAMPLES = 100
_MOST_SAMPLES = 300_000
_MOST_COLUMNS = 90
_LATITUDE_BANDS = 18
# Samples that are more seconds apart would leave narrow bands empty, so they get half as many.
_LONGEST_DENSE_CADENCE = 150
# A pass's local time is taken within this many degrees of the equator.
_LOW_LATITUDE = 30
# The local time is steady if the mean of its unit vectors on a 24-hour clock is longer than this.
_STEADY_LENGTH = 0.9


def pass_map(selection: Selection, orbits: Floats) -> PassMap | None:
    """Map the observed density and the ranked models' O/C; None if there are too few orbits or samples.

    `orbits` holds the orbits' edges. A column of the map is one orbit, or several if they are many.
    """
    orbit_count = len(orbits) - 1
    if not selection.ranked or orbit_count < _LEAST_ORBITS or len(selection.track) < _LEAST_SAMPLES:
        return None
    rows = _mapped_rows(selection)
    track = selection.track[rows]
    is_descending = selection.track.latitude[rows + 1] < track.latitude

    orbits_per_column = math.ceil(orbit_count / _MOST_COLUMNS)
    edges = np.append(orbits[:-1:orbits_per_column], orbits[-1])
    bands = _LATITUDE_BANDS
    if selection.cadence > _LONGEST_DENSE_CADENCE:
        bands //= 2
    cell = _cells(track, is_descending, bands, edges)
    cell_count = 2 * bands * (len(edges) - 1)
    counts = np.bincount(cell, minlength=cell_count)

    def cell_means(values: Floats) -> list[float | None]:
        return geometric_means(np.bincount(cell, np.log(values), cell_count), counts, digits=3)

    observed = selection.observed[rows]
    hours = track.local_time()
    is_low = np.abs(track.latitude) < _LOW_LATITUDE
    return PassMap(
        latitudes=np.linspace(-90, 90, bands + 1).tolist(),
        times=edges.round().tolist(),
        local_times=[_steady_hour(hours[is_low & ~is_descending]), _steady_hour(hours[is_low & is_descending])],
        observed=cell_means(observed),
        ratio={model: cell_means(observed / selection.models[model][rows]) for model in selection.ranked},
    )


def _mapped_rows(selection: Selection) -> Ints:
    """Thin the shared samples evenly, and keep those whose next sample is near enough to show their direction."""
    time = selection.track.time
    rows = np.arange(0, len(time) - 1, len(time) // _MOST_SAMPLES + 1)
    has_next = time[rows + 1] - time[rows] < GAP_IN_CADENCES * selection.cadence
    return rows[selection.shared[rows] & has_next]


def _cells(track: Track, is_descending: Mask, bands: int, edges: Floats) -> Ints:
    """Find each sample's cell, row by row: the ascending passes' bands from the south, then the descending ones'."""
    band = np.minimum((track.latitude + 90) / 180 * bands, bands - 1).astype(int)
    row = np.where(is_descending, bands + band, band)
    columns = len(edges) - 1
    column = np.clip(np.searchsorted(edges, track.time, side="right") - 1, 0, columns - 1)
    return row * columns + column


def _steady_hour(hours: Floats) -> float | None:
    """Compute the circular mean of local times, in hours; None if there are none, or they are not steady."""
    if not len(hours):
        return None
    mean_vector = np.exp(2j * np.pi * hours / 24).mean()
    if abs(mean_vector) > _STEADY_LENGTH:
        return defined(np.angle(mean_vector) / (2 * np.pi) * 24 % 24)
    return None
