"""The gate compares scores of the same samples, whatever gaps the two models and their neighbours have."""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import FLAGSHIP, close, event_file, numbers, thermoscore, write
from tests.support.tracks import grace, save
from thermoscore.scoring.spans import difference, intersection, is_within, spans_of
from thermoscore.workflows.compare import compare

OBSERVED, GOOD = grace(), grace("TIEGCM-Heelis-01")
TIME = GOOD["time"]
# SYNTHETIC: the same model with 15% of noise.
WORSE = GOOD.assign(density=GOOD["density"] * np.exp(np.random.default_rng(1).normal(0, 0.15, len(GOOD))))
STRICT = """rules:
  - {protocol: timescale, scopes: [epoch, orbit, day], metric: std_oc}
  - {protocol: timescale, scopes: [epoch, orbit, day], metric: r}
  - {protocol: phases, scopes: [pre_storm, onset, main_recovery, post_storm, total], metric: mean_oc}
  - {protocol: baseline, scopes: [none, sh1, sh4], metric: nrmse}
"""
GAPS = {
    "30 min": TIME.between("2005-05-15 00:10", "2005-05-15 00:40"),
    "3 h": TIME.between("2005-05-17 03:00", "2005-05-17 06:00"),
    "every 40th sample": GOOD.index % 40 == 0,
}


@pytest.fixture
def period():
    return event_file("2005-05-14", "2005-05-17", "grace-a")


def without(table, day):
    return table[TIME.dt.day != day]


def run(event, out, command="run", **models):
    options = [f"--model={name}={save(table, f'{out}-{name}.csv')}" for name, table in models.items()]
    return numbers(event, *options, "--out", out, command=command)


def remove_tracks(folder):
    for path in Path(folder).glob("*/*.nc"):
        path.unlink()


@pytest.mark.parametrize("side", ["", "event/scores.json", "event/scores.csv"])
def test_a_worse_model_that_lacks_the_storms_day_is_no_improvement_on_one_that_lacks_a_quiet_day(period, side):
    run(period, "old", m=without(GOOD, 17))
    run(period, "new", m=without(WORSE, 15))
    run(period, "both", old=without(GOOD, 17), new=without(WORSE, 15))
    for arguments in ([Path("old", side), Path("new", side)], [Path("both", side), "--models", "old", "new"]):
        said = thermoscore("compare", *arguments, status=1).stdout
        assert "of the baseline's samples, such as 2005-05-15 00:00 to 2005-05-16 00:00" in said
        assert "0 improved" in said


def test_observations_of_other_days_are_other_samples_too(period):
    for out, day in (("old", 17), ("new", 15)):
        numbers(period, "--model", "jb2008", "--obs", f"grace-a={save(without(OBSERVED, day), 'o.csv')}", "--out", out)
    assert "lost coverage: it lacks" in thermoscore("compare", "old", "new", status=1).stdout


def test_a_bare_table_that_lacks_samples_fails_even_if_it_has_as_many_orbits(period):
    for out, table in (("old", GOOD), ("new", GOOD[GOOD.index % 20 > 0])):
        shutil.copy(run(period, out, m=table).folder / "scores.csv", f"{out}.csv")
    rules = write("rules.yaml", "rules: [{protocol: timescale, scopes: [orbit], metric: std_oc, tolerance: 1}]")
    said = thermoscore("compare", "old.csv", "new.csv", "--rules", rules, status=1).stdout
    assert "lost coverage: n fell" in said


def test_more_observations_do_not_hide_a_bare_tables_loss(period):
    for out, observed, gaps in (("old", OBSERVED[::2], GAPS["3 h"]), ("new", OBSERVED, TIME.dt.day == 17)):
        options = ["--obs", f"grace-a={save(observed, 'o.csv')}", "--model", f"m={save(GOOD[~gaps], 'm.csv')}"]
        shutil.copy(numbers(period, *options, "--out", out).folder / "scores.csv", f"{out}.csv")
    assert "lost coverage: it has 75" in thermoscore("compare", "old.csv", "new.csv", status=1).stdout


def test_bare_tables_with_gaps_bring_a_warning(period):
    for out in ("old", "new"):
        shutil.copy(run(period, out, m=without(GOOD, 17)).folder / "scores.csv", f"{out}.csv")
    assert "may have been scored on other samples" in thermoscore("compare", "old.csv", "new.csv").stderr


@pytest.mark.parametrize("day", [14, 15, 17])
@pytest.mark.parametrize("is_storm", [False, True])
def test_a_model_that_fills_a_gap_is_judged_on_the_samples_that_both_have(period, is_storm, day):
    event = FLAGSHIP if is_storm else period
    run(event, "old", m=without(GOOD, day))
    run(event, "same", m=GOOD)
    run(event, "worse", m=WORSE)
    ran = thermoscore("compare", "old", "same", "--rules", write("rules.yaml", STRICT))
    assert "0 improved" in ran.stdout and "scored again on those they share" in ran.stderr
    assert "further from its ideal" in thermoscore("compare", "old", "worse", status=1).stdout


def test_the_values_on_shared_samples_are_numpys(period):
    run(period, "old", m=without(GOOD, 17))
    run(period, "new", m=WORSE)
    shared = TIME.dt.day.isin([14, 15, 16])
    checks = compare(Path("old"), Path("new"), None, None, None).checks
    (check,) = (check for check in checks if check.what == "timescale epoch std_oc")
    expected = [np.log(OBSERVED["density"] / model["density"])[shared].std(ddof=0) for model in (GOOD, WORSE)]
    assert [check.baseline, check.candidate] == close(expected, 1e-6)


@pytest.mark.parametrize("tracks", ["missing", "of another run"])
def test_other_samples_that_cannot_be_scored_again_fail_with_the_remedy(period, tracks):
    run(period, "old", m=without(GOOD, 17))
    run(period, "new", m=WORSE)
    remove_tracks("new")
    if tracks == "of another run":
        shutil.copy(run(period, "other", m=GOOD).folder / "track-grace-a.nc", "new/event")
    assert "make the baseline again" in thermoscore("compare", "old", "new", status=1).stdout


@pytest.mark.parametrize("gap", GAPS)
def test_a_neighbours_gaps_change_no_check_of_a_model(gap):
    neighbour = GOOD.assign(density=1.1 * GOOD["density"])[~GAPS[gap]]
    alone = run(FLAGSHIP, "alone", m=GOOD)
    beside = run(FLAGSHIP, "beside", m=GOOD, neighbour=neighbour)
    assert beside.row("m", "r")["n"] < alone.row("m", "r")["n"]
    remove_tracks("alone")
    remove_tracks("beside")
    shutil.copy(alone.folder / "scores.csv", "committed.csv")
    rules = ["--rules", write("rules.yaml", STRICT)]
    for baseline in ("alone", "committed.csv"):
        for candidate in ("beside", beside.folder / "scores.csv"):
            assert "0 of 14 checks failed, 0 improved" in thermoscore("compare", baseline, candidate, *rules).stdout
    assert "0 improved" in thermoscore("compare", "beside", "alone", "--models", "m", "m", *rules).stdout


@pytest.mark.parametrize("gap", GAPS)
def test_a_third_model_changes_no_check_of_two_in_one_run(gap):
    run(FLAGSHIP, "two", old=GOOD, new=WORSE)
    run(FLAGSHIP, "three", old=GOOD, new=WORSE, third=GOOD.assign(density=1.1 * GOOD["density"])[~GAPS[gap]])
    two, three = (thermoscore("compare", out, "--models", "old", "new", status=1).stdout for out in ("two", "three"))
    assert two == three


def test_a_bare_table_does_not_blame_a_model_for_its_neighbours_gaps():
    run(FLAGSHIP, "alone", m=GOOD)
    beside = run(FLAGSHIP, "beside", m=GOOD, neighbour=WORSE[~GAPS["every 40th sample"]])
    ran = thermoscore("compare", "alone", shutil.copy(beside.folder / "scores.csv", "copy.csv"))
    assert "may have been scored on other samples" in ran.stderr


def forget_samples(folder):
    """Remove the two keys that releases 0.1 and 0.2 did not write."""
    for path in Path(folder).glob("*/scores.json"):
        stored = json.loads(path.read_text())
        del stored["satellites"][0]["sample_times"], stored["satellites"][0]["own_scores"]
        path.write_text(json.dumps(stored))


@pytest.mark.parametrize("gap", ["3 h", "every 40th sample"])
def test_a_result_that_does_not_say_its_samples_still_equals_its_rerun(gap):
    for out in ("old", "new"):
        run(FLAGSHIP, out, m=GOOD, neighbour=WORSE[~GAPS[gap]])
    forget_samples("old")
    assert "0 improved" in thermoscore("compare", "old", "new", "--rules", write("rules.yaml", STRICT)).stdout


@pytest.mark.parametrize("gap", GAPS)
def test_an_older_result_that_a_neighbour_cut_is_scored_again_on_its_own_samples(gap):
    run(FLAGSHIP, "old", m=GOOD, neighbour=WORSE[~GAPS[gap]])
    run(FLAGSHIP, "same", m=GOOD)
    run(FLAGSHIP, "worse", m=WORSE)
    forget_samples("old")
    options = ["--models", "m", "m", "--rules", write("rules.yaml", STRICT)]
    assert "0 improved" in thermoscore("compare", "old", "same", *options).stdout
    assert "further from its ideal" in thermoscore("compare", "old", "worse", *options, status=1).stdout


def test_another_count_of_the_storms_orbits_is_not_called_other_samples():
    for out in ("old", "new"):
        run(FLAGSHIP, out, m=GOOD)
    (path,) = Path("old").glob("*/scores.json")
    stored = json.loads(path.read_text())
    for score in stored["satellites"][0]["scores"]:
        if score["protocol"] == "baseline":
            score["n"] += 5
    path.write_text(json.dumps(stored))
    ran = thermoscore("compare", "old", "new", "--rules", write("rules.yaml", STRICT))
    assert "other samples" not in ran.stderr and "chose other orbits as the storm" in ran.stderr


def test_the_samples_of_an_older_result_are_read_from_its_track_file(period):
    run(period, "old", m=without(GOOD, 17))
    run(period, "new", m=without(WORSE, 15))
    run(period, "whole", m=GOOD)
    forget_samples("old")
    assert "such as 2005-05-15 00:00 to 2005-05-16 00:00" in thermoscore("compare", "old", "new", status=1).stdout
    assert "0 improved" in thermoscore("compare", "old", "whole", "--rules", write("rules.yaml", STRICT)).stdout


def test_a_short_gap_that_costs_an_orbit_is_no_lost_coverage(period):
    old = run(period, "old", m=GOOD)
    new = run(period, "new", m=GOOD[~GAPS["30 min"]])
    assert new.row("m", "r", "orbit")["n"] < 0.99 * old.row("m", "r", "orbit")["n"]
    assert "0 improved" in thermoscore("compare", "old", "new", "--rules", write("rules.yaml", STRICT)).stdout


def test_more_observations_do_not_fail_a_model_whose_samples_stay_the_same(period):
    model = ["--model", f"m={save(without(GOOD, 17), 'm.csv')}"]
    for out, observed in (("old", without(OBSERVED, 17)), ("new", OBSERVED)):
        ran = numbers(period, *model, "--model", "jb2008", "--obs", f"grace-a={save(observed, 'o.csv')}", "--out", out)
        stated = ran.scores.query("model == 'm' and metric == 'coverage'")["value"].tolist()
        assert bool(stated) == (out == "new")
    assert "0 improved" in thermoscore("compare", "old", "new", "--models", "m", "m").stdout


def run_on(event, observed, out, model=GOOD):
    options = ["--obs", f"grace-a={save(observed, f'{out}-o.csv')}", "--model", f"m={save(model, f'{out}-m.csv')}"]
    return numbers(event, *options, "--out", out)


def test_the_same_times_sampled_half_as_often_are_lost_coverage(period):
    run_on(period, OBSERVED, "old")
    run_on(period, OBSERVED[::2], "new")
    assert "lacks 50.0% of the baseline's samples" in thermoscore("compare", "old", "new", status=1).stdout
    remove_tracks("new")
    assert "lost coverage: n fell" in thermoscore("compare", "old", "new", status=1).stdout


def test_observations_between_the_baselines_are_other_samples(period):
    run_on(period, OBSERVED[::2], "old")
    run_on(period, OBSERVED[1::2], "new")
    assert "lacks 100.0% of the baseline's samples" in thermoscore("compare", "old", "new", status=1).stdout


@pytest.mark.parametrize("is_storm", [False, True])
def test_more_frequent_observations_are_judged_at_the_baselines_times(period, is_storm):
    event = FLAGSHIP if is_storm else period
    is_in_baseline = GOOD.index % 3 == 0
    run_on(event, OBSERVED[is_in_baseline], "old")
    run_on(event, OBSERVED, "same")
    assert "0 improved" in thermoscore("compare", "old", "same", "--rules", write("rules.yaml", STRICT)).stdout
    # SYNTHETIC: worse at the baseline's times, and perfect at all others.
    run_on(event, OBSERVED, "worse", GOOD.assign(density=WORSE["density"].where(is_in_baseline, OBSERVED["density"])))
    assert "further from its ideal" in thermoscore("compare", "old", "worse", status=1).stdout
    remove_tracks("worse")
    assert "its observations are more frequent" in thermoscore("compare", "old", "worse", status=1).stdout


def test_as_many_observations_over_the_same_span_may_still_be_other_samples(period):
    time = OBSERVED["time"]
    moved = time.where(time.dt.day != 15, time + pd.Timedelta("10s"))
    for out, observed in (("old", OBSERVED), ("new", OBSERVED.assign(time=moved))):
        numbers(period, "--model", "jb2008", "--obs", f"grace-a={save(observed, 'o.csv')}", "--out", out)
    assert (
        "lacks 25.0% of the baseline's samples, such as 2005-05-15"
        in thermoscore("compare", "old", "new", status=1).stdout
    )


def test_short_gaps_between_the_baselines_samples_are_no_loss(period):
    with_gaps = OBSERVED[OBSERVED.index % 200 < 191]
    run_on(period, with_gaps[with_gaps.index % 10 == 0], "old")
    run_on(period, with_gaps, "new")
    assert "0 improved" in thermoscore("compare", "old", "new", "--rules", write("rules.yaml", STRICT)).stdout


def test_a_mean_and_a_single_sample_at_one_time_are_other_samples(period):
    means = save(OBSERVED[["time", "density"]][::30], "means.csv")
    settings = ["--set", "grace-a.average=1h", "--set", f"grace-a.orbit={save(OBSERVED, 'orbit.csv')}"]
    numbers(period, "--model", f"m={save(GOOD, 'm.csv')}", "--obs", f"grace-a={means}", *settings, "--out", "old")
    run_on(period, OBSERVED, "new")
    said = thermoscore("compare", "old", "new", status=1).stdout
    assert "one side's observations are means" in said and "further from its ideal" not in said


def test_a_bare_table_that_a_neighbour_cut_is_not_said_to_be_checked_on_its_own_samples(period):
    ran = run(period, "new", m=GOOD, neighbour=WORSE[~GAPS["every 40th sample"]])
    warnings = thermoscore("compare", shutil.copy(ran.folder / "scores.csv", "old.csv"), "new", "--models", "m", "m")
    assert "not on all of theirs" in warnings.stderr and "checked on their own samples" not in warnings.stderr


def test_other_densities_at_the_same_times_are_compared_as_they_are(period):
    run_on(period, OBSERVED, "old")
    run_on(period, OBSERVED.assign(density=1.001 * OBSERVED["density"]), "new")
    warnings = thermoscore("compare", "old", "new").stderr
    assert "different observations" in warnings and "scored again" not in warnings


def forecasts(every, skipped=()):
    """SYNTHETIC: the model's own densities, as forecasts of the next 30 h."""
    issues = pd.date_range("2005-05-14", "2005-05-17", freq=every)
    tables = [
        GOOD[TIME.between(issued, issued + pd.Timedelta("30h"))].assign(issue_time=issued)
        for number, issued in enumerate(issues)
        if number not in skipped
    ]
    return pd.concat(tables)


@pytest.mark.parametrize("neighbour", [("3h", (5, 6)), ("12h", ()), ("2h", ())])
def test_a_neighbours_issue_times_change_no_check_of_a_forecast(period, neighbour):
    models = ["--model", "jb2008", "--model", f"mine={save(forecasts('3h'), 'mine.csv')}"]
    numbers(period, "--model", "jb2008", "--out", "alone", command="forecast")
    numbers(period, *models, "--out", "two", command="forecast")
    other = ["--model", f"other={save(forecasts(*neighbour), 'other.csv')}"]
    numbers(period, "--model", "jb2008", *other, "--out", "beside", command="forecast")
    numbers(period, *models, *other, "--out", "three", command="forecast")
    rules = "rules: [{protocol: forecast, scopes: [lead_1h, lead_6h, lead_24h], metric: rms_oc}]"
    for sides in (["alone", "beside"], ["two", "three"]):
        assert "0 improved" in thermoscore("compare", *sides, "--rules", write("rules.yaml", rules)).stdout


def test_forecasts_from_other_issue_times_are_other_samples(period):
    run(period, "old", "forecast", m=forecasts("3h", skipped=(2, 3)))
    run(period, "new", "forecast", m=forecasts("3h", skipped=(10, 11)))
    rules = write("rules.yaml", "rules: [{protocol: forecast, scopes: [lead_6h], metric: rms_oc, tolerance: 1}]")
    assert "lost coverage: it lacks" in thermoscore("compare", "old", "new", "--rules", rules, status=1).stdout


@pytest.mark.parametrize(("tolerance", "status"), [(0.02, 1), (0.03, 0)])
def test_a_rule_on_coverage_is_checked_although_a_whole_model_has_no_such_row(tolerance, status):
    run(FLAGSHIP, "old", m=GOOD)
    run(FLAGSHIP, "new", m=GOOD[~GAPS["every 40th sample"]])
    rules = [
        f"{{protocol: {protocol}, scopes: [{scope}], metric: coverage, tolerance: {tolerance}}}"
        for protocol, scope in (("timescale", "epoch"), ("phases", "total"))
    ]
    options = ["--rules", write("rules.yaml", f"rules: [{', '.join(rules)}]"), "--junit", "out.xml"]
    assert not thermoscore("compare", "old", "new", *options, status=status).stderr
    assert ElementTree.parse("out.xml").getroot().get("failures") == str(2 * status)
    assert "0 of 2 checks failed" in thermoscore("compare", "old", "old", *options).stdout


def test_sets_of_times():
    spans = spans_of(np.array([0.0, 10, 20, 40, 54, 100]), 10)
    assert spans == [(0, 30), (40, 64), (100, 110)]
    assert intersection(spans, [(20, 45), (50, 105)]) == [(20, 30), (40, 45), (50, 64), (100, 105)]
    assert difference(spans, [(20, 45), (50, 105)]) == [(0, 20), (45, 50), (105, 110)]
    assert is_within(np.array([-1.0, 0, 29, 30, 40, 110]), spans).tolist() == [False, True, True, False, True, False]
