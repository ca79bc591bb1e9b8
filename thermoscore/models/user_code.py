"""The user's own model: a program that reads and writes CSV, or a Python function."""

import contextlib
import importlib
import io
import os
import runpy
import signal
import subprocess
import sys
import tempfile
import traceback
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thermoscore.catalog.schema import ModelSpec
from thermoscore.drivers.lookups import look_up
from thermoscore.drivers.store import Drivers, hours_of
from thermoscore.errors import InputError
from thermoscore.files import read_bytes, to_utf8
from thermoscore.models.base import Context, Model, Output
from thermoscore.observations.columns import Heading, find_density
from thermoscore.observations.delimited import BLANKS, split_line
from thermoscore.observations.netcdf import FILL_FROM
from thermoscore.observations.reading import Request
from thermoscore.observations.series import check_level
from thermoscore.observations.units import to_density
from thermoscore.progress import progress
from thermoscore.times import DAY, Floats, as_datetime64, iso_array, year_start
from thermoscore.track import Track

ENTRY_POINT_GROUP = "thermoscore.models"
_TABLES = {"f30": ("f30",), "dst": ("dst",), "jb2008": ("solfsmy", "dtc")}
_SHOWN_STDERR_BYTES = 4000


def installed_models() -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)}


def tables_needed(spec: ModelSpec) -> list[str]:
    return ["space-weather", *(kind for need in spec.needs for kind in _TABLES[need])]


def input_table(track: Track, drivers: Drivers, spec: ModelSpec) -> pd.DataFrame:
    """One row per sample: its time, place and drivers."""
    hours = hours_of(track.time)
    tables = {kind: drivers.table(kind, hours, f", which {spec.name} needs") for kind in tables_needed(spec)}
    for kind in ("f30", "dst"):
        if kind not in tables and drivers.is_given(kind):
            tables[kind] = drivers.table_as_known(kind, hours)
    place = {
        "time": pd.to_datetime(as_datetime64(track.time), utc=True),
        "day_of_year": (track.time - year_start(track.time)) / DAY + 1,
        "latitude": track.latitude,
        "longitude": track.longitude,
        "altitude_km": track.altitude,
        "local_time_h": track.local_time(),
    }
    return pd.DataFrame(place | look_up(tables, track.time))


def _output(values: Floats, unit: str | None, track: Track, spec: ModelSpec, description: str) -> Output:
    request = Request(spec.name, spec, "modelled", f"model {spec.name}")
    if values.shape != (len(track),):
        raise request.error(f"it returned {values.size:,} densities for {len(track):,} samples")
    density = to_density(values, unit, request)
    valid = (density > 0) & (density < FILL_FROM)
    notes = check_level(track[valid], density[valid], request)
    missing = +Counter({"without a valid value": int((~valid).sum())})
    return Output(np.where(valid, density * spec.scale, np.nan), description, missing, notes=notes)


@dataclass
class Command(Model):
    name: str
    spec: ModelSpec

    def evaluate(self, track: Track, context: Context) -> Output:
        table = input_table(track, context.drivers, self.spec).assign(time=iso_array(track.time))
        with tempfile.TemporaryDirectory(prefix="thermoscore-") as name, progress(f"Running {self.name}", None):
            folder = Path(name)
            table.to_csv(folder / "input.csv", index=False, float_format="%.10g", lineterminator="\n")
            values, unit = self._read(self._run(folder), table["time"])
        return _output(
            values, unit, track, self.spec, f"The user's program {Path((self.spec.command or [''])[0]).name}"
        )

    def _run(self, folder: Path) -> Path:
        """Runs the program and returns the file that holds its answer."""
        command = self.spec.command or []
        source, answer = folder / "input.csv", folder / "output.csv"
        arguments = [word.replace("{input}", str(source)).replace("{output}", str(answer)) for word in command]
        arguments[0] = sys.executable if arguments[0] == "{python}" else arguments[0]
        with source.open("rb") as stdin, (folder / "out").open("wb") as stdout, (folder / "err").open("wb") as stderr:
            try:
                process = subprocess.Popen(
                    arguments, stdin=stdin, stdout=stdout, stderr=stderr, cwd=self.spec.workdir, start_new_session=True
                )
            except (OSError, ValueError) as error:
                raise InputError(f"model {self.name}: '{command[0]}' cannot be started: {error}") from None
            try:
                status = process.wait(self.spec.timeout_s)
                failure = f"failed with exit status {status}" if status else None
            except subprocess.TimeoutExpired:
                failure = f"did not finish within its timeout_s of {self.spec.timeout_s:g}"
            finally:
                _stop_with_children(process)
        answer = answer if any("{output}" in word for word in command) else folder / "out"
        if failure or not answer.exists() or not answer.stat().st_size:
            said = (folder / "err").read_bytes()[-_SHOWN_STDERR_BYTES:].decode(errors="replace").strip()
            raise InputError(
                f"model {self.name}: '{command[0]}' {failure or 'wrote no densities'}"
                + (f". Its stderr:\n{said}" if said else "")
            )
        return answer

    def _read(self, answer: Path, times: pd.Series) -> tuple[Floats, str | None]:
        request = Request(self.name, self.spec, "modelled", f"the output of model {self.name}")
        lines = [
            line for line in to_utf8(read_bytes(answer)).decode().splitlines() if line.strip()[:1] not in ("", "#")
        ]
        separator = "," if lines and "," in lines[0] else BLANKS
        headings = [Heading(cell) for cell in split_line(lines[0] if lines else "", separator)]
        has_header = any(heading.is_density for heading in headings) or "density" in self.spec.columns
        if not has_header and len(headings) != 1:
            raise request.error("expected one density per line, or CSV with a column called density")
        column = find_density(headings, request) if has_header else 0
        try:
            frame = pd.read_csv(io.StringIO("\n".join(lines[has_header:])), sep=separator, header=None, dtype=str)
            values = frame[column].str.replace(r"(?<=\d)[dD]", "e", regex=True).to_numpy(float)
        except (ValueError, KeyError) as error:
            raise request.error(f"it is not a table of numbers ({str(error).strip()})") from None
        for index, heading in enumerate(headings):
            if heading.name == "time" and len(frame) == len(times) and not frame[index].str.strip().equals(times):
                raise request.error("its time column is not the input's; keep the rows in order and the times as given")
        return values, headings[column].unit if has_header else None


def _stop_with_children(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


@dataclass
class Function(Model):
    name: str
    spec: ModelSpec
    target: str

    def evaluate(self, track: Track, context: Context) -> Output:
        table = input_table(track, context.drivers, self.spec)
        folder = str(Path(self.spec.workdir or ".").absolute())
        sys.path.insert(0, folder)
        try:
            # Whatever the model prints must not mix with the results on stdout.
            with contextlib.redirect_stdout(sys.stderr):
                values = np.asarray(self._load(Path(folder))(table), dtype=np.float64)
        except (Exception, SystemExit) as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            raise InputError(
                f"model {self.name}: {self.target} failed at {Path(frame.filename).name}, line {frame.lineno}: "
                f"{type(error).__name__}: {error}"
            ) from None
        finally:
            sys.path.remove(folder)
        return _output(values, None, track, self.spec, f"The user's function {Path(self.target).name}")

    def _load(self, folder: Path) -> Callable[[pd.DataFrame], Any]:
        module, _, attributes = self.target.rpartition(":")
        first, *rest = attributes.split(".")
        names = (
            runpy.run_path(str(folder / module)) if module.endswith(".py") else vars(importlib.import_module(module))
        )
        if first not in names:
            raise AttributeError(f"{module} has no '{first}'")
        return reduce(getattr, rest, names[first])
