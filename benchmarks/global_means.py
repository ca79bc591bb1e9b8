"""Ten years of daily global means at three heights with two models, against release 0.1.0 from the git history."""

import subprocess
import tempfile
import zipfile
from pathlib import Path

from benchmarks.measure import measure, show

CHECKOUT = Path(__file__).parents[1]
MEANS = CHECKOUT.parent / "shared/data/observations/global-mean-daily-1967-2007.csv"
FIRST_RELEASE = "d97ffe4"
ROUNDS = 3
FROM_FOLDER = "import sys; sys.path.insert(0, sys.argv.pop(1)); from thermoscore.cli import main; main()"


def cpu_seconds(code, event):
    with tempfile.TemporaryDirectory() as name:
        options = f"--obs=global-mean={MEANS}", "--model=nrlmsise00", "--model=nrlmsis2", "--jobs=1", "-q"
        cost = measure("-c", FROM_FOLDER, code, "run", event, *options, "--out", f"{name}/out", cache=name)
        assert list(Path(name).glob("out/*/scorecard.pdf"))
        return cost.cpu_seconds


def main(folder):
    subprocess.run(["git", "-C", CHECKOUT, "archive", "--output", folder / "old.zip", FIRST_RELEASE], check=True)
    zipfile.ZipFile(folder / "old.zip").extractall(folder / "old")
    event = folder / "decade.yaml"
    event.write_text("kind: period\nstart: 1997-10-01\nend: 2007-09-30\nsatellites: global-mean\n")
    rounds = []
    for _ in range(ROUNDS):
        rounds.append([cpu_seconds(code, event) for code in (folder / "old", CHECKOUT)])
        print("0.1.0, now:", ", ".join(f"{seconds:.1f} s" for seconds in rounds[-1]), flush=True)
    # Means, since the shorter run is the likelier to fall into a quiet moment.
    old, ours = (sum(times) / ROUNDS for times in zip(*rounds, strict=True))
    show("ten years with both cards, CPU", ours, unit="s")
    show("  over release 0.1.0", ours / old, "target: at most 0.5")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
