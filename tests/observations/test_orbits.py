"""Positions in other coordinates and files, and means along them."""

from pathlib import Path

import erfa
import numpy as np
import pandas as pd
import pytest

from tests.support.cli import close, event_file, numbers, thermoscore, write
from tests.support.tracks import read, save, synthetic_orbit, unix

ORBIT = synthetic_orbit("2010-03-01", "2010-03-02", 60)
FIXED = erfa.gd2gc(
    2, np.radians(ORBIT["longitude"]), np.radians(ORBIT["latitude"]), 1000 * ORBIT["altitude"].to_numpy()
)
DAYS = unix(ORBIT["time"]) / 86400
J2000 = np.einsum("nji,nj->ni", erfa.c2t06a(2440587.5, DAYS, 2440587.5, DAYS, 0, 0), FIXED)


def with_axes(position, titles="x y z"):
    return ORBIT[["time", "density"]].assign(**dict(zip(titles.split(), position.T, strict=True)))


def assert_on_orbit(track, table=ORBIT, km=0.001):
    east = (np.asarray(track["longitude"]) - table["longitude"].to_numpy() + 180) % 360 - 180
    assert np.abs(east * np.cos(np.radians(table["latitude"]))).max() * 119 < km
    assert np.abs(np.asarray(track["latitude"]) - table["latitude"]).max() * 119 < km
    assert np.abs(np.asarray(track["altitude"]) - table["altitude"]).max() < km


GEOCENTRIC = ORBIT[["time", "longitude", "density"]].assign(
    latitude=np.degrees(np.arcsin(FIXED[:, 2] / np.linalg.norm(FIXED, axis=1))), radius=np.linalg.norm(FIXED, axis=1)
)


@pytest.mark.parametrize(
    ("table", "warned"),
    [
        (with_axes(FIXED), False),
        (with_axes(FIXED / 1000, "pos_x_km pos_y_km pos_z_km"), False),
        (with_axes(J2000, "x_j2000 y_j2000 z_j2000"), False),
        (with_axes(J2000 / 1000), True),
        (GEOCENTRIC, False),
    ],
)
def test_cartesian_and_geocentric_positions(table, warned):
    series = read(save(table, "a.csv"))
    assert_on_orbit(vars(series.track), km=0.02)
    assert any("taken as J2000" in note for note in series.notes) == warned


def test_a_frame_that_the_motion_cannot_tell_must_be_stated():
    path = save(with_axes(J2000)[::200], "a.csv")
    assert "--set NAME.frame=ecef" in thermoscore("inspect", path, status=2).stderr
    assert_on_orbit(vars(read(path, frame="j2000").track), ORBIT[::200], km=0.02)


def test_samples_are_placed_on_an_orbit_in_another_file():
    between = synthetic_orbit("2010-03-01T01:00:17", "2010-03-01T20", 45)
    gappy = ORBIT[~ORBIT["time"].between("2010-03-01 10:00", "2010-03-01 11:00")].drop(columns="density")
    given = [
        "--obs",
        f"a={save(between[['time', 'density']], 'a.csv')}",
        "--set",
        f"a.orbit={save(gappy, 'orbit.csv')}",
    ]
    ran = numbers(*given, "--model", "jb2008")
    kept = between[~between["time"].between("2010-03-01 09:59:01", "2010-03-01 11:00:59")]
    assert_on_orbit(ran.track("a"), kept)
    assert ran.stored["provenance"]["observations"][0]["dropped"] == {"without an orbit": len(between) - len(kept)}


# Vallado et al. 2006, "Revisiting Spacetrack Report #3": object 06251, and its TEME position at the epoch.
TLE = """DELTA 1 DEB
1 06251U 62025E   06176.82412014  .00008885  00000-0  12808-3 0  3985
2 06251  58.0579  54.0425 0030035 139.1568 221.1854 15.56387291  6774
"""
EPOCH, AT_EPOCH = pd.Timestamp("2006-06-25 19:46:43.980"), [3988.31022699, 5498.96657235, 0.90055879]


def test_tles_give_the_published_position_and_reach_three_days():
    times = [EPOCH + pd.Timedelta(hours=hours) for hours in (0, 1, 50, 80)]
    given = ["--obs", f"a={save(pd.DataFrame({'time': times, 'density': 1e-12}), 'a.csv')}", "--model", "jb2008"]
    track = numbers(*given, "--set", f"a.orbit={write('a.tle', TLE)}").track("a")
    # Greenwich sidereal time at the epoch, by the formula of the Astronomical Almanac.
    sidereal = 280.46061837 + 360.98564736629 * ((EPOCH - pd.Timestamp("2000-01-01 12:00")) / pd.Timedelta(days=1))
    east = (np.degrees(np.arctan2(AT_EPOCH[1], AT_EPOCH[0])) - sidereal + 180) % 360 - 180
    assert len(track) == 3 and track["longitude"][0] == pytest.approx(east, abs=1e-3)
    assert track["altitude"][0] == pytest.approx(np.linalg.norm(AT_EPOCH) - 6378.137, abs=0.01)
    spoilt = write("b.tle", TLE.replace("58.0579", "58.0578"))
    assert "b.tle, line 3: this TLE line" in numbers(*given, "--set", f"a.orbit={spoilt}", status=2).stderr


def test_a_folder_of_tles_that_was_flown_for_one_span_is_flown_again_for_another():
    Path("tles").mkdir()
    write("tles/a.tle", TLE)
    write("tles/notes.txt", "no elements here")
    for first in (0, 48):
        times = EPOCH + pd.to_timedelta(first + np.arange(3), "h")
        given = ["--obs", f"a={save(pd.DataFrame({'time': times, 'density': 1e-12}), 'a.csv')}", "--model", "jb2008"]
        assert len(numbers(*given, "--set", "a.orbit=tles", "--out", first).track("a")) == 3


HOURS = (unix(ORBIT["time"]) - unix(ORBIT["time"])[0]) / 3600
STAMPS = pd.date_range("2010-03-01 04:00", "2010-03-01 20:00", freq="20min")
EVENT = "2010-03-01T04:00", "2010-03-01T21:00", "a"


def means(title="density"):
    return ["--obs", f"a={save(pd.DataFrame({'time': STAMPS, title: 1e-12}), 'means.csv')}"]


@pytest.mark.parametrize(
    ("title", "settings", "middle_h", "words"),
    [
        ("density", ["average=3h"], 0, "means over 3 h centred on each time"),
        ("density", ["average=3h", "window=trailing"], -1.5, "means over 3 h ending at"),
        ("hourly mean density", ["window=leading"], 0.5, "means over 1 h starting at"),
        ("Orbit-averaged density", ["window=trailing"], -5620 / 7200, "one orbit (93.7 min) ending at"),
    ],
)
def test_a_model_that_rises_steadily_has_the_mean_of_the_windows_middle(title, settings, middle_h, words):
    model = save(ORBIT.assign(density=1e-12 * (1 + HOURS / 10)), "model.csv")
    options = [f"--set=a.{setting}" for setting in [*settings, f"orbit={model}"]]
    ran = numbers(event_file(*EVENT), *means(title), *options, "--model", f"m={model}")
    middle = (unix(STAMPS) - unix(ORBIT["time"])[0]) / 3600 + middle_h
    assert ran.track("a")["density_m"].to_numpy() == close(1e-12 * (1 + middle / 10), 1e-5) and words in ran.stdout


def test_a_models_own_means_are_not_averaged_again_and_single_samples_never_pass_for_means():
    predicted = save(pd.DataFrame({"time": STAMPS, "density": 1e-12 * (2 + np.sin(np.arange(len(STAMPS))))}), "p.csv")
    given = [event_file(*EVENT), *means("orbit mean density")]
    for orbit in ([], ["--set", f"a.orbit={save(ORBIT, 'orbit.csv')}"]):
        track = numbers(*given, *orbit, "--model", f"m={predicted}").track("a")
        assert track["density_m"].to_numpy() == close(pd.read_csv(predicted)["density"].to_numpy())
    assert "must be averaged" in numbers(*given, "--model", "m=orbit.csv", status=2).stderr
    assert "means of this kind" in numbers("--obs", "a=orbit.csv", "--model", "m=means.csv", status=2).stderr
