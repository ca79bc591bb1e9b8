"""An output folder knows which results are current, and the gate passes on no others."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.support.cli import event_file, numbers, thermoscore, write
from tests.support.tracks import grace, save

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
