"""The rules for a storm's onset, end and delay, each on a series that tells it from its neighbours."""

import numpy as np
import pytest

from thermoscore.core.times import HOUR
from thermoscore.scoring.storm_orbits import find_storm_orbits
from thermoscore.scoring.storm_shape import time_delay_h


def storm_orbits(*density):
    """Four quiet orbits at 10 come first, so the threshold is 0.6."""
    series = np.array([10, 10, 10, 10, *density], dtype=float)
    kp = np.where(np.arange(len(series)) < 4, 1, 5)
    return (find_storm_orbits(series, kp, int(series.argmax()), None).storm - 4).tolist()


@pytest.mark.parametrize(
    ("density", "orbits"),
    [
        ((10.7, 12, 15, 10.5), [0, 1, 2, 3]),
        # A rise under the threshold is not the onset, nor is one that falls back at once.
        ((10.5, 12, 15, 10.5), [1, 2, 3]),
        ((11, 10.2, 12, 15, 10.5), [2, 3, 4]),
        # A slow storm begins where it first stands a threshold above the quiet level.
        ((10.4, 10.8, 11.2, 11.6, 10.5), [1, 2, 3, 4]),
        # It ends with the first orbit that is back within the threshold.
        ((12, 15, 10.7, 10.55, 10), [0, 1, 2, 3]),
    ],
)
def test_onset_and_end(density, orbits):
    assert storm_orbits(*density) == orbits


@pytest.mark.parametrize("delay", [-4.5, 0, 3, 9])
def test_the_delay_is_that_of_the_peak_and_positive_when_late(delay):
    hours = np.arange(0, 60, 1.5)
    modelled = 1 + 3 * np.exp(-(((hours - 24 - delay) / 5) ** 2))
    assert time_delay_h(hours * HOUR, modelled, 24 * HOUR) == delay


def test_of_two_like_peaks_the_nearer_counts():
    hours = np.arange(0, 60, 1.5)
    modelled = 1 + sum(top * np.exp(-(((hours - at) / 3) ** 2)) for at, top in ((12, 3), (27, 2.9)))
    assert time_delay_h(hours * HOUR, modelled, 24 * HOUR) == 3
