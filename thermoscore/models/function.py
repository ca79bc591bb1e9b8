"""The user's own model as a Python function."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import InputError
from thermoscore.core.progress import progress
from thermoscore.core.times import Floats
from thermoscore.core.track import Track
from thermoscore.models import function_host as host
from thermoscore.models.base import Context, Model, Output
from thermoscore.models.processes import run_process
from thermoscore.models.user_code import checked_output, input_table

ENTRY_POINT_GROUP = "thermoscore.models"
UserFunction = Callable[[pd.DataFrame], Any]


def installed_models() -> dict[str, EntryPoint]:
    """The functions that installed packages offer as models, by name."""
    return {entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)}


@dataclass
class Function(Model):
    """The function `target`, written file.py:name or module:name.

    Each call has a fresh interpreter, so two versions of a model never share a module or any other state.
    """

    name: str
    spec: ModelSpec
    target: str

    takes_drivers = True

    def evaluate(self, track: Track, context: Context) -> Output:
        """Calls the function once for the whole track."""
        table = input_table(track, context.drivers, self.spec)
        try:
            # The caller's own script or notebook exists in this process alone.
            if self.target.startswith("__main__:"):
                values = host.densities_from(lambda: host.load_function(self.target, Path()), table)
            else:
                values = self._call_apart(table)
        except host.FunctionError as error:
            raise InputError(f"model {self.name}: {self.target} {error}") from None
        return checked_output(values, None, track, self.spec, f"The user's function {Path(self.target).name}")

    def _call_apart(self, table: pd.DataFrame) -> Floats:
        folder, module = Path(self.spec.workdir or ".").absolute(), self.target.rpartition(":")[0]
        beside = [str((folder / module).parent)] if module.endswith(".py") else []
        request = {"target": self.target, "folder": str(folder), "path": [*beside, str(folder), *map(str, sys.path)]}
        timeout_s = self.spec.timeout_s if "timeout_s" in self.spec.model_fields_set else None
        # Whatever the model prints must not mix with the results on stdout.
        chatter = sys.__stderr__ or subprocess.DEVNULL
        with tempfile.TemporaryDirectory(prefix="thermoscore-") as name, progress(f"Running {self.name}", None):
            exchange = Path(name)
            (exchange / host.REQUEST).write_text(json.dumps(request))
            table.to_pickle(exchange / host.TABLE)
            program = [sys.executable, "-P", host.__file__, name]
            failure = run_process(program, timeout_s, stdin=subprocess.DEVNULL, stdout=chatter, stderr=chatter)
            if (exchange / host.FAILURE).exists():
                raise host.FunctionError((exchange / host.FAILURE).read_text("utf-8"))
            if failure or not (exchange / host.ANSWER).exists():
                raise host.FunctionError(failure or "ended its process without an answer")
            return np.load(exchange / host.ANSWER)


@dataclass
class GivenFunction(Model):
    """A function object from the caller's script or notebook, which can only run in this process."""

    name: str
    spec: ModelSpec
    function: UserFunction

    takes_drivers = True

    def evaluate(self, track: Track, context: Context) -> Output:
        """Calls the function once for the whole track."""
        try:
            values = host.densities_from(lambda: self.function, input_table(track, context.drivers, self.spec))
        except host.FunctionError as error:
            raise InputError(f"model {self.name} {error}") from error.__context__
        return checked_output(values, None, track, self.spec, "The user's function")
