"""The storm metrics on real series: each must find what is there, and nothing that is not."""

import json
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest

from tests.support.cli import close, event_file, numbers
from tests.support.tracks import save
from thermoscore.report.diagnostic_tables import trends_to_show
from thermoscore.store.versions import SCORES

TWO_ORBITS_H = 3.1


def response(ran):
    return ran.stored["satellites"][0]["response"]


def orbit_means(ran, model):
    orbits = pd.read_csv(ran.folder / "windows.csv", parse_dates=["start"])
    return orbits.query("scope == 'orbit' and model == @model").set_index("start")


def observed_series(folder, satellite):
    with netCDF4.Dataset(folder / f"track-{satellite}.nc") as track:
        time, density = (np.array(track[name][:]) for name in ("time", "density_observed"))
    return pd.DataFrame({"time": pd.to_datetime(time, unit="s"), "density": density})


@pytest.mark.parametrize(
    ("storm", "earliest_h", "latest_h"), [("storm-2002-107", -3.1, 3.1), ("storm-2003-302", 4.5, 4.7)]
)
def test_height_and_time_are_of_the_maximum_that_answers_the_first_peak(storm_options, storm, earliest_h, latest_h):
    ran = numbers(storm, "--satellite=champ", storm_options[1], "--model=nrlmsise00", "--model=nrlmsis2")
    for model in ("nrlmsise00", "nrlmsis2"):
        delay = ran.value(model, "time_delay_h", "none")
        assert earliest_h < delay < latest_h
        orbits = orbit_means(ran, model)
        then = orbits["mean_observed"].idxmax() + pd.Timedelta(hours=delay)
        height = orbits["mean_model"].iloc[np.abs(orbits.index - then).argmin()] / orbits["mean_observed"].max()
        assert ran.value(model, "ratio_max", "none") == close(height, 1e-4)


@pytest.mark.parametrize("storm", ["storm-2002-107", "storm-2002-131", "storm-2003-302", "storm-2005-017"])
def test_a_model_that_is_a_day_late_scores_a_day_in_storms_with_several_peaks(storms, storm_options, storm):
    table = observed_series(storms.out / storm, "champ")
    seconds = (table["time"] - table["time"][0]).dt.total_seconds()
    late = table.assign(density=np.interp(seconds - 24 * 3600, seconds, table["density"]))
    ran = numbers(storm, "--satellite=champ", storm_options[1], f"--model=late={save(late, 'late.csv')}")
    # A day is no whole number of orbits, so the late series' orbit means are not quite the observed ones.
    assert ran.value("late", "time_delay_h", "none") == pytest.approx(24, abs=TWO_ORBITS_H)
    assert ran.value("late", "ratio_max", "none") == close(1, 0.05)


def test_a_higher_peak_after_the_event_is_not_its_peak(shared):
    synthetic = shared.parent / "cases/storms/synthetic-champ-2005-08-30.csv.gz"
    ran = numbers("storm-2005-243", "--satellite=champ", f"--obs=champ={synthetic}")
    delays = ran.scores.query("scope == 'none' and metric == 'time_delay_h'")["value"]
    assert len(delays) == 3 and delays.abs().max() < 5


def test_a_storm_is_the_same_in_its_own_event_and_in_a_month_which_alone_shows_slopes_against_kp(swarm):
    options = swarm[0], "--satellite=swarm-a", "--model=nrlmsise00"
    month = event_file("2024-05-01", "2024-05-31", "swarm-a", kind="storm")
    short, long = (response(numbers(event, *options, "--out", out)) for event, out in (("gannon", "a"), (month, "b")))
    for out, has_kp in (("a", False), ("b", True)):
        (path,) = Path(out).glob("*/scores.json")
        result = SCORES.read(path)
        assert any(trend.driver == "kp" for trend in trends_to_show(result.event, result.satellites[0])) == has_kp
    assert short["orbits"] == long["orbits"] == 28 and long["quiet_level"] == close(short["quiet_level"], 0.03)
    assert long["onset"] - long["quiet_start"] <= 48 * 3600
    assert short["overcooling_pct"] is None and long["overcooling_pct"] is not None


def test_a_model_that_never_overcools_is_told_from_one_that_does(swarm):
    options = event_file("2024-05-08", "2024-05-17", "swarm-a", kind="storm"), swarm[0]
    table = observed_series(numbers(*options, "--model=nrlmsise00", "--out", "first").folder, "swarm-a")
    warm = table.assign(density=table["density"] * np.where(table["time"] > "2024-05-11 18:00", 1.25, 1))
    same = table.assign(density=2 * table["density"])
    ran = numbers(*options, f"--model=warm={save(warm, 'warm.csv')}", f"--model=same={save(same, 'same.csv')}")
    assert ran.value("warm", "overcooling_pct", "none") == close(
        100 - 1.25 * (100 - response(ran)["overcooling_pct"]), 1e-4
    )
    for metric in ("overcooling_error_pct", "recovery_error_h"):
        assert ran.value("same", metric, "none") == pytest.approx(0, abs=1e-4)


def test_only_the_storms_whose_second_peak_comes_early_have_an_interrupted_recovery(storms):
    found = {
        path.parent.name: json.loads(path.read_text())["satellites"][0]["response"]
        for path in storms.out.glob("storm-*/scores.json")
    }
    responses = {storm: one for storm, one in found.items() if one}
    assert len(responses) == 13 and all(one["overcooling_pct"] is None for one in responses.values())
    # The second peak of storm-2001-294 comes after its first has faded.
    interrupted = {storm for storm, one in responses.items() if one["recovery_interrupted"]}
    assert interrupted == {"storm-2002-107", "storm-2022-229"}
