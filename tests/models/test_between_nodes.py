import numpy as np
from scipy.interpolate import BarycentricInterpolator

from thermoscore.models.between_nodes import BetweenNodes

RNG = np.random.default_rng(0)
TIME = 1.3e9 + np.cumsum(RNG.uniform(5, 15, 130))
# Two runs, after and between samples that belong to none.
NODES = np.array([2, 4, 9, 15, 20, 27, 31, 38, 44, 50, 55, 70, 73, 80, 88, 95, 104, 111, 118, 125])
RUN = np.repeat([1, 3], [11, 9])
VALUES = RNG.normal(size=len(NODES))
FOUND = BetweenNodes(TIME, NODES, RUN)(VALUES)


def test_each_interval_has_the_polynomial_through_the_nearest_eight_nodes_of_its_own_run():
    for interval, first in {0: 0, 3: 0, 4: 1, 6: 3, 9: 3, 11: 11, 18: 12}.items():
        nodes, rows = slice(first, first + 8), slice(NODES[interval], NODES[interval + 1] + 1)
        expected = BarycentricInterpolator(TIME[NODES[nodes]], VALUES[nodes])(TIME[rows])
        assert np.abs(FOUND[rows] - expected).max() < 1e-9


def test_nothing_is_made_up_outside_the_runs():
    assert np.flatnonzero(np.isnan(FOUND)).tolist() == [0, 1, *range(56, 70), *range(126, 130)]
