"""A storm's peak, recovery and overcooling."""

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import FLAGSHIP, close, numbers
from tests.support.tracks import as_track, grace, save
from thermoscore.core.times import HOUR
from thermoscore.scoring.passes import pass_map
from thermoscore.scoring.samples import Comparison
from thermoscore.scoring.storm_shape import deepest_low, is_recovery_interrupted, recovery_h
from thermoscore.scoring.windows import orbit_edges

TIME = np.arange(0, 150, 1.5) * HOUR


@pytest.mark.parametrize("hours", [12.5, 23.5, 36, -12.5])
def test_delayed_observations_score_their_delay_to_one_orbit(hours):
    table = grace()
    late = table.assign(density=np.roll(table["density"], round(hours * 30)))
    ran = numbers(FLAGSHIP, "--model", f"late={save(late, 'late.csv')}")
    for scope in ("none", "sh1"):
        assert ran.value("late", "time_delay_h", scope) == pytest.approx(hours, abs=1.6)


def test_each_series_rises_over_its_own_quiet_level(flagship):
    # The paper's formula, 100 (storm − quiet) / quiet, gives 337% for JB2008 and 352% for the observations.
    for scope in ("none", "sh1", "sh2", "sh3"):
        assert flagship.value("jb2008", "change_max_pct", scope) == pytest.approx(337, abs=0.5)
    assert flagship.stored["satellites"][0]["response"]["change_max_pct"] == pytest.approx(352, abs=0.5)


def test_the_worst_day_does_not_depend_on_midnight(flagship):
    errors = {error["model"]: error for error in flagship.stored["satellites"][0]["drag"]}
    assert errors["nrlmsise00-daily"]["worst_km"] == pytest.approx(1.44, abs=0.01)


def test_recovery_is_the_e_folding_time():
    excess = np.where(TIME < 15 * HOUR, 0, np.exp(-(TIME / HOUR - 15) / 10))
    assert recovery_h(TIME, excess, 10) == close(10, 0.005)
    assert np.isnan(recovery_h(TIME[:15], excess[:15], 10))


@pytest.mark.parametrize(("second_peak_h", "is_interrupted"), [(27, True), (60, False)])
def test_a_second_peak_interrupts_only_a_recovery_that_is_under_way(second_peak_h, is_interrupted):
    excess = np.where(TIME < 15 * HOUR, 0, np.exp(-(TIME / HOUR - 15) / 12))
    assert not is_recovery_interrupted(TIME, excess, 10)
    excess += 0.4 * np.exp(-((TIME / HOUR - second_peak_h) ** 2) / 4)
    assert is_recovery_interrupted(TIME, excess, 10) == is_interrupted


def test_overcooling_is_the_lowest_half_day_and_needs_five_days_of_data():
    excess = np.where((TIME >= 30 * HOUR) & (TIME < 45 * HOUR), -0.2, 0.1)
    excess[50] = -0.9
    assert deepest_low(TIME, excess, 10) == close(-0.2)
    # The peak is at 15 h.
    for kept in (TIME < 130 * HOUR, (TIME < 60 * HOUR) | (TIME > 100 * HOUR)):
        assert np.isnan(deepest_low(TIME[kept], excess[kept], 10))


def test_a_storm_whose_data_end_early_has_no_overcooling_and_says_why(flagship):
    part = flagship.stored["satellites"][0]
    assert part["response"]["overcooling_pct"] is None and "five days" in " ".join(part["notes"])
    assert flagship.scores.query("metric.str.startswith('overcooling')")["value"].isna().all()


def test_an_orbit_with_a_gap_sets_neither_the_onset_nor_the_peak(flagship):
    table = grace()
    response = flagship.stored["satellites"][0]["response"]
    orbits = pd.read_csv(flagship.folder / "windows.csv").query("scope == 'orbit' and model == 'jb2008'")
    peak = orbits["mean_observed"].argmax()
    # Without their thinnest air, the orbits beside the peak and one in the quiet time look denser than they were.
    for _, orbit in orbits.iloc[[peak - 1, peak + 1, 15]].iterrows():
        inside = table[table["time"].between(orbit["start"][:-1], orbit["end"][:-1])]
        table = table.drop(inside["density"].nsmallest(8).index)
    found = numbers(FLAGSHIP, "--obs", f"grace-a={save(table, 'gaps.csv')}", "--model", "jb2008").stored["satellites"][
        0
    ]["response"]
    assert found["onset"] == pytest.approx(response["onset"], abs=240)
    peaks = [one["quiet_level"] * (1 + one["change_max_pct"] / 100) for one in (found, response)]
    assert peaks[0] == close(peaks[1], 1e-3)


def test_the_map_keeps_ascending_and_descending_passes_apart():
    track = as_track(grace())
    rises = np.diff(track.latitude, append=0) > 0
    model = 1e-12 * np.where(rises, 2, 1) * np.where(track.latitude >= 0, 3, 1)
    selection = Comparison(track, np.full(len(track), 1e-12), {"m": model}, 120).select(0, np.inf)
    cells = np.array(pass_map(selection, orbit_edges(track, 120)).ratio["m"], dtype=float).reshape(4, -1)
    assert [set(row[np.isfinite(row)]) for row in cells] == [{0.5}, {0.167}, {1}, {0.333}]
