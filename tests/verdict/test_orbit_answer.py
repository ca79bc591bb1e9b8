"""The answer for an orbit: on the same samples, and with its worst day. The models are SYNTHETIC, from real data."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import event_file, numbers, thermoscore, write
from tests.support.tracks import save

MEDIAN, WORST = "debiased_along_track_km", "debiased_along_track_worst_km"


@pytest.fixture(scope="module")
def may(swarm, tmp_path_factory):
    """Every fourth of Swarm-A's samples of May 2024."""
    out = tmp_path_factory.mktemp("may")
    track = numbers(swarm[0], "--model", "nrlmsise00", "--out", out).track("swarm-a")[::4]
    table = track[["latitude", "longitude", "altitude"]].assign(time=pd.to_datetime(track["time"], unit="s"))
    return table.assign(density=track["density_observed"], msis=track["density_nrlmsise00"])


def model(name, table, density):
    return f"--model={name}={save(table.assign(density=density).drop(columns='msis'), f'{name}.csv')}"


def observations(may):
    return f"--obs=swarm-a={save(may.drop(columns='msis'), 'observed.csv')}"


def test_a_model_that_has_only_the_storm_is_left_out_and_compared_on_the_storm(may):
    storm = may[may["time"].between("2024-05-08", "2024-05-16")]
    models = [model("short", storm, storm["msis"]), model("long", may, may["msis"])]
    events = [
        write(f"{name}.yaml", f"kind: storm\nstart: {start}\nend: 2024-05-20\nsatellites: [swarm-a]")
        for name, start in (("first", "2024-05-05"), ("second", "2024-05-06"))
    ]
    ran = numbers(events[0], observations(may), *models)
    (part,) = ran.stored["satellites"]
    assert list(part["answers"]["orbit"]["losses"]) == ["long"] and len(part["answers"]["as_is"]["losses"]) == 2
    assert "short is left out, for lack of samples on the event's dates. On the storm's phases" in ran.stdout
    first, second = (error["median_scaled_km"] for error in part["storm_drag"])
    assert first == second

    ran = numbers(*events, observations(may), *models, "--out", "both")
    assert list(json.loads((ran.out / "campaign.json").read_text())["answers"]["orbit"]["losses"]) == ["long"]
    assert "short is left out" in ran.stdout
    assert set(pd.read_csv(ran.out / "leaderboard.csv").query("protocol == 'timescale'")["model"]) == {"long"}


def test_a_missed_storm_is_named_beside_the_median_and_fails_a_rule_on_the_worst_day(may):
    days = (may["time"] - may["time"].min()).dt.total_seconds() / 86400
    wobble = may["density"] * np.exp(0.14 * np.sin(2 * np.pi * days / 3))
    in_storm = may["time"].between("2024-05-10 18:00", "2024-05-12")
    blind = may["density"] * np.where(in_storm, 0.4, 1)
    ran = numbers(observations(may), model("blind", may, blind), model("wobble", may, wobble))
    assert "For an orbit: blind (but wobble is far better on the worst day)" in ran.stdout
    assert "For an orbit, wobble is closest there" in ran.stdout

    month = event_file("2024-05-01", "2024-05-31", "swarm-a")
    for out, density in (("old", wobble), ("new", blind)):
        numbers(month, observations(may), model("mine", may, density), "--out", out)
    for metric, status in ((MEDIAN, 0), (WORST, 1)):
        rules = write("rules.yaml", f"rules: [{{protocol: timescale, scopes: [epoch], metric: {metric}}}]")
        thermoscore("compare", "old", "new", "--rules", rules, status=status)
