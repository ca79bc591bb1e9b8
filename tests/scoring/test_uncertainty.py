import re

import numpy as np
import pytest
from scipy import stats

from tests.support.cli import FLAGSHIP, close, numbers
from tests.support.simulation import coverage
from tests.support.tracks import grace, save
from thermoscore.scoring.moments import Moments
from thermoscore.scoring.ranking import Estimates


def test_a_95_percent_interval_covers_about_95_percent_of_autocorrelated_errors():
    # Three standard errors of 200 trials are 4.6 points. Resampling single samples would cover about 40%.
    *covered, tied = coverage(days=10, memory_h=2, trials=200)
    assert covered == pytest.approx([0.95] * 3, abs=0.046)
    # Two metrics are each tested at 5%, so equal models are told apart in 5 to 10% of trials.
    assert 0.88 < tied < 0.99


def test_a_model_with_errors_two_fifths_larger_is_seldom_called_a_tie():
    # The spread of 60 independent errors is known to 9%, which puts ln 1.4 at 2.6 standard errors of the difference.
    assert coverage(days=10, memory_h=2, trials=60, worse=1.4)[-1] < 0.3


def test_places_follow_the_spread_and_gaps_to_the_leader_have_the_textbook_width():
    count, rng = 8000, np.random.default_rng(0)
    observed = 1e-12 * rng.lognormal(0, 0.3, count)
    bad, good = (observed * rng.lognormal(0, noise, count) for noise in (0.2, 0.1))
    models = {"bad": bad, "good": good, "scaled": 2 * good}
    groups = {name: Moments.of_groups(observed, model, np.arange(0, count + 1, 20)) for name, model in models.items()}
    standings = Estimates.of(groups).standings(dict.fromkeys(models, 1.0))
    assert {s.model: s.rank for s in standings} == {"good": 1, "scaled": 1, "bad": 3}
    low, high = standings[-1].spread_gap
    assert (low + high) / 2 == close(np.log(np.log(observed / bad).std() / np.log(observed / good).std()), 1e-6)
    # The logarithm of a normal sample's deviation has the variance 1 / 2n, and there are two of them.
    assert (high - low) / 2 == close(1.96 / np.sqrt(count), 0.2)
    z_bad, z_good = (np.arctanh(stats.pearsonr(observed, model).statistic) for model in (bad, good))
    assert np.mean(standings[-1].correlation_gap) == close(z_bad - z_good, 1e-6)


def test_one_storm_calls_a_twin_close_and_tests_nothing():
    table, rng = grace(), np.random.default_rng(0)
    models = []
    for name, noise in (("good", 0.1), ("twin", 0.1), ("bad", 0.2)):
        path = save(table.assign(density=table["density"] * rng.lognormal(0, noise, len(table))), f"{name}.csv")
        models += ["--model", f"{name}={path}"]
    ran = numbers(FLAGSHIP, *models)
    assert [s["versus_leader"] for s in ran.stored["satellites"][0]["standings"]] == ["leader", "tie", "untested"]
    assert re.search(r"Once calibrated: (good \(twin|twin \(good) is within 5% here\)", ran.stdout)
    assert "is worse in 56 of 56 orbits" in ran.stdout and "average gap" not in ran.stdout
