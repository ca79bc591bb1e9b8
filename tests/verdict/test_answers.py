"""The order of the models and the verdict on each."""

import numpy as np
import pytest
from scipy import stats

from tests.support.ccmc import published
from tests.support.cli import close
from tests.support.simulation import exclusions
from thermoscore.scoring.metrics import peak_error
from thermoscore.verdict.answers import answer_from, with_contenders, with_scale_doubt
from thermoscore.verdict.campaign import LEADERBOARD_METRICS
from thermoscore.verdict.leaderboard import answers_over_events, leaderboard
from thermoscore.verdict.questions import AS_IT_IS, ONCE_CALIBRATED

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
def test_a_gap_under_5_percent_is_practically_equal_however_sure(rival, equal, kept):
    answer = board(a=(0.2, 0.9), b=(rival, 0.9)).answers["calibrated"]
    assert (answer.equal, answer.contenders) == (equal, kept)


def test_three_events_give_no_confidence_set():
    assert board(3, a=(0.2, 0.9), b=(0.4, 0.9)).answers["calibrated"].contenders is None


def test_the_set_is_that_of_scipys_paired_tests_with_bonferronis_correction():
    rng, sizes = np.random.default_rng(0), set()
    for _ in range(200):
        rounds = {model: rng.normal(level, 0.3, 10) for model, level in zip("abcd", (1, 1.3, 1.4, 1.6), strict=True)}
        means = {model: values.mean() for model, values in rounds.items()}
        beaten = {
            b for a in rounds for b in rounds
            if means[b] > 1.05 * means[a] and stats.ttest_rel(rounds[a], rounds[b]).pvalue < 0.04 / 6
        }  # fmt: skip
        found = with_contenders(answer_from(ONCE_CALIBRATED, means), ONCE_CALIBRATED, rounds, in_sequence=False)
        assert set(found.contenders) == set(rounds) - beaten
        sizes.add(len(beaten))
    assert sizes == {0, 1, 2, 3}


@pytest.fixture(scope="module")
def ccmc_spreads(shared):
    """By storm and satellite, and then by model."""
    table = published(shared).query("phase == 'total' and std_oc > 0")
    return table.pivot_table("std_oc", ["storm", "satellite"], "model").dropna()


def contenders_in_draws(spreads, draws, shuffled_models=0):
    rng, storms = np.random.default_rng(1), {storm: rows.to_numpy() for storm, rows in spreads.groupby("storm")}
    for _ in range(draws):
        columns = rng.permutation(12)[:shuffled_models] if shuffled_models else np.arange(12)
        cases = []
        for storm in rng.choice(list(storms), 14, replace=False):
            source = rng.permutation(columns) if shuffled_models else columns
            cases += [
                (
                    storm,
                    {
                        spreads.columns[name]: {"std_oc": row[value]}
                        for name, value in zip(columns, source, strict=True)
                    },
                )
                for row in storms[storm]
            ]
        yield answers_over_events(cases, ("std_oc",))["calibrated"].contenders


@pytest.mark.parametrize("models", [2, 5, 12])
def test_equal_models_are_seldom_ruled_out_on_ccmcs_scores(ccmc_spreads, models):
    share = np.mean([len(kept) < models for kept in contenders_in_draws(ccmc_spreads, 1000, models)])
    assert share <= 0.06


def test_the_weak_models_are_ruled_out_on_ccmcs_scores(ccmc_spreads):
    sets = list(contenders_in_draws(ccmc_spreads, 500))
    shares = {m: np.mean([m not in kept for kept in sets]) for m in ccmc_spreads.columns}
    assert min(shares[model] for model in ("GITM-01", "WAMIPE-01", "MSISE00-01", "MSIS20-01")) >= 0.9
    assert shares["DTM2020-01"] <= 0.05


def test_dropping_a_losing_model_never_changes_the_winner(ccmc_spreads):
    for losses in ccmc_spreads.to_dict("records"):
        best, *others = answer_from(ONCE_CALIBRATED, losses).losses
        for dropped in others:
            assert (
                next(iter(answer_from(ONCE_CALIBRATED, {m: v for m, v in losses.items() if m != dropped}).losses))
                == best
            )


@pytest.mark.parametrize(("days", "memory"), [(30, 1), (365, 10)])
def test_a_long_period_rules_out_a_worse_model_and_seldom_an_equal_one(days, memory):
    assert exclusions(days, memory, models=3, trials=400) <= 0.06
    assert exclusions(days, memory, models=3, trials=100, worse=3) >= 0.6


def test_the_scale_doubt_names_who_would_lead():
    # rms² = 0.01 + ln²(mean): a is closest as observed, and b if the observations are 20% too high.
    mean, spread = {"a": np.array([1.0]), "b": np.array([1.25])}, dict.fromkeys("ab", np.array([0.1]))
    found = answer_from(AS_IT_IS, {"a": 0.1, "b": 0.2445})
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
    assert expected == LEADERBOARD_METRICS
