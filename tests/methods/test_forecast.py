"""Forecasts by lead: what they may know, and how they are scored."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support import grids
from tests.support.cli import FLAGSHIP, close, event_file, numbers, thermoscore, write
from tests.support.tracks import grace, save, synthetic_orbit
from thermoscore.archive.client import Archive
from thermoscore.core.orbits import GM_KM3_S2
from thermoscore.core.times import DAY, HOUR, seconds
from thermoscore.drivers import store
from thermoscore.drivers.known import as_known
from thermoscore.drivers.lookups import LOOKUPS
from thermoscore.drivers.readers import DriverFile
from thermoscore.drivers.table import DailyTable

CUT = "2005-05-15T06:00"


def forecast(*arguments, **options):
    return numbers(*arguments, command="forecast", **options)


def issued(ran):
    return (
        pd.read_csv(ran.folder / "forecasts.csv").set_index(["protocol", "issue_time", "model", "lead_h"]).sort_index()
    )


def doubled_after(table, cut):
    """Every value whose interval ends after the cut is changed."""
    columns = {}
    for name, values in table.columns.items():
        ends = table.first_day * DAY + np.arange(1, values.size + 1).reshape(values.shape) * DAY / values.shape[1]
        # The publishers' centred means hold the next 40 days.
        is_later = ends > cut - 41 * DAY * (name.endswith(("b", "published")))
        columns[name] = np.where(is_later, 1.3 * values + 1, values)
    return DailyTable(table.first_day, columns)


def test_nothing_after_an_issue_time_moves_its_forecast(monkeypatch):
    write(
        "mine.py",
        "import pandas as pd, sys\nt = pd.read_csv(sys.stdin).iloc[:, 6:].sum(axis=1)\nprint(*(1e-16 * t), sep='\\n')",
    )
    write("mine.yaml", f"command: ['{sys.executable}', mine.py]\nneeds: jb2008")
    event = event_file("2005-05-15", "2005-05-15T15:00", "mine")
    models = ["--model=nrlmsise00", "--model=nrlmsis2-daily", "--model=jb2008", "--model=program=mine.yaml"]
    table, bundled = grace(), store._bundled
    before = issued(forecast(event, "--obs", f"mine={save(table, 'a.csv')}", *models, "--out", "a"))
    monkeypatch.setattr(
        store,
        "_bundled",
        lambda kind: [DriverFile(f.kind, doubled_after(f.table, seconds(CUT)), f.origin) for f in bundled(kind)],
    )
    table = table.assign(density=table["density"] * np.where(table["time"] >= CUT, 1.7, 1))
    after = issued(forecast(event, "--obs", f"mine={save(table, 'b.csv')}", *models, "--out", "b"))
    same = before["forecast"] == after["forecast"]
    is_early = same.index.get_level_values("issue_time") <= f"{CUT}:00Z"
    assert same[is_early]["forecast"].all() and same[is_early]["forecast"].index.unique("model").size == 9
    assert not same[~is_early]["forecast"].any()
    assert not same[is_early]["hindcast"].xs("jb2008", level="model").any()


@pytest.mark.parametrize("kind", ["dst", "hp30", "f30"])
def test_the_other_drivers_do_not_leak_either(kind):
    rng, cut, first = np.random.default_rng(0), seconds("2005-05-15T06:20"), int(seconds("2005-01-01") // DAY)
    columns = {"dst": {"dst": 24}, "hp30": {"hp": 48, "ap": 48}, "f30": {"f30": 1}}[kind]
    table = DailyTable(first, {name: rng.uniform(50, 60, (300, count)) for name, count in columns.items()})
    times = cut + np.arange(-24, 72) * HOUR
    one, other = (LOOKUPS[kind](as_known(kind, given, cut), times) for given in (table, doubled_after(table, cut)))
    for name, values in one.items():
        assert np.isfinite(values).all() and np.array_equal(values, other[name])


def test_the_rule_by_hand():
    cut, hours = seconds("2005-05-15T09:00"), np.array([seconds("2005-05-15")])
    table = store.Drivers(Archive(offline=True)).table("space-weather", hours)
    known, usual = as_known("space-weather", table, cut), np.median(table.at("ap", cut - np.arange(1, 217) * 3 * HOUR))
    assert known.at("ap", np.array([cut - 1, cut + 10 * HOUR])) == close([236, usual + (236 - usual) / np.e])
    flux = table.at("f107", cut - np.arange(1, 82) * DAY)
    assert known.at("f107", np.array([cut + 9 * DAY])) == close([np.median(flux) + (flux[0] - np.median(flux)) / np.e])


def test_a_radio_burst_is_not_carried_on():
    cut = seconds("2023-02-26")
    table = store.Drivers(Archive(offline=True)).table("space-weather", np.array([cut]))
    assert table.at("f107_burst", np.array([cut - 1])) == 279.3
    assert as_known("space-weather", table, cut).at("f107", cut + np.arange(-1, 3) * DAY).max() < 180


GROWING = synthetic_orbit("2010-03-01", "2010-03-07", 60).assign(altitude=400.0)
HOURS = (GROWING["time"] - GROWING["time"].iloc[0]) / pd.Timedelta(hours=1)
GROWING["density"] = 2e-12 * np.exp(0.01 * HOURS)


def on_growing(*arguments, **options):
    event = event_file("2010-03-02", "2010-03-06", "mine")
    return forecast(
        event,
        "--obs",
        f"mine={save(GROWING, 'obs.csv')}",
        "--set=mine.check_orbit=false",
        "--set=mine.average=none",
        *arguments,
        **options,
    )


def own_forecasts(error_per_hour, leads=(0, 48), every="6h"):
    parts = []
    for issue in pd.date_range("2010-03-01 12:00", "2010-03-05", freq=every):
        lead = (GROWING["time"] - issue) / pd.Timedelta(hours=1)
        rows = lead.between(*leads)
        parts.append(
            GROWING[rows].assign(
                issue_time=issue, density=GROWING["density"][rows] * np.exp(error_per_hour * lead[rows])
            )
        )
    return pd.concat(parts)


def test_the_scores_by_hand():
    ran = on_growing("--model", f"high={save(GROWING.assign(density=1.5 * GROWING['density']), 'high.csv')}")
    assert "high has no issue times" in ran.stderr and set(ran.scores.query("protocol == 'forecast'")["model"]) == {
        "persistence"
    }
    for lead, count in ((1, 40), (24, 33), (72, 17)):
        scores = ran.scores.query(f"protocol == 'hindcast' and scope == 'lead_{lead}h'").set_index(["model", "metric"])
        value = scores["value"]
        assert value["persistence", "rms_oc"] == close(0.01 * lead, 1e-3) and scores["n"]["high", "rms_oc"] == count
        assert (value["high", "mean_oc"], value["high", "skill"]) == close(
            (1 / 1.5, 1 - (np.log(1.5) / 0.01 / lead) ** 2), 2e-3
        )
        assert value["high-corrected", "rms_oc"] < 1e-6


def test_the_along_track_error_of_a_constant_bias():
    ran = on_growing("--model", f"high={save(GROWING.assign(density=GROWING['density'] + 1e-12), 'high.csv')}")
    for lead in (3, 72):
        expected = 0.75 * 0.01 * (1e6 * GM_KM3_S2 / 6771) * 1e-12 * (lead * HOUR) ** 2 / 1000
        assert ran.value("high", "along_track_km", f"lead_{lead}h") == close(expected, 1e-3)


def test_own_forecasts_are_scored_from_their_issue_times_and_gated():
    ran = on_growing("--model", f"own={save(own_forecasts(0.002), 'own.csv')}", "--out", "old")
    # The orbit's middle is 0.78 h before the valid time.
    assert ran.value("own", "rms_oc", "lead_24h") == close(0.002 * (24 - 0.78), 2e-3)
    assert ran.row("own", "rms_oc", "lead_24h")["n"] == 13 and ran.row("own", "rms_oc", "lead_1h")["n"] == 13
    assert ran.scores.query("model == 'own' and scope == 'lead_72h'").empty
    # In hindsight each sample has the latest forecast: up to 6 h old, and more after the last.
    assert 0.97 < ran.value("own", "mean_oc") < 0.995
    on_growing("--model", f"own={save(own_forecasts(0.003), 'own.csv')}", "--out", "new")
    assert "forecast lead_24h rms_oc" in thermoscore("compare", "old", "new", status=1).stdout
    thermoscore("compare", "new", "old")


def test_own_members_and_deviations_are_scored_by_lead():
    table = own_forecasts(0.0).assign(density=lambda rows: rows["density"] * np.exp(-0.1))
    members = pd.concat(
        [table.assign(member=n, density=table["density"] * np.exp(step)) for n, step in enumerate((-0.2, 0, 0.2))]
    )
    ran = on_growing(
        "--model",
        f"std={save(table.assign(log_density_std=0.1), 'std.csv')}",
        "--model",
        f"members={save(members, 'members.csv')}",
    )
    # For z = 1 the CRPS is 0.6024 σ. The members are 0.3, 0.1 and 0.1 from the truth, and 0.8 / 4.5 from each other.
    assert ran.value("std", "crps", "lead_12h") == close(0.06024, 1e-3)
    assert ran.value("members", "crps", "lead_12h") == close(0.5 / 3 - 0.8 / 9, 1e-4)


def test_wam_ipes_cycles_are_forecasts(monkeypatch):
    monkeypatch.setattr(grids, "TIMES", pd.date_range("2005-05-14 03:30", "2005-05-14 09:00", freq="30min"))
    grids.wam_fixed_height("wam/wfs.20050514/06", cycle="06", scale=2.0)
    grids.wam_fixed_height("wam/wfs.20050514/00", cycle="00", scale=1.0)
    ran = forecast(
        event_file("2005-05-14T01:00", "2005-05-14T12:00", "grace-a"), "--model", "wam=wam", "--add-model", "nrlmsise00"
    )
    rows = issued(ran).loc["forecast", "forecast"]
    assert rows.index.unique("issue_time").tolist() == ["2005-05-14T06:00:00Z"]
    latest = rows.xs(3, level="lead_h").droplevel("issue_time")
    assert (
        rows.xs("wam", level="model").index.unique("lead_h").tolist() == [1, 3]
        and latest["wam"] > 4 * latest["nrlmsise00"]
    )


def test_a_campaign_of_forecasts_has_a_verdict_by_lead(storm_options):
    ran = thermoscore(
        "forecast", "storm-2002-131", "storm-2003-324", *storm_options[1:], "--model=nrlmsise00", "--format", "html"
    )
    board, scores = pd.read_csv("scorecards/leaderboard.csv"), pd.read_csv("scorecards/scores.csv")
    wanted = "model == 'persistence' and protocol == 'forecast' and scope == 'lead_24h' and metric == 'rms_oc'"
    assert board.query(wanted)["value"].item() == close(scores.query(wanted)["value"].mean())
    assert "24 h ahead" in ran.stdout and "Error against lead" in Path("scorecards/index.html").read_text()
    assert "With observed drivers" in Path("scorecards/storm-2003-324/scorecard.html").read_text()


def test_too_short_a_span_is_refused_with_the_reason():
    assert "no issue time" in forecast(FLAGSHIP, "--to", "2005-05-14T02:59", "--model", "jb2008", status=3).stderr
