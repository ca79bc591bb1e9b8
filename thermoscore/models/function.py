"""The user's own model as a Python function."""

import contextlib
import importlib
import runpy
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import InputError
from thermoscore.core.track import Track
from thermoscore.models.base import Context, Model, Output
from thermoscore.models.user_code import checked_output, input_table

ENTRY_POINT_GROUP = "thermoscore.models"


def installed_models() -> dict[str, EntryPoint]:
    """The functions that installed packages offer as models, by name."""
    return {entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)}


@dataclass
class Function(Model):
    """The function `target`, written file.py:name or module:name."""

    name: str
    spec: ModelSpec
    target: str

    def evaluate(self, track: Track, context: Context) -> Output:
        """Calls the function once for the whole track."""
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
        return checked_output(values, None, track, self.spec, f"The user's function {Path(self.target).name}")

    def _load(self, folder: Path) -> Callable[[pd.DataFrame], Any]:
        module, _, attributes = self.target.rpartition(":")
        first, *rest = attributes.split(".")
        names = (
            runpy.run_path(str(folder / module)) if module.endswith(".py") else vars(importlib.import_module(module))
        )
        if first not in names:
            raise AttributeError(f"{module} has no '{first}'")
        return reduce(getattr, rest, names[first])
