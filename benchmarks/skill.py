"""The forecast, ensemble and assimilation tables of docs/validation.md, from the real files in ../shared/data."""

import json
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.measure import measure
from thermoscore.catalog.added_models import CALIBRATED, SCALED
from thermoscore.scoring.leads import cases_in, leads_of
from thermoscore.scoring.protocols import BY_LEAD
from thermoscore.store.versions import SCORES
from thermoscore.verdict.leads import mean_errors

DATA = Path(__file__).parents[2] / "shared/data/observations"
FILES = {
    "swarm-a": "SA_DNS_POD_2024_05_v02.zip",
    "swarm-b": "SB_DNS_POD_2024_05_v02.zip",
    "champ": "champ.test.rcmr_quick",
    "grace-a": "grace.test.rcmr_quick",
    "champ-mehta": "CHAMP_Density_04_*",
    "global-mean": "global-mean-daily-1967-2007.csv",
}
# Satellite, start, split and last day.
ENSEMBLES = [
    ("swarm-a", "2024-05-01", "2024-05-16", "2024-05-31"),
    ("swarm-b", "2024-05-01", "2024-05-16", "2024-05-31"),
    ("champ", "2002-11-21", "2002-11-30", "2002-12-09"),
    ("grace-a", "2002-11-21", "2002-11-30", "2002-12-09"),
    ("champ-mehta", "2004-01-22", "2004-01-23", "2004-01-23"),
    ("grace-a", "2005-05-14", "2005-05-16", "2005-05-17"),
    ("global-mean", "2002-01-01", "2003-01-01", "2003-12-31"),
]
ASSIMILATIONS = [
    ("swarm-a", "swarm-b", "2024-05-09", "2024-05-13"),
    ("champ", "grace-a", "2002-11-22", "2002-11-28"),
    ("swarm-b", "swarm-a", "2024-05-09", "2024-05-13"),
    ("grace-a", "champ", "2002-11-22", "2002-11-28"),
    ("swarm-a", "swarm-b", "2024-05-16", "2024-05-31"),
    ("champ", "grace-a", "2002-11-30", "2002-12-09"),
    # These took no part in choosing the narrow prior.
    ("swarm-a", "swarm-b", "2024-05-03", "2024-05-08"),
    ("swarm-b", "swarm-a", "2024-05-03", "2024-05-08"),
    ("swarm-b", "swarm-a", "2024-05-16", "2024-05-31"),
    ("grace-a", "champ", "2002-11-30", "2002-12-09"),
]


def run(folder, command, start, last, satellites, *options):
    event = folder / "event.yaml"
    event.write_text(f"kind: period\nstart: {start}\nend: {last}\nsatellites: {satellites[-1]}\n")
    given = [f"--obs={name}={DATA / FILES[name]}" for name in satellites if start != "2005-05-14"]
    cost = measure("-m", "thermoscore", command, event, *given, *options, "-q", "--out", folder, cache=folder)
    return json.loads((folder / "event/scores.json").read_text())["satellites"], cost


def run_storms(folder, command, *options):
    storms = DATA.parent / "storms"
    given = [f"--obs={name}={storms / name}" for name in ("champ", "grace-fo")]
    out = folder / command
    options = *options, "--format", "none", "-q", "--out", out
    measure("-m", "thermoscore", command, storms / "suite.yaml", *given, *options, cache=folder)
    return out


def print_storm_tables(folder):
    results = [SCORES.read(path) for path in run_storms(folder, "forecast").glob("storm-*/scores.json")]
    for protocol in BY_LEAD:
        leads = leads_of(cases_in(results), protocol)
        table = pd.DataFrame({f"{hours} h, n = {lead.issues}": mean_errors(lead) for hours, lead in leads.items()})
        print(f"Along-track error (km), {protocol}\n{table.to_string(float_format='%.3g')}\n", flush=True)
    scores = pd.read_csv(run_storms(folder, "ensemble", "--across-events") / "scores.csv")
    spreads = scores.query("scope == 'epoch' and metric == 'std_oc'").groupby("model")["value"].mean()
    print(f"Mean spread\n{spreads.to_string(float_format='%.4f')}\n", flush=True)


def main(folder):
    print_storm_tables(folder)
    print(
        "| Data | Weights | EW | PW | PWB | REA | IW | NNLS | best: persistence | best: one member |\n|---|---|"
        + "--:|" * 8
    )
    for satellite, start, split, last in ENSEMBLES:
        for rolling in [None, "60d"] if satellite == "global-mean" else [None, "3h"]:
            options = ["--split", split, "--format", "none", *["--rolling", rolling] * bool(rolling)]
            for part in run(folder, "ensemble", start, last, [satellite], *options)[0]:
                *schemes, _ = part["ensemble"]["improvement_pct"].values()
                gains = " | ".join(
                    f"{gain:.0f}" for gain in (*schemes, *part["ensemble"]["over_references_pct"].values())
                )
                print(f"| {part['satellite']}, {split} to {last} | {rolling or 'frozen'} | {gains} |", flush=True)
    print("\n| From, to | Days | 1 h | 6 h | 21 h |\n|---|---|--:|--:|--:|")
    for source, target, start, last in ASSIMILATIONS:
        options = "--from", source, "--validate", target, "--format", "none", "--prior"
        narrow, paper = (
            run(folder, "assimilate", start, last, [source, target], *options, prior)[0][0]["assimilation"]
            for prior in ("narrow", "paper")
        )
        series = [
            narrow["improvement_pct"][CALIBRATED],
            paper["improvement_pct"][CALIBRATED],
            narrow["improvement_pct"][SCALED],
        ]
        cells = [" / ".join(f"{gains[narrow['leads_h'].index(lead)]:.0f}" for gains in series) for lead in (1, 6, 21)]
        print(f"| {source}, {target} | {start} to {last} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
