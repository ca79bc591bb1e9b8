from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.cli import FLAGSHIP, numbers, thermoscore, write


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
        in thermoscore(
            "compare", *files, "--rules", write("rules.yaml", rule.replace(": r,", ": rr,")), status=2
        ).stderr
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
