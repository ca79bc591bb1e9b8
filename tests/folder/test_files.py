"""Only files that we wrote are ever replaced or removed."""

import errno
import os
import shutil
from pathlib import Path

import pytest

from tests.support.cli import FLAGSHIP, event_file, numbers, thermoscore, write

JB = ["--model", "jb2008"]
DAY = Path("scorecards/event")


@pytest.fixture
def event():
    return event_file("2005-05-14", "2005-05-14", "grace-a")


def forget():
    shutil.rmtree("scorecards/.thermoscore")


@pytest.mark.parametrize("recorded", [True, False])
def test_a_users_track_stays_and_an_outdated_one_of_ours_goes(event, recorded):
    numbers(event, *JB)
    own = write(DAY / "track-mine.nc", (DAY / "track-grace-a.nc").read_bytes())
    before = own.read_bytes()
    if not recorded:
        forget()
    ran = numbers(event, "--model", "nrlmsis2", "--satellite", "mine", "--obs", f"mine={own}")
    assert own.read_bytes() == before and "track-mine.nc is a file of yours" in ran.stderr
    assert sorted(path.name for path in DAY.glob("*.nc")) == ["track-mine.nc", "track-mine.thermoscore.nc"]
    numbers(event, *JB)
    assert sorted(path.name for path in DAY.glob("*.nc")) == ["track-grace-a.nc", "track-mine.nc"]


def test_our_own_track_is_kept_while_it_is_an_input(event):
    track = numbers(event, *JB).folder / "track-grace-a.nc"
    before = track.read_bytes()
    numbers(event, "--model", f"old={track}", "--set", "old.columns.density=density_jb2008")
    assert track.read_bytes() == before


@pytest.mark.parametrize("earlier", [False, True])
def test_a_users_index_and_card_stay(event, earlier):
    events = [event, event_file("2005-05-15", "2005-05-15", "grace-a", name="next.yaml")]
    if earlier:
        thermoscore("run", *events, *JB, "--format", "html", "--jobs", "1")
    theirs = [write(name, "<h1>Mine</h1>") for name in ("scorecards/index.html", DAY / "scorecard.html")]
    ran = thermoscore("run", *events, "--model", "nrlmsis2", "--format", "html", "--jobs", "1")
    assert (
        "index.thermoscore.html" in ran.stdout and "nrlmsis2" in Path("scorecards/index.thermoscore.html").read_text()
    )
    thermoscore("report", "scorecards", "--format", "html")
    numbers(*events, *JB)
    assert [path.read_text() for path in theirs] == ["<h1>Mine</h1>"] * 2
    assert not list(Path("scorecards").rglob("*.thermoscore.html"))


def test_a_users_scores_file_is_refused_and_an_edited_one_of_ours_is_kept(event):
    theirs = write(DAY / "scores.csv", "my,own\n")
    assert "will not replace it" in numbers(event, *JB, status=2).stderr
    assert [path.name for path in DAY.iterdir()] == ["scores.csv"]
    theirs.unlink()
    numbers(event, *JB)
    edited = write(theirs, theirs.read_text() + "my remark\n").read_text()
    assert "a copy is kept in scorecards/event/replaced/edited-1" in numbers(event, *JB).stderr
    assert (DAY / "replaced/edited-1/scores.csv").read_text() == edited != theirs.read_text()


@pytest.mark.parametrize("how", ["without its record", "copied"])
def test_our_own_files_are_known_in_a_folder_that_has_travelled(event, how):
    thermoscore("run", event, *JB)
    if how == "copied":
        shutil.copytree(Path("scorecards").rename("elsewhere"), "scorecards", copy_function=shutil.copy)
    else:
        forget()
    assert "kept" not in numbers(event, "--model", "nrlmsis2").stderr
    assert sorted(path.name for path in DAY.iterdir()) == [
        "scores.csv",
        "scores.json",
        "track-grace-a.nc",
        "windows.csv",
    ]


def test_another_methods_result_is_kept_where_the_warning_says():
    folder = numbers(FLAGSHIP, *JB).folder
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    said = numbers(FLAGSHIP, *JB, "--split", "2005-05-16", command="ensemble").stderr
    kept = Path(said.partition("which is kept in ")[2].splitlines()[0])
    assert "the result of 'thermoscore run'" in said
    assert {path.name: path.read_bytes() for path in kept.iterdir()} == before
    assert "ensemble-ew" in (folder / "scores.csv").read_text()
    assert "replaces" not in numbers(FLAGSHIP, *JB, "--split", "2005-05-17", command="ensemble").stderr
    assert "replaced/ensemble-1" in numbers(FLAGSHIP, *JB).stderr
    thermoscore("compare", kept, "scorecards")


def test_other_commands_replace_only_what_they_wrote(flagship):
    commands = {
        f"out/{FLAGSHIP}/positions-grace-a.csv": ["track", FLAGSHIP],
        "out/detected.yaml": ["events", "detect", "--from", "2005-05-15", "--to", "2005-05-15"],
        "out/jb2008_scores.json": ["export", flagship.out],
    }
    for path, command in commands.items():
        thermoscore(*command, "--out", "out")
        thermoscore(*command, "--out", "out")
        write(path, "mine")
        assert "is not replaced" in thermoscore(*command, "--out", "out", status=2).stderr
        assert Path(path).read_text() == "mine"


@pytest.mark.parametrize("held", ["scores.csv", "windows.csv", "scorecard.pdf", "../scores.csv"])
def test_a_file_that_is_held_open_is_named_and_nothing_in_its_folder_changes(event, held, monkeypatch):
    """This acts as Windows does while Excel or a viewer has the file open."""
    events = [event, event_file("2005-05-15", "2005-05-15", "grace-a", name="next.yaml")]
    thermoscore("run", *events, *JB, "--jobs", "1")
    held = (DAY / held).resolve()
    before = {path.name: path.read_bytes() for path in held.parent.iterdir() if path.is_file()}

    def refusing(action):
        def act(*paths, **options):
            if held in [Path(path).resolve() for path in paths]:
                raise PermissionError(errno.EACCES, "Access is denied")
            return action(*paths, **options)

        return act

    again = ["run", *events, "--model", "nrlmsis2", "--format", "html", "--jobs", "1"]
    with monkeypatch.context() as patch:
        for name in ("replace", "rename", "unlink"):
            patch.setattr(os, name, refusing(getattr(os, name)))
        said = thermoscore(*again, status=2).stderr
    assert f"{held.relative_to(Path.cwd())}: cannot be replaced: Access is denied" in said
    assert {path.name: path.read_bytes() for path in held.parent.iterdir() if path.is_file()} == before
    assert "kept" not in thermoscore(*again).stderr and not (DAY / "scorecard.pdf").exists()
    assert "nrlmsis2" in (DAY / "scorecard.html").read_text()
