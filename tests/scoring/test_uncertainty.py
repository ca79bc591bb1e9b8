import re

import numpy as np
import pytest
from scipy import stats

from tests.support.cli import FLAGSHIP, close, numbers
from tests.support.simulation import coverage
from tests.support.tracks import grace, save
from thermoscore.scoring.leaderboard import leaderboard


def test_a_95_percent_interval_covers_about_95_percent_of_autocorrelated_errors():
    # Three standard errors of 200 trials are 4.6 points. Resampling single samples would cover about 40%.
    *covered, tied = coverage(days=10, memory_h=2, trials=200)
    assert covered == pytest.approx([0.95] * 3, abs=0.046)
    # Two metrics are each tested at 5%, so equal models are told apart in 5 to 10% of trials.
    assert 0.88 < tied < 0.99


def test_a_model_with_errors_two_fifths_larger_is_seldom_called_a_tie():
    # The spread of 60 independent errors is known to 9%, which puts ln 1.4 at 2.6 standard errors of the difference.
    assert coverage(days=10, memory_h=2, trials=60, worse=1.4)[-1] < 0.3


def test_one_storm_calls_a_twin_practically_equal_and_rules_nothing_out():
    table, rng = grace(), np.random.default_rng(0)
    models = []
    for name, noise in (("good", 0.1), ("twin", 0.1), ("bad", 0.2)):
        path = save(table.assign(density=table["density"] * rng.lognormal(0, noise, len(table))), f"{name}.csv")
        models += ["--model", f"{name}={path}"]
    ran = numbers(FLAGSHIP, *models)
    assert [s["versus_leader"] for s in ran.stored["satellites"][0]["standings"]] == ["leader", "tie", "untested"]
    assert re.search("Once calibrated: (good and twin|twin and good), practically equal", ran.stdout)
    assert "worse of the two in 56 of 56 orbits" in ran.stdout and "Ruled out" not in ran.stdout


def test_pairing_sees_a_small_steady_loss_that_the_single_intervals_hide():
    spreads = np.random.default_rng(1).uniform(0.1, 0.5, 12)
    cases = [
        (f"e{n}", {"a": {"std_oc": s, "r": 0.9}, "b": {"std_oc": 1.06 * s, "r": 0.9}}) for n, s in enumerate(spreads)
    ]
    board = leaderboard(cases, "timescale", "epoch", ("std_oc", "r"))
    a, b = (score for score in board.scores if score.metric == "std_oc")
    assert a.ci_low < b.value < a.ci_high
    assert board.answers["calibrated"].contenders == ["a"]
    half_width = stats.t.ppf(0.975, 11) * stats.sem(spreads)
    assert np.log(a.ci_high / a.value) == close(half_width / spreads.mean(), 0.06)


def test_a_campaign_resamples_whole_events():
    cases = [(f"e{n}", {"a": {"std_oc": 0.1 + n / 50, "r": 0.9}}) for n in range(6)]
    once, with_twin_satellites = (leaderboard(given, "", "", ("std_oc", "r")).scores[0] for given in (cases, cases * 4))
    assert (with_twin_satellites.n, with_twin_satellites.ci_high) == close((6, once.ci_high))
    assert leaderboard(cases[:3], "", "", ("std_oc", "r")).scores[0].ci_low is None
