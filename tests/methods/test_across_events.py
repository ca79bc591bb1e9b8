"""The blend that is fitted on other events, and the references of the other ensembles."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import FLAGSHIP, close, event_file, numbers, write
from tests.support.tracks import as_track, grace, save, synthetic_orbit
from thermoscore.core.times import HOUR
from thermoscore.methods.persistence import persistence
from thermoscore.models.blend import terms_of
from thermoscore.verdict.gains import blend_gain

ORBIT = synthetic_orbit("2010-03-01", "2010-03-09", 120)
SECONDS = (ORBIT["time"] - ORBIT["time"].iloc[0]).dt.total_seconds().to_numpy()


def across(*arguments, **options):
    return numbers(*arguments, "--across-events", command="ensemble", **options)


@pytest.fixture(scope="module")
def on_storms(storm_options, tmp_path_factory):
    folder = tmp_path_factory.mktemp("blend")
    across(*storm_options, "--out", folder, "--save-weights", folder / "blend.json")
    return folder


def test_the_blend_beats_the_best_member_by_10_percent_on_storms_left_out(on_storms):
    scores = pd.read_csv(on_storms / "scores.csv").query("scope == 'epoch' and metric == 'std_oc'")
    spread = scores.groupby("model")["value"].agg(["mean", "count"])
    assert set(spread["count"]) == {18}
    best_member = spread["mean"][["nrlmsise00", "nrlmsis2", "jb2008"]].min()
    cut_pct = 100 * (1 - spread["mean"] / best_member)
    # shared/methods.md gives 11% and 8.4%.
    assert cut_pct["ensemble-blend"] >= 10 and cut_pct["ensemble-geometric-mean"] == pytest.approx(8.4, abs=0.1)
    assert cut_pct["ensemble-blend-of-one"] < 2


def test_the_saved_blend_is_a_model_for_another_satellite_and_storm(on_storms, swarm, storm_options):
    ran = numbers("storm-2024-131", *swarm, "--model", f"blend={on_storms / 'blend.json'}", "--model", "nrlmsise00")
    for satellite in ("swarm-a", "swarm-b"):
        blend, member = (ran.value(model, "std_oc", "total", satellite=satellite) for model in ("blend", "nrlmsise00"))
        assert blend < 0.9 * member
    assert "flatter" not in ran.stderr
    seen = numbers(
        "storm-2003-324", *storm_options[1:], "--model", f"blend={on_storms / 'blend.json'}", "--out", "seen"
    )
    assert "was fitted on storm-2003-324" in seen.stderr


def synthetic_campaign(truth, out="scorecards"):
    """Four events, and two members whose errors are independent."""
    rng = np.random.default_rng(0)
    errors = rng.normal(0, 0.2, (2, len(ORBIT)))
    members = [
        save(ORBIT.assign(density=ORBIT["density"] * np.exp(error)), f"{name}.csv")
        for name, error in zip("ab", errors, strict=True)
    ]
    events = [event_file(f"2010-03-0{day}", f"2010-03-0{day + 1}", "mine", name=f"e{day}.yaml") for day in (1, 3, 5, 7)]
    observed = save(ORBIT.assign(density=ORBIT["density"] * np.exp(truth(*errors))), "obs.csv")
    across(
        *events,
        "--obs",
        f"mine={observed}",
        *(f"--model={path[0]}={path}" for path in members),
        "--out",
        out,
        "--save-weights",
        "w.json",
    )
    return pd.read_csv(f"{out}/scores.csv").query("scope == 'epoch'").groupby(["metric", "model"])["value"].mean()


def test_known_weights_and_offset_are_found_and_need_their_members():
    scores = synthetic_campaign(lambda a, b: 0.8 * a + 0.2 * b + 0.3)
    saved = json.loads(Path("w.json").read_text())
    assert [saved["weights"][member]["within_orbit"] for member in "ab"] == pytest.approx([0.8, 0.2], abs=0.01)
    assert saved["offset"] == pytest.approx(0.3, abs=0.002) and scores["rms_oc", "ensemble-blend"] < 0.01
    arguments = "e1.yaml", "--obs=mine=obs.csv", "--model=blend=w.json", "--out=alone"
    assert "the blend needs a, b" in numbers(*arguments, status=2).stderr
    assert (
        numbers(*arguments[:3], "--model=a=a.csv", "--model=b=b.csv", "--out", "alone").value("blend", "rms_oc") < 0.01
    )


def test_saved_weights_are_known_in_any_encoding(on_storms):
    text = (on_storms / "blend.json").read_text()
    spreads = set()
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        Path("w.json").write_text(text, encoding)
        spreads.add(numbers(FLAGSHIP, "--model=blend=w.json", "--out", encoding).value("blend", "std_oc"))
    assert len(spreads) == 1


def test_the_fit_gains_nothing_over_the_geometric_mean_if_that_is_the_truth():
    noise = np.random.default_rng(5).normal(0, 0.1, len(ORBIT))
    scores = synthetic_campaign(lambda a, b: (a + b) / 2 + noise)
    assert scores["rms_oc", "ensemble-geometric-mean"] == close(0.1, 0.03)
    assert scores["std_oc", "ensemble-blend"] == close(scores["std_oc", "ensemble-geometric-mean"], 0.01)


def test_the_blends_gain_is_said_first_against_the_geometric_mean():
    spreads = {"ensemble-blend": 0.18, "ensemble-geometric-mean": 0.15, "ensemble-blend-of-one": 0.24, "a": 0.2}
    said = blend_gain(spreads)
    assert said.startswith("The spread of ensemble-blend is 20% above that of the members' plain geometric mean")
    assert "10% below that of the best member, a," in said and "alone is 25% below the best member" in said


def test_a_useless_member_brings_no_gain_over_one_with_the_same_corrections():
    noise = np.random.default_rng(5).normal(0, 0.1, len(ORBIT))
    scores = synthetic_campaign(lambda a, b: a + noise)
    assert scores["std_oc", "ensemble-blend"] == close(scores["std_oc", "ensemble-blend-of-one"], 0.01)


def test_an_events_own_observations_do_not_move_its_blend():
    synthetic_campaign(lambda a, b: a, "first")
    synthetic_campaign(lambda a, b: np.where(SECONDS < 48 * HOUR, b + 0.5, a), "second")
    for event, is_same in (("e1", True), ("e3", False)):
        first, second = (
            json.loads(Path(out, event, "scores.json").read_text())["satellites"][0]["blend"]
            for out in ("first", "second")
        )
        assert (first == second) == is_same


def test_too_few_events_and_a_users_file_are_refused():
    assert "3 or more events" in across(FLAGSHIP, "--model=jb2008", status=3).stderr
    for text in ("{}", '{"schemes": ["dark"]}', '{"note": "within_orbit"}'):
        assert "mine.json" in across(FLAGSHIP, "--save-weights", write("mine.json", text), status=2).stderr


def test_the_terms_of_a_steady_rise_with_a_wave():
    track = as_track(ORBIT.assign(altitude=400.0))
    wave = 0.3 * np.sin(2 * np.pi * SECONDS / 5544.9)
    terms = terms_of(track, np.exp(-27 + 0.01 * SECONDS / HOUR + wave))[:, 500:-100]
    expected = np.broadcast_arrays(-27 + 0.01 * SECONDS / HOUR, wave, 0.015, 0.06)
    assert np.abs(terms - np.array(expected)[:, 500:-100]).max() < 2e-4


@pytest.mark.parametrize("lead", [1, 6])
def test_persistence_repeats_an_earlier_orbit_and_sees_nothing_later(lead):
    track = as_track(grace())
    start, issue = track.time[500], track.time[500] + 10 * HOUR
    # Density that is a function of latitude alone repeats with each orbit.
    observed = np.exp(np.sin(np.radians(track.latitude)))
    repeated = persistence(track, observed, start, lead)
    assert np.median(np.abs(repeated / observed - 1)[500:]) < 0.01
    changed = persistence(track, np.where(track.time >= issue, 9, observed), start, lead) != repeated
    assert issue + lead * HOUR <= track.time[500:][changed[500:]].min() < issue + (lead + 2) * HOUR


def test_a_longer_lead_sees_less_and_the_card_compares_with_the_references():
    def run(table, lead, out):
        arguments = (
            "--split=2005-05-16",
            f"--obs=grace-a={save(table, f'{out}.csv')}",
            "--model=jb2008",
            "--model=nrlmsise00",
        )
        return numbers(FLAGSHIP, *arguments, "--rolling=12h", "--lead", lead, "--out", out, command="ensemble")

    table, cut = grace(), pd.Timestamp("2005-05-17")
    near, far = run(table, 1, "near"), run(table, 12, "far")
    other = run(table.assign(density=table["density"] * np.where(table["time"] >= cut, 1.05, 1)), 12, "other").track()
    for name in ("ensemble_best", "ensemble_nnls"):
        moved = (other[f"density_{name}"] - far.track()[f"density_{name}"]).abs() > 0
        assert 11 * HOUR <= other["time"][moved].min() - cut.timestamp() < 14 * HOUR
    assert near.value("ensemble-best", "rmse") < far.value("ensemble-best", "rmse")
    gain = 100 * (1 - (near.value("ensemble-best", "rmse") / near.value("persistence", "rmse")) ** 2)
    assert f"{gain:.0f}% below that of persistence" in near.stdout and "alone in the same filter" in near.stdout
    assert 0.8 < near.value("ensemble-best", "coverage_90") < 0.98
