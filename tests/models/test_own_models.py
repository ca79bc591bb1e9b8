"""Models given as tracks, as programs and as Python functions."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import FLAGSHIP, ROOT, close, event_file, has_ended, numbers, thermoscore, wait_until, write
from tests.support.tracks import grace, read, save, synthetic_orbit, unix

TIEGCM = grace("TIEGCM-Heelis-01")
ORBIT = synthetic_orbit("2010-03-01T01", "2010-03-01T06")


def against_orbit(*models, status=0):
    given = ["--obs", f"mine={save(ORBIT, 'observed.csv')}"]
    return numbers(event_file("2010-03-01T01:00", "2010-03-01T06:00", "mine"), *given, *models, status=status)


def test_a_track_file_scores_as_the_same_model_built_in(flagship):
    ran = numbers(FLAGSHIP, "--model", f"mine={save(TIEGCM.sample(frac=1, random_state=0), 'a.csv')}")
    assert ran.value("mine", "std_oc", "total") == close(flagship.value("tiegcm-heelis", "std_oc", "total"))


def test_times_match_within_a_second_and_interpolate_over_a_minute_at_most():
    late = save(ORBIT.assign(time=ORBIT["time"] + pd.Timedelta(seconds=0.9)), "late.csv")
    ran = against_orbit(
        "--model",
        f"late={late}",
        "--model",
        f"minute={save(ORBIT[::6], 'm.csv')}",
        "--model",
        f"coarse={save(ORBIT[::12], 'c.csv')}",
    )
    assert ran.value("late", "rms_oc") == 0 and ran.value("minute", "rms_oc") < 3e-4
    missing = {record["model"]: record["missing"] for record in ran.stored["provenance"]["models"]}
    assert missing == {
        "late": {},
        "minute": {"outside the run": 5},
        "coarse": {"outside the run": 11, "in a gap": 149 * 11},
    }
    assert (
        against_orbit("--model", "coarse=c.csv", "--set", "coarse.max_gap_s=120").row("coarse", "r")["n"]
        == len(ORBIT) - 11
    )


def test_gps_time_labelled_as_utc_is_recognised_from_the_positions():
    ran = against_orbit("--model", f"m={save(ORBIT.assign(time=ORBIT['time'] + pd.Timedelta(seconds=15)), 'm.csv')}")
    assert ran.value("m", "rms_oc") == 0 and "shifted by -15 s" in ran.stderr


@pytest.mark.parametrize("phase", [2.0, 220 / 6830, -170 / 6830])
def test_another_satellites_track_is_refused_even_a_twins(phase):
    other = save(synthetic_orbit("2010-03-01T01", "2010-03-01T06", phase=phase), "other.csv")
    assert "another satellite's track" in against_orbit("--model", f"m={other}", status=2).stderr


def test_each_satellite_takes_its_own_file_from_a_folder():
    second = synthetic_orbit("2010-03-01T01", "2010-03-01T06", phase=1)
    save(ORBIT.assign(density=ORBIT["density"] / 2), "run/a.csv")
    save(second.assign(density=second["density"] / 3), "run/b.csv")
    ran = against_orbit("--obs", f"second={save(second, 'second.csv')}", "--model", "m=run", "--model", "one=run/a.csv")
    assert [ran.value("m", "mean_oc", satellite=name) for name in ("mine", "second")] == close([2, 3])
    assert "second: one is not scored" in ran.stderr


def test_a_track_without_positions_is_matched_by_time_and_still_checked_for_its_unit():
    assert "matched by time alone" in against_orbit("--model", f"m={save(ORBIT[['time', 'density']], 'a.csv')}").stderr
    wrong = save(ORBIT[["time"]].assign(density=ORBIT["density"] / 1000), "b.csv")
    assert "--set m.density_unit=g/cm3" in against_orbit("--model", f"m={wrong}", status=2).stderr


def test_a_model_from_another_time_leaves_nothing_to_score():
    assert "outside the run" in against_orbit("--model", f"m={save(TIEGCM, 'a.csv')}", status=3).stderr


def test_a_runs_on_request_printout():
    header = "# Data printout from CCMC-simulation: SYNTHETIC\n# Run name: test Missing data:  -1.09951e+12\n"
    header += (
        "# Year Month Day Hour Minute Second Lon Lat H rho\n# [year] [month] [day] [h] [m] [s] [deg] [deg] [km] "
        "[g/cm^3]\n"
    )
    rows = [
        [*r.time.timetuple()[:6], r.longitude % 360, r.latitude, r.altitude, r.density / 500]
        for r in ORBIT.itertuples()
    ]
    rows[3][-1] = -1.099512e12
    path = write("run.txt", header + "".join(" ".join(f"{value:.7E}" for value in row) + "\n" for row in rows))
    assert against_orbit("--model", f"m={path}").value("m", "mean_oc") == close(0.5, 1e-6)


def test_real_kamodo_output(shared):
    event, champ = (
        event_file("2002-11-21T00:00", "2002-11-21T00:50", "champ"),
        shared / "observations/champ.test.rcmr_quick",
    )
    models = [f"--model={kind}={shared}/models/gitm/kamodo_champ_from_3DLST.{kind}" for kind in ("csv", "nc")]
    ran = thermoscore(
        "run", event, "--obs", f"champ={champ}", *models, "--model", f"grid={shared}/models/gitm", "--format", "html"
    )
    assert [ran.value(model, "rmse") for model in ("nc", "grid")] == close([ran.value("csv", "rmse")] * 2, 0.002)
    assert ran.row("csv", "r")["n"] == 62
    folder = shared / "models/kamodo"
    assert read(folder / "FakeFlightExample_CTIPe20s.csv").density[0] == 1.0683762886853773e-11
    cartesian = read(folder / "RealFlightExample_GITM.txt").track
    assert (cartesian.longitude[0], cartesian.altitude[0]) == close(
        (np.degrees(np.arctan2(0.9116483668, 0.5454876758)), 418.4), 1e-4
    )
    assert "no mass density" in numbers(FLAGSHIP, "--model", f"m={folder}/ModelFlythrough_TIEGCM.csv", status=2).stderr


def test_suttons_densities_scored_against_mehtas(shared):
    path = shared / "observations/CHAMP_Density_04_022_v1.txt"
    ran = numbers(
        event_file("2004-01-21", "2004-01-22", "champ"), "--obs", f"champ={path}", "--model", f"sutton={path}"
    )
    columns = np.loadtxt(path)
    assert ran.value("sutton", "total_oc") == close(columns[:, 15].sum() / columns[:, 12].sum())


@pytest.mark.parametrize("kind", ["csv", "netcdf", "gitm"])
def test_track_writes_every_position_that_is_scored(flagship, kind):
    written = read(thermoscore("track", FLAGSHIP, "--format", kind).stdout.strip(), purpose="positions").track
    expected = flagship.track()
    for name in ("time", "latitude", "longitude", "altitude"):
        assert getattr(written, name) == pytest.approx(expected[name].to_numpy(), abs=1e-6, rel=0)


PROGRAM = """
import csv, shutil, sys
shutil.copy(sys.argv[1], "seen.csv")
print("chatter")
with open(sys.argv[2], "w") as out:
    out.write("density (g/cm3)\\n")
    out.writelines(f"{1e-17 * float(row['f30'])}\\n" for row in csv.DictReader(open(sys.argv[1])))
"""


def model_file(*command, more=""):
    return "mine=" + str(write("models/mine.yaml", f"command: {['{python}', *command]}\n{more}"))


def test_a_program_gets_the_track_and_drivers_and_gives_densities():
    write("models/dtm.py", PROGRAM)
    days = pd.date_range("2005-01-01", "2005-06-01")
    write("f30.csv", "date,f30\n" + "".join(f"{day:%F},{day.day_of_year / 2}\n" for day in days))
    model = model_file("dtm.py", "{input}", "{output}", more="needs: [f30]")
    assert "no F30" in numbers(FLAGSHIP, "--model", model, status=3).stderr
    ran = numbers(FLAGSHIP, "--model", model, "--drivers", "f30.csv")
    seen = pd.read_csv("models/seen.csv").set_index("time").loc["2005-05-15T10:00:00Z"]
    # Day 135: the flux is day 134's, and its trailing mean that of days 54 to 134.
    expected = {"f30": 67, "f30_81_trailing": 47, "f107": 99.5, "f107_81_trailing": 91.4, "kp_3h": 25 / 3, "ap": 179}
    assert seen[list(expected)].to_dict() == close(expected)
    assert ran.track().set_index("time")["density_mine"][unix(["2005-05-15T10:00"])[0]] == close(67e-14)
    assert "chatter" not in ran.stdout


def test_the_documented_example_runs():
    ran = numbers(FLAGSHIP, "--model", f"toy={ROOT}/docs/examples/toy-model.yaml")
    assert 0.5 < ran.value("toy", "mean_oc") < 2


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("import sys; sys.exit(7 if sys.stderr.write(str(6 * 7)) else 0)", "exit status 7. Its stderr:\n42"),
        ("print(1e-12)", "returned 1 densities for 3,101 samples"),
        ("pass", "wrote no densities"),
        ("[print(5e-16) for _ in range(3101)]", "density_unit=g/cm3"),
        ("[print(dict) for _ in range(3101)]", "expected one density per line"),
    ],
)
def test_a_failing_program_is_explained(code, message):
    assert message in numbers(FLAGSHIP, "--model", model_file("-c", code), status=2).stderr


def test_a_timeout_stops_the_program_and_its_children():
    write(
        "models/slow.py",
        "import subprocess, sys, time\nchild = subprocess.Popen([sys.executable, '-c', 'import time; "
        "time.sleep(60)'])\nopen('pid', 'w').write(str(child.pid))\ntime.sleep(60)",
    )
    assert "timeout_s of 2" in numbers(FLAGSHIP, "--model", model_file("slow.py", more="timeout_s: 2"), status=2).stderr
    child = int(Path("models/pid").read_text())
    wait_until(lambda: has_ended(child), seconds=10)


def test_arguments_never_meet_a_shell():
    write("models/echo.py", "import sys\nsys.exit(sys.argv[1])")
    assert (
        "$(touch made); *" in numbers(FLAGSHIP, "--model", model_file("echo.py", "$(touch made); *"), status=2).stderr
    )
    assert not Path("models/made").exists()


FUNCTION = "open('ran', 'w').close()\ndef density(table):\n    return 1e-15 * table['altitude_km']\n"


@pytest.mark.parametrize(
    "declaration", ["callable: 'mine.py:density'", "path: inner.yaml", "command: ['{python}', mine.py]"]
)
def test_an_event_file_runs_no_code_unless_allowed(declaration):
    write("mine.py", FUNCTION)
    write("inner.yaml", "callable: mine.py:density")
    event = event_file("2005-05-14", "2005-05-14", "grace-a", more=f"models: [{{name: mine, {declaration}}}]")
    for arguments in ([event], [event, "--model", "mine"], [write("suite.yaml", "kind: suite\nevents: event.yaml")]):
        assert "--allow-code" in numbers(*arguments, status=2).stderr
    thermoscore("track", event)
    assert not Path("ran").exists()
    numbers(event, "--allow-code", status=2 if "command" in declaration else 0)
    assert Path("ran").exists()


def test_a_function_and_an_entry_point(monkeypatch):
    write("site/my_plugin.py", FUNCTION + "def broken(table):\n    return 1 / 0\n")
    write("site/my_plugin-1.dist-info/METADATA", "Name: my_plugin\nVersion: 1\n")
    write("site/my_plugin-1.dist-info/entry_points.txt", "[thermoscore.models]\nplugged = my_plugin:density\n")
    monkeypatch.syspath_prepend("site")
    track = numbers(FLAGSHIP, "--model", "plugged").track()
    assert track["density_plugged"].to_numpy() == close(1e-15 * track["altitude"].to_numpy())
    broken = write("broken.yaml", "callable: my_plugin:broken")
    assert "my_plugin.py, line 5: ZeroDivisionError" in numbers(FLAGSHIP, "--model", f"m={broken}", status=2).stderr
