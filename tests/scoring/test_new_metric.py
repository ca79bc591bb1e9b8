"""A metric that is added to scoring/metrics.py alone reaches the tables, the card and the gate."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import xarray as xr

from tests.support.cli import FLAGSHIP, ROOT, close, write

LAST_FORMULA = '    Metric("nse", "NSE", nse, digits=2, ideal=1),\n'
NEW_ROW = '    Metric("mae_share", "Relative MAE", lambda m: mae(m) / m.average(OBSERVED), ideal=0),\n'


def test_a_new_metric_takes_one_file(tmp_path):
    copy = tmp_path / "copy"
    for folder in ("thermoscore", "configs", "events"):
        shutil.copytree(ROOT / folder, copy / folder)
    table = copy / "thermoscore/scoring/metrics.py"
    table.write_text(table.read_text().replace(LAST_FORMULA, LAST_FORMULA + NEW_ROW))

    def run(*arguments):
        command = [sys.executable, "-m", "thermoscore", *map(str, arguments)]
        return subprocess.run(command, env=os.environ | {"PYTHONPATH": str(copy)}, capture_output=True, text=True)

    assert run("run", FLAGSHIP, "--format", "html", "--out", "out").returncode == 0
    folder = Path("out", FLAGSHIP)
    scores = pd.read_csv(folder / "scores.csv").query("metric == 'mae_share' and scope == 'epoch'").set_index("model")
    event = json.loads((folder / "scores.json").read_text())["event"]
    start, end = pd.to_datetime([event["start"], event["end"]], unit="s")
    with xr.open_dataset(folder / "track-grace-a.nc") as track:
        inside = track.to_dataframe().query("@start <= time < @end", local_dict={"start": start, "end": end})
    observed, modelled = inside["density_observed"], inside["density_jb2008"]
    assert scores.loc["jb2008", "value"] == close(abs(modelled - observed).mean() / observed.mean(), 1e-6)
    assert "mae_share" in pd.read_csv(folder / "windows.csv")
    assert "Relative MAE" in (folder / "scorecard.html").read_text()

    rules = write("rules.yaml", "rules: [{protocol: timescale, scopes: [epoch], metric: mae_share}]")
    best, worst = scores["value"].idxmin(), scores["value"].idxmax()
    assert run("compare", "out", "--models", best, worst, "--rules", rules).returncode == 1
    assert run("compare", "out", "--models", worst, best, "--rules", rules).returncode == 0
