import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import thermoscore as package
from tests.support.cli import FLAGSHIP, close, event_file, numbers, thermoscore, write
from tests.support.tracks import grace, save
from thermoscore.cli import main


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["strom-2005-135"], "Did you mean 'storm-2005-135'"),
        (["absent.yaml"], "no such event file"),
        ([FLAGSHIP, "--model", "jb208"], "Did you mean 'jb2008'"),
        ([FLAGSHIP, "--satellite", "grase-a"], "Did you mean 'grace-a'"),
        ([FLAGSHIP, "--obs", "file.csv"], "expected SATELLITE=PATH"),
        ([FLAGSHIP, "--model", "mine=absent/"], "absent/: no such file"),
        ([FLAGSHIP, "--model", "jb2008=."], "reserved name"),
        ([FLAGSHIP, "--set", "grace-a.scael=2"], "Did you mean 'scale'"),
        ([FLAGSHIP, "--set", "grace.scale=2"], "Did you mean 'grace-a'"),
        ([FLAGSHIP, "--format", "docx"], "is not html, pdf"),
        ([FLAGSHIP, "--jobs", "0"], "--jobs"),
    ],
)
def test_a_mistake_in_the_command_exits_with_2_and_writes_nothing(arguments, message):
    assert message in thermoscore("run", *arguments, status=2).stderr
    assert not Path("scorecards").exists()


@pytest.mark.parametrize(
    ("what", "name"), [("events", "kalafatoglu-2019"), ("models", "nrlmsis2-daily"), ("satellites", "starlette")]
)
def test_list(what, name):
    assert name in thermoscore("list", what).stdout


def test_help_has_examples_and_imports_nothing_heavy():
    assert thermoscore("--version").stdout == f"thermoscore {package.__version__}\n"
    for name in set(main.commands) - {"events"}:
        assert f"  thermoscore {name} " in thermoscore(name, "--help").stdout.partition("Example")[2]
    program = "import sys, thermoscore.cli; print({'numpy', 'rich', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"


def test_the_python_api_matches_the_command():
    table = package.run(FLAGSHIP, models=["jb2008"], formats=[], out="api")
    pd.testing.assert_frame_equal(table, numbers(FLAGSHIP, "--model", "jb2008").scores, check_exact=True)
    assert table.query("scope == 'total' and metric == 'r'")["value"].item() == close(0.8215, 1e-4)
    with pytest.raises(package.DataUnavailableError):
        package.run("year-2002", formats=[])


def test_a_period_longer_than_spaceflight_is_refused():
    event = write("event.yaml", "kind: period\nlast: 365000d\nsatellites: [champ]")
    assert "event.yaml, line 2: last: '365000d' is over 100 years" in numbers(event, status=2).stderr


def test_names_that_would_share_settings_are_refused():
    event, track = event_file("2005-05-14", "2005-05-14", "grace-a"), save(grace(), "a.csv")
    assert "differ only in case" in numbers(event, "--obs", f"Sat={track}", "--obs", f"sat={track}", status=2).stderr
    both = ["--obs", f"pod={track}", "--model", f"pod={track}", "--set", "pod.scale=2"]
    assert "a satellite and a model both have this name" in numbers(event, *both, status=2).stderr


def test_a_campaigns_title_names_all_that_is_in_it():
    days = [event_file(f"2005-05-{n}", f"2005-05-{n}", "grace-a", name=f"{n}.yaml") for n in (14, 15, 16)]
    write("calm.yaml", "kind: suite\ntitle: Calm\nevents: [14.yaml]")
    write("wild.yaml", "kind: suite\ntitle: Wild\nevents: [15.yaml]")
    assert numbers("calm.yaml", "wild.yaml", days[2], "--model", "jb2008").stdout.startswith(
        "Calm + Wild + 1 other event\n"
    )
