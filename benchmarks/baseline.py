"""The script that a competent scientist would write: one process, two models, means by day, no report."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pymsis

folder, indices = map(Path, sys.argv[1:])
names = {0: "date", 1: "clock", 3: "altitude", 4: "longitude", 5: "latitude", 8: "density", 10: "flag"}
files = sorted(folder.glob("*.zip"))
data = pd.concat(pd.read_csv(file, sep=r"\s+", comment="#", header=None, usecols=list(names)) for file in files)
data = data.rename(columns=names).query("flag == 0 and density > 0")
time = pd.to_datetime(data["date"] + " " + data["clock"], format="%Y-%m-%d %H:%M:%S.%f").to_numpy()

table = pd.read_csv(indices, sep=r"\s+", skiprows=16, header=None).dropna().to_numpy(float)
first = np.datetime64("{:.0f}-{:02.0f}-{:02.0f}".format(*table[0, :3]))
slot = (time - first) // np.timedelta64(3, "h")
ap = table[:, 14:22].ravel()
mean_of_eight = pd.Series(ap).rolling(8).mean().to_numpy()
history = [
    table[slot // 8, 22],
    *(ap[slot - lag] for lag in range(4)),
    mean_of_eight[slot - 4],
    mean_of_eight[slot - 12],
]
inputs = (
    time,
    data["longitude"],
    data["latitude"],
    data["altitude"] / 1000,
    table[slot // 8 - 1, 30],
    table[slot // 8, 31],
)

for name, version in (("nrlmsise00", 0), ("nrlmsis2", 2.0)):
    data[name] = pymsis.calculate(*inputs, np.column_stack(history), version=version, geomagnetic_activity=-1)[:, 0]
    daily = data.groupby("date")[["density", name]].mean()
    for series in (data, daily):
        ratio = np.log(series["density"] / series[name])
        print(name, np.exp(ratio.mean()), ratio.std(), series["density"].corr(series[name]))
