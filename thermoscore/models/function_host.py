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

# The files through which the two processes talk.
REQUEST = "request.json"
TABLE = "table.pickle"
ANSWER = "answer.npy"
FAILURE = "failure.txt"
# What pandas gives as the row of a time that the input does not have.
_NO_ROW = -1


class FunctionError(Exception):
    """The function failed or its answer is unusable. The message follows the function's name."""


def densities_from(load: Callable[[], Callable[[pd.DataFrame], Any]], table: pd.DataFrame) -> np.ndarray:
    """Load a function and call it with the table. Return its answer in the order of the rows, with NaN for missing.

    The function is loaded here, so that an error in importing it is reported like one in calling it.
    """
    times = pd.DatetimeIndex(table["time"])
    try:
        answer = load()(table)
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}, line {frame.lineno}"
        raise FunctionError(f"failed at {place}: {type(error).__name__}: {error}") from None

    answer = _as_series(answer)
    was_reordered = "time" in table and not table["time"].is_monotonic_increasing
    keeps_row_numbers = isinstance(answer, pd.Series) and not table.index.is_monotonic_increasing
    if was_reordered and not keeps_row_numbers:
        raise FunctionError("reordered the rows of its input; return a Series that keeps their index")
    try:
        if isinstance(answer, pd.Series):
            return _aligned(answer, times).to_numpy(np.float64, na_value=np.nan)
        return np.ma.filled(np.ma.asarray(answer, dtype=np.float64), np.nan)
    except (TypeError, ValueError) as error:
        raise FunctionError(f"returned a {type(answer).__name__} that is not densities ({error})") from None


def _as_series(answer: Any) -> Any:
    """Turn a DataFrame or an xarray that holds one series into a Series. Return other answers as they are."""
    if isinstance(answer, pd.DataFrame):
        if "density" in answer and "time" in answer:
            return answer.set_index("time")["density"]
        if "density" in answer:
            return answer["density"]
        if answer.shape[1] == 1:
            return answer.iloc[:, 0]
    is_xarray = hasattr(answer, "dims") and hasattr(answer, "to_series")
    if is_xarray and len(answer.dims) == 1:
        return answer.to_series()
    return answer


def _aligned(answer: pd.Series, times: pd.DatetimeIndex) -> pd.Series:
    """Order a Series by its index, which holds the input's row numbers or times. A row that it lacks is missing."""
    index = answer.index
    if isinstance(index, pd.DatetimeIndex):
        if index.tz is None:
            index = index.tz_localize("UTC")
        index = pd.Index(times.get_indexer(index.tz_convert("UTC")))
    elif index.equals(pd.RangeIndex(len(index))):
        # Rows that were dropped and numbered anew cannot be placed, so the length must be the input's.
        return answer

    rows = pd.RangeIndex(len(times))
    if index.is_unique and index.isin(rows).all():
        return answer.set_axis(index).reindex(rows)
    # Labels of the function's own, such as numbers from 1, will do if they are all there and in order.
    is_in_order = index.is_unique and index.is_monotonic_increasing
    if len(index) == len(rows) and is_in_order and not (index == _NO_ROW).any():
        return answer
    raise FunctionError("returned a Series whose index is neither its input's row numbers nor its times")


def load_function(target: str, folder: Path) -> Callable[[pd.DataFrame], Any]:
    """Import the function file.py:name or module:name. A file's path starts from `folder`."""
    module, _, dotted_name = target.rpartition(":")
    if module.endswith(".py"):
        namespace = runpy.run_path(str(folder / module))
    else:
        namespace = vars(importlib.import_module(module))

    name, *attributes = dotted_name.split(".")
    if name not in namespace:
        raise AttributeError(f"{module} has no '{name}'")
    function = namespace[name]
    for attribute in attributes:
        function = getattr(function, attribute)
    return function


def _serve(exchange: Path) -> None:
    """Answer the request in the folder `exchange`, and end this process."""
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
