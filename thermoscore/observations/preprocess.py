"""The preprocessing of Bruinsma et al. (2018): smooth out scales under 600 km, then keep one sample per 80 s."""

import numpy as np

from thermoscore.observations.series import Series

# At orbital speed, 600 km pass in about this time, so one mean does both steps.
STEP_S = 80.0


def smooth_and_thin(series: Series) -> None:
    """Keeps the sample nearest the middle of each 80 s, with the mean density of the 80 s around it."""
    time = series.track.time
    block = time // STEP_S
    order = np.lexsort((np.abs(time - (block + 0.5) * STEP_S), block))
    kept = order[np.unique(block[order], return_index=True)[1]]
    total = np.concatenate([[0.0], np.cumsum(series.density)])
    sums, counts = np.zeros(len(kept)), np.zeros(len(kept))
    # With the window once open and once closed, samples on its very edge count half.
    for margin in (-1e-3, 1e-3):
        first = np.searchsorted(time, time[kept] - STEP_S / 2 - margin)
        last = np.searchsorted(time, time[kept] + STEP_S / 2 + margin)
        sums += total[last] - total[first]
        counts += last - first
    series.keep(kept)
    series.density = sums / counts
