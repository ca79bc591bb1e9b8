"""The verdict on real densities, through the command line."""

import html
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import FLAGSHIP, ROOT, Ran, close, event_file, numbers, thermoscore, write
from tests.support.storm_draws import answer_for, tells_apart
from tests.support.tracks import grace, save
from thermoscore.verdict.questions import FOR_AN_ORBIT

METRIC = "debiased_along_track_km"
RULE = f"rules: [{{protocol: timescale, scopes: [epoch], metric: {METRIC}, relative: 0.05}}]"


def along_track_by_integration(track, model, start, end):
    """Integrate the drag twice, sample by sample, from each hour whose next day has 80% of its 30 s samples."""
    drifts = []
    for first in np.arange(start, end - 86399, 3600):
        day = track[track["time"].between(first, first + 86400, inclusive="left")]
        if len(day) >= 0.8 * 2880:
            time = first + np.arange(15, 86400, 30)
            speed_squared = 3.986004e14 / (6378137 + 1000 * day["altitude"].mean())
            densities = [np.interp(time, track["time"], track[f"density_{name}"]) for name in ("observed", model)]
            drifts.append([1.5 * 0.01 * speed_squared * 30 * np.sum((first + 86400 - time) * rho) for rho in densities])
    observed, modelled = np.transpose(drifts) / 1000
    return np.median(np.abs(modelled * observed.sum() / modelled.sum() - observed))


def test_on_halloween_the_least_spread_is_not_the_best_for_an_orbit(shared):
    ran = numbers("halloween", "--satellite", "champ", "--obs", f"champ={shared}/storms/champ")
    verdict = ran.stored["satellites"][0]["verdict"]
    assert (verdict["calibrated"], verdict["orbit"]) == ("nrlmsise00", "jb2008")
    assert (
        "nrlmsise00 has 2.53 km, 4.7 times as much" in ran.stdout
        and "jb2008 (fitted or checked on CHAMP)" in ran.stdout
    )
    assert (
        "This is on the event's dates, 2003-10-28 to 2003-10-31." in ran.stdout and "(km, event's dates)" in ran.stdout
    )
    assert "On the storm's phases the order differs: nrlmsis2 has 3.10 km" in ran.stdout
    t0, t_last = (ran.stored["event"]["storm"][key] for key in ("t0", "t_last"))
    for error in ran.stored["satellites"][0]["storm_drag"]:
        expected = along_track_by_integration(ran.track("champ"), error["model"], t0 - 18 * 3600, t_last + 48 * 3600)
        assert error["median_scaled_km"] == close(expected, 0.05)
    span = ran.stored["event"]["start"], ran.stored["event"]["end"]
    for model in ("jb2008", "nrlmsise00"):
        assert ran.value(model, METRIC) == close(along_track_by_integration(ran.track("champ"), model, *span), 0.05)


def test_orbit_means_give_the_error_of_the_samples_and_sparse_samples_give_none(flagship):
    track = save(grace(), "track.csv")
    density = grace().set_index("time")["density"]
    means = density.rolling(47, center=True).mean().dropna()[::47]
    save(means.reset_index(), "means.csv")
    settings = ["--set", f"grace-a.orbit={track}", "--set", "grace-a.average=94min"]
    ran = numbers(FLAGSHIP, "--satellite", "grace-a", "--obs", "grace-a=means.csv", *settings, "--model", "jb2008")
    assert ran.value("jb2008", METRIC) == close(flagship.value("jb2008", METRIC), 0.1)

    sparse = save(grace()[::47], "sparse.csv")
    ran = numbers(FLAGSHIP, "--obs", f"grace-a={sparse}", "--set", "grace-a.average=none", "--model", "jb2008")
    assert METRIC not in set(ran.scores["metric"]) and "There is no answer for an orbit" in ran.stdout


def test_one_day_cannot_answer_for_an_orbit_as_its_bias_is_its_whole_error():
    ran = numbers(event_file("2005-05-15", "2005-05-15", "grace-a"), "--model", "jb2008")
    assert METRIC not in set(ran.scores["metric"]) and ran.stored["satellites"][0]["verdict"]["orbit"] is None


def test_a_month_is_judged_on_the_month_and_says_the_obvious(swarm):
    track = numbers(swarm[0], "--model", "nrlmsise00", "--out", "first").track("swarm-a")
    table = track[["latitude", "longitude", "altitude"]].assign(time=pd.to_datetime(track["time"], unit="s"))
    # SYNTHETIC models, made from the real observations.
    noise = np.exp(np.random.default_rng(0).normal(0, 0.02, len(track)))
    save(table.assign(density=track["density_observed"] * noise), "right.csv")
    save(table.assign(density=track["density_nrlmsise00"] * 0.7 / 6), "low.csv")
    ran = numbers(swarm[0], "--model", "right=right.csv", "--model", "low=low.csv", "--model", "nrlmsise00")

    (part,) = ran.stored["satellites"]
    assert (part["protocol"], part["scope"]) == ("timescale", "epoch") and set(part["verdict"].values()) == {"right"}
    assert [answer["contenders"] for answer in part["answers"].values()] == [None] * 4
    for words in ("As it is: right\n", "worse in 473 of 473 orbits", "low is 6.0 times too low.", "In the storm alone"):
        assert words in ran.stdout
    assert ran.stdout.index("The whole event, 89,190 samples") < ran.stdout.index("Storm onset to post-storm, 15,120")
    assert "times too high" not in ran.stdout and "fitted to" not in ran.stdout


def test_the_18_storms_answer_every_question_and_rank_by_the_orbit(storms):
    answers = json.loads((storms.out / "campaign.json").read_text())["answers"]
    assert set(answers) == {"as_is", "calibrated", "orbit", "peak"}
    assert all(len(answer["gaps"]) == 2 for answer in answers.values())
    assert "This speaks for CHAMP in 2001 to 2003 and 2005, at 380 to 430 km; and for GRACE-FO in 2019" in storms.stdout

    by_event = pd.read_csv(storms.out / "scores.csv").query("metric == @METRIC")
    expected = np.exp(np.log(by_event["value"]).groupby(by_event["model"]).mean()).sort_values()
    board = pd.read_csv(storms.out / "leaderboard.csv").query("metric == @METRIC and satellite == '(all)'")
    assert board.set_index("model")["value"].to_dict() == close(expected.to_dict()) and set(board["n"]) == {18}
    assert list(answers["orbit"]["losses"]) == list(expected.index)


def test_the_orbits_test_finds_a_real_gap_and_no_false_one_on_the_18_storms(storms):
    errors = (
        pd.read_csv(storms.out / "scores.csv")
        .query("metric == @METRIC")
        .pivot(index="event", columns="model", values="value")
    )
    rng = np.random.default_rng(0)
    false_alarms, found = [], []
    for _ in range(500):
        equal = rng.permuted(errors.to_numpy(), axis=1)
        false_alarms.append(tells_apart(answer_for("abc", equal, FOR_AN_ORBIT)))
        answer = answer_for("abc", equal * [1, 1, 2], FOR_AN_ORBIT)
        found.append("c" in answer.gaps and answer.gaps["c"].low > 1)
    assert np.mean(false_alarms) <= 0.05 and np.mean(found) >= 0.9


def test_a_suite_of_one_event_gives_that_events_verdict(flagship):
    ran = thermoscore("run", write("suite.yaml", f"kind: suite\nevents: [{FLAGSHIP}]"), "--format", "html")
    own_verdict = flagship.stdout[flagship.stdout.index("As it is:") : flagship.stdout.index("Written:")]
    assert own_verdict in ran.stdout
    campaign = json.loads(Path("scorecards/campaign.json").read_text())
    assert campaign["answers"] == flagship.stored["satellites"][0]["answers"]
    page = html.unescape(Path("scorecards/index.html").read_text())
    assert all(line in page for line in own_verdict.splitlines() if line.startswith("It"))


def gate(baseline, candidate, status):
    return thermoscore("compare", baseline, candidate, "--rules", write("rules.yaml", RULE), status=status)


def run_with(table, out, *more):
    return numbers(FLAGSHIP, "--model", f"mine={save(table, f'{out}.csv')}", "--out", out, *more)


def test_the_gate_sees_a_worse_orbit_but_not_a_bias_or_another_ballistic_coefficient():
    good = grace("TIEGCM-Heelis-01")
    run_with(good, "old")
    run_with(good.assign(density=1.5 * good["density"]), "biased", "--ballistic-coefficient", "0.03")
    assert "0 of 1 checks failed" in gate("old", "biased", status=0).stdout
    run_with(good.assign(density=good["density"] * np.where(good["time"].dt.day == 16, 1.5, 1)), "worse")
    assert METRIC in gate("old", "worse", status=1).stdout

    # With more samples than the baseline has, the candidate is scored again on those of the baseline.
    run_with(good[~good["time"].between("2005-05-16 03:00", "2005-05-16 06:00")], "gappy")
    assert "0 of 1 checks failed" in gate("gappy", "biased", status=0).stdout
    gate("gappy", "worse", status=1)


def test_a_baseline_that_lacks_the_metric_brings_a_warning(flagship):
    shutil.copytree(ROOT / "tests/release/dbb4df0", ".", dirs_exist_ok=True)
    numbers("storm.yaml", "--out", "new")
    rules = write("both.yaml", RULE[:-1] + ", {protocol: timescale, scopes: [epoch], metric: r, tolerance: 0.01}]")
    assert METRIC in thermoscore("compare", "campaign/storm", "new", "--rules", rules).stderr


def test_a_rule_for_the_metric_at_another_scope_is_refused(flagship):
    rules = write("rules.yaml", RULE.replace("epoch", "orbit"))
    assert (
        "at any scope but 'epoch'"
        in thermoscore("compare", flagship.out, flagship.out, "--rules", rules, status=2).stderr
    )


@pytest.mark.parametrize(("release", "folder"), [("d97ffe4", "assimilation"), ("dbb4df0", "ensemble")])
def test_older_results_rank_their_methods_apart_too(release, folder):
    shutil.copytree(ROOT / "tests/release" / release / folder, "old")
    thermoscore("report", "old", "--format", "html")
    page = (Ran("", "", Path("old")).folder / "scorecard.html").read_text()
    models, methods = page.split('<div class="verdict">')[1].split("Methods that see recent observations")
    assert '"answer">cda-' not in models and '"answer">ensemble-best' not in models and '"answer">' in methods
