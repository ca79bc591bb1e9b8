from pathlib import Path

import numpy as np
import pandas as pd
import pymsis
import pytest

from tests.support.cli import close, event_file, numbers, thermoscore
from tests.support.tracks import as_track, save, synthetic_orbit
from thermoscore.archive.client import Archive
from thermoscore.catalog.added_models import CALIBRATED, SCALED
from thermoscore.core.times import HOUR, seconds
from thermoscore.drivers.lookups import AP_HISTORY, space_weather
from thermoscore.drivers.store import Drivers
from thermoscore.methods.global_field import principal_components


def twin(altitude, phase):
    """Synthetic observations: NRLMSISE-00 times 0.8, with 25 sfu added to both fluxes and ap times 1.4."""
    table = synthetic_orbit("2005-05-12", "2005-05-17", 120, phase).assign(altitude=altitude)
    track = as_track(table)
    drivers = space_weather(Drivers(Archive(offline=True)).table("space-weather", track.time), track.time)
    ap = 1.4 * np.column_stack([drivers[name] for name in AP_HISTORY])
    inputs = (
        table["time"].to_numpy(),
        track.longitude,
        track.latitude,
        track.altitude,
        drivers["f107"] + 25,
        drivers["f107_81_centred"] + 25,
    )
    return table.assign(
        density=0.8 * pymsis.calculate(*inputs, ap, version=0, geomagnetic_activity=-1)[:, 0].astype(float)
    )


@pytest.fixture(scope="module")
def twins():
    return twin(400.0, 0), twin(500.0, 2)


def assimilate(low, high, *more, last="2005-05-16", out="scorecards", cards="none"):
    given = [
        "--obs",
        f"low={save(low, 'low.csv')}",
        "--obs",
        f"high={save(high, 'high.csv')}",
        "--from",
        "low",
        "--validate",
        "high",
    ]
    return thermoscore(
        "assimilate",
        event_file("2005-05-14", last, "high"),
        *given,
        *more,
        "--out",
        out,
        "--format",
        cards,
        "--jobs",
        "1",
    )


def test_the_filter_recovers_known_parameters_effect_at_another_height(twins):
    ran = assimilate(*twins)
    assert set(ran.scores["model"]) == {CALIBRATED, SCALED, "nrlmsise00", "jb2008"} and set(ran.scores["protocol"]) == {
        "timescale"
    }
    errors = {model: ran.value(model, "rmse") for model in (CALIBRATED, SCALED, "nrlmsise00")}
    assert errors[CALIBRATED] < 0.35 * errors["nrlmsise00"] and errors[CALIBRATED] < 0.8 * errors[SCALED]
    summary = ran.stored["satellites"][0]["assimilation"]
    assert summary["rmse"][CALIBRATED][0] == close(errors[CALIBRATED], 1e-4)


@pytest.mark.parametrize("lead", [1, 6])
def test_a_forecast_sees_neither_later_observations_nor_the_validation_satellite(twins, lead):
    low, high = twins
    tampered = low.assign(density=np.where(low["time"] >= "2005-05-14 10:00", 2, 1) * low["density"])
    options = {"last": "2005-05-14"}
    first = assimilate(low, high, "--lead", lead, out="a", **options).track("high")
    second = assimilate(tampered, high.assign(density=3 * high["density"]), "--lead", lead, out="b", **options).track(
        "high"
    )
    issued = first["time"] < seconds("2005-05-14T10:00") + lead * HOUR
    for column in ("density_cda_nrlmsise00", "density_scaled_nrlmsise00"):
        assert np.array_equal(first[column] == second[column], issued)


def test_it_carries_on_through_a_gap_and_repeats_with_its_seed(twins):
    low, high = twins
    gappy = low[~low["time"].between("2005-05-14 02:00", "2005-05-14 16:00")]
    runs = [
        assimilate(gappy, high, "--seed", seed, last="2005-05-14", out=out)
        for seed, out in ((1, "a"), (1, "b"), (2, "c"))
    ]
    assert runs[0].row(CALIBRATED, "r")["n"] == 720 and "had no samples" in runs[0].stderr
    assert runs[0].value(CALIBRATED, "rmse") == runs[1].value(CALIBRATED, "rmse") != runs[2].value(CALIBRATED, "rmse")
    spread = runs[0].stored["satellites"][0]["assimilation"]["spread"]["log_scale"]
    assert spread[16] > 1.3 * spread[2]


def test_the_grid_reads_back_as_the_same_model_and_is_mapped(twins):
    ran = assimilate(
        *twins,
        "--grid",
        "field.nc",
        "--grid-degrees",
        "10",
        "--grid-hours",
        "0.25",
        last="2005-05-14T06:00",
        cards="html",
    )
    assert all(
        text in (ran.folder / "scorecard.html").read_text()
        for text in ("by height", "Principal components", "lead time")
    )
    forecast = ran.track("high").rename(columns={"density_cda_nrlmsise00": "density"})[
        ["time", "latitude", "longitude", "altitude", "density"]
    ]
    back = numbers(
        "event.yaml", "--obs", f"high={save(forecast, 'forecast.csv')}", "--model", "field=field.nc", "--out", "back"
    )
    assert back.row("field", "r")["n"] == 180 and back.value("field", "rms_oc") < 0.02
    assert not list(Path().glob(".*.part"))


def test_principal_components_of_a_known_field():
    time, latitude, longitude = np.meshgrid(
        np.arange(48) * np.pi / 24, np.radians(np.arange(-80, 81, 20)), np.arange(12) * np.pi / 6, indexing="ij"
    )
    first, second = principal_components(
        7 + 3 * np.cos(time) * np.cos(longitude) + np.sin(time) * np.sin(longitude), np.degrees(latitude[0, :, 0])
    )
    assert (first.variance_share, second.variance_share) == close((0.9, 0.1))
    assert np.outer(first.series, first.pattern).ravel() == pytest.approx(
        (3 * np.cos(time) * np.cos(longitude)).ravel(), abs=1e-3
    )


def test_the_satellites_must_be_named_and_differ():
    assert "give --from and --validate" in thermoscore("assimilate", "storm-2005-135", status=2).stderr
    assert "cannot be both" in thermoscore("assimilate", "storm-2024-131", "--validate", "swarm-a", status=2).stderr


def cuts(ran):
    return [1 - ran.value(model, "rmse") / ran.value("nrlmsise00", "rmse") for model in (CALIBRATED, SCALED)]


def test_swarm_a_to_b_meets_its_target(swarm):
    calibrated, scaled = cuts(numbers("storm-2024-131", *swarm, command="assimilate"))
    assert calibrated >= 0.55 and scaled == pytest.approx(0.56, abs=0.01)


def test_champ_to_grace_meets_its_target(shared):
    given = [f"--obs={name}={shared}/observations/{name[:5]}.test.rcmr_quick" for name in ("champ", "grace-a")]
    event = event_file("2002-11-22", "2002-11-28", "grace-a", more="assimilation: {from: champ, validate: grace-a}")
    calibrated, scaled = cuts(numbers(event, *given, command="assimilate"))
    assert calibrated >= 0.40 and scaled == pytest.approx(0.43, abs=0.01)


def test_a_second_source_fills_the_first_ones_gap_and_the_papers_prior_frees_the_flux(twins):
    low, high = twins
    early, late = (
        save(low[(low["time"] < "2005-05-14 02:00") == is_early], f"{is_early}.csv") for is_early in (True, False)
    )
    gappy = pd.read_csv(early, parse_dates=["time"])
    alone = assimilate(gappy, high, last="2005-05-14", out="a")
    both = assimilate(gappy, high, "--from", "other", "--obs", f"other={late}", last="2005-05-14", out="b")
    assert (
        "had no samples" in alone.stderr and "had no samples" not in both.stderr and "on low and other" in both.stdout
    )
    assert both.value(CALIBRATED, "rmse") == close(
        assimilate(low, high, last="2005-05-14").value(CALIBRATED, "rmse"), 0.02
    )
    assert 0 < both.value(CALIBRATED, "crps") < 0.1
    paper = assimilate(low, high, "--prior", "paper", last="2005-05-14", out="c")
    narrow, wide = (ran.stored["satellites"][0]["assimilation"]["mean"] for ran in (both, paper))
    assert wide["flux_offset"][-1] > narrow["flux_offset"][-1] + 3
