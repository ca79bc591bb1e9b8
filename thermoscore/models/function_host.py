"""Calling a user's function, and lining its answer up with the samples.

This file is also the program of the function's own process, so it imports nothing from thermoscore.
"""

import importlib
import json
import os
import runpy
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

REQUEST, TABLE, ANSWER, FAILURE = "request.json", "table.pickle", "answer.npy", "failure.txt"


class FunctionError(Exception):
    """The function failed or its answer is unusable. The message follows the function's name."""


def densities_from(load: Callable[[], Callable[[pd.DataFrame], Any]], table: pd.DataFrame) -> np.ndarray:
    """The answer of the function that `load` gives, in the order of the table's rows. NaN is a missing value."""
    times = pd.DatetimeIndex(table["time"])
    try:
        answer = load()(table)
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}, line {frame.lineno}"
        raise FunctionError(f"failed at {place}: {type(error).__name__}: {error}") from None
    answer = _as_series(answer)
    sorted_in_place = "time" in table and not table["time"].is_monotonic_increasing
    if sorted_in_place and (not isinstance(answer, pd.Series) or table.index.is_monotonic_increasing):
        raise FunctionError("reordered the rows of its input; return a Series that keeps their index")
    try:
        if isinstance(answer, pd.Series):
            return _aligned(answer, times).to_numpy(np.float64, na_value=np.nan)
        return np.ma.filled(np.ma.asarray(answer, dtype=np.float64), np.nan)
    except (TypeError, ValueError) as error:
        raise FunctionError(f"returned a {type(answer).__name__} that is not densities ({error})") from None


def _as_series(answer: Any) -> Any:
    """Answers that label their rows become a Series; others stay as they are."""
    if isinstance(answer, pd.DataFrame) and ("density" in answer or answer.shape[1] == 1):
        labelled = answer.set_index("time") if "time" in answer and "density" in answer else answer
        return labelled["density"] if "density" in labelled else labelled.iloc[:, 0]
    is_xarray = hasattr(answer, "dims") and hasattr(answer, "to_series") and len(answer.dims) == 1
    return answer.to_series() if is_xarray else answer


def _aligned(answer: pd.Series, times: pd.DatetimeIndex) -> pd.Series:
    """By its index, which holds the input's row numbers or times. A row that it lacks is missing."""
    index, rows = answer.index, pd.RangeIndex(len(times))
    if isinstance(index, pd.DatetimeIndex):
        index = index.tz_localize("UTC") if index.tz is None else index
        index = pd.Index(times.get_indexer(index.tz_convert("UTC")))
    elif index.equals(pd.RangeIndex(len(index))):
        # Rows that were dropped and numbered anew cannot be placed, so the length must be the input's.
        return answer
    if index.is_unique and index.isin(rows).all():
        return answer.set_axis(index).reindex(rows)
    if len(index) == len(rows) and index.is_unique and index.is_monotonic_increasing and not (index == -1).any():
        return answer
    raise FunctionError("returned a Series whose index is neither its input's row numbers nor its times")


def load_function(target: str, folder: Path) -> Callable[[pd.DataFrame], Any]:
    """The function file.py:name or module:name. A file's path starts from `folder`."""
    module, _, attributes = target.rpartition(":")
    first, *rest = attributes.split(".")
    names = runpy.run_path(str(folder / module)) if module.endswith(".py") else vars(importlib.import_module(module))
    if first not in names:
        raise AttributeError(f"{module} has no '{first}'")
    found = names[first]
    for name in rest:
        found = getattr(found, name)
    return found


def _serve(exchange: Path) -> None:
    request = json.loads((exchange / REQUEST).read_bytes())
    table = pd.read_pickle(exchange / TABLE)
    sys.path[:] = request["path"]
    # Bytecode is matched to its source by size and whole seconds, so an edited coefficient could go unseen.
    sys.dont_write_bytecode = True
    try:
        answer = densities_from(lambda: load_function(request["target"], Path(request["folder"])), table)
        np.save(exchange / ANSWER, answer)
    except FunctionError as error:
        (exchange / FAILURE).write_text(str(error), "utf-8", "replace")
    sys.stdout.flush()
    sys.stderr.flush()
    # A thread that the function left running must not keep the run waiting.
    os._exit(0)


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
