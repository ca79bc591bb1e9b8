"""Four days at 10 s through hourly 2.5° TIE-GCM-shaped files (SYNTHETIC), and the six real GITM files."""

import sys
import tempfile
from pathlib import Path

import netCDF4
import pandas as pd

from benchmarks.measure import best_times, measure, show
from tests.support import grids
from tests.support.tracks import as_track, read, synthetic_orbit
from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.workers.executor import Executor
from thermoscore.models import grid_files as grid_model
from thermoscore.models import registry
from thermoscore.models.base import Context

GITM = Path(__file__).parents[2] / "shared/data/models/gitm"
TRACK = as_track(synthetic_orbit("2005-05-14", "2005-05-18"))


def fly(path, track=TRACK):
    # The cache would otherwise answer every repeat.
    grid_model.cache.load_array = lambda key: None
    output = registry.build(ModelSpec(name="m", path=str(path)), None, None).evaluate(
        track, Context("s", None, Executor())
    )
    assert not output.missing


def read_only(folder):
    for path in folder.glob("*.nc"):
        with netCDF4.Dataset(path) as dataset:
            # The files' fill value is not one that netCDF4 can mask, so a reader in a hurry switches that off.
            dataset.set_auto_mask(False)
            for index in range(len(dataset["time"])):
                dataset["DEN"][index], dataset["ZG"][index]


def main(folder):
    stamps = pd.date_range("2005-05-14", "2005-05-18", freq="h")
    for first in range(0, len(stamps), 6):
        part = stamps[first : first + 6]
        grids.tiegcm(folder / "run" / f"s{first:03d}.nc", grids.TIMES[:1].repeat(len(part)), part, step=2.5)
    grid_model.cache.store_array = lambda *entry: None
    reading, flying = best_times(lambda: read_only(folder / "run"), lambda: fly(folder / "run"))
    show("reading DEN and ZG of 97 snapshots with netCDF4", reading, unit="s")
    show("flying through them, over that", flying / reading, "target: at most 1.5")
    show(
        "  memory", measure("-m", "benchmarks.grids", folder / "run", cache=folder).megabytes, "target: under 500", "MB"
    )
    if GITM.is_dir():
        track = read(GITM / "kamodo_champ_from_3DLST.csv").track
        show("the six GITM files", best_times(lambda: fly(GITM / "3DLST*.bin", track))[0], "target: under 1", "s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        fly(sys.argv[1]) if sys.argv[1:] else main(Path(name))
