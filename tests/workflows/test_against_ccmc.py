"""Our scores on 18 real storms against those that CCMC published."""

import json

import netCDF4
import numpy as np
import pandas as pd
import pytest

from tests.support.ccmc import published
from tests.support.cli import numbers
from thermoscore.archive.client import Archive
from thermoscore.core.track import Track
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.store import Drivers
from thermoscore.models.base import Context
from thermoscore.models.builtin import BUILTIN
from thermoscore.verdict.leaderboard import leaderboard

THEIRS = {"jb2008": "JB2008-01", "nrlmsise00-daily": "MSISE00-01", "nrlmsis2-daily": "MSIS20-01"}


def covered_phases(storms):
    for path in sorted(storms.out.glob("*/scores.json")):
        stored = json.loads(path.read_text())
        for part in stored["satellites"]:
            for phase in (phase for phase in part["phases"] if phase["coverage"] >= 0.97):
                yield path.parent, stored["event"]["ccmc_id"], part, phase


def gaps_from_ccmc(ran, shared):
    theirs, gaps = published(shared).set_index(["model", "storm", "satellite", "phase"]).sort_index(), []
    for folder, storm, part, phase in covered_phases(ran):
        for score in part["scores"]:
            key = THEIRS[score["model"]], storm, part["satellite"], phase["name"]
            if score["scope"] == phase["name"] and score["metric"] in ("std_oc", "r"):
                gap = abs(score["value"] - theirs.loc[key, score["metric"]])
                gaps.append((folder.name, score["model"], score["metric"], gap))
    return pd.DataFrame(gaps, columns=["event", "model", "metric", "gap"])


def test_spread_and_correlation_agree_in_every_covered_phase(storms, storm_options, shared, monkeypatch):
    gaps = gaps_from_ccmc(storms, shared)
    assert gaps["event"].nunique() == 18 and (gaps.groupby("metric")["gap"].median() <= 0.002).all()
    # CCMC leaves a solar radio burst of February 2023 in F10.7, and we take it out. With it, that storm agrees too.
    has_burst = (gaps["event"] == "storm-2023-058") & (gaps["model"] != "jb2008")
    monkeypatch.setattr("thermoscore.drivers.lookups.BURST_FACTOR", np.inf)
    kept = numbers("storm-2023-058", *storm_options[1:], *(f"--model={name}" for name in THEIRS))
    assert gaps_from_ccmc(kept, shared)["gap"].max() <= 0.02 < gaps["gap"][has_burst].max()
    # One of the 360 values misses 0.02; docs/validation.md states it.
    misses = gaps[~has_burst & (gaps["gap"] > 0.02)].round(3).to_numpy().tolist()
    assert misses == [["storm-2002-250", "nrlmsis2-daily", "std_oc", 0.022]]


def test_champs_jb2008_mean_agrees_once_ccmcs_levels_are_imitated(storms, shared):
    theirs = published(shared).query("model == 'JB2008-01' and satellite == 'champ'").set_index(["storm", "phase"])
    context, exact, imitated = Context("champ", Drivers(Archive(offline=True)), Executor()), [], []
    for folder, storm, part, phase in covered_phases(storms):
        if part["satellite"] != "champ":
            continue
        with netCDF4.Dataset(folder / "track-champ.nc") as file:
            table = pd.DataFrame({name: np.asarray(values[:]) for name, values in file.variables.items()})
        table = table[(table["time"] >= phase["start"]) & (table["time"] < phase["end"])]
        time, latitude, longitude, height = (
            table[name].to_numpy() for name in ("time", "latitude", "longitude", "altitude")
        )
        below = height // 20 * 20
        low, high = (
            BUILTIN["jb2008"].evaluate(Track(time, latitude, longitude, h), context).density
            for h in (below, below + 20)
        )
        for gaps, model in ((exact, table["density_jb2008"]), (imitated, low + (high - low) * (height - below) / 20)):
            mean = np.exp(np.log(table["density_observed"] / model).mean())
            gaps.append(mean / theirs.loc[(storm, phase["name"]), "mean_oc"] - 1)
    assert len(imitated) > 20 and np.abs(imitated).max() <= 0.004
    assert min(exact) > 0.004


# The means on CCMC's dashboard, and the geometric means over events of the same scores.
@pytest.mark.parametrize(
    ("model", "dashboard", "ours"),
    [("JB2008-01", 0.932, 0.892), ("TIEGCM-Heelis-01", 1.114, 1.027), ("GITM-01", 1.914, 1.681)],
)
def test_ccmcs_aggregation_gives_its_dashboards_means(shared, model, dashboard, ours):
    rows = published(shared).query("model == @model and phase == 'total'")
    metrics = ["std_oc", "r", "mean_oc", "debiased_mean_oc"]
    cases = [(row["storm"], {model: row[metrics].to_dict()}) for _, row in rows.iterrows()]
    means = {score.metric: score.value for score in leaderboard(cases, "phases", "total", tuple(metrics[:3])).scores}
    assert (means["ccmc_mean_oc"], means["mean_oc"]) == pytest.approx((dashboard, ours), abs=0.0005)
    assert means["ccmc_debiased_mean_oc"] == pytest.approx(rows["debiased_mean_oc"].mean())
    assert means["ccmc_std_oc_pct"] == pytest.approx((100 * (np.exp(rows["std_oc"]) - 1)).mean())
