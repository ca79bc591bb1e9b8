"""storm-2005-135 from end to end, against published and independently computed figures."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import FLAGSHIP, ROOT, close, event_file, numbers
from tests.support.tracks import grace, unix

MODELS = ["nrlmsise00", "nrlmsise00-daily", "nrlmsis2", "jb2008", "tiegcm-heelis"]
INDEPENDENT = {
    "tiegcm-heelis": (1.0061, 0.3137, 0.8068),
    "jb2008": (1.0330, 0.3730, 0.8215),
    "nrlmsise00-daily": (0.9204, 0.4388, 0.6482),
    "nrlmsise00": (0.8900, 0.3936, 0.7249),
    "nrlmsis2": (1.0252, 0.3968, 0.7200),
}


@pytest.mark.parametrize("model", INDEPENDENT)
def test_total_scores_match_the_independent_computation(flagship, model):
    rows = [flagship.row(model, metric, "total") for metric in ("mean_oc", "std_oc", "r")]
    assert [row["value"] for row in rows] == pytest.approx(INDEPENDENT[model], abs=0.001)
    assert all(row["n"] == 2696 and row["ci_low"] < row["value"] < row["ci_high"] for row in rows)


# NASA CCMC's published scores of TIE-GCM (Heelis) on GRACE-A: mean O/C, spread, correlation and debiased mean O/C.
CCMC = {
    "total": (1.006, 0.31438, 0.807, 1.15),
    "pre_storm": (0.875, 0.14817, 0.962, 1.0),
    "onset": (0.954, 0.29693, 0.641, 1.091),
    "main_recovery": (1.015, 0.33862, 0.791, 1.16),
    "post_storm": (1.044, 0.1731, 0.942, 1.193),
}


@pytest.mark.parametrize("scope", CCMC)
def test_tiegcm_matches_ccmc_in_every_phase(flagship, scope):
    tolerances = {"mean_oc": 0.003, "std_oc": 0.003, "r": 0.01, "debiased_mean_oc": 0.006}
    for (metric, tolerance), published in zip(tolerances.items(), CCMC[scope], strict=True):
        assert flagship.value("tiegcm-heelis", metric, scope) == pytest.approx(published, abs=tolerance)


@pytest.mark.parametrize(("model", "spread", "r"), [("jb2008", 0.37132, 0.824), ("nrlmsise00-daily", 0.43799, 0.650)])
def test_the_empirical_models_match_ccmcs_spread_and_correlation(flagship, model, spread, r):
    assert [flagship.value(model, metric, "total") for metric in ("std_oc", "r")] == pytest.approx(
        [spread, r], abs=0.003
    )


def test_the_outputs_follow_the_contract(flagship):
    names = {"scorecard.html", "scorecard.pdf", "scores.csv", "scores.json", "windows.csv", "track-grace-a.nc"}
    assert {path.name for path in flagship.folder.iterdir()} == names
    scores = flagship.scores
    assert ",".join(scores.columns) == "event,satellite,model,protocol,scope,metric,value,n,ci_low,ci_high"
    assert not scores.duplicated(["model", "protocol", "scope", "metric"]).any()
    assert set(scores["model"]) == set(MODELS)
    assert scores.groupby("protocol")["scope"].agg(set).to_dict() == {
        "timescale": {"epoch", "orbit", "day"},
        "phases": {"pre_storm", "onset", "main_recovery", "post_storm", "total"},
        "baseline": {"none", "sh1", "sh2", "sh3", "sh4", "sh5", "sh6"},
    }
    track = flagship.track()
    assert {f"density_{name.replace('-', '_')}" for name in ["observed", *MODELS]} < set(track)
    source = grace()[np.isin(unix(grace()["time"]), track["time"])]
    assert track["density_observed"].to_numpy() == close(source["density"].to_numpy())


def test_day_and_orbit_scores_match_a_plain_groupby(flagship):
    table = grace().assign(model=grace("TIEGCM-Heelis-01")["density"])
    latitude = table["latitude"]
    table["orbit"] = ((latitude > latitude.shift()) & (latitude >= latitude.shift(-1)) & (latitude > 80)).cumsum()
    table = table[(table["time"] >= "2005-05-14") & (table["time"] < "2005-05-18")]
    for scope, key, least in (("day", table["time"].dt.date, 576), ("orbit", "orbit", 38)):
        groups = table.groupby(key)[["density", "model"]]
        means = groups.mean()[groups.size() >= least]
        assert flagship.row("tiegcm-heelis", "r", scope)["n"] == len(means)
        assert flagship.value("tiegcm-heelis", "r", scope) == close(means.corr().iloc[0, 1])
        assert flagship.value("tiegcm-heelis", "std_oc", scope) == close(
            np.log(means["density"] / means["model"]).std(ddof=0)
        )
    windows = pd.read_csv(flagship.folder / "windows.csv").query("model == 'tiegcm-heelis' and scope == 'day'")
    rmse = ((table["model"] - table["density"]) ** 2).groupby(table["time"].dt.date).mean() ** 0.5
    assert windows["rmse"].to_numpy() == close(rmse.to_numpy(), 1e-7)


def test_the_terminal_ranks_the_models_and_names_the_data(flagship):
    assert re.search(r"tiegcm-heelis +0\.314 +0\.314 +0\.807 +1\.006", flagship.stdout)
    assert re.search(r"nrlmsise00 .* \(12% too high\)", flagship.stdout)
    assert "bundled 120 s excerpt" in flagship.stdout and "scorecard.pdf" in flagship.stdout
    assert "champ is not scored" in flagship.stderr
    assert "\x1b" not in flagship.stdout + flagship.stderr


def test_it_opens_no_connection_even_when_online(monkeypatch, flagship):
    monkeypatch.delenv("THERMOSCORE_OFFLINE")
    monkeypatch.delattr("thermoscore.archive.transfer._request")
    ran = numbers(FLAGSHIP)
    assert (ran.folder / "scores.csv").read_bytes() == (flagship.folder / "scores.csv").read_bytes()


def test_the_smallest_event_file_gives_the_same_scores(flagship):
    ran = numbers(event_file("2005-05-14", "2005-05-17", "grace-a", "storm", name="my storm.yaml"), "--model", "jb2008")
    assert ran.folder.name == "my storm"
    expected = flagship.scores.query("model == 'jb2008'").drop(columns="event").reset_index(drop=True)
    pd.testing.assert_frame_equal(ran.scores.drop(columns="event"), expected, atol=0, rtol=1e-10)


def test_the_committed_example_is_current(flagship):
    example = ROOT / "scorecards/examples/storm" / FLAGSHIP
    stored = pd.read_csv(example / "scores.csv")
    pd.testing.assert_frame_equal(flagship.scores.iloc[:, :8], stored.iloc[:, :8], atol=0, rtol=2e-3)
