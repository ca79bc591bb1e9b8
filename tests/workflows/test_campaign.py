import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import FLAGSHIP, close, event_file, numbers, thermoscore, write
from tests.support.tracks import grace, save

MODELS = ["--model", "jb2008", "--model", "nrlmsise00"]


def days(*numbers_, more=""):
    return [event_file(f"2005-05-{n}", f"2005-05-{n}", "grace-a", more=more, name=f"day-{n}.yaml") for n in numbers_]


def headline(folder, satellite="(all)", scope="epoch"):
    table = pd.read_csv(Path(folder) / "leaderboard.csv")
    return table[(table["satellite"] == satellite) & (table["scope"] == scope)].set_index(["model", "metric"])


def test_models_are_compared_on_the_events_that_they_share():
    both = "models: [jb2008, nrlmsise00]"
    fifth = event_file("2005-05-14T12:00", "2005-05-15T12:00", "grace-a", more="models: [jb2008, nrlmsis2]")
    numbers(*days(14, 15, 16, 17, more=both), fifth)
    scores, board = pd.read_csv("scorecards/scores.csv").query("scope == 'epoch'"), headline("scorecards")
    assert scores["event"].nunique() == 5
    shared = scores.query("model == 'jb2008' and event != 'event'").groupby("metric")["value"]
    assert board.loc[("jb2008", "std_oc"), ["value", "n"]].tolist() == close([shared.mean()["std_oc"], 4])
    assert board.loc[("jb2008", "mean_oc"), "value"] == close(np.exp(np.log(shared.get_group("mean_oc")).mean()))
    assert board.loc[("jb2008", "r"), "ci_low"] > 0 and board.loc[("nrlmsis2", "r"), "n"] == 1


def test_one_failed_event_loses_no_other_and_its_old_result_is_not_counted():
    track = save(grace(), "track.csv")
    own = event_file("2005-05-16", "2005-05-16", "mine", more=f"observations: {{mine: {track}}}")
    numbers(*days(14, 15), own, *MODELS)
    shutil.copytree("scorecards", "baseline")
    write(track, "time,density\n")
    ran = thermoscore("run", *days(14, 15), own, "year-2002", *MODELS, "--format", "html", "--jobs", "1", status=2)
    assert "Error: event: " in ran.stderr and "Error: year-2002: " in ran.stderr
    assert set(pd.read_csv("scorecards/scores.csv")["event"]) == {"day-14", "day-15"}
    assert "year-2002 failed" in Path("scorecards/index.html").read_text()
    assert "the event is missing" in thermoscore("compare", "baseline", "scorecards", status=1).stdout


def test_a_second_run_redoes_only_what_changed():
    def stamps():
        return {str(path): path.stat().st_mtime_ns for path in Path("scorecards").glob("[!.]*/*")}

    def redone(*more):
        before = stamps()
        numbers(*days(14, 15), "--model", "mine=mine.csv", *more)
        return {Path(name).parent.name for name, stamp in stamps().items() if before.get(name) != stamp}

    table = grace("TIEGCM-Heelis-01")
    save(table, "mine.csv")
    assert redone() == {"day-14", "day-15"}
    assert redone() == set()
    Path("scorecards/day-14/windows.csv").unlink()
    assert redone() == {"day-14"}
    table.loc[900, "density"] *= 1.001
    save(table, "mine.csv")
    assert "day-15" in redone()
    assert redone("--ballistic-coefficient", "0.02") == {"day-14", "day-15"}


def test_export_states_the_storm_as_ccmc_publishes_it(flagship):
    thermoscore("export", flagship.out, "--out", "ours")
    storm = json.loads(Path("ours/tiegcm-heelis_scores.json").read_text())["events"]["0"]
    keys = ("TP", "category", "ap_max", "f107_max", "t_peak", "t4")
    published = ["2005-05-TP-02", "multiple_peak", 236, 103, "2005-05-15T07:30:00Z", "2005-05-18T07:30:00Z"]
    assert [storm[key] for key in keys] == published
    total = storm["satellites"]["GRACE-A"]["total"]
    assert [total[key] for key in ("mean_OC", "stddev_OC", "R")] == pytest.approx([1.006, 0.31438, 0.807], abs=0.001)


def test_export_says_so_if_the_only_result_is_a_leftover():
    thermoscore("run", "storm-2005-135", "--model", "jb2008", "--format", "none")
    thermoscore("run", "storm-2005-135", "--published", "ccmc", status=3)
    assert "none of its results is current" in thermoscore("export", "scorecards", status=2).stderr


def test_export_has_ccmcs_form_and_reads_back_beside_their_twelve(flagship, shared):
    thermoscore("export", flagship.out, "--out", "ours")
    ours = json.loads(Path("ours/tiegcm-heelis_scores.json").read_text())["events"]["0"]
    storms = json.loads((shared / "ccmc/TIEGCM-Heelis-01_scores.json").read_text())["events"].values()
    (theirs,) = (storm for storm in storms if storm["TP"] == "2005-05-TP-02")
    assert ours | {"satellites": 0} == theirs | {"satellites": 0}
    for phase, values in theirs["satellites"]["GRACE-A"].items():
        assert ours["satellites"]["GRACE-A"][phase] == close(values, 0.02)
    numbers(FLAGSHIP, "--model", "nrlmsis2", "--published", shared / "ccmc", "--published", "ours/jb2008_scores.json")
    board = headline("scorecards", scope="total")["value"]
    assert board.index.levels[0].str.endswith("-01 (published)").sum() == 12
    assert (board["JB2008-01 (published)", "std_oc"], board["jb2008 (published)", "std_oc"]) == (0.37132, 0.37301)
    assert board["nrlmsis2", "std_oc"] == close(0.3968, 1e-3)
    thermoscore("report", "scorecards")
    assert (
        "WAMIPE-01 (published)" in Path("scorecards/index.html").read_text() and Path("scorecards/index.pdf").exists()
    )


def test_the_index_filters_offline_and_links_to_each_card(page, swarm):
    quiet = event_file("2024-05-20", "2024-05-22", "swarm-a", name="quiet #1.yaml")
    thermoscore("run", FLAGSHIP, "storm-2024-131", quiet, *swarm, *MODELS, "--format", "html", "--jobs", "2")
    page.goto(Path("scorecards/index.html").absolute().as_uri())

    def shown():
        page.locator("nav a", has_text="Filter the events").click()
        rows = [row.split("\t") for row in page.locator("#filtered tbody tr").all_inner_texts()]
        dots = page.locator(".gallery svg").first.locator("circle:visible").count()
        return {row[1]: float(row[2]) for row in rows}, dots, page.locator("td a:visible").count()

    def spreads(*keys):
        return pytest.approx(headline("scorecards", *keys)["value"].xs("std_oc", level="metric").to_dict(), abs=0.00051)

    assert shown() == (spreads("(all)", "total"), 6, 5)
    page.select_option("[name=satellite]", "swarm-b")
    assert shown() == (spreads("swarm-b", "total"), 2, 2)
    page.select_option("[name=table]", "timescale/orbit")
    assert shown()[0] == spreads("swarm-b", "orbit")
    page.reload()
    shown()
    page.fill("[name=apFrom]", "200")
    page.fill("[name=f107To]", "150")
    assert shown() == (spreads("grace-a", "total"), 2, 1)
    page.select_option("[name=category]", "single_peak")
    assert shown() == ({}, 0, 0)
    page.click("button")
    page.set_viewport_size({"width": 360, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.locator("td a", has_text="quiet #1").first.click()
    assert page.locator("h1").inner_text() == "quiet #1"


def test_a_damaged_or_newer_result_is_refused(flagship):
    text = (flagship.folder / "scores.json").read_text()
    for content, message in (
        (text[:500], "JSON is damaged"),
        ("{}", "not a scores.json"),
        (text.replace('"format_version":1', '"format_version":2'), "newer thermoscore"),
    ):
        write("kept/scores.json", content)
        assert message in thermoscore("report", "kept", status=2).stderr
