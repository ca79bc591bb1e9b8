"""A campaign reads no more than it must, and never takes a changed input for unchanged."""

import gzip
import os
from pathlib import Path

import pytest

from tests.support.cli import event_file, numbers, write
from tests.support.tracks import grace, save
from thermoscore.core.locations import BUNDLE
from thermoscore.observations import parsed, pieces
from thermoscore.workflows import run as run_workflow

TABLE = grace()
DAYS = (14, 15, 16, 17)


@pytest.fixture
def reads(monkeypatch):
    """The names of the files as they are parsed."""
    names, read_file = [], pieces.read_file
    monkeypatch.setattr(pieces, "read_file", lambda path, request: names.append(path.name) or read_file(path, request))
    return names


def run(*more):
    events = [event_file(f"2005-05-{day}", f"2005-05-{day}", "mine", name=f"{day}.yaml") for day in DAYS]
    return numbers(*events, "--obs", "mine=data", "--model", "jb2008", *more).stdout.count("unchanged")


@pytest.fixture(autouse=True)
def _data():
    Path("data").mkdir()
    for day in DAYS:
        save(TABLE[TABLE["time"].dt.day == day], f"data/{day}.csv")


def test_a_rerun_reads_no_file(reads):
    assert run() == 0 and set(reads) == {f"{day}.csv" for day in DAYS}
    reads.clear()
    assert run() == len(DAYS) and not reads


def one_day(day, *more, status=0):
    event = event_file(f"2005-05-{day}", f"2005-05-{day}", "mine", name=f"{day}.yaml")
    return numbers(event, "--obs", "mine=data", "--model", "jb2008", *more, status=status)


def test_a_file_from_the_cache_gives_the_same_result_without_being_parsed(monkeypatch):
    monkeypatch.setattr(parsed, "_WORTH_CACHING_BYTES", 0)
    first = one_day(15, "--out", "a")
    monkeypatch.setattr(parsed, "read_member", None)
    assert one_day(15, "--out", "b").stored == first.stored


@pytest.mark.parametrize("day", DAYS)
def test_of_several_faulty_files_the_first_is_named(day):
    for name in DAYS[1:]:
        write(f"data/{name}.csv", gzip.compress(b"cut short" * 99)[:30])
    assert "data/15.csv" in one_day(day, status=2).stderr


def test_an_edit_that_keeps_the_size_and_time_is_seen():
    run()
    path = Path("data/15.csv")
    status = path.stat()
    path.write_text(path.read_text().replace("e-13", "e-12", 1))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert run() == len(DAYS) - 1


def test_a_file_that_now_holds_another_day_is_read_for_it():
    run()
    Path("data/16.csv").unlink()
    save(TABLE[TABLE["time"].dt.day.isin([15, 16])], "data/15.csv")
    assert run() == len(DAYS) - 2


def test_other_options_drivers_or_a_lost_output_are_seen():
    run()
    Path("scorecards/14/windows.csv").unlink()
    assert run() == len(DAYS) - 1
    assert run("--ballistic-coefficient", "0.02") == 0
    text = gzip.decompress((BUNDLE / "SOLFSMY.TXT.gz").read_bytes())
    write("set.txt", text)
    run("--drivers", "set.txt")
    write("set.txt", text.replace(b"8_1_0", b"9_0_0"))
    assert run("--drivers", "set.txt") == 0


@pytest.mark.parametrize("put_back", ["during the run", "after the run"])
@pytest.mark.parametrize("edited", ["data/15.csv", "model.csv", "set.txt"])
def test_an_input_that_is_edited_during_a_run_does_not_leave_its_result_for_good(edited, put_back, monkeypatch):
    save(grace("TIEGCM-Heelis-01"), "model.csv")
    write("set.txt", gzip.decompress((BUNDLE / "SOLFSMY.TXT.gz").read_bytes()))
    options = ["--model", "m=model.csv", "--drivers", "set.txt"]
    original, run_event = Path(edited).read_text(), run_workflow.run_event

    def with_an_edit(*arguments):
        write(edited, original.replace("e-13", "e-12", 900).replace("8_1_0", "9_0_0"))
        finished = run_event(*arguments)
        if put_back == "during the run":
            write(edited, original)
        return finished

    with monkeypatch.context() as patch:
        patch.setattr(run_workflow, "run_event", with_an_edit)
        wrong = one_day(15, *options).stored
    write(edited, original)
    assert one_day(15, *options).stored == one_day(15, *options, "--out", "fresh").stored != wrong


@pytest.mark.parametrize("was_there", [False, True])
@pytest.mark.parametrize("pattern", ["model", "model/*/*.csv"])
def test_a_file_that_is_in_an_input_folder_only_during_a_run_does_not_leave_its_result(pattern, was_there, monkeypatch):
    model = grace("TIEGCM-Heelis-01")
    is_evening = model["time"].dt.hour > 21
    Path("model/a").mkdir(parents=True)
    save(model[~is_evening], "model/a/day.csv")
    if was_there:
        Path("model/b").mkdir()
    run_event = run_workflow.run_event

    def with_another_file(*arguments):
        Path("model/b").mkdir(exist_ok=True)
        save(model[is_evening], "model/b/evening.csv")
        finished = run_event(*arguments)
        Path("model/b/evening.csv").unlink()
        if not was_there:
            Path("model/b").rmdir()
        return finished

    options = ["--model", f"m={pattern}"]
    with monkeypatch.context() as patch:
        patch.setattr(run_workflow, "run_event", with_another_file)
        wrong = one_day(15, *options).stored
    assert one_day(15, *options).stored == one_day(15, *options, "--out", "fresh").stored != wrong


@pytest.mark.parametrize(("link", "target"), [("m.csv", "{}/m.csv"), ("latest", "{}")])
def test_a_link_that_points_elsewhere_during_a_run_does_not_leave_its_result(link, target, monkeypatch):
    model = grace("TIEGCM-Heelis-01")
    for folder, factor in (("good", 1), ("worse", 3)):
        Path(folder).mkdir()
        save(model.assign(density=factor * model["density"]), f"{folder}/m.csv")
    run_event = run_workflow.run_event

    def point_to(folder):
        Path(link).unlink(missing_ok=True)
        Path(link).symlink_to(target.format(folder))

    def with_another_target(*arguments):
        point_to("worse")
        finished = run_event(*arguments)
        point_to("good")
        return finished

    point_to("good")
    options = ["--model", "m=m.csv" if link == "m.csv" else "m=latest/m.csv"]
    with monkeypatch.context() as patch:
        patch.setattr(run_workflow, "run_event", with_another_target)
        wrong = one_day(15, *options).stored
    assert one_day(15, *options).stored == one_day(15, *options, "--out", "fresh").stored != wrong
