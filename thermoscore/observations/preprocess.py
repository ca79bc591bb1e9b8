"""The preprocessing of Bruinsma et al. (2018): smooth out scales under 600 km, then keep one sample per 80 s."""

from dataclasses import replace

import numpy as np

from thermoscore.observations.observed import Observed
from thermoscore.observations.series import Series

# At orbital speed, 600 km pass in about this time, so one mean does both steps.
STEP_S = 80.0
_EDGE_S = 1e-3


def preprocessed(observed: Observed) -> Observed:
    """Smooth and thin single samples that are less than 80 s apart."""
    _smooth_and_thin(observed.series)
    observed.series.settings_used |= {"preprocess"}
    description = f"{observed.description}, smoothed over 600 km and thinned to 80 s"
    # From samples 60 s apart, the steps are 60, 60 and 120 s. Their median would make a quarter seem to be missing.
    return replace(observed, description=description, thinned_to_s=STEP_S)


def _smooth_and_thin(series: Series) -> None:
    """Keep the sample nearest the middle of each 80 s, and give it the mean density of the 80 s around it."""
    time = series.track.time
    block = time // STEP_S
    from_middle = np.abs(time - (block + 0.5) * STEP_S)
    order = np.lexsort((from_middle, block))
    _, first_of_block = np.unique(block[order], return_index=True)
    kept = order[first_of_block]

    running_sum = np.concatenate([[0.0], np.cumsum(series.density)])
    sums = np.zeros(len(kept))
    counts = np.zeros(len(kept))
    # With the window once open and once closed, samples on its very edge count half.
    for margin in (-_EDGE_S, _EDGE_S):
        first = np.searchsorted(time, time[kept] - STEP_S / 2 - margin)
        last = np.searchsorted(time, time[kept] + STEP_S / 2 + margin)
        sums += running_sum[last] - running_sum[first]
        counts += last - first
    series.keep(kept)
    series.density = sums / counts
