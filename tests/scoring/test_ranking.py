"""The order of the models and the verdict on each, from scores that are set by hand."""

import numpy as np
import pytest
from scipy import stats

from tests.support.cli import close
from thermoscore.scoring.leaderboard import leaderboard

WOBBLE = np.array([1, -1, 2, -2, 0.5, -0.5, 1.5, -1.5, 0, 0, 1, -1]) / 1000


def standings(**models):
    """Each model has a spread and a correlation, which vary a little over twelve events."""
    cases = [
        (f"e{n}", {m: {"std_oc": s + w * k, "r": r + w * k} for k, (m, (s, r)) in enumerate(models.items())})
        for n, w in enumerate(WOBBLE)
    ]
    return {standing.model: standing for standing in leaderboard(cases, "phases", "total", ("std_oc", "r")).standings}


def test_correlation_counts_as_much_as_spread():
    # Places in spread and correlation: a 1 + 3, b 2 + 1, c 3 + 2.
    found = standings(a=(0.20, 0.7), b=(0.21, 0.9), c=(0.22, 0.8))
    assert {model: standing.rank for model, standing in found.items()} == {"b": 1, "a": 2, "c": 3}


@pytest.mark.parametrize(
    ("rival", "verdict"),
    [
        ((0.25, 0.9), "behind"),
        ((0.20001, 0.8), "behind"),
        ((0.25, 0.95), "tie"),
        ((0.2001, 0.8999), "tie"),
    ],
)
def test_behind_means_clearly_worse_in_one_metric_and_not_clearly_better_in_the_other(rival, verdict):
    assert standings(first=(0.2, 0.9), rival=rival)["rival"].versus_leader == verdict


def test_the_gaps_are_paired_t_intervals():
    rival = standings(first=(0.2, 0.9), rival=(0.25, 0.8))["rival"]
    half = stats.t.ppf(0.975, 11) * stats.sem(WOBBLE)
    for (low, high), gap, slope in (
        (rival.spread_gap, np.log(0.25 / 0.2), 1 / 0.25),
        (rival.correlation_gap, np.arctanh(0.8) - np.arctanh(0.9), 1 / (1 - 0.8**2)),
    ):
        assert (low + high) / 2 == close(gap, 1e-6) and (high - low) / 2 == close(half * slope, 0.06)


def test_the_storm_response_is_ranked_by_its_error():
    cases = [("e", {"a": {"nrmse": 0.3, "pe": 0.2}, "b": {"nrmse": 0.1, "pe": 0.1}})]
    assert [s.model for s in leaderboard(cases, "baseline", "sh1", ("nrmse", "pe")).standings] == ["b", "a"]
