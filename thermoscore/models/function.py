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
# See `GivenFunction` for what it is given and must return.
UserFunction = Callable[[pd.DataFrame], Any]


def installed_models() -> dict[str, EntryPoint]:
    """Find the functions that installed packages offer as models, by name."""
    return {entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)}


@dataclass
class Function(Model):
    """The function `target`, written file.py:name or module:name. It is called as a `GivenFunction` is.

    Each call has a fresh interpreter, so two versions of a model never share a module or any other state.
    """

    name: str
    spec: ModelSpec
    target: str

    takes_drivers = True

    def evaluate(self, track: Track, context: Context) -> Output:
        """Call the function once for the whole track."""
        table = input_table(track, context.drivers, self.spec)
        try:
            # The caller's own script or notebook exists in this process alone.
            if self.target.startswith("__main__:"):
                values = host.densities_from(lambda: host.load_function(self.target, Path()), table)
            else:
                values = self._call_in_own_process(table)
        except host.FunctionError as error:
            raise InputError(f"model {self.name}: {self.target} {error}") from None
        description = f"The user's function {Path(self.target).name}"
        return checked_output(values, unit=None, track=track, spec=self.spec, description=description)

    def _host_request(self) -> dict[str, Any]:
        """Tell the function's process what to call, and where to look for modules."""
        folder = Path(self.spec.workdir or ".").absolute()
        search_path = [folder, *sys.path]
        module = self.target.rpartition(":")[0]
        if module.endswith(".py"):
            search_path.insert(0, (folder / module).parent)
        return {"target": self.target, "folder": str(folder), "path": [str(entry) for entry in search_path]}

    def _call_in_own_process(self, table: pd.DataFrame) -> Floats:
        """Run `function_host` as a program, which takes the table and leaves its answer in a temporary folder."""
        # The default time limit is for programs only.
        timeout_s = None
        if "timeout_s" in self.spec.model_fields_set:
            timeout_s = self.spec.timeout_s
        # Whatever the model prints must not mix with the results on stdout.
        stderr = subprocess.DEVNULL if sys.__stderr__ is None else sys.__stderr__

        temporary = tempfile.TemporaryDirectory(prefix="thermoscore-", ignore_cleanup_errors=True)
        with temporary as folder, progress(f"Running {self.name}", None):
            exchange = Path(folder)
            (exchange / host.REQUEST).write_text(json.dumps(self._host_request()))
            table.to_pickle(exchange / host.TABLE)
            program = [sys.executable, "-P", host.__file__, folder]
            failure = run_process(program, timeout_s, stdin=subprocess.DEVNULL, stdout=stderr, stderr=stderr)
            if (exchange / host.FAILURE).exists():
                raise host.FunctionError((exchange / host.FAILURE).read_text("utf-8"))
            if failure:
                raise host.FunctionError(failure)
            if not (exchange / host.ANSWER).exists():
                raise host.FunctionError("ended its process without an answer")
            return np.load(exchange / host.ANSWER)


@dataclass
class GivenFunction(Model):
    """A function object from the caller's script or notebook, which can only run in this process.

    The function gets the DataFrame of `user_code.input_table`. It returns densities in kg/m³, or in the model's
    `density_unit`: an array in the rows' order, or a Series or a DataFrame's `density` column, which is aligned by its
    row numbers or times. NaN, masked values and absent rows are missing.

    Example:
        >>> from thermoscore.archive.client import Archive
        >>> from thermoscore.core.workers.executor import Executor
        >>> from thermoscore.drivers.store import Drivers
        >>> def exponential(table):
        ...     return 3e-12 * np.exp((400 - table["altitude_km"]) / 60)
        >>> model = GivenFunction("mine", ModelSpec(name="mine"), exponential)
        >>> track = Track(np.array([1.1e9]), latitude=np.zeros(1), longitude=np.zeros(1), altitude=np.array([400.0]))
        >>> model.evaluate(track, Context("champ", Drivers(Archive(offline=True)), Executor())).density
        array([3.e-12])
    """

    name: str
    spec: ModelSpec
    function: UserFunction

    takes_drivers = True

    def evaluate(self, track: Track, context: Context) -> Output:
        """Call the function once for the whole track."""
        table = input_table(track, context.drivers, self.spec)
        try:
            values = host.densities_from(lambda: self.function, table)
        except host.FunctionError as error:
            raise InputError(f"model {self.name} {error}") from error.__context__
        return checked_output(values, unit=None, track=track, spec=self.spec, description="The user's function")
