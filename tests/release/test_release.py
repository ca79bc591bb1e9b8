"""What programs call, and what users stored, in each release still works. The fixtures are never edited."""

import gzip
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.release.surface import surface
from tests.support.cli import close, numbers, thermoscore, write
from thermoscore.store.versions import CAMPAIGN, SCORES
from thermoscore.store.weights import WEIGHTS

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
FROZEN_COMMANDS = [(folder, name) for folder in RELEASES for name in json.loads((folder / "commands.json").read_text())]
SECOND_RELEASE = Path(__file__).parent / "dbb4df0"
KEYS = ["event", "satellite", "model", "protocol", "scope", "metric"]
# Results that were wrong in a release; CHANGELOG.md says how.
CORRECTED = {
    "d97ffe4": "metric in ('change_max_pct', 'change_mean_pct') and scope in ('sh1', 'sh4') or model == 'ensemble-rea'",
    "dbb4df0": "metric in ('overcooling_pct', 'overcooling_error_pct')",
}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The release's folder. The test works in a copy of it, with its cache."""
    shutil.copytree(request.param, ".", dirs_exist_ok=True)
    return request.param


@pytest.fixture
def frozen(release):
    return json.loads((release / "surface.json").read_text())


def assert_still_accepted(old, new, what):
    assert new["required"] <= old["required"], what
    assert new["multiple"] >= old["multiple"], what
    assert (new["flag"], new["default"]) == (old["flag"], old["default"]), what
    assert new["nargs"] == old["nargs"] and set(new["choices"]) >= set(old["choices"]), what


def test_every_command_and_option_is_still_there(frozen):
    commands = surface()["commands"]
    for name, old in frozen["commands"].items():
        new = commands[name]
        for spelling, option in old["options"].items():
            assert_still_accepted(option, new["options"][spelling], f"{name} {spelling}")
        for position, argument in enumerate(old["arguments"]):
            assert_still_accepted(argument, new["arguments"][position], name)
        added = [option for spelling, option in new["options"].items() if spelling not in old["options"]]
        assert not any(parameter["required"] for parameter in added + new["arguments"][len(old["arguments"]) :])


def test_every_python_name_takes_what_it_took(frozen):
    names = surface()["python"]
    for name, old in frozen["python"].items():
        if not isinstance(old, list):
            assert names[name] == old
            continue
        assert [parameter for parameter in names[name] if parameter in old] == old
        assert all(new["kind"] == "KEYWORD_ONLY" and new["default"] for new in names[name] if new not in old)


def test_every_yaml_key_and_catalog_name_is_still_known(frozen):
    now = surface()
    for mapping, old in frozen["yaml"].items():
        assert set(old) <= set(now["yaml"][mapping])
        assert all(old.get(key) for key, required in now["yaml"][mapping].items() if required)
    for kind, names in frozen["names"].items():
        assert set(names) <= set(now["names"][kind])


@pytest.mark.parametrize(
    ("release", "name"), FROZEN_COMMANDS, indirect=["release"], ids=lambda value: getattr(value, "name", value)
)
def test_its_commands_write_the_same_files_columns_and_scores(release, name):
    """They run offline, so `download` also shows that the release's cache is read."""
    command, status = json.loads(Path("commands.json").read_text())[name]
    thermoscore(*command.split(), "--format", "none", "--jobs", "1", "--out", name, status=status)
    for path in (path for path in (release / name).rglob("*.*") if ".thermoscore" not in path.parts):
        assert path.relative_to(release).is_file()
    for path in (release / name).rglob("*.csv"):
        old, new = pd.read_csv(path), pd.read_csv(path.relative_to(release))
        assert list(new.columns[: len(old.columns)]) == list(old.columns)
        if path.name == "scores.csv":
            both = old.merge(new, "left", KEYS, suffixes=("", "_new"))
            if release.name in CORRECTED:
                both = both.query(f"not ({CORRECTED[release.name]})")
            assert both["n_new"].tolist() == both["n"].tolist()
            assert both["value_new"].tolist() == pytest.approx(both["value"].tolist(), rel=1e-3, abs=0, nan_ok=True)


@pytest.mark.parametrize(
    ("folder", "page", "words"),
    [
        ("campaign", "index.html", ["Frozen campaign", "JB2008-01 (published)", "0.371", "absent failed"]),
        ("ensemble", "quiet/scorecard.html", ["A quiet morning", "Ensembles and their weights", "ensemble-nnls"]),
        ("assimilation", "pair/scorecard.html", ["Calibrated parameters", "The calibrated field by height"]),
    ],
)
def test_its_results_render(release, folder, page, words):
    thermoscore("report", folder, "--format", "html")
    text = Path(folder, page).read_text()
    assert [word for word in words if word not in text] == []


def test_its_results_and_rules_serve_the_gate(release):
    numbers("storm.yaml", "quiet.yaml", "--out", "new")
    for baseline in ("campaign", "campaign/scores.csv"):
        assert "0 of 3 checks failed" in thermoscore("compare", baseline, "new", "--rules", "rules.yaml").stdout


def test_its_weights_give_the_scores_that_they_gave(release):
    ran = numbers("quiet.yaml", "--split", "2005-05-14T06:00", "--weights", "weights.json", command="ensemble")
    old = pd.read_csv("ensemble/quiet/scores.csv").query("scope == 'epoch' and metric == 'rmse'").set_index("model")
    for scheme in ("ew", "pw", "pwb", "rea", "iw", "nnls"):
        assert ran.value(f"ensemble-{scheme}", "rmse") == close(old["value"][f"ensemble-{scheme}"], 1e-4)


def test_its_track_file_reads_as_observations_and_as_a_model(release):
    track = "campaign/quiet/track-grace-a.nc"
    ran = numbers("quiet.yaml", "--obs", f"grace-a={track}", "--model", f"old={track}", "--set",
                  "old.columns.density=density_jb2008")  # fmt: skip
    old = pd.read_csv("campaign/quiet/scores.csv").query("scope == 'epoch' and model == 'jb2008'").set_index("metric")
    assert ran.value("old", "rmse") == close(old["value"]["rmse"]) and ran.row("old", "r")["n"] == old["n"]["r"]


def test_its_grid_reads_as_a_model(release):
    ran = numbers("pair.yaml", "--model", "field=grid.nc")
    assert ran.row("field", "r")["n"] == 90 and 0.7 < ran.value("field", "mean_oc") < 1.3


only_in_the_second_release = pytest.mark.parametrize("release", [SECOND_RELEASE], indirect=True, ids=["dbb4df0"])


@only_in_the_second_release
def test_its_blend_weights_work_as_a_model(release):
    ran = numbers("day-15.yaml", "--add-model", "blend=blend.json")
    # Release 0.2.0 gave these with the same command.
    assert ran.value("blend", "mean_oc") == close(1.200576, 1e-4)
    assert ran.value("blend", "std_oc") == close(0.437390, 1e-4)


@only_in_the_second_release
def test_its_note_of_a_failed_run_still_fails_the_gate(release):
    ran = thermoscore("compare", "campaign/quiet", "outdated", status=1)
    assert "unknown model 'no-such-model'" in " ".join(ran.stdout.split())


@only_in_the_second_release
def test_its_record_still_tells_our_files_from_those_that_the_user_edited(release):
    windows = Path("file/synthetic_2005-05-14/windows.csv")
    edited = windows.read_text() + "a line of the user's\n"
    windows.write_text(edited)
    numbers("--obs", "synthetic=synthetic.csv", "--model", "jb2008", "--out", "file")
    assert windows.read_text() == edited and windows.with_name("windows.thermoscore.csv").is_file()
    assert "nrlmsis21" not in windows.with_name("scores.csv").read_text()


@pytest.mark.parametrize(("folder", "page"), [("forecast", "storm/scorecard.html"), ("blend", "index.html")])
@only_in_the_second_release
def test_its_forecasts_and_blends_render(release, folder, page):
    thermoscore("report", folder, "--format", "html")
    assert {"forecast": "Skill against persistence", "blend": "ensemble-blend-of-one"}[folder] in Path(
        folder, page
    ).read_text()


def test_a_storm_with_five_models_in_format_1_renders():
    write("old/scores.json", gzip.decompress((Path(__file__).parent / "scores-format-1.json.gz").read_bytes()))
    thermoscore("report", "old", "--format", "html")
    assert "0.373" in Path("old/scorecard.html").read_text()


def assert_holds(new, old):
    """Everything in `old` is in `new`, which may have more keys."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_holds(new[key], value)
    elif isinstance(old, list):
        for item, value in zip(new, old, strict=True):
            assert_holds(item, value)
    else:
        assert new == old


@pytest.mark.parametrize(("kind", "name"), [(SCORES, "scores"), (CAMPAIGN, "campaign"), (WEIGHTS, "weights")])
def test_no_stored_value_is_lost_in_reading(release, kind, name):
    paths = list(release.rglob(f"{name}.json"))
    assert paths
    for path in paths:
        old = json.loads(path.read_bytes()) | {"format_version": kind.version}
        assert_holds(json.loads(kind.encode(kind.read(path))), old)
