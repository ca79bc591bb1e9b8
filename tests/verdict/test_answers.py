"""The order of the models and the verdict on each."""

import numpy as np
import pytest
from scipy import stats

from tests.support import storm_draws
from tests.support.cli import close
from thermoscore.results.scores import Gap
from thermoscore.scoring.metrics import peak_error
from thermoscore.verdict.answers import answer_from, with_scale_doubt
from thermoscore.verdict.campaign import LEADERBOARD_METRICS
from thermoscore.verdict.leaderboard import answers_over_events, leaderboard

WOBBLE = np.array([1, -1, 2, -2, 0.5, -0.5, 1.5, -1.5, 0, 0, 1, -1]) / 1000


def board(events=12, **models):
    """Each model has a spread and a correlation, which vary a little over the events."""
    cases = [
        (f"e{n}", {m: {"std_oc": s + w * k, "r": r + w * k} for k, (m, (s, r)) in enumerate(models.items())})
        for n, w in enumerate(WOBBLE[:events])
    ]
    return leaderboard(cases, "timescale", "epoch", ("std_oc", "r"))


def test_spread_alone_orders_the_models():
    found = board(a=(0.20, 0.7), b=(0.21, 0.9), c=(0.22, 0.8))
    assert [(standing.model, standing.rank) for standing in found.standings] == [("a", 1), ("b", 2), ("c", 3)]
    assert found.wins["calibrated"]["b"] == {"a": 0, "c": 12}


@pytest.mark.parametrize(("rival", "equal", "kept"), [(0.209, ["b"], ["a", "b"]), (0.211, [], ["a"])])
def test_a_gap_under_5_percent_drops_no_model_however_sure(rival, equal, kept):
    answer = board(a=(0.2, 0.9), b=(rival, 0.9)).answers["calibrated"]
    assert (answer.equal, answer.contenders) == (equal, kept)


def test_three_events_give_no_test():
    answer = board(3, a=(0.2, 0.9), b=(0.4, 0.9)).answers["calibrated"]
    assert (answer.contenders, answer.gaps, answer.wins) == (None, {}, {"b": 3})


def test_the_gaps_and_the_set_are_those_of_scipys_paired_tests_with_bonferronis_correction():
    rng, sizes = np.random.default_rng(0), set()
    for _ in range(100):
        logs = {model: rng.normal(level, 0.3, 10) for model, level in zip("abcd", (1, 1.3, 1.4, 1.6), strict=True)}
        means = {model: np.exp(values).mean() for model, values in logs.items()}
        beaten = {
            b for a in logs for b in logs
            if means[b] > 1.05 * means[a] and stats.ttest_rel(logs[b], logs[a], alternative="greater").pvalue < 0.02 / 6
        }  # fmt: skip
        found = storm_draws.answer_for(logs, np.exp(np.column_stack(list(logs.values()))))
        assert set(found.contenders) == set(logs) - beaten
        assert set(found.gaps) == set(logs) - {found.best}
        for model, gap in found.gaps.items():
            ends = stats.ttest_rel(logs[model], logs[found.best]).confidence_interval(1 - 0.04 / 6)
            assert (gap.low, gap.high) == close(tuple(np.exp(ends)), 1e-6)
        sizes.add(len(beaten))
    assert sizes == {0, 1, 2, 3}


def test_the_gap_at_the_peak_is_a_share_of_the_leaders_mean():
    # The differences have a mean of 0.1 and a standard error of 0.05 / √3, and the leader a mean of 0.2.
    errors = [(0.0, 0.05), (0.1, 0.25), (0.3, 0.35), (0.4, 0.55)]
    cases = [(f"e{n}", {"a": {"peak_error": a}, "b": {"peak_error": b}}) for n, (a, b) in enumerate(errors)]
    gap = answers_over_events(cases, ("peak_error",))["peak"].gaps["b"]
    half_width = stats.t.ppf(0.98, 3) * 0.05 / 3**0.5 / 0.2
    assert (gap.low, gap.ratio, gap.high) == close((1.5 - half_width, 1.5, 1.5 + half_width), 1e-6)


def test_twins_and_perfect_models_have_a_gap_of_nothing():
    for spreads in (np.zeros((5, 2)), np.array([[0.1 + 0.2, 0.3]] * 5)):
        answer = storm_draws.answer_for("ab", spreads)
        assert (answer.equal, answer.gaps) == (["b"], {"b": Gap(1, 1, 1)})


@pytest.fixture(scope="module")
def ccmc_spreads(shared):
    return storm_draws.spreads_by_storm(shared)


@pytest.mark.parametrize("models", [2, 5, 12])
def test_equal_models_are_seldom_told_apart_on_ccmcs_scores(ccmc_spreads, models):
    assert storm_draws.false_alarms_when_shuffled(ccmc_spreads, storms=14, models=models, draws=1000) <= 0.06


def test_the_intervals_of_18_storms_hold_the_gaps_of_all_151(ccmc_spreads):
    assert storm_draws.share_holding_the_truth(ccmc_spreads, storms=18, draws=300) >= 0.95


def test_the_test_needs_independent_storms_as_the_card_says(ccmc_spreads):
    assert storm_draws.false_alarms_of_pairs(ccmc_spreads, storms=18, consecutive=False) <= 0.05
    assert storm_draws.false_alarms_of_pairs(ccmc_spreads, storms=18, consecutive=True) >= 0.1


def test_the_weak_models_are_found_on_ccmcs_scores(ccmc_spreads):
    answers = list(storm_draws.random_draws(ccmc_spreads, storms=14, draws=300))
    shares = {m: np.mean([m in one.gaps and one.gaps[m].low > 1 for one in answers]) for m in ccmc_spreads.columns}
    assert min(shares[model] for model in ("GITM-01", "WAMIPE-01", "MSISE00-01", "MSIS20-01")) >= 0.9
    assert shares["DTM2020-01"] <= 0.05


def test_dropping_a_losing_model_never_changes_the_winner(ccmc_spreads):
    for losses in ccmc_spreads.to_dict("records"):
        best, *others = answer_from(losses).losses
        for dropped in others:
            assert answer_from({model: loss for model, loss in losses.items() if model != dropped}).best == best


def test_the_scale_doubt_names_who_would_lead():
    # rms² = 0.01 + ln²(mean): a is closest as observed, and b if the observations are 20% too high.
    mean, spread = {"a": np.array([1.0]), "b": np.array([1.25])}, dict.fromkeys("ab", np.array([0.1]))
    found = answer_from({"a": 0.1, "b": 0.2445})
    assert with_scale_doubt(found, mean, spread).if_scaled == {"lower": "b"}
    assert peak_error(np.exp(0.3), -20) == close(0.5)


def test_the_storm_response_is_ranked_by_its_error():
    cases = [("e", {"a": {"nrmse": 0.3, "pe": 0.2}, "b": {"nrmse": 0.1, "pe": 0.1}})]
    assert [s.model for s in leaderboard(cases, "baseline", "sh1", ("nrmse", "pe")).standings] == ["b", "a"]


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


def test_the_metrics_that_a_case_can_hold():
    expected = ("std_oc", "rms_oc", "r", "mean_oc", "debiased_mean_oc", "nrmse", "pe", "peak_error")
    assert (
        *expected,
        "debiased_along_track_km",
        "along_track_km",
        "debiased_along_track_worst_km",
    ) == LEADERBOARD_METRICS
