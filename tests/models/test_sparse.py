"""MSIS on long, dense tracks is interpolated, and moves by less than the documented bounds."""

from functools import partial

import numpy as np
import pytest

from tests.support.cli import event_file, numbers
from tests.support.tracks import as_track, synthetic_orbit
from thermoscore.archive.client import Archive
from thermoscore.core.times import seconds
from thermoscore.core.track import Track, geodetic
from thermoscore.drivers.lookups import space_weather
from thermoscore.drivers.store import Drivers, hours_of
from thermoscore.models.msis import msis_density
from thermoscore.models.sparse import SparseTrack

TRACK = as_track(synthetic_orbit("2010-03-01", "2010-03-02"))


def test_a_month_of_swarm_moves_within_the_bounds_and_says_how_it_was_run(swarm):
    event = event_file("2024-05-01", "2024-05-31", "swarm-a")
    quick, exact = (
        numbers(event, swarm[0], "--out", out, *more) for out, more in (("quick", []), ("exact", ["--exact"]))
    )
    ways = [
        {record["model"]: record["evaluation"] for record in ran.stored["provenance"]["models"]}
        for ran in (quick, exact)
    ]
    assert ways[0] == {"nrlmsise00": "interpolated", "nrlmsis2": "interpolated", "jb2008": "exact"}
    assert set(ways[1].values()) == {"exact"}
    moved = (quick.track("swarm-a") / exact.track("swarm-a") - 1).abs()
    assert moved[["density_nrlmsise00", "density_nrlmsis2"]].max().min() > 0 and moved.max().max() < 1e-3
    scores = quick.scores["metric"].isin(["mean_oc", "total_oc", "std_oc", "r"])
    assert (quick.scores["value"] - exact.scores["value"])[scores].abs().max() < 1e-4


def test_a_storm_stays_exact_however_long(swarm):
    ran = numbers(event_file("2024-05-01", "2024-05-12", "swarm-a", kind="storm"), swarm[0], "--model", "nrlmsise00")
    assert ran.stored["provenance"]["models"][0]["evaluation"] == "exact"


def interpolated(density, track, drivers):
    return SparseTrack(track).run(density, drivers)


def smooth(track, drivers):
    return np.exp(-track.altitude / 50 + np.sin(np.radians(track.latitude)) + track.time // 10800 % 2)


def test_a_smooth_model_is_run_at_an_eighth_of_the_samples():
    asked = []

    def counting(track, drivers):
        asked.append(len(track))
        return smooth(track, drivers)

    assert np.abs(interpolated(counting, TRACK, {}) / smooth(TRACK, {}) - 1).max() < 1e-5
    assert sum(asked) < len(TRACK) / 8


@pytest.mark.parametrize("size", [0.002, 0.01, 0.05, 0.3])
@pytest.mark.parametrize(
    "flaw",
    [lambda t: t.latitude > 31, lambda t: np.abs(t.latitude - 31) / 8, lambda t: np.where(t.latitude > 70, np.nan, 0)],
)
def test_steps_kinks_and_holes_in_the_model_are_evaluated_exactly(flaw, size):
    def flawed(track, drivers):
        return smooth(track, drivers) * np.exp(size * flaw(track))

    found, truth = interpolated(flawed, TRACK, {}), flawed(TRACK, {})
    assert np.array_equal(np.isnan(found), np.isnan(truth)) and np.nanmax(np.abs(found / truth - 1)) < 1e-3


def test_glitches_and_gaps_in_the_track_are_not_smoothed_over():
    rng = np.random.default_rng(0)
    altitude, latitude = TRACK.altitude.copy(), TRACK.latitude.copy()
    altitude[rng.integers(len(TRACK), size=40)] += rng.lognormal(-2, 2, 40)
    latitude[rng.integers(len(TRACK), size=40)] *= 0.9
    track = Track(TRACK.time, latitude, TRACK.longitude, altitude)[
        (rng.random(len(TRACK)) > 0.03) & (TRACK.time % 20_000 > 900)
    ]
    assert np.abs(interpolated(smooth, track, {}) / smooth(track, {}) - 1).max() < 1e-3


def built_orbit(start, step, height, inclination, eccentricity):
    """Two days of a SYNTHETIC ellipse, to first order in its eccentricity."""
    elapsed, axis = np.arange(0, 2 * 86400.0, step), 6378.137 + height
    mean = np.sqrt(398600.44 / axis**3) * elapsed
    angle, radius = mean + 2 * eccentricity * np.sin(mean) + 1, axis * (1 - eccentricity * np.cos(mean))
    plane = np.cos(angle) + 1j * np.sin(angle) * np.cos(np.radians(inclination))
    turned = radius * plane * np.exp(-7.2921e-5j * elapsed)
    north = radius * np.sin(angle) * np.sin(np.radians(inclination))
    return Track(seconds(start) + elapsed, *geodetic(turned.real, turned.imag, north))


@pytest.mark.parametrize("start", ["2003-10-29", "2008-12-31"])
@pytest.mark.parametrize("orbit", [(20, 250, 96.5, 0.001), (30, 420, 51.6, 0), (30, 800, 98, 0), (20, 1000, 70, 0.1)])
def test_msis_stays_within_the_bound_on_other_orbits_in_a_great_storm_and_over_a_new_year(start, orbit):
    track = built_orbit(start, *orbit)
    table = Drivers(Archive(offline=True)).table("space-weather", hours_of(track.time))
    drivers = space_weather(table, track.time)
    for version in ("0", "2.0"):
        model = partial(msis_density, version=version)
        assert 0 < np.abs(interpolated(model, track, drivers) / model(track, drivers) - 1).max() < 1e-3
