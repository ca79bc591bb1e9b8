import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from scipy import stats

from tests.support.cli import FLAGSHIP, event_file, numbers, thermoscore, write
from tests.support.tracks import grace, save
from thermoscore.scoring.metrics import UNCERTAINTY_METRICS
from thermoscore.scoring.protocols import PROTOCOLS


def scores(name, *rows, model="m", event="e"):
    lines = [f"{event},champ,{model},timescale,epoch,{row},,\n" for row in rows]
    return write(name, "event,satellite,model,protocol,scope,metric,value,n,ci_low,ci_high\n" + "".join(lines))


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        ("std_oc,0.200,1000", "std_oc,0.204,1000", 0),
        ("std_oc,0.200,1000", "std_oc,0.206,1000", 1),
        ("std_oc,0.200,1000", "std_oc,0.100,1000", 0),
        ("r,0.900,1000", "r,0.890,1000", 1),
        ("r,0.900,1000", "r,0.990,1000", 0),
        ("mean_oc,0.9,1000", "mean_oc,1.1,1000", 0),
        ("mean_oc,0.9,1000", "mean_oc,0.85,1000", 1),
        ("mean_oc,1.1,1000", "mean_oc,0.85,1000", 1),
        ("mean_oc,0.5,1000", "mean_oc,1.9,1000", 0),
        ("mean_oc,1.9,1000", "mean_oc,0.5,1000", 1),
        ("rmse,2e-13,1000", "rmse,2.09e-13,1000", 0),
        ("rmse,2e-13,1000", "rmse,2.11e-13,1000", 1),
        ("r,0.9,1000", "r,0.95,980", 1),
        ("r,0.9,1000", "r,,1000", 1),
        ("r,0.9,1000", "r,nan,1000", 1),
        ("r,0.9,1000", "std_oc,0.1,1000", 1),
        ("aapd,5,1000", "aapd,5,1000", 2),
    ],
)
def test_each_metric_is_judged_by_its_distance_from_its_ideal(old, new, status):
    ran = thermoscore("compare", scores("a.csv", old), scores("b.csv", new), status=status)
    assert ["No regression", "Regression found", "nothing would be checked"][status] in ran.stdout + ran.stderr


@pytest.mark.parametrize("what", ["model", "event"])
def test_something_missing_fails(what):
    ran = thermoscore("compare", scores("a.csv", "r,0.9,9"), scores("b.csv", "r,0.9,9", **{what: "other"}), status=1)
    assert f"the {what} is missing" in ran.stdout


def test_own_rules_replace_the_shipped_ones():
    files = scores("a.csv", "r,0.9,9"), scores("b.csv", "r,0.8,9")
    rule = "rules: [{protocol: timescale, scopes: [epoch], metric: r, tolerance: 0.2}]"
    assert "No regression" in thermoscore("compare", *files, "--rules", write("rules.yaml", rule)).stdout
    assert (
        "no entry under ideals"
        in thermoscore("compare", *files, "--rules", write("rules.yaml", rule + "\nideals: {mae: 0}"), status=2).stderr
    )


def test_markdown_and_junit_keep_names_as_text():
    name = "a|<b>&*"
    files = (
        scores("a.csv", "r,0.9,9", "std_oc,0.2,9", model=name),
        scores("b.csv", "r,0.8,9", "std_oc,0.2,9", model=name),
    )
    thermoscore("compare", *files, "--markdown", "out/pr.md", "--junit", "out/junit.xml", status=1)
    assert r"| failed | e, champ | a\|\<b\>\&\* | timescale epoch r | 0.9 | 0.8 |" in Path("out/pr.md").read_text()
    suite = ElementTree.parse("out/junit.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert suite.find("testcase[failure]").attrib == {"classname": f"e.champ.{name}", "name": "timescale epoch r"}


def test_folders_json_and_csv_compare_alike_and_a_spreadsheets_csv_too(flagship):
    saved = write("saved.csv", flagship.scores.to_csv(sep=";", decimal=",", index=False).encode("utf-16"))
    for other in (flagship.out, flagship.folder / "scores.json", flagship.folder / "scores.csv", saved):
        assert "0 of 75 checks failed, 0 improved" in thermoscore("compare", flagship.folder, other).stdout


def test_two_models_of_one_run(flagship):
    assert (
        "tiegcm-heelis against nrlmsise00-daily"
        in thermoscore("compare", flagship.out, "--models", "nrlmsise00-daily", "tiegcm-heelis").stdout
    )
    assert (
        "15 of 15 checks failed"
        in thermoscore("compare", flagship.out, "--models", "tiegcm-heelis", "nrlmsise00-daily", status=1).stdout
    )
    assert (
        "Did you mean 'jb2008'"
        in thermoscore("compare", flagship.out, "--models", "jb208", "nrlmsis2", status=2).stderr
    )


def test_it_says_when_observations_or_drivers_differ():
    numbers(FLAGSHIP, "--model", "jb2008", "--out", "a")
    numbers(FLAGSHIP, "--model", "jb2008", "--out", "b", "--set", "grace-a.scale=1.0001")
    numbers(FLAGSHIP, "--model", "jb2008", "--out", "c", "--drivers", write("dtc.txt", "DTC 2005 138" + " 50" * 24))
    assert not thermoscore("compare", "a", "a/storm-2005-135").stderr
    assert "different observations" in thermoscore("compare", "a", "b").stderr
    assert "different drivers (dtc)" in thermoscore("compare", "a", "c").stderr


def test_a_gain_beyond_the_tolerance_is_counted_as_one():
    ran = thermoscore(
        "compare", scores("a.csv", "r,0.8,9", "std_oc,0.2,9"), scores("b.csv", "r,0.9,9", "std_oc,0.199,9")
    )
    assert "0 of 2 checks failed, 1 improved" in ran.stdout


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("protocol: phases, scopes: [total], metric: rmse", "phases has no metric 'rmse'"),
        ("protocol: phases, scopes: [total, epoch], metric: r", "phases has no scope 'epoch'"),
        ("protocol: baseline, scopes: [sh1], metric: std_oc", "baseline has no metric 'std_oc'"),
        ("protocol: phase, scopes: [total], metric: r", "Did you mean 'phases'"),
    ],
)
def test_a_rule_that_can_match_no_score_is_refused_with_its_line(rule, message):
    rules = write("rules.yaml", f"rules:\n  - {{protocol: timescale, scopes: [epoch], metric: r}}\n  - {{{rule}}}\n")
    said = thermoscore("compare", scores("a.csv", "r,0.9,9"), "a.csv", "--rules", rules, status=2).stderr
    assert "rules.yaml, line 3" in said and message in said


def test_the_rules_know_exactly_the_scores_that_a_run_writes(flagship):
    for protocol, table in flagship.scores.groupby("protocol"):
        assert set(table["metric"]) == set(PROTOCOLS[protocol].metrics) - set(UNCERTAINTY_METRICS)
        assert set(table["scope"]) == set(PROTOCOLS[protocol].scopes) - {"27-day", "year"}


def test_a_rule_that_matched_nothing_here_is_named():
    rules = write("rules.yaml", "rules: [{protocol: timescale, scopes: [epoch, year], metric: r}]")
    said = thermoscore("compare", scores("a.csv", "r,0.9,9"), scores("b.csv", "r,0.9,9"), "--rules", rules).stderr
    assert "checked nothing: timescale year r" in said


def spreads(name, values, n=900):
    rows = [f"e{event},champ,m,phases,total,std_oc,{value},{n},,\n" for event, value in enumerate(values)]
    return write(name, "event,satellite,model,protocol,scope,metric,value,n,ci_low,ci_high\n" + "".join(rows))


@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        ([-0.02] * 17 + [0.03], 0, "17 of 18"),
        ([0.0] * 18, 0, "unclear"),
        ([-0.02] * 17 + [0.5], 1, "the mean error grew by 0.00889"),
        ([-0.05] * 14 + [0.01] * 4, 1, "4 of 18 events slipped"),
        ([0.006] * 18, 1, "the mean error grew"),
    ],
)
def test_the_campaign_decides_only_when_asked(changes, status, words):
    files = spreads("a.csv", [0.2] * 18), spreads("b.csv", [0.2 + change for change in changes])
    thermoscore("compare", *files, status=int(max(changes) > 0.005))
    for option in (["--judge", "campaign"], ["--rules", write("rules.yaml", "judge: campaign")]):
        ran = thermoscore("compare", *files, *option, "--junit", "out.xml", "--markdown", "out.md", status=status)
        assert ("Regression found: over the campaign, 1 of 1" in ran.stdout) == status
        assert words in ran.stdout and words in Path("out.md").read_text()
        assert ElementTree.parse("out.xml").getroot().get("failures") == str(status)


def test_the_campaigns_interval_is_students_for_paired_events():
    old, new = [0.2, 0.3, 0.25, 0.4, 0.22], [0.18, 0.27, 0.25, 0.35, 0.21]
    low, high = stats.ttest_rel(new, old).confidence_interval()
    assert f"{low:+.2g} to {high:+.2g}" in thermoscore("compare", spreads("a.csv", old), spreads("b.csv", new)).stdout


def test_a_change_in_the_last_digits_is_no_gain():
    files = spreads("a.csv", [0.2] * 5), spreads("b.csv", [0.2 - 1e-12] * 5)
    said = thermoscore("compare", *files).stdout
    assert "0 of 5" in said and "5 of 5" not in said and "unclear" in said


def test_no_campaign_makes_up_for_lost_samples_or_events():
    for candidate in (spreads("b.csv", [0.1] * 17), spreads("c.csv", [0.1] * 18, n=800)):
        ran = thermoscore("compare", spreads("a.csv", [0.2] * 18), candidate, "--judge", "campaign", status=1)
        assert re.search(r"Regression found: [1-9]\d* of 18 checks failed", ran.stdout)


def test_a_report_never_replaces_an_input():
    before = scores("a.csv", "r,0.9,9").read_bytes()
    assert "is an input too" in thermoscore("compare", "a.csv", "a.csv", "--junit", "a.csv", status=2).stderr
    assert Path("a.csv").read_bytes() == before


def ratios(name, values):
    rows = [f"e{event},champ,m,phases,total,mean_oc,{value},900,,\n" for event, value in enumerate(values)]
    return write(name, "event,satellite,model,protocol,scope,metric,value,n,ci_low,ci_high\n" + "".join(rows))


@pytest.mark.parametrize(
    ("old", "worst", "rules", "status"),
    [
        # The shipped rule allows 0.02 in ln(O/C), so a slip may be 0.2: from ln 1.5 up to ln 1.832.
        (1.5, 1.83, "", 0),
        (1.5, 1.84, "", 1),
        (1.5, 10, "", 1),
        (1.5, 0.1, "", 1),
        (1.5, 10, "largest_slip: 100", 0),
        # With no tolerance, it may be a quarter of ln 1.5: up to ln 1.660.
        (1.5, 1.65, "rules: [{protocol: phases, scopes: [total], metric: mean_oc}]", 0),
        (1.5, 1.67, "rules: [{protocol: phases, scopes: [total], metric: mean_oc}]", 1),
    ],
)
def test_gains_in_nine_events_do_not_make_up_for_a_large_slip_in_the_tenth(old, worst, rules, status):
    files = ratios("a.csv", [old] * 10), ratios("b.csv", [1.0] * 9 + [worst])
    rules = write("rules.yaml", f"judge: campaign\n{rules}")
    assert ("e9, champ slipped by" in thermoscore("compare", *files, "--rules", rules, status=status).stdout) == status


@pytest.mark.parametrize("name", ["1.10", "007", "1e3", "NA", "nan", "None", "True", "event", "total", "end-2005"])
def test_a_name_that_looks_like_a_number_or_a_gap_stays_text(name):
    event = event_file("2005-05-14", "2005-05-14", name, name=f"{name}.yaml")
    track, model = save(grace(), "track.csv"), save(grace("TIEGCM-Heelis-01"), "model.csv")
    folder = numbers(event, "--obs", f"{name}={track}", "--model", f"{name}x={model}", "--out", "a").folder
    numbers(event, "--satellite", "grace-a", "--model", f"{name}={model}", "--out", "b")
    for out in (folder, Path("b", name)):
        copy = write("copy.csv", (out / "scores.csv").read_bytes())
        thermoscore("compare", out, copy)
        thermoscore("compare", copy, out)
