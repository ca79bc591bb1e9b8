"""The script that a competent scientist would write: one process, two models, means by day, no report."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pymsis


def read_indices(path):
    return pd.read_csv(path, sep=r"\s+", skiprows=16, header=None).dropna().to_numpy(float)


def print_scores(data, time, table, by_day=False):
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
    inputs = time, data["longitude"], data["latitude"], data["altitude"], table[slot // 8 - 1, 30], table[slot // 8, 31]
    for name, version in (("nrlmsise00", 0), ("nrlmsis2", 2.0)):
        data[name] = pymsis.calculate(*inputs, np.column_stack(history), version=version, geomagnetic_activity=-1)[:, 0]
        for series in [data, data.groupby("date")[["density", name]].mean()] if by_day else [data]:
            ratio = np.log(series["density"] / series[name])
            print(name, np.exp(ratio.mean()), ratio.std(), series["density"].corr(series[name]))


def main(folder, indices):
    names = {0: "date", 1: "clock", 3: "altitude", 4: "longitude", 5: "latitude", 8: "density", 10: "flag"}
    files = sorted(folder.glob("*.zip"))
    data = pd.concat(pd.read_csv(file, sep=r"\s+", comment="#", header=None, usecols=list(names)) for file in files)
    data = data.rename(columns=names).query("flag == 0 and density > 0")
    data["altitude"] /= 1000
    time = pd.to_datetime(data["date"] + " " + data["clock"], format="%Y-%m-%d %H:%M:%S.%f").to_numpy()
    print_scores(data, time, read_indices(indices), by_day=True)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
