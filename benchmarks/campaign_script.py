"""The script that a campaign competes with: pandas and pymsis, two models, one core, three numbers a storm."""

import sys
from pathlib import Path

import pandas as pd

from benchmarks.baseline import print_scores, read_indices

folder, indices = map(Path, sys.argv[1:])
table = read_indices(indices)
for file in sorted(folder.glob("*/*.csv.gz")):
    data = pd.read_csv(file).rename(columns={"altitude_km": "altitude"})
    print_scores(data, pd.to_datetime(data["time"]).dt.tz_localize(None).to_numpy(), table)
