"""The 18 real storms against a script, from a cold cache; and ten times the events and files."""

import gzip
import re
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.measure import measure, show
from thermoscore.core.locations import BUNDLE

STORMS = Path(__file__).parents[2] / "shared/data/storms"
ROUNDS = 5


def run(suite, data, out, cards="none"):
    given = [f"--obs={folder.name}={folder}" for folder in sorted(data.glob("*/"))]
    return measure(
        "-m",
        "thermoscore",
        "run",
        suite,
        *given,
        "-q",
        "--jobs",
        2,
        "--format",
        cards,
        "--out",
        out,
        cache=out / ".cache",
    )


def write_copies(folder, copies):
    """SYNTHETIC: CHAMP's and GRACE-FO's files, each moved to other dates, with a period for each."""
    (folder / "synthetic").mkdir(parents=True)
    names = []
    for number, source in enumerate(sorted(STORMS.glob("*/*.csv.gz")) * copies):
        table = pd.read_csv(source, parse_dates=["time"])
        table["time"] += (
            pd.Timestamp("2010-01-01", tz="UTC") + pd.Timedelta(days=10 * number) - table["time"].iloc[0].normalize()
        )
        text = table.to_csv(index=False, date_format="%FT%TZ")
        (folder / f"synthetic/{number}.csv.gz").write_bytes(gzip.compress(text.encode(), 6))
        start, end = re.findall(r"(?m)^[\d-]+T[\d:]+Z", text)[:: len(table) - 1]
        names.append(f"event-{number}.yaml")
        # The copies' densities do not belong to their dates, so some would be taken for normalised ones.
        settings = "observations: {synthetic: {normalised_km: none}}\n"
        (folder / names[-1]).write_text(f"kind: period\nstart: {start}\nend: {end}\nsatellites: synthetic\n{settings}")
    (folder / "suite.yaml").write_text(f"kind: suite\nevents: {names}\n")
    return folder / "suite.yaml"


def against_the_script(folder):
    suite, rounds = STORMS / "suite.yaml", []
    # They take turns, and each counts with its fastest round.
    for number in range(ROUNDS):
        script = measure("-m", "benchmarks.campaign_script", STORMS, BUNDLE / "SW-All.txt.gz", cache=folder)
        cold, again = (run(suite, STORMS, folder / f"numbers-{number}") for _ in range(2))
        rounds.append(
            [cost.seconds for cost in (script, cold, again, run(suite, STORMS, folder / f"cards-{number}", "html,pdf"))]
        )
    script, cold, again, cards = (min(times) for times in zip(*rounds, strict=True))
    show("the script", script, unit="s")
    show("numbers only, over the script", cold / script, "target: at most 1.6")
    show("with both cards, over the script", cards / script, "target: at most 5")
    show("again with nothing changed, over the script", again / script, "target: at most 0.5")


def scaling(folder):
    suites, rounds = [write_copies(folder / f"x{copies}", copies) for copies in (1, 10)], []
    for number in range(ROUNDS):
        rounds.append([run(suite, suite.parent, folder / f"{suite.parent.name}-out-{number}") for suite in suites])
        print("once, ten times:", ", ".join(f"{cost.seconds:.1f} s" for cost in rounds[-1]), flush=True)
    few, many = (min(costs, key=lambda cost: cost.seconds) for costs in zip(*rounds, strict=True))
    show("ten times the events and files, over once", many.seconds / few.seconds, "target: at most 11")
    show("  memory of the largest worker, over once", many.worker_megabytes / few.worker_megabytes, "target: about 1")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        against_the_script(Path(name))
        scaling(Path(name))
