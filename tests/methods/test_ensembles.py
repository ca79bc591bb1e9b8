from pathlib import Path

import numpy as np
import pytest

from tests.support.cli import FLAGSHIP, close, event_file, numbers, thermoscore, write
from tests.support.tracks import as_track, grace, save, unix
from thermoscore.catalog.added_models import BEST
from thermoscore.core.times import HOUR, seconds
from thermoscore.methods.training import NAMES, make_ensembles
from thermoscore.methods.weighting import SCHEMES, Weights, combine, fit
from thermoscore.scoring.samples import Comparison

# Member a errs by 1 ± 1 and member b by -2 ± 2, independently.
OBSERVED = 1e-12 * np.array([10.0, 12, 14, 16])
MEMBERS = OBSERVED + 1e-12 * np.array([[2.0, 0, 2, 0], [0, 0, -4, -4]])
TABLE, SPLIT, END = grace(), seconds("2005-05-16"), seconds("2005-05-18")


@pytest.mark.parametrize(
    ("scheme", "weights", "biases"),
    [
        ("ew", [0.5, 0.5], [0, 0]),
        # Mean square errors of 2 and 8; without the biases, 1 and 4.
        ("pw", [0.8, 0.2], [0, 0]),
        ("pwb", [0.8, 0.2], [1, -2]),
        ("iw", [0.8, 0.2], [1, -2]),
    ],
)
def test_weights_by_hand(scheme, weights, biases):
    fitted = fit(scheme, MEMBERS, OBSERVED)
    assert fitted.weights == close(weights, 1e-7) and fitted.biases == close(1e-12 * np.array(biases))
    assert combine(fitted, np.array([[11e-12], [8e-12]])).density == close(
        [1e-12 * np.dot(weights, np.array([11, 8]) - biases)], 1e-7
    )


def test_nnls_by_hand():
    # Freed of their biases the members are (11, 11, 15, 15) and (12, 14, 12, 14).
    # The normal equations are [[692, 676], [676, 680]] w = [692, 680].
    a, b = np.array([11.0, 11, 15, 15]), np.array([12.0, 14, 12, 14])
    determinant = 692 * 680 - 676**2
    expected = [(692 * 680 - 680 * 676) / determinant, (692 * 680 - 676 * 692) / determinant]
    assert fit("nnls", 1e-12 * np.array([a + 3, b - 1]), OBSERVED).weights == close(expected)
    # The unconstrained fit is 2a - b; with b held at 0, a's weight is a·O / a·a.
    assert fit("nnls", 1e-12 * np.array([a, b]), 1e-12 * (2 * a - b)).weights == close([(2 * 692 - 676) / 692, 0])


def test_independence_weights_shift_only_when_one_is_negative():
    # Error covariance [[1, 2, 0], [2, 5, 0], [0, 0, 1]]: A⁻¹1 = (3, -1, 1), so (1, -1/3, 1/3) shifts to (2/3, 0, 1/3).
    u, v, w = np.array([[1.0, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]])
    assert fit("iw", OBSERVED + 1e-12 * np.array([u, 2 * u + v, w]), OBSERVED).weights == close([2 / 3, 0, 1 / 3], 1e-6)


def test_reliability_by_hand():
    # a is unbiased, so its reliability is 1. b's is 1 / (2 D), with D = 3 / (1 + R): R = 1/5, and the mean is 10.5.
    combined = combine(Weights([0.5, 0.5], [0, 2e-12], 1e-12), np.array([[10e-12], [15e-12]]))
    assert [*combined.weight_sums, combined.density[0]] == close([5 / 6, 1 / 6, 10.5e-12], 1e-7)


def test_reliability_does_not_saturate_into_equal_weights():
    rng = np.random.default_rng(0)
    observed = 1e-12 * rng.lognormal(0, 0.6, 500)
    members = observed * rng.lognormal([[0.02], [0.1], [0.3]], 0.1, (3, 500))
    fitted = fit("rea", members, observed)
    combined = combine(fitted, members)
    density, weights = combined.density, combined.weight_sums
    equal = (members - np.array(fitted.biases)[:, None]).mean(axis=0)
    assert np.mean(np.abs(density / equal - 1) > 1e-3) > 0.8 and weights[0] > weights[1] > weights[2]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_identical_perfect_and_single_members_give_sound_results(scheme):
    alone = combine(fit(scheme, MEMBERS[:1], OBSERVED), MEMBERS[:1]).density
    assert combine(fit(scheme, MEMBERS[[0, 0]], OBSERVED), MEMBERS[[0, 0]]).density == close(alone)
    with_perfect = np.array([OBSERVED, MEMBERS[1]])
    expected = {"ew": [0.5, 0.5], "rea": [0.5, 0.5]}.get(scheme, [1, 0])
    assert fit(scheme, with_perfect, OBSERVED).weights == pytest.approx(expected, abs=1e-6)


def test_densities_stay_positive():
    combined = combine(Weights([1.0], [5e-12]), np.array([[1e-12, 8e-12]]))
    assert (*combined.density, combined.raised) == close((1e-13, 3e-12, 1))


def forecasts(observed, rolling):
    members = {
        "a": grace("TIEGCM-Heelis-01")["density"].to_numpy(),
        "b": 4e-13 * np.exp((480 - TABLE["altitude"].to_numpy()) / 60),
    }
    comparison = Comparison(as_track(TABLE), observed, members, 120)
    return make_ensembles(comparison, "e", "s", (seconds("2005-05-14"), SPLIT), (SPLIT, END), rolling).densities


@pytest.mark.parametrize("rolling", [None, 12 * HOUR])
def test_no_forecast_sees_observations_from_its_issue_time_on(rolling):
    time, observed, issue = unix(TABLE["time"]), TABLE["density"].to_numpy(), SPLIT + 10 * HOUR
    before, after = forecasts(observed, rolling), forecasts(np.where(time >= issue, 2, 1) * observed, rolling)
    issued = (time >= SPLIT) & (time < issue + HOUR)
    for name in NAMES:
        assert np.array_equal(before[name][issued], after[name][issued]) and np.isnan(before[name][time < SPLIT]).all()
        learns = name == BEST or (bool(rolling) and name != "ensemble-ew")
        assert np.array_equal(before[name], after[name], equal_nan=True) != learns


def ensemble(*arguments, status=0):
    return numbers(*arguments, command="ensemble", status=status)


def test_the_card_scores_members_and_ensembles_on_the_same_later_samples():
    ran = thermoscore("ensemble", FLAGSHIP, "--split", "2005-05-16", "--format", "html")
    epoch = ran.scores.query("scope == 'epoch' and metric == 'rmse'").set_index("model")
    assert len(epoch) == 14 and set(epoch["n"]) == {TABLE["time"].between("2005-05-16", "2005-05-18", "left").sum()}
    gains = 100 * (1 - (epoch["value"] / epoch["value"].drop([*NAMES, "persistence", "filtered-member"]).min()) ** 2)
    assert ran.stored["satellites"][0]["ensemble"]["improvement_pct"] == close(gains[NAMES].to_dict(), 1e-6)
    page = (ran.folder / "scorecard.html").read_text()
    assert all(text in page for text in ("Ensembles and their weights", "loses", "Modified Taylor"))


def test_saved_weights_give_the_same_scores_and_cannot_be_scored_in_sample(swarm):
    members = ["--model", "jb2008", "--model", "nrlmsise00"]
    trained = ensemble(FLAGSHIP, "--split", "2005-05-16", *members, "--save-weights", "w.json", "--out", "a")
    applied = ensemble(FLAGSHIP, "--split", "2005-05-16", *members, "--weights", "w.json", "--out", "b")
    assert all(trained.value(name, "rmse") == applied.value(name, "rmse") for name in NAMES[:-1])
    assert "in sample" in ensemble(FLAGSHIP, *members, "--weights", "w.json", status=2).stderr
    elsewhere = ["storm-2024-131", *swarm, "--satellite", "swarm-b", "--weights"]
    assert "need nrlmsise00" in ensemble(*elsewhere, "w.json", "--model", "jb2008", status=2).stderr
    assert (
        "saved from grace-a" in ensemble(*elsewhere, "w.json", *members).stored["satellites"][0]["ensemble"]["training"]
    )
    assert "not a file of --save-weights" in ensemble(*elsewhere, write("bad.json", "{}"), *members, status=2).stderr


def test_gaps_and_too_little_training_data():
    gappy = save(TABLE[~TABLE["time"].between("2005-05-16 06:00", "2005-05-16 18:00")], "gappy.csv")
    ran = ensemble(
        FLAGSHIP, "--split", "2005-05-16", "--rolling", "3h", "--obs", f"grace-a={gappy}", "--model", "jb2008"
    )
    assert "weights from before were kept" in ran.stderr and "With one member" in ran.stderr
    assert ran.scores.query("scope == 'epoch'")["n"].nunique() == 1
    assert "too little training data" in ensemble(FLAGSHIP, "--split", "2005-05-14T00:30", status=2).stderr
    assert "give --split" in ensemble(FLAGSHIP, status=2).stderr
    assert "must lie inside" in ensemble(FLAGSHIP, "--split", "2006-01-01", status=2).stderr


def test_ensemble_best_cuts_the_squared_error_by_40_percent_on_a_real_month(swarm):
    event = event_file("2024-05-16", "2024-05-31", "swarm-b", more="training: {start: 2024-05-01, end: 2024-05-15}")
    assert ensemble(event, swarm[1]).stored["satellites"][0]["ensemble"]["improvement_pct"][BEST] >= 40


def test_a_saved_bias_is_carried_to_another_satellite_as_a_share():
    observed, spans = TABLE["density"].to_numpy(), ((seconds("2005-05-14"), SPLIT), (SPLIT, END))
    flat = np.full(len(observed), 1e-12)
    trained = make_ensembles(Comparison(as_track(TABLE), flat, {"a": 1.25 * flat}, 120), "e", "low", *spans).trained
    higher = Comparison(as_track(TABLE), flat / 10, {"a": 1.25 * flat / 10}, 120)
    density = make_ensembles(higher, "e", "high", None, spans[1], saved=trained).densities["ensemble-pwb"]
    assert density[np.isfinite(density)] == close(1e-13)


def test_a_rolling_window_forgets_what_is_older():
    time, flat = unix(TABLE["time"]), np.full(len(TABLE), 1e-12)
    comparison = Comparison(as_track(TABLE), flat, {"a": np.where(time < SPLIT, 2, 1.5) * flat}, 120)
    made = make_ensembles(comparison, "e", "s", (seconds("2005-05-14"), SPLIT), (SPLIT, END), 6 * HOUR)
    density = made.densities["ensemble-pwb"]
    assert density[time >= SPLIT][0] == close(0.5e-12) and density[(time >= SPLIT + 6 * HOUR)] == close(1e-12)


def test_saving_weights_fills_an_empty_file_and_replaces_only_weights():
    arguments = FLAGSHIP, "--split", "2005-05-16", "--save-weights"
    mine = write("mine.json", '{"mine": 1}')
    assert "choose another --save-weights" in ensemble(*arguments, mine, status=2).stderr
    assert Path(mine).read_text() == '{"mine": 1}'
    empty = write("empty.json", "")
    for out in ("first", "second"):
        ensemble(*arguments, empty, "--out", out)
        assert '"schemes"' in Path(empty).read_text()
