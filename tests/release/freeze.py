"""Makes the fixtures of a release. Run it once, in a checkout of that release: python -m tests.release.freeze NAME

The densities are the bundled excerpt, except those of the satellite `synthetic` and of the download, which are made up.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

from tests.release.surface import surface
from tests.support.archives import Archives
from tests.support.cli import ROOT, write
from tests.support.tracks import save, synthetic_orbit

INPUTS = {
    "storm.yaml": "format: 1\nkind: storm\nstart: 2005-05-14\nend: 2005-05-17\nsatellites: [grace-a]\n"
    "models: [jb2008]\n",
    "quiet.yaml": "kind: period\ntitle: A quiet morning\nstart: 2005-05-14\nend: 2005-05-14T12:00\n"
    "satellites: [grace-a]\nmodels: [jb2008, nrlmsise00]\n",
    "absent.yaml": "kind: period\nstart: 2001-01-01\nend: 2001-01-02\nsatellites: [goce]\n",
    "suite.yaml": "format: 1\nkind: suite\ntitle: Frozen campaign\nevents: [storm.yaml, quiet.yaml, absent.yaml]\n",
    "pair.yaml": "kind: period\nstart: 2005-05-14T06:00\nend: 2005-05-14T09:00\nsatellites: [grace-a]\n"
    "observations: {synthetic: synthetic.csv}\nassimilation: {from: grace-a, validate: synthetic}\n",
    "download.yaml": "kind: period\nstart: 2007-06-30\nend: 2007-06-30T03:00\nsatellites: [champ]\nmodels: [jb2008]\n",
    **{
        f"day-{day}.yaml": f"kind: period\nstart: 2005-05-{day}\nend: 2005-05-{day}\nsatellites: [grace-a]\n"
        "models: [jb2008, nrlmsise00]\n"
        for day in (14, 15, 16, 17)
    },
    "rules.yaml": "format: 1\ncoverage_loss: 0.02\nrules:\n"
    "  - {protocol: timescale, scopes: [epoch], metric: std_oc, tolerance: 0.001, relative: 0.001}\n",
}
# Each is run in the folder of the inputs, and writes to the folder of its name. The last needs the download.
COMMANDS = {
    "campaign": ("run suite.yaml --published ccmc.json", 3),
    "ensemble": ("ensemble quiet.yaml --split 2005-05-14T06:00 --save-weights weights.json", 0),
    "assimilation": ("assimilate pair.yaml --grid grid.nc --grid-degrees 30 --grid-km 100 --grid-hours 3", 0),
    "forecast": ("forecast storm.yaml", 0),
    "blend": ("ensemble day-14.yaml day-15.yaml day-16.yaml day-17.yaml --across-events --save-weights blend.json", 0),
    "file": ("run --obs synthetic=synthetic.csv --model nrlmsis21 --add-model jb2008", 0),
    "download": ("run download.yaml", 0),
}
# These leave a result in the folder `outdated`, with the note that a later run of its event failed.
OUTDATING = [("run quiet.yaml", 0), ("run quiet.yaml --model no-such-model", 2)]
# CCMC's published scores of JB2008 for May 2005, in the form of its files.
CCMC = {
    "solution": "JB2008-01",
    "events": {
        "0": {
            "t_peak": "2005-05-15T07:30:00Z",
            "t3": "2005-05-17T19:30:00Z",
            "satellites": {"GRACE-A": {"total": {"mean_OC": 1.021, "stddev_OC": 0.37132, "R": 0.824}}},
        }
    },
}


def serve_a_download():
    """Puts every archive's address on a loopback server that has a few hours of made-up CHAMP densities."""
    server = Archives()
    server.datasets["CH_OPER_DNS_ACC_2_"] = synthetic_orbit("2007-06-30", "2007-06-30T03:10", 120)
    names = yaml.safe_load((ROOT / "configs/sources.yaml").read_text())["sources"]
    sources = {name: source | {"url": f"{server.url}/{name}"} for name, source in names.items()}
    return write("sources.yaml", yaml.safe_dump({"sources": sources}))


def freeze(folder):
    folder.mkdir()
    os.chdir(folder)
    for name, text in INPUTS.items():
        write(name, text)
    write("ccmc.json", json.dumps(CCMC))
    save(synthetic_orbit("2005-05-14T06:00", "2005-05-14T09:00", 120), "synthetic.csv")
    sources = serve_a_download()
    settings = {"THERMOSCORE_CACHE": "cache", "THERMOSCORE_SOURCES": str(sources), "THERMOSCORE_OFFLINE": "0"}
    for name, (command, status) in [*COMMANDS.items(), *(("outdated", step) for step in OUTDATING)]:
        program = [sys.executable, "-m", "thermoscore", *command.split(), "--format", "none", "--out", name, "-q"]
        assert subprocess.run(program, env=os.environ | settings).returncode == status
    write("commands.json", json.dumps(COMMANDS, indent=1))
    write("surface.json", json.dumps(surface(), indent=1))
    sources.unlink()
    for path in [
        *Path().rglob("*lock"),
        *Path().glob("campaign/storm/*.nc"),
        *Path().glob("campaign/storm/windows.csv"),
        *Path().glob("blend/*/*.nc"),
        *Path().glob("forecast/*/*.nc"),
        *Path().glob("outdated/*/*.nc"),
    ]:
        path.unlink()
    shutil.rmtree("cache/computed-v1", ignore_errors=True)


if __name__ == "__main__":
    freeze(Path(__file__).absolute().parent / sys.argv[1])
