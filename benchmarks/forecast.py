"""`forecast` on a month of Swarm A at 30 s, with three models and a cold cache."""

import tempfile
from pathlib import Path

from benchmarks.measure import measure, show

SWARM = Path(__file__).parents[2] / "shared/data/observations/SA_DNS_POD_2024_05_v02.zip"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        cost = measure("-m", "thermoscore", "forecast", f"--obs=swarm-a={SWARM}", "-q", "--out", name, cache=Path(name))
        show("forecasts for a month, with both cards", cost.seconds, "target: under 30", "s")
