"""The values tell means and normalised densities from single samples, and real samples raise no alarm."""

import numpy as np
import pandas as pd
import pymsis
import pytest

from tests.support.cli import close, event_file, numbers, thermoscore
from tests.support.tracks import grace, save, synthetic_orbit

TABLE = grace()
PLACES = ["latitude", "longitude", "altitude"]
MSIS = ["--model", "nrlmsise00"]


@pytest.fixture(params=["champ/CHAMP_2003-11-20", "champ/CHAMP_2001-10-02", "grace-fo/GRACE-FO-A_2022-08-17"])
def storm(shared, request):
    """A real storm at 30 s, by time. Its positions alone are saved as orbit.csv."""
    table = pd.read_csv(shared / f"storms/{request.param}.csv.gz", comment="#")
    table.columns = ["time", *(title.split("_")[0].split(" ")[0] for title in table.columns[1:])]
    table = table.assign(time=pd.to_datetime(table["time"], utc=True).dt.tz_localize(None)).set_index("time")
    table[PLACES].to_csv("orbit.csv")
    return table


def said(table, *settings, status=0):
    table.to_csv("a.csv")
    return thermoscore("inspect", "a=a.csv", *(f"--set={setting}" for setting in settings), status=status).stderr


def test_real_means_are_found_and_real_samples_are_not(storm):
    running = storm.assign(density=storm["density"].rolling("93min", center=True).mean())
    assert "vary by only" in said(running[::20], status=2)
    assert "vary by only" in said(running[["density"]][::10], "orbit=orbit.csv", status=2)
    assert "one value an orbit" in said(running[["density"]][::186], "orbit=orbit.csv", status=2)
    assert not said(running[::20], "average=orbit")
    for minutes in (30, 60, 180):
        means = storm.resample(f"{minutes}min").mean().dropna()
        assert "--set a.average=" in said(means[["density"]], "orbit=orbit.csv", status=2)
        assert "no orbit" in said(means, status=2)
        assert not said(storm[:: 2 * minutes])
        assert not said(storm[["density"]][:: 2 * minutes], "orbit=orbit.csv")
    assert not said(storm[::186], "average=none")
    assert "vary round the orbit as single samples do" in said(storm[::4], "average=orbit")


def at_height(table, height):
    """Move densities to another height as their publishers do, here with NRLMSIS 2 and fixed drivers."""
    drivers = np.full(len(table), 130.0), np.full(len(table), 130.0), np.full((len(table), 7), 20.0)
    place = table.index.to_numpy(), table["longitude"], table["latitude"]
    there, here = (
        pymsis.calculate(*place, 0 * table["altitude"] + km, *drivers)[:, 0] for km in (height, table["altitude"])
    )
    return table.assign(density=table["density"] * there / here)


def test_normalised_densities_are_found_under_a_neutral_title(storm):
    normalised = at_height(storm[::4], 400.0)
    assert "--set a.normalised_km=HEIGHT" in said(normalised, status=2)
    assert not said(normalised, "normalised_km=400km") and "normalised" not in said(normalised, "normalised_km=none")
    save(storm[::4].reset_index(), "true.csv")
    assert "m: its densities do not fall" in numbers("--obs=a=true.csv", "--model=m=a.csv").stderr


def test_an_orbit_that_the_densities_do_not_follow_is_warned_of(shared):
    table = pd.read_csv(shared / "storms/champ/CHAMP_2002-05-11.csv.gz", comment="#", index_col=0, parse_dates=True)
    densities = table.filter(like="density")[::4]
    table.drop(columns=densities.columns).to_csv("own.csv")
    other = synthetic_orbit(f"{table.index[0]:%Y-%m-%d}", f"{table.index[-1] + pd.Timedelta(days=1):%Y-%m-%d}", 60)
    assert not said(densities, "orbit=own.csv")
    assert "do not rise and fall as they should" in said(densities, f"orbit={save(other, 'other.csv')}")


@pytest.mark.parametrize(
    ("title", "height"),
    [
        ("density_400km", 400),
        ("density_normalised_400km_filtered", 400),
        ("rho at 410 km", 410),
        ("Density (450 km)", 450),
        ("400km_density (kg/m3)", 400),
    ],
)
def test_a_height_in_the_title_is_where_the_models_are_run(title, height):
    table = TABLE[:300].rename(columns={"density": title})
    with_orbit = [f"--obs=a={save(table[['time', title]], 'a.csv')}", f"--set=a.orbit={save(TABLE, 'orbit.csv')}"]
    fixed = numbers(f"--obs=a={save(TABLE[:300].assign(altitude=height), 'c.csv')}", *MSIS, "--out", "fixed").track("a")
    for number, given in enumerate([with_orbit, [f"--obs=a={save(table, 'b.csv')}"]]):
        ran = numbers(*given, *MSIS, "--out", number)
        assert ran.track("a")["density_nrlmsise00"].to_numpy() == close(fixed["density_nrlmsise00"].to_numpy(), 1e-5)
        assert f"normalised to {height} km" in " ".join(ran.stdout.split())


@pytest.mark.parametrize("title", ["rho400", "normalized density", "density_400km_smoothed"])
def test_a_title_that_may_mean_a_fixed_height_needs_the_setting(title):
    table = TABLE[:300].rename(columns={"density": title}).set_index("time")
    assert "may be normalised to a fixed height" in said(table, f"columns.density={title}", status=2)
    assert not said(table, f"columns.density={title}", "normalised_km=none")


def test_means_without_positions_are_scored_only_against_their_like():
    means = TABLE.set_index("time")["density"].rolling("94min", center=True).mean()[::5].reset_index()
    given = [f"--obs=a={save(means.assign(other=2 * means['density']), 'means.csv')}"]
    assert numbers(*given, "--model=other=means.csv").value("other", "mean_oc") == close(0.5)
    for samples in (TABLE, TABLE[["time", "density"]][::5]):
        assert "--set a.average=orbit" in numbers(*given, f"--model=m={save(samples, 'm.csv')}", status=2).stderr
    given = [f"--obs=a={save(TABLE, 'samples.csv')}", f"--model=m={save(means, 'm.csv')}"]
    assert "--set m.average=orbit" in numbers(*given, status=2).stderr
    assert "--set a.make_means=orbit" in numbers(*given, "--set=m.average=orbit", status=2).stderr


@pytest.mark.parametrize(("window", "title"), [("1h", "hourly mean density"), ("1d", "daily mean density")])
def test_made_means_are_those_of_pandas(window, title):
    samples = synthetic_orbit("2010-03-01", "2010-03-04", 20)
    means = samples.set_index("time")["density"].resample(window.replace("d", "D")).mean()
    given = [f"--obs=a={save(samples, 'a.csv')}", f"--model=m={save((2 * means).rename(title).reset_index(), 'm.csv')}"]
    assert f"--set a.make_means={window}" in numbers(*given, status=2).stderr
    alignment = ["--set=a.window=leading"] if window == "1h" else []
    ran = numbers(
        *given, "--model=same=a.csv", f"--set=a.make_means={window}", *alignment, "--set=same.columns.density=5"
    )
    track = ran.track("a")
    assert track["density_observed"].to_numpy() == close(means.to_numpy(), 3e-3)
    assert ran.value("m", "mean_oc") == close(0.5, 1e-4) and ran.value("same", "rms_oc") < 1e-12


@pytest.mark.parametrize(
    ("settings", "hour", "shifts"),
    [
        (["average=3d"], 12, [-1, 0, 1]),
        (["average=3d"], 0, [-2, -1, -1, 0, 0, 1]),
        (["average=3d", "clock=-12:00"], 0, [-1, 0, 1]),
        (["average=2d"], 0, [-1, 0]),
        (["average=2d", "window=trailing"], 0, [-2, -1]),
        (["average=3d", "window=leading"], 0, [0, 1, 2]),
        (["average=1d", "window=trailing"], 0, [-1]),
    ],
)
def test_global_means_over_several_days_average_the_models_days(settings, hour, shifts):
    days = pd.DataFrame({"date": pd.date_range("2003-10-25", "2003-11-03"), "density_400km": 5e-12})
    daily = numbers(f"--obs=global-mean={save(days, 'all.csv')}", *MSIS, "--out", "daily").track("global-mean-400km")
    daily = daily["density_nrlmsise00"].to_numpy()
    rows = np.array([2, 3, 7])
    days["date"] += pd.Timedelta(hours=hour)
    options = [f"--set=global-mean.{setting}" for setting in settings]
    track = numbers(f"--obs=global-mean={save(days.iloc[rows], 'some.csv')}", *MSIS, *options).track(
        "global-mean-400km"
    )
    expected = np.mean([daily[rows + shift] for shift in shifts], axis=0)
    assert track["density_nrlmsise00"].to_numpy() == close(expected, 1e-6)


@pytest.mark.parametrize("step", [10, 30, 45, 60])
def test_preprocessing_neither_invents_gaps_nor_hides_them(step):
    table = synthetic_orbit("2010-03-01", "2010-03-03", step)
    table = table[~table["time"].between("2010-03-02 06:00", "2010-03-02 12:00")]
    given = [event_file("2010-03-01", "2010-03-02", "a"), f"--obs=a={save(table, 'a.csv')}", "--set=a.preprocess=true"]
    ran = numbers(*given, *MSIS)
    windows = pd.read_csv(ran.folder / "windows.csv").query("scope == 'day'")
    assert (
        windows["coverage"].tolist() == pytest.approx([1, 0.75], abs=0.002) and "observations cover" not in ran.stderr
    )


def test_dates_that_are_days_apart_are_not_silently_daily_means():
    days = pd.DataFrame({"density": 3e-12}, index=pd.date_range("2003-10-01", periods=9, freq="5D", name="date"))
    assert "--set a.average=5d" in said(days) and not said(days, "average=1d") and not said(days, "average=5d")


def test_one_instant_is_no_day_but_a_days_mean_is(shared):
    given = [f"--obs=grace-a={shared}/observations/satellites_data_subsampled_1d.csv", *MSIS]
    ran = numbers(*given, "--from=2003-01-01", "--to=2006-12-31", "--out", "instants")
    assert "day" not in set(ran.scores["scope"]) and ran.row("nrlmsise00", "mean_oc")["n"] > 300
    assert "five single samples" in " ".join(ran.stored["satellites"][0]["notes"])
    assert pd.read_csv(ran.folder / "windows.csv").query("scope == 'day'")["coverage"].max() < 0.5

    every_four_hours = [f"--obs=a={save(TABLE[::120], 'a.csv')}", *MSIS, "--out", "six"]
    assert numbers(*every_four_hours).row("nrlmsise00", "mean_oc", "day")["n"] == 4
    days = pd.DataFrame({"date": pd.date_range("2003-10-25", periods=3), "density_400km": 5e-12})
    assert numbers(f"--obs=global-mean={save(days, 'b.csv')}", *MSIS).row("nrlmsise00", "mean_oc", "day")["n"] == 3


def test_a_height_in_a_title_is_not_believed_against_the_values(storm):
    samples = storm[::4]
    assert "--set a.normalised_km=none" in said(samples.rename(columns={"density": "density (500 km)"}), status=2)
    assert not said(samples.rename(columns={"density": "density_smoothed_600km"}))
    assert not said(at_height(samples, 400.0).rename(columns={"density": "density_400km"}))


def test_samples_are_checked_before_means_are_made_of_them(shared):
    table = pd.read_csv(shared / "storms/champ/CHAMP_2001-10-02.csv.gz", index_col=0, parse_dates=True).tz_localize(
        None
    )
    normalised = at_height(table.rename(columns={"altitude_km": "altitude"})[::4], 400.0)
    assert "seem normalised" in said(normalised, "make_means=orbit", status=2)


@pytest.mark.parametrize(("rows", "window"), [(47, "orbit"), (15, "30min"), (90, "3h")])
def test_a_models_sparse_values_need_to_say_what_they_are(rows, window):
    means = TABLE.set_index("time")["density"].rolling(47, center=True).mean()[::rows].dropna().reset_index()
    given = [f"--obs=a={save(TABLE, 'a.csv')}", f"--model=m={save(means, 'm.csv')}", "--set=m.max_gap_s=20000"]
    assert f"--set m.average={window}" in numbers(*given, status=2).stderr


def test_one_value_an_orbit_keeps_its_orbit_scope(shared):
    (path,) = shared.glob("orbit-means/CHAMP*")
    ran = numbers(f"--obs=a={path}", "--set=a.columns.density=acc_effective", f"--model=pod_raw={path}")
    assert ran.value("pod_raw", "mean_oc", "orbit") == pytest.approx(0.774, abs=2e-3)


@pytest.mark.parametrize("minutes", [2, 10])
def test_short_means_are_right_along_a_coarse_orbit(minutes):
    fine = synthetic_orbit("2010-03-01", "2010-03-01T12", 10)
    means = save(pd.DataFrame({"time": fine["time"][720:3600:67], "density": 1e-12}), "a.csv")
    modelled = []
    for step in (1, 60):
        given = [f"--obs=a={means}", f"--set=a.average={minutes}min", f"--set=a.orbit={save(fine[::step], 'o.csv')}"]
        modelled.append(numbers(*given, *MSIS, "--out", step).track("a")["density_nrlmsise00"].to_numpy())
    assert modelled[1] == close(modelled[0], 2e-3)


@pytest.mark.parametrize("columns", [{"3-day mean density 400km": 5e-12}, {"rho_3d_avg": 5e-12, "altitude": 400}])
def test_a_window_in_the_title_of_global_means_counts(columns):
    days = pd.DataFrame({"date": pd.date_range("2003-10-25", periods=4), **columns})
    assert "global means over 3 d" in numbers(f"--obs=global-mean={save(days, 'a.csv')}", *MSIS).stdout
    daily = ["--set=global-mean.average=1d", "--set=global-mean.clock=gps"]
    assert "a clock cannot move" in numbers("--obs=global-mean=a.csv", *daily, status=2).stderr


@pytest.mark.parametrize(
    ("attributes", "status", "words"),
    [
        ({"cell_methods": "time: mean"}, 2, "say that it holds means"),
        ({"long_name": "10 min mean density"}, 2, "say that it holds means"),
        ({"long_name": "density normalised to 400 km"}, 0, "normalised to 400 km"),
        ({"Offset": 1e-13}, 0, "offset had no effect"),
        ({"long_name": "density at 400 km"}, 2, "normalised_km=400 (or none)"),
        ({"long_name": "density, not normalised", "cell_methods": "time: point"}, 0, "samples, with positions"),
    ],
)
def test_what_netcdf_attributes_say_of_the_density_counts(attributes, status, words):
    dataset = TABLE[:250:5].set_index("time").to_xarray()
    dataset["density"].attrs.update(attributes)
    dataset.to_netcdf("a.nc")
    ran = thermoscore("inspect", "a.nc", status=status)
    assert words in ran.stdout + ran.stderr


def test_short_series_of_orbit_means_are_found(storm):
    running = storm.assign(density=storm["density"].rolling("93min", center=True).mean())
    assert "may be means" in said(running[400:520], status=2)
    for first in range(400, 700, 30):
        assert not said(storm[first : first + 120])


def test_a_title_that_says_normalised_is_read_and_running_means_get_their_remedy_too(shared):
    table = pd.read_csv(shared / "storms/champ/CHAMP_2001-10-02.csv.gz", index_col=0, parse_dates=True)
    table = table.tz_localize(None).rename(columns={"altitude_km": "altitude"})
    running = table.assign(density=table["density"].rolling("45min", center=True).mean())
    assert "--set a.average=45min" in said(running[::4]) and not said(running[::4], "average=45min")
    titled = at_height(table[::4], 500.0).rename(columns={"density": "Density normalized to 500km (kg/m3)"})
    assert not said(titled)


def test_constant_densities_get_one_true_warning():
    (warning,) = said(TABLE.assign(density=1e-12).set_index("time")).splitlines()
    assert "all its densities are the same" in warning


@pytest.mark.parametrize(
    ("words", "clock"),
    [("GPS time, not UTC", "GPS, converted"), ("UTC, from GPS time", "UTC"), ("GPS time converted to UTC", "UTC")],
)
def test_an_attribute_that_names_both_clocks(words, clock):
    dataset = TABLE[:20].set_index("time").to_xarray()
    dataset["time"].attrs["long_name"] = words
    dataset.to_netcdf("a.nc")
    assert f"Clock {clock}" in " ".join(thermoscore("inspect", "a.nc").stdout.split())
