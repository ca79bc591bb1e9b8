from pathlib import Path

import numpy as np
import pandas as pd
import pymsis
import pytest
from scipy.integrate import quad

from tests.support.cli import close, event_file, numbers, write
from tests.support.tracks import as_track, save, synthetic_orbit, unix
from thermoscore.archive.client import Archive
from thermoscore.core.track import Track
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.store import Drivers
from thermoscore.models import builtin, jb2008
from thermoscore.models.base import Context
from thermoscore.observations.means import global_points


def evaluate(name, track, drivers=()):
    return builtin.BUILTIN[name].evaluate(track, Context("test", Drivers(Archive(), drivers), Executor())).density


def one_point(time, latitude, longitude, altitude):
    return Track(unix([time]), *np.array([[latitude], [longitude], [altitude]], dtype=float))


def test_jb2008_matches_the_official_program_from_time_and_position_alone():
    rows = pd.read_csv(Path(__file__).parents[1] / "data/jb2008-reference.csv").sort_values("time_utc")
    track = Track(
        unix(rows["time_utc"].str[:-1]), *(rows[name].to_numpy() for name in ("lat_deg", "lon_deg", "alt_km"))
    )
    assert len(rows) == 240
    assert evaluate("jb2008", track) == close(rows["rho_kg_m3"].to_numpy(), 1e-5)


def test_jb2008_matches_its_check_values_from_100_to_2500_km():
    heights = np.array([100.0, 160, 270, 400, 700, 1200, 2500])
    names = ["f10", "f10b", "s10", "s10b", "m10", "m10b", "y10", "y10b", "dtc"]
    drivers = {
        f"jb_{name}": np.full(7, float(value))
        for name, value in zip(names, [150, 140, 135, 130, 145, 138, 155, 142, 60], strict=True)
    }
    track = Track(unix(["2010-04-10T06:00"] * 7), np.full(7, -40.0), np.full(7, 60.0), heights)
    expected = [5.656800e-7, 1.380540e-9, 5.272356e-11, 4.301400e-12, 5.093551e-14, 1.951221e-15, 1.185273e-16]
    assert jb2008.jb2008_density(track, drivers) == close(expected, 2e-6)


@pytest.mark.parametrize("height", [105.0, 125.0])
def test_jb2008_is_continuous_where_its_formulas_change(height):
    below, above = jb2008.static_density(np.full(2, 1000.0), height + np.array([-1e-6, 1e-6]))
    assert above == close(below, 1e-5)


@pytest.mark.parametrize(
    ("name", "version", "switch"), [("nrlmsise00", 0, -1), ("nrlmsis2", 2.0, -1), ("nrlmsis2-daily", 2.0, 1)]
)
def test_msis_gets_the_drivers_read_by_hand_from_the_table(name, version, switch):
    # ap of 13, 14 and 15 May 2005: 39 27 27 12 18 27 12 7 | 6 5 7 5 5 6 9 3 | 67 67 236 179.
    history = [[87, 179, 236, 67, 67, 46 / 8, 169 / 8]]
    expected = pymsis.calculate(
        np.datetime64("2005-05-15T10:00"),
        20,
        60,
        450,
        [99.5],
        [94.4],
        history,
        version=version,
        geomagnetic_activity=switch,
    )
    assert evaluate(name, one_point("2005-05-15T10:00", 60, 20, 450)) == close(expected[:, 0], 1e-6)


@pytest.mark.parametrize(
    ("day", "model", "file"),
    [
        ("1995-06-01", "nrlmsise00", "SW-All.csv"),
        ("2026-08-01", "nrlmsis2", "SW-All.csv"),
        ("2026-03-01", "jb2008", "SOLFSMY.TXT"),
    ],
)
def test_a_date_without_drivers_is_an_error_that_says_how_to_get_them(day, model, file):
    track = save(synthetic_orbit(f"{day}T00", f"{day}T12", 60), "synthetic.csv")
    ran = numbers(event_file(day, day, "mine"), "--obs", f"mine={track}", "--model", model, status=3)
    assert day in ran.stderr and f"{file} with --drivers" in ran.stderr


class TestDensityCache:
    TRACK = as_track(synthetic_orbit("2010-03-01", "2010-03-03"))

    @pytest.fixture
    def runs(self, monkeypatch):
        calls, original = [], builtin.BuiltinModel._run_chunk
        monkeypatch.setattr(builtin.BuiltinModel, "_run_chunk", lambda *task: calls.append(1) or original(*task))
        self.first = evaluate("nrlmsise00", self.TRACK)
        calls.clear()
        return calls

    def test_a_hit_gives_the_same_bits_without_running(self, runs):
        assert np.array_equal(evaluate("nrlmsise00", self.TRACK), self.first) and not runs

    @pytest.mark.parametrize("column", range(4))
    def test_one_changed_sample_misses(self, runs, column):
        columns = [values.copy() for values in self.TRACK.columns]
        columns[column][100] += 2
        assert evaluate("nrlmsise00", Track(*columns))[100] != self.first[100]

    def test_other_options_miss(self, runs):
        assert not np.array_equal(evaluate("nrlmsise00-daily", self.TRACK), self.first)

    def test_other_drivers_miss(self, runs):
        row = "2010 03 01 28549 28549.5 2409 21" + "  7.000" * 8 + "  132" * 9 + "  10  90.0  90.0 2\n"
        assert (evaluate("nrlmsise00", self.TRACK, [write("gfz.txt", row)]) / self.first).max() > 1.5

    @pytest.mark.parametrize("name", ["library_versions", "code_digest"])
    def test_another_version_of_pymsis_or_of_our_code_misses(self, runs, monkeypatch, name):
        monkeypatch.setattr(builtin, name, lambda *_: "next")
        evaluate("nrlmsise00", self.TRACK)
        assert runs

    def test_a_damaged_entry_is_made_again(self, runs):
        (entry,) = Path("cache/computed-v1").iterdir()
        entry.write_bytes(entry.read_bytes()[:-8] + bytes(8))
        assert np.array_equal(evaluate("nrlmsise00", self.TRACK), self.first) and runs


def test_only_a_model_that_opts_in_is_interpolated():
    track = as_track(synthetic_orbit("2010-03-01", "2010-03-12", 40))
    context = Context("test", Drivers(Archive()), Executor(), may_interpolate=True)
    msis = builtin.BUILTIN["nrlmsise00"]
    samples = []

    def counting(track, drivers):
        samples.append(len(track))
        return msis.density(track, drivers)

    added = builtin.BuiltinModel("nrlmsise00-daily", counting, msis.tables, 1e9)
    assert not added.evaluate(track, context).is_interpolated and sum(samples) == len(track)
    assert not builtin.BUILTIN["jb2008"].evaluate(track, context).is_interpolated
    assert msis.evaluate(track, context).is_interpolated


def test_a_users_model_with_the_name_of_a_later_built_in_one_is_treated_as_the_users():
    table = synthetic_orbit("2010-03-01", "2010-03-02", 60)
    save(table[["time"]].assign(density=table["density"] / 1000), "model.csv")
    event = event_file("2010-03-01", "2010-03-01", "mine")
    ran = numbers(event, "--obs", f"mine={save(table, 'a.csv')}", "--model", "nrlmsis21=model.csv", status=2)
    assert "--set nrlmsis21.density_unit" in ran.stderr


def test_global_points_weight_by_area():
    points = global_points(one_point("2003-01-01", np.nan, np.nan, 400))
    expected = quad(lambda latitude: np.exp(np.sin(latitude)) * np.cos(latitude) / 2, -np.pi / 2, np.pi / 2)[0]
    tide = np.cos(points.track.local_time() * np.pi / 12) + np.cos(points.track.local_time() * np.pi / 6)
    assert points.means(np.exp(np.sin(np.radians(points.track.latitude))) + tide) == close([expected], 1e-3)


@pytest.mark.parametrize("day", ["2003-10-29", "2008-12-21"])
def test_the_global_mean_matches_a_dense_grid(day):
    points = global_points(one_point(day, np.nan, np.nan, 400))
    time, latitude, longitude = (
        a.ravel()
        for a in np.meshgrid(
            unix([day]) + np.arange(1800, 86400, 3600),
            np.arange(-87.5, 90, 5),
            np.arange(-180.0, 180, 20),
            indexing="ij",
        )
    )
    dense = evaluate("nrlmsise00", Track(time, latitude, longitude, np.full(len(time), 400.0)))
    assert points.means(evaluate("nrlmsise00", points.track)) == close(
        [np.average(dense, weights=np.cos(np.radians(latitude)))], 0.003
    )


@pytest.mark.parametrize("year", [1975, 2004])
def test_global_means_match_the_msis_columns_of_the_real_file(shared, year):
    path = shared / "observations/global-mean-daily-1967-2007.csv"
    given = [
        "--obs",
        f"global-mean={path}",
        "--drivers",
        shared / "drivers/SW-All.csv",
        "--set",
        "global-mean.columns.density=msis",
    ]
    ran = numbers(event_file(f"{year}-01-01", f"{year}-12-31", "global-mean"), *given, "--model", "nrlmsise00")
    # The author's series is smoothed over some days, so single days differ by 4 to 10%.
    for height in (250, 400, 550):
        mean, spread = (
            ran.value("nrlmsise00", metric, "27-day", satellite=f"global-mean-{height}km")
            for metric in ("mean_oc", "std_oc")
        )
        assert abs(mean - 1) < 0.01 and spread < 0.02, (height, mean, spread)


def test_daily_means_along_an_orbit_are_compared_with_the_models_mean_along_it():
    orbit = synthetic_orbit("2003-03-01", "2003-03-06T06", 120).assign(altitude=800.0)
    means = pd.Series(evaluate("jb2008", as_track(orbit))).groupby(orbit["time"].dt.date).mean()
    daily = save(pd.DataFrame({"date": means.index, "density": 1.2 * means.to_numpy()}), "stella.csv")
    arguments = [event_file("2003-03-01", "2003-03-06", "stella"), "--obs", f"stella={daily}", "--model", "jb2008"]
    assert "--set stella.orbit=PATH" in numbers(*arguments, status=2).stderr
    ran = numbers(*arguments, "--set", f"stella.orbit={save(orbit.drop(columns='density'), 'orbit.csv')}")
    assert (ran.row("jb2008", "mean_oc")["n"], ran.value("jb2008", "mean_oc")) == close((5, 1.2))
    assert ran.stored["provenance"]["observations"][0]["dropped"] == {"without an orbit": 1}
