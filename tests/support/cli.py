"""Running the command line, and reading what it wrote."""

import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import psutil
import pytest
from click.testing import CliRunner

from thermoscore.cli import main

FLAGSHIP = "storm-2005-135"
ROOT = Path(__file__).parents[2]


def close(expected, rel=1e-9):
    """pytest's default absolute tolerance of 1e-12 would accept any density."""
    return pytest.approx(expected, rel=rel, abs=0)


@dataclass
class Ran:
    stdout: str
    stderr: str
    out: Path

    @property
    def folder(self):
        (found,) = self.out.glob("[!.]*/scores.json")
        return found.parent

    @property
    def scores(self):
        return pd.read_csv(self.folder / "scores.csv")

    @property
    def stored(self):
        return json.loads((self.folder / "scores.json").read_text())

    def row(self, model, metric, scope="epoch", **labels):
        table = self.scores
        for column, label in dict(model=model, metric=metric, scope=scope, **labels).items():
            table = table[table[column] == label]
        assert len(table) == 1
        return table.iloc[0]

    def value(self, *keys, **labels):
        return self.row(*keys, **labels)["value"]

    def track(self, satellite="grace-a"):
        with netCDF4.Dataset(self.folder / f"track-{satellite}.nc") as dataset:
            return pd.DataFrame({name: np.ma.filled(values[:], np.nan) for name, values in dataset.variables.items()})


def thermoscore(*arguments, status=0):
    arguments = [str(argument) for argument in arguments]
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == status, result.output
    out = arguments[arguments.index("--out") + 1] if "--out" in arguments else "scorecards"
    return Ran(result.stdout, result.stderr, Path(out).absolute())


def numbers(*arguments, status=0, command="run"):
    """A run without cards or workers."""
    return thermoscore(command, *arguments, "--format", "none", "--jobs", "1", status=status)


def start(*arguments, **options):
    """The command in a process of its own."""
    command = [sys.executable, "-m", "thermoscore", *map(str, arguments)]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, **pipes | options)


def wait_until(condition, *processes, seconds=120):
    """Fails if one of the processes ends first."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline and all(process.poll() is None for process in processes)
        time.sleep(0.005)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def write(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def event_file(start, end, satellites, kind="period", more="", name="event.yaml"):
    return write(name, f"kind: {kind}\nstart: {start}\nend: {end}\nsatellites: [{satellites}]\n{more}")
