"""An output folder knows which results are current, and the gate passes on no others."""

import errno
import json
import resource
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.support.cli import FLAGSHIP, ROOT, event_file, numbers, start, thermoscore, write
from tests.support.tracks import grace, save
from thermoscore.workflows import run as run_workflow

GOOD = ["--model", "m=good.csv"]


@pytest.fixture
def days():
    """Three one-day events, scored as a campaign into scorecards/ and copied to baseline/."""
    table = grace("TIEGCM-Heelis-01")
    save(table, "good.csv")
    save(table.assign(density=3 * table["density"]), "worse.csv")
    files = [event_file(f"2005-05-{n}", f"2005-05-{n}", "grace-a", name=f"day-{n}.yaml") for n in (14, 15, 16)]
    numbers(*files, *GOOD)
    shutil.copytree("scorecards", "baseline")
    return files


def gate(candidate="scorecards", status=1):
    ran = thermoscore("compare", "baseline", candidate, status=status)
    return ran.stdout + ran.stderr


def test_a_backup_inside_the_output_is_an_error_for_the_gate_and_the_report(days):
    shutil.copytree("scorecards/day-15", "scorecards/day-15-backup")
    numbers(days[1], "--model", "m=worse.csv")
    assert "both hold a result for the event day-15" in gate(status=2)
    assert "day-15-backup" in thermoscore("report", "scorecards", status=2).stderr


def test_running_one_event_again_updates_the_campaign(days):
    thermoscore("report", "scorecards", "--format", "html")
    index = Path("scorecards/index.html").read_text()
    numbers(days[1], "--model", "m=worse.csv")
    whole, own = pd.read_csv("scorecards/scores.csv"), pd.read_csv("scorecards/day-15/scores.csv")
    assert whole.query("event == 'day-15'")["value"].dropna().tolist() == own["value"].dropna().tolist()
    assert whole["event"].unique().tolist() == ["day-14", "day-15", "day-16"]
    assert Path("scorecards/index.html").read_text() != index and "day-15" in gate("scorecards/scores.csv")
    numbers(days[1], *GOOD)
    gate("scorecards/scores.csv", status=0)


def test_an_event_dropped_from_the_campaign_does_not_count_until_it_is_run_again(days):
    numbers(*days[:2], *GOOD)
    assert "the event is missing" in gate()
    assert "day-16 is left out" in thermoscore("report", "scorecards", "--format", "none").stderr
    assert json.loads(Path("scorecards/campaign.json").read_text())["events"] == ["day-14", "day-15"]
    numbers(days[2], *GOOD)
    gate(status=0)


@pytest.mark.parametrize("fault", ["a broken model", "an absent model", "a broken event file"])
@pytest.mark.parametrize("alone", [True, False])
def test_an_event_whose_last_run_failed_fails_the_gate(days, fault, alone):
    if alone:
        for folder in ("scorecards", "baseline"):
            shutil.rmtree(folder)
            numbers(days[1], *GOOD, "--out", folder)
    text = days[1].read_text()
    write("broken.csv", "time,density\nsoon,high\n")
    write(days[1], "kind: [" if fault == "a broken event file" else text)
    numbers(days[1], "--model", "m=absent.csv" if fault == "an absent model" else "m=broken.csv", status=2)
    sides = ["scorecards", "scorecards/day-15", "scorecards/day-15/scores.json", "scorecards/day-15/scores.csv"]
    for side in sides + ["scorecards/scores.csv"] * (not alone):
        assert "its last run failed" in gate(side)
    numbers(write(days[1], text), *GOOD)
    gate(status=0)


def test_within_one_run_an_event_that_a_model_broke_fails_and_one_without_data_is_noted(days):
    write("new.py", "import pandas as pd\ndef f(t):\n    assert t.ap.max() < 200\n    return 1e-15 * t.altitude_km")
    write("old.py", "def f(t):\n    return 1e-15 * t.altitude_km")
    models = [f"--model={name}={write(f'{name}.yaml', f'callable: {name}.py:f')}" for name in ("old", "new")]
    numbers(days[0], "year-2002", *models, "--out", "calm", status=3)
    assert "year-2002" in thermoscore("compare", "calm", "--models", "old", "new").stderr
    numbers(*days[:2], *models, "--out", "stormy", status=2)
    assert "AssertionError" in thermoscore("compare", "stormy", "--models", "old", "new", status=1).stdout


@pytest.mark.parametrize("word", ["NaN", "Infinity", "1e999"])
def test_a_score_that_is_no_number_is_undefined(days, word):
    path = Path("scorecards/day-15/scores.json")
    stored = json.loads(path.read_text())
    for score in stored["satellites"][0]["scores"]:
        score["value"] = "@"
    path.write_text(json.dumps(stored).replace('"@"', word))
    assert "the candidate has no value" in gate()
    thermoscore("report", "scorecards/day-15", "--format", "html")
    stored["event"]["start"] = "@"
    path.write_text(json.dumps(stored).replace('"@"', word))
    assert (
        "scores.json: not a scores.json of thermoscore: event.start"
        in thermoscore("report", "scorecards", status=2).stderr
    )


def day(number):
    return event_file(f"2005-05-{number}", f"2005-05-{number}", "grace-a", name=f"day-{number}.yaml")


def suite(name, *numbers_):
    return write(name, f"kind: suite\nevents: {[str(day(number).absolute()) for number in numbers_]}\n")


def events_in(folder):
    return pd.read_csv(Path(folder, "scores.csv"))["event"].unique().tolist()


@pytest.mark.parametrize("as_suites", [False, True])
def test_a_second_campaign_joins_the_first(days, as_suites):
    first, second = [day(14), day(15)], [day(16), day(17)]
    if as_suites:
        first, second = [suite("a/suite.yaml", 14, 15)], [suite("b/suite.yaml", 16, 17)]
    for out, model in (("old", "good"), ("same", "good"), ("new", "worse")):
        numbers(*first, "--model", f"m={model}.csv", "--out", out)
        assert "also holds 2 events of earlier runs" in numbers(*second, *GOOD, "--out", out).stdout
    for name in ("", "scores.csv"):
        assert "day-14" in thermoscore("compare", Path("old", name), Path("new", name), status=1).stdout
        thermoscore("compare", Path("old", name), Path("same", name))
    assert not thermoscore("report", "new", "--format", "none").stderr
    assert events_in("new") == ["day-14", "day-15", "day-16", "day-17"]


def test_an_export_has_the_storms_of_every_campaign():
    storm = event_file("2005-05-14", "2005-05-17", "grace-a", "storm", name="storm.yaml")
    numbers(storm, day(14), "--model", "jb2008")
    numbers(day(15), day(16), "--model", "jb2008")
    thermoscore("export", "scorecards")
    assert len(json.loads(Path("ccmc-scores/jb2008_scores.json").read_text())["events"]) == 1


def test_a_suite_drops_only_what_no_other_campaign_has(days):
    numbers(suite("a.yaml", 14, 15, 16), *GOOD, "--out", "out")
    numbers(suite("b.yaml", 16, 17), *GOOD, "--out", "out")
    numbers(suite("a.yaml", 14), *GOOD, "--out", "out")
    assert events_in("out") == ["day-14", "day-16", "day-17"]
    assert "day-15, grace-a" in gate("out") and "run again without it" in gate("out")


def test_what_the_baseline_has_dropped_is_still_checked(days):
    numbers(*days, "--model", "m=worse.csv", "--out", "worse")
    for out in ("baseline", "scorecards", "worse", "never"):
        numbers(*days[:2], *GOOD, "--out", out)
    assert "day-16 is checked, although" in gate(status=0)
    assert "further from its ideal" in gate("worse") and "the event is missing" in gate("never")


@pytest.mark.parametrize(
    "arguments", [[], ["--obs", "mine=absent.csv"], ["--satellite", "champ"], ["other.yaml"], ["no-such-event"]]
)
def test_a_run_that_names_no_stored_event_touches_none(days, arguments):
    write("other.yaml", "kind: [")
    numbers(*arguments, status=2)
    gate(status=0)
    thermoscore("report", "scorecards", "--format", "none")
    assert events_in("scorecards") == ["day-14", "day-15", "day-16"]


@pytest.mark.parametrize("broken", ["suite.yaml", "first.yaml"])
def test_a_broken_file_outdates_the_events_that_it_stood_for(days, broken):
    event_file("2005-05-17", "2005-05-17", "grace-a", more="id: its own id\n", name="first.yaml")
    write("suite.yaml", "kind: suite\nevents: [first.yaml, day-15.yaml]\n")
    for out in ("baseline", "scorecards"):
        numbers("suite.yaml", *GOOD, "--out", out)
    write(broken, Path(broken).read_text() + "satellites: [")
    numbers(broken, *GOOD, status=2)
    said = gate()
    assert "its own id, grace-a" in said and ("day-15, grace-a" in said) == (broken == "suite.yaml")
    assert "day-14, grace-a" not in said


def test_a_copy_without_the_hidden_records_still_knows_an_outdated_result(days):
    numbers(days[1], "--model", f"m={write('broken.csv', 'time,density')}", status=3)
    shutil.copytree("scorecards", "copy", ignore=shutil.ignore_patterns(".*"))
    assert "its last run failed" in gate("copy")


def as_release_0_2_wrote_it(folder, **fields):
    """Keep of campaign.json the keys that tests/release/dbb4df0/campaign/campaign.json has."""
    path = Path(folder, "campaign.json")
    keys = json.loads((ROOT / "tests/release/dbb4df0/campaign/campaign.json").read_text())
    stored = json.loads(path.read_text())
    path.write_text(json.dumps({key: stored[key] for key in keys} | fields, separators=(",", ":")))


def test_the_first_campaign_of_an_older_folder_is_checked_through_its_table_too(days):
    numbers(day(16), day(17), *GOOD, "--out", "old")
    as_release_0_2_wrote_it("old")
    shutil.copytree("baseline/day-14", "old/day-14")
    numbers(day(14), "--model", "m=worse.csv", "--out", "new")
    numbers(day(16), day(17), *GOOD, "--out", "new")
    for baseline in ("old", "old/scores.csv"):
        ran = thermoscore("compare", baseline, "new", status=1)
        assert "day-14, grace-a" in ran.stdout and "campaign.json does not list it" in ran.stderr
    assert "campaign.json does not list it" in thermoscore("report", "old", "--format", "none").stderr


def test_an_outdated_result_of_the_baseline_is_checked_through_its_table_too(days):
    numbers(*days, "--model", f"m={write('broken.csv', 'time,density')}", "--out", "baseline", status=3)
    numbers(days[0], *GOOD, "--out", "baseline")
    numbers(days[1], "--model", "m=worse.csv")
    assert "day-15, grace-a" in thermoscore("compare", "baseline/scores.csv", "scorecards", status=1).stdout


def test_an_older_folders_suite_is_known_by_its_title(days):
    names = [suite("a.yaml", 14, 15), day(16)]
    numbers(*names, *GOOD, "--out", "out")
    as_release_0_2_wrote_it("out", title="a + 1 other event")
    numbers(*names, *GOOD, "--out", "out")
    assert json.loads(Path("out/campaign.json").read_text())["title"] == "a + 1 other event"


def test_one_suite_does_not_drop_the_other_that_an_older_run_had(days):
    numbers(suite("a.yaml", 14), suite("b.yaml", 15, 16), *GOOD, "--out", "out")
    as_release_0_2_wrote_it("out", title="a + b")
    numbers("a.yaml", *GOOD, "--out", "out")
    gate("out", status=0)


def test_a_run_says_what_it_drops(days):
    said = numbers(*days[:2], *GOOD).stdout
    assert "to bring it back:\n  scorecards/day-16\n" in said


def test_dropped_results_do_not_dilute_the_campaigns_judgement(days):
    table = grace("TIEGCM-Heelis-01")
    save(table.assign(density=table["density"] / 3), "low.csv")
    save(table.assign(density=table["density"] / 3.1), "lower.csv")
    rules = write(
        "rules.yaml", "slips: 0.5\nrules: [{protocol: timescale, scopes: [epoch], metric: mean_oc, tolerance: 0.02}]"
    )
    for out, model in (("old", "low"), ("new", "lower")):
        numbers(suite("a.yaml", 14, 15, 16), "--model", "m=low.csv", "--out", out)
        numbers(suite("a.yaml", 14), "--model", f"m={model}.csv", "--out", out)
    # The error grows by ln(3.1 / 3) = 0.0328 in the one current event, and by a third of that over all three.
    said = thermoscore("compare", "old", "new", "--judge", "campaign", "--rules", rules, status=1).stdout
    assert "the mean error grew by 0.0328" in said


def test_a_worse_dropped_result_fails_whoever_judges(days):
    numbers(*days, "--model", "m=worse.csv")
    for out in ("baseline", "scorecards"):
        numbers(*days[:2], *GOOD, "--out", out)
    assert "would pass" not in gate()
    thermoscore("compare", "baseline", "scorecards", "--judge", "campaign", status=1)


def test_within_one_folder_a_dropped_result_need_not_have_the_new_model(days):
    numbers(*days[:2], *GOOD, "--model", "new=good.csv")
    assert "day-16 is not checked" in thermoscore("compare", "scorecards", "--models", "m", "new").stderr


def test_within_one_folder_a_dropped_result_that_has_both_models_is_checked(days):
    numbers(*days, *GOOD, "--model", "new=worse.csv")
    numbers(*days[:2], *GOOD, "--model", "new=good.csv")
    assert "day-16, grace-a" in thermoscore("compare", "scorecards", "--models", "m", "new", status=1).stdout


def test_a_result_that_only_the_baseline_dropped_may_not_slip(days):
    numbers(*days[:2], *GOOD, "--out", "baseline")
    numbers(days[2], "--model", "m=worse.csv")
    rules = write("rules.yaml", "judge: campaign\nslips: 1")
    said = thermoscore("compare", "baseline", "scorecards", "--rules", rules, status=1).stdout
    assert "0 of 2" in said and "0 slipped" in said


def failures_in(folder):
    return [failure["event"] for failure in json.loads(Path(folder, "campaign.json").read_text())["failures"]]


def test_deleting_an_events_folder_removes_its_failure_too(days):
    numbers(days[1], "--model", f"m={write('broken.csv', 'time,density')}", status=3)
    assert failures_in("scorecards") == ["day-15"]
    shutil.rmtree("scorecards/day-15")
    thermoscore("report", "scorecards", "--format", "none")
    assert failures_in("scorecards") == []


def test_a_failure_without_a_result_lasts_while_a_campaign_has_it(days):
    numbers(suite("a.yaml", 14, 25), day(26), *GOOD, "--out", "out", status=3)
    thermoscore("report", "out", "--format", "none")
    assert failures_in("out") == ["day-25", "day-26"]
    numbers(suite("b.yaml", 15), *GOOD, "--out", "out")
    assert failures_in("out") == ["day-25"]


def test_a_models_failure_outlasts_a_run_of_another_campaign(days):
    numbers(suite("a.yaml", 14), days[2], "--model", f"m={write('broken.csv', 'time,density')}", "--out", "o", status=3)
    numbers(suite("a.yaml", 14), *GOOD, "--model", "new=good.csv", "--out", "o")
    assert "day-16" in thermoscore("compare", "o", "--models", "m", "new", status=1).stdout


@pytest.mark.parametrize("is_gone", [False, True])
def test_a_run_of_files_between_two_dates_outdates_its_result_if_they_are_broken(is_gone):
    options = ["--obs", f"mine={save(grace(), 'mine.csv')}", "--model", "jb2008"]
    for out in ("baseline", "scorecards"):
        numbers(*options, "--from", "2005-05-14", "--to", "2005-05-15", "--out", out)
    write("mine.csv", "time,density\nsoon,high\n")
    if is_gone:
        Path("mine.csv").unlink()
    numbers(*options, "--from", "2005-05-16", "--to", "2005-05-17", status=2)
    gate(status=0)
    numbers(*options, "--from", "2005-05-14", "--to", "2005-05-15", status=2)
    assert "its last run failed" in gate()


def test_dates_in_the_wrong_order_name_no_result():
    options = ["--obs", f"mine={save(grace(), 'mine.csv')}", "--model", "jb2008", "--from", "2005-05-15"]
    numbers(*options, "--to", "2005-05-15")
    numbers(*options, "--to", "2005-05-10", status=2)
    thermoscore("compare", "scorecards", "scorecards")


def test_a_run_that_can_write_no_byte_still_outdates_the_old_result(days):
    def forbid_writing():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    run = start("run", days[1], "--model", "m=worse.csv", "--format", "none", preexec_fn=forbid_writing)
    assert "Traceback" not in run.communicate()[1] and run.returncode == 2
    assert "the disk was full" in gate() and "the disk was full" in gate("scorecards/scores.csv")
    numbers(days[1], *GOOD)
    gate(status=0)


def test_a_run_that_can_make_no_file_still_outdates_the_old_result(days, monkeypatch):
    def full(path, content):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", full)
        numbers(days[1], "--model", "m=worse.csv", status=2)
    assert "the disk was full" in gate()


def test_the_tables_follow_the_events_files_when_two_runs_overlap(days, monkeypatch):
    write_campaign = run_workflow.write_campaign

    def after_another_run(*arguments):
        other = start("run", *days, "--model", "m=worse.csv", "--format", "none", "--jobs", "1")
        assert other.communicate() and other.returncode == 0
        return write_campaign(*arguments)

    monkeypatch.setattr(run_workflow, "write_campaign", after_another_run)
    numbers(*days, *GOOD)
    rows = Path("scorecards/day-15/scores.csv").read_text().splitlines()[1:]
    assert set(rows) < set(Path("scorecards/scores.csv").read_text().splitlines())
    assert "further from its ideal" in gate("scorecards/scores.csv")


def test_a_table_that_a_stopped_run_left_behind_fails_the_gate(days, monkeypatch):
    def stop(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(run_workflow, "update_campaign", stop)
    numbers(days[1], "--model", "m=worse.csv", status=130)
    assert "scores.csv up to date" in gate("scorecards/scores.csv")


def test_a_damaged_result_of_another_event_does_not_stop_a_run(days):
    write("scorecards/day-16/scores.json", "{")
    assert "day-16/scores.json" in numbers(days[0], *GOOD).stderr
    assert events_in("scorecards") == ["day-14", "day-15"] and "JSON is damaged" in gate(status=2)


def published(name="JB2008-01"):
    total = {"mean_OC": 1.021, "stddev_OC": 0.37132, "R": 0.824}
    storm = {
        "t_peak": "2005-05-15T07:30:00Z",
        "t3": "2005-05-17T19:30:00Z",
        "satellites": {"GRACE-A": {"total": total}},
    }
    return ["--published", write("theirs.json", json.dumps({"solution": name, "events": {"0": storm}}))]


def has_published_rows():
    found = {"(published)" in path.read_text() for path in Path("scorecards").glob("[lc][ea]*")}
    assert len(found) == 1
    return found.pop()


@pytest.mark.parametrize("others", [[], ["day-14.yaml"]])
def test_published_rows_last_as_long_as_the_result_that_was_run_with_them(others):
    day(14)
    numbers(FLAGSHIP, *others, "--model", "jb2008", *published())
    thermoscore("report", "scorecards", "--format", "none")
    assert has_published_rows()
    numbers(FLAGSHIP, "--model", "jb2008")
    assert not has_published_rows()
    thermoscore("report", "scorecards", "--format", "none", *published())
    assert has_published_rows()
    thermoscore("report", "scorecards", "--format", "none")
    assert not has_published_rows()


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1"])
def test_a_published_name_is_no_formula_in_the_leaderboard(name):
    numbers(FLAGSHIP, "--model", "jb2008", *published(name))
    assert set(pd.read_csv("scorecards/leaderboard.csv")["model"]) == {"jb2008", f"'{name} (published)"}
