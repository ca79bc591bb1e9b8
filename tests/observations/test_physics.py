"""Positions, clocks and heights are checked against physics: true faults are named, and real data raise no alarm."""

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import FLAGSHIP, numbers, thermoscore
from tests.support.tracks import grace, save, unix

TABLE = grace()
EARTH_TURN = 360 * unix(TABLE["time"]) / 86164.1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"longitude": np.radians(TABLE["longitude"])}, "longitudes seem to be in radians"),
        ({name: np.radians(TABLE[name]) for name in ("latitude", "longitude")}, "Both angles seem to be in radians"),
        ({"longitude": -TABLE["longitude"]}, "count westwards"),
        ({"longitude": (TABLE["longitude"] + EARTH_TURN) % 360}, "seem to be (inertial|local times)"),
        ({"longitude": (TABLE["longitude"] / 15 + unix(TABLE["time"]) / 3600) % 24}, "seem to be local times"),
        ({"time": TABLE["time"][0] + (TABLE["time"] - TABLE["time"][0]) / 2}, "2 times a satellite's speed"),
        ({"longitude": TABLE["longitude"].mask(TABLE["time"].dt.day == 18, 0)}, "on 2005-05-18 are no orbit"),
    ],
)
def test_positions_that_are_no_orbit_are_refused_with_the_cause(changes, cause):
    said = thermoscore("inspect", save(TABLE.assign(**changes), "a.csv"), status=2).stderr
    assert pd.Series([said]).str.contains(cause.replace("(", "(?:")).all()


def test_the_check_can_be_waived_and_allows_for_rounding():
    numbers(
        "--obs", f"a={save(TABLE.assign(latitude=10.0), 'a.csv')}", "--set", "a.check_orbit=false", "--model", "jb2008"
    )
    thermoscore("inspect", save(TABLE.round({"latitude": 0, "longitude": 0}), "b.csv"))


@pytest.mark.parametrize("hours", [-8, -5, 0, 3, 9])
def test_a_clock_that_is_hours_off_is_found_and_a_right_one_is_not(hours):
    said = thermoscore("inspect", save(TABLE.assign(time=TABLE["time"] + pd.Timedelta(hours=hours)), "a.csv")).stderr
    assert f"--set NAME.clock={hours:+03}:00" in said if hours else not said


@pytest.mark.parametrize(
    "folder", ["storms/champ", "storms/grace-fo", "observations", "orbit-means/S*", "models/kamodo/*Flight*"]
)
def test_no_real_file_raises_an_alarm(shared, folder):
    assert thermoscore("inspect", shared / folder).stderr == ""


@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        ({"altitude": TABLE["altitude"] + 1}, 0, None),
        ({"altitude": TABLE["altitude"] + 8}, 0, "8 km high on average"),
        ({"altitude": 400.0}, 2, "same ground track, but its heights are -7"),
        ({"longitude": TABLE["longitude"] + 180}, 2, "180° off"),
        ({"time": TABLE["time"] - pd.Timedelta(hours=5.5)}, 2, "--set m.clock=-05:30"),
    ],
)
def test_a_model_track_must_be_the_satellites(changes, status, words):
    model = save(grace("TIEGCM-Heelis-01").assign(**changes), "m.csv")
    said = numbers(FLAGSHIP, "--satellite", "grace-a", "--model", f"m={model}", status=status).stderr
    assert words in said if words else not said
