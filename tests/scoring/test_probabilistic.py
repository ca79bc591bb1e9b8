"""Models that state their uncertainty."""

import sys

import numpy as np
import pytest
import scoringrules
import xarray as xr

from tests.support.cli import FLAGSHIP, close, event_file, numbers, thermoscore, write
from tests.support.tracks import grace, save
from thermoscore.scoring.probabilistic import LEVELS, calibration

RNG = np.random.default_rng(0)
TABLE = grace()[:700]
ERROR = RNG.normal(0, 0.2, len(TABLE))
MODEL = TABLE.assign(density=TABLE["density"] * np.exp(-ERROR))
MEMBERS = MODEL["density"].to_numpy()[:, None] * np.exp(RNG.normal(0, 0.2, (len(TABLE), 5)))


def scored(path):
    event = event_file("2005-05-13", "2005-05-15", "mine")
    return numbers(event, "--obs", f"mine={save(TABLE, 'obs.csv')}", "--model", f"m={path}")


@pytest.mark.parametrize("members", [1, 50])
@pytest.mark.parametrize(("stated", "coverage"), [(0.2, 0.9), (0.1, 0.589), (0.4, 0.999)])
def test_a_calibrated_model_is_told_from_one_that_is_too_sure_or_unsure(members, stated, coverage):
    rng = np.random.default_rng(1)
    error = rng.normal(0, 0.2, 20_000)
    uncertainty = np.full((len(error), 1), stated) if members == 1 else rng.normal(0, stated, (len(error), members))
    found = calibration(error, uncertainty)
    if members > 1:
        low, high = np.quantile(uncertainty, [0.05, 0.95], axis=1, method="weibull")
        assert found.coverage_90 == close(np.mean((error >= low) & (error < high)))
    if members == 1 or stated == 0.2:
        assert found.coverage_90 == pytest.approx(coverage, abs=0.015)
    assert found.spread_skill == close(stated / 0.2, 0.04)
    assert (np.abs(found.observed - LEVELS).max() < 0.015) == (stated == 0.2)


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("density_std", 0.2 * MODEL["density"]),
        ("sigma (g/cm3)", 0.0002 * MODEL["density"]),
        ("log_density_std", 0.2),
        ("log10_density_sd", 0.2 / np.log(10)),
        ("density_uncertainty (%)", 20),
    ],
)
def test_a_standard_deviation_in_any_form_agrees_with_scoringrules(title, values):
    ran = scored(save(MODEL.assign(**{title: values}), "m.csv"))
    assert ran.value("m", "crps") == close(scoringrules.crps_normal(ERROR, 0, 0.2).mean(), 1e-5)
    assert ran.value("m", "coverage_90") == close(np.mean(np.abs(ERROR) < 0.2 * 1.644854))
    assert ran.value("m", "spread_skill") == close(0.2 / np.sqrt(np.mean(ERROR**2)), 1e-5)


@pytest.mark.parametrize(("members", "expected"), [(2, 0.333), (5, 0.667), (19, 0.9), (50, 0.9)])
def test_a_calibrated_ensemble_has_the_coverage_that_is_expected_of_its_size(members, expected):
    draws = np.random.default_rng(2).normal(0, 0.2, (20_000, members + 1))
    found = calibration(draws[:, 0], draws[:, 1:])
    assert found.coverage_90_expected == close(expected, 2e-3) and found.coverage_90 == close(expected, 0.03)
    assert calibration(draws[:, 0], draws[:, 1:] / 2).coverage_90 < 0.8 * expected


def test_a_small_ensembles_spread_allows_for_its_size():
    # The variance of -1 and 1 is 2, and 3 with the factor (m + 1) / m; their mean misses by 2.
    assert calibration(np.array([2.0]), np.array([[-1.0, 1.0]])).spread_skill == close(np.sqrt(3) / 2)


def test_a_standard_deviation_in_a_wrong_unit_is_refused():
    path = save(MODEL.assign(density_std=0.2), "m.csv")
    assert "its unit is misread" in numbers(FLAGSHIP, "--model", f"m={path}", status=2).stderr


@pytest.mark.parametrize("form", ["member_", "density_", "netCDF"])
def test_members_agree_with_scoringrules(form):
    place = MODEL.drop(columns="density")
    if form == "netCDF":
        data = xr.Dataset.from_dataframe(place.set_index("time"))
        data.assign(density=(("member", "time"), MEMBERS.T)).assign_coords(member=range(5)).to_netcdf(path := "m.nc")
    else:
        path = save(place.assign(**{f"{form}{n}": column for n, column in enumerate(MEMBERS.T, 1)}), "m.csv")
    ran, observed = scored(path), np.log(TABLE["density"].to_numpy())
    assert ran.value("m", "crps") == close(
        scoringrules.crps_ensemble(observed, np.log(MEMBERS), estimator="nrg").mean(), 1e-5
    )
    assert ran.value("m", "mean_oc") == close(np.exp(np.mean(observed - np.log(MEMBERS).mean(axis=1))), 1e-6)


def test_a_program_can_state_its_uncertainty_and_the_card_shows_it():
    write("m.py", "import sys\nprint('density,log_density_std')\nfor _ in list(sys.stdin)[1:]: print('4e-13,0.05')")
    write("m.yaml", f"command: ['{sys.executable}', m.py]")
    ran = thermoscore("run", FLAGSHIP, "--model", "m=m.yaml", "--model", "jb2008", "--format", "html")
    assert (
        ran.value("m", "coverage_90", "total") < 0.2
        and ran.scores.query("model == 'jb2008' and metric == 'crps'").empty
    )
    assert "too sure" in ran.stdout and "Calibration" in (ran.folder / "scorecard.html").read_text()
