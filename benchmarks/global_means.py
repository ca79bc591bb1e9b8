"""Ten years of daily global means at three heights with two models, against MSIS alone at the same points."""

import tempfile
from pathlib import Path

from benchmarks.measure import measure, show

MEANS = Path(__file__).parents[2] / "shared/data/observations/global-mean-daily-1967-2007.csv"
# What each height would cost by itself: 192 points a day.
ALONE = """
import numpy as np, pymsis
count = 3650 * 192 * 3
time, place = np.arange(count).astype("datetime64[m]"), np.arange(count) % 90.0
for version in (0, 2.0):
    for rows in np.array_split(np.arange(count), 84):
        ones = np.ones(len(rows))
        drivers = 150 * ones, 150 * ones, np.full((len(rows), 7), 9.0)
        points = time[rows], place[rows], place[rows], 400 * ones
        pymsis.calculate(*points, *drivers, version=version, geomagnetic_activity=-1)
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        options = "--from=1997-10-01", "--to=2007-09-30", "--model=nrlmsise00", "--model=nrlmsis2", "--jobs=1", "-q"
        ours = measure("-m", "thermoscore", "run", f"--obs=global-mean={MEANS}", *options, "--out", name, cache=name)
        alone = measure("-c", ALONE, cache=name)
    show("ten years with both cards, CPU", ours.cpu_seconds, unit="s")
    show("  over MSIS alone, height by height", ours.cpu_seconds / alone.cpu_seconds)
