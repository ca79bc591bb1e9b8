import math

import numpy as np
import pytest
import scores
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import thermoscore
from tests.support.cli import close
from tests.support.tracks import grace
from thermoscore.scoring.metrics import FORMULAS
from thermoscore.scoring.moments import Moments


@st.composite
def pairs(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    observed = 1e-12 * rng.lognormal(size=draw(st.integers(3, 200)))
    return observed, observed * rng.lognormal(0.1, 0.3, len(observed))


def test_every_metric_by_hand():
    # x = ln 2 × (-1, 0, 1); C - O = (1, 0, -2).
    found = thermoscore.score([1e-12, 2e-12, 4e-12], [2e-12, 2e-12, 2e-12])
    spread = math.log(2) * math.sqrt(2 / 3)
    assert math.isnan(found.pop("r"))
    assert found == close(
        {
            "mean_oc": 1,
            "total_oc": 7 / 6,
            "std_oc": spread,
            "std_oc_pct": 100 * (math.exp(spread) - 1),
            "rms_oc": spread,
            "bias": -1e-12 / 3,
            "error_std": math.sqrt(14 / 9) * 1e-12,
            "std_ratio": 0,
            "rmse": math.sqrt(5 / 3) * 1e-12,
            "mae": 1e-12,
            "aapd": 50,
            "nse": 1 - 5 / (14 / 3),
        }
    )


def test_metrics_match_the_scores_package():
    observed, modelled = grace()["density"].to_numpy(), grace("TIEGCM-Heelis-01")["density"].to_numpy()
    found, o, c = (thermoscore.score(observed, modelled), xr.DataArray(observed * 1e12), xr.DataArray(modelled * 1e12))
    continuous = scores.continuous
    expected = {
        "rmse": continuous.rmse(c, o) / 1e12,
        "mae": continuous.mae(c, o) / 1e12,
        "bias": continuous.additive_bias(c, o) / 1e12,
        "total_oc": continuous.multiplicative_bias(o, c),
        "r": continuous.correlation.pearsonr(c, o),
        "nse": continuous.nse(c, o),
        "std_ratio": continuous.kge(c, o, include_components=True)["alpha"],
        "rms_oc": continuous.rmse(np.log(c), np.log(o)),
        "mean_oc": np.exp(continuous.additive_bias(np.log(o), np.log(c))),
        "aapd": 100 * continuous.mae(c / o, o / o),
    }
    assert {name: found[name] for name in expected} == close({name: float(value) for name, value in expected.items()})


@given(pairs(), st.floats(0.01, 100))
def test_scaling_a_model_moves_its_mean_ratio_only(pair, factor):
    before, after = thermoscore.score(*pair), thermoscore.score(pair[0], factor * pair[1])
    assert after["mean_oc"] == close(before["mean_oc"] / factor)
    assert [after["std_oc"], after["r"]] == close([before["std_oc"], before["r"]], 1e-8)


@given(pairs())
def test_a_perfect_model_scores_perfectly(pair):
    ones = dict.fromkeys(("mean_oc", "total_oc", "r", "std_ratio", "nse"), 1)
    assert thermoscore.score(pair[0], pair[0]) == close(dict.fromkeys(FORMULAS, 0) | ones)


@given(pairs(), st.integers(0, 999))
def test_row_order_is_irrelevant(pair, seed):
    order = np.random.default_rng(seed).permutation(len(pair[0]))
    assert thermoscore.score(pair[0][order], pair[1][order]) == close(thermoscore.score(*pair))


@given(pairs(), st.lists(st.integers(0, 200), max_size=6))
def test_moments_merge_and_resample_without_loss(pair, cuts):
    groups = Moments.of_samples(*pair).merged(
        np.array(sorted([0, *np.minimum(cuts, len(pair[0])).astype(int), len(pair[0])]))
    )
    twice = groups.resampled(np.full((1, len(groups)), 2.0))
    for moments in (groups.merged(), twice):
        assert {name: metric(moments).item() for name, metric in FORMULAS.items()} == close(
            thermoscore.score(*pair), 1e-8
        )


def test_undefined_values_are_nan_not_zero():
    assert all(map(math.isnan, thermoscore.score([], []).values()))
    single = thermoscore.score([1e-12], [2e-12])
    assert single["mean_oc"] == close(0.5) and math.isnan(single["std_oc"])
    constant = thermoscore.score([0.1e-12] * 7, np.linspace(1e-13, 2e-13, 7))
    assert all(math.isnan(constant[name]) for name in ("r", "nse", "std_ratio"))


@pytest.mark.parametrize("modelled", [[1e-12], [1e-12, 0], [1e-12, math.nan]])
def test_bad_series_are_refused(modelled):
    with pytest.raises(thermoscore.InputError):
        thermoscore.score([1e-12, 2e-12], modelled)


def test_a_resample_has_the_variance_of_the_repeated_values():
    observed = 1e-12 * np.array([1.0, 2, 7])
    drawn = Moments.of_samples(observed, 2 * observed).resampled(np.array([[2.0, 1, 0]]))
    assert drawn.variance(0) == close([np.var(observed[[0, 0, 1]])])
