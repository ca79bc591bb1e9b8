"""CCMC's published scores, read without the code under test."""

import json

import pandas as pd


def published(shared):
    """One row for each model, storm, satellite and phase."""
    rows = []
    for path in sorted((shared / "ccmc").glob("*_scores.json")):
        data = json.loads(path.read_text())
        for storm in data["events"].values():
            for satellite, phases in storm["satellites"].items():
                labels = {"model": data["solution"], "storm": storm["TP"], "satellite": satellite.lower()}
                rows += [labels | {"phase": phase} | scores for phase, scores in phases.items()]
    names = {"mean_OC": "mean_oc", "debias_mean_OC": "debiased_mean_oc", "stddev_OC": "std_oc", "R": "r"}
    return pd.DataFrame(rows).rename(columns=names)
