"""DataFrames and xarray objects, handed to the readers as temporary files so that they get every check."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from thermoscore.core.errors import InputError, ThermoscoreError


class ObjectFiles:
    """The temporary files that stand for the objects of one call."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._paths: dict[int, Path] = {}

    def path_of(self, name: str, data: Any) -> str:
        """Return a path as it is, or write an object to a file and return that. One object always has one file."""
        if isinstance(data, str | Path):
            return str(data)
        if id(data) not in self._paths:
            stem = re.sub(r"[^\w.+-]", "_", name)
            self._paths[id(data)] = _write(data, self._folder / str(len(self._paths)), stem)
        return str(self._paths[id(data)])


@contextmanager
def object_files() -> Iterator[ObjectFiles]:
    """Yield a place for objects' files. Errors from the block name each object, and not its temporary folder."""
    with TemporaryDirectory(prefix="thermoscore-") as folder:
        try:
            yield ObjectFiles(Path(folder))
        except ThermoscoreError as error:
            error.args = (re.sub(re.escape(folder) + r"[/\\]\d+[/\\]", "", str(error)),)
            raise


def _write(data: Any, folder: Path, name: str) -> Path:
    """Write a pandas object as a NumPy archive, or an xarray object as netCDF, under a name that suits messages."""
    folder.mkdir()
    if isinstance(data, pd.Series):
        data = data.to_frame(data.name or "density")
    if isinstance(data, pd.DataFrame):
        path = folder / f"DataFrame {name}"
        with path.open("wb") as file:
            np.savez(file, **_columns(data, name))  # type: ignore[arg-type]
        return path
    if hasattr(data, "to_dataset") and not hasattr(data, "data_vars"):
        data = data.to_dataset(name=data.name or "density")
    if not hasattr(data, "to_netcdf"):
        raise InputError(
            f"{name}: a {type(data).__name__} cannot be scored; give a path, a DataFrame or an xarray object"
        )
    path = folder / f"xarray {name}"
    data.to_netcdf(path, engine="netcdf4")
    return path


def _columns(frame: pd.DataFrame, name: str) -> dict[str, np.ndarray]:
    """Return the columns as arrays, and the index too if it has a name or holds times."""
    index = frame.index
    if isinstance(index, pd.DatetimeIndex) and index.name is None:
        frame = frame.rename_axis("datetime" if "time" in frame else "time")
    named_levels = [level for level in frame.index.names if level is not None and level not in frame]
    frame = frame.reset_index(named_levels)
    if not frame.columns.astype(str).is_unique:
        raise InputError(f"DataFrame {name}: two of its columns have one title")
    return {str(title): _array(column) for title, column in frame.items()}


def _array(column: pd.Series) -> np.ndarray:
    """Convert a column to UTC times, floats or text."""
    column = column.infer_objects()
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        column = column.dt.tz_convert("UTC").dt.tz_localize(None)
    if pd.api.types.is_datetime64_dtype(column):
        return column.to_numpy()
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(np.float64, na_value=np.nan)
    return column.astype(object).fillna("").to_numpy(str)
