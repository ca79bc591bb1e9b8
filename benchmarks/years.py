"""A year at 10 s against the baseline script, and with --decade ten years. The data are SYNTHETIC."""

import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.measure import measure, show
from tests.support.tracks import synthetic_orbit, tudelft_text, zipped
from thermoscore.core.locations import BUNDLE

FIRST_YEAR = 2009
ROUNDS = 3


def write_years(folder, years):
    for start in pd.date_range(f"{FIRST_YEAR}-01", periods=12 * years, freq="MS"):
        name, month = f"SYNTHETIC_{start:%Y_%m}", synthetic_orbit(start, start + pd.DateOffset(months=1))
        (folder / str(start.year)).mkdir(parents=True, exist_ok=True)
        zipped(folder / str(start.year) / f"{name}.zip", {f"{name}.txt": tudelft_text(month)})
        if start.year == FIRST_YEAR:
            # The ingested model, in the layout of CCMC's tracks.
            (folder / "model").mkdir(exist_ok=True)
            month = month.assign(density=month["density"] * (1.1e-3 + 1e-6 * month["latitude"]), satellite="SYNTHETIC")
            month.to_csv(
                folder / "model" / f"{name}.dat",
                sep=" ",
                header=False,
                index=False,
                float_format="%.6g",
                date_format="%FT%TZ",
            )


def run(folder, years, *more, cache):
    event = folder / f"years-{years}.yaml"
    event.write_text(
        f"kind: period\nstart: {FIRST_YEAR}-01-01\nend: {FIRST_YEAR + years - 1}-12-31\nsatellites: synthetic\n"
    )
    given = [f"--obs=synthetic={folder / str(FIRST_YEAR + year)}" for year in range(years)]
    models = [f"--model={name}" for name in ("nrlmsise00", "nrlmsis2", "jb2008", *more)]
    return measure(
        "-m", "thermoscore", "run", event, *given, *models, "-q", "--jobs", 2, "--out", folder / "out", cache=cache
    )


def main(folder, decade):
    write_years(folder, 10 if decade else 1)
    rounds = []
    # The three take turns, and each counts with its fastest round.
    for number in range(ROUNDS):
        cache = folder / f"cache-{number}"
        script = measure("-m", "benchmarks.baseline", folder / str(FIRST_YEAR), BUNDLE / "SW-All.txt.gz", cache=cache)
        cold = run(folder, 1, cache=cache)
        rounds.append((script, cold, run(folder, 1, f"ingested={folder / 'model'}", cache=cache)))
        print("baseline, cold, again:", ", ".join(f"{cost.seconds:.1f} s" for cost in rounds[-1]), flush=True)
    baseline, cold, warm = (min(costs, key=lambda cost: cost.seconds) for costs in zip(*rounds, strict=True))
    show("one year, cold, over the baseline", cold.seconds / baseline.seconds, "target: at most 0.3")
    show("  memory of all processes", cold.megabytes, "target: under 1500", "MB")
    show("  HTML", (folder / "out/years-1/scorecard.html").stat().st_size / 1e6, "target: under 5", "MB")
    show("again with one more track model, over the baseline", warm.seconds / baseline.seconds, "target: at most 0.25")
    if decade:
        ten = run(folder, 10, cache=folder / "second-cache")
        show("ten years over one", ten.seconds / cold.seconds, "target: at most 10")
        show("  memory of all processes", ten.megabytes, "target: under 4000", "MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), "--decade" in sys.argv)
