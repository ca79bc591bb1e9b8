"""One view of netCDF files and Zarr stores: named variables on named dimensions."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.formats.netcdf import FILL_FROM, as_floats, open_netcdf


class Variable:
    """An array that is read only where it is indexed. Text attributes are empty where there is none."""

    def __init__(self, name: str, dimensions: tuple[str, ...], source: Any) -> None:
        self.name, self.dimensions, self._source = name, dimensions, source

    @cached_property
    def _attributes(self) -> Mapping[str, Any]:
        return self._source.__dict__ if hasattr(self._source, "ncattrs") else self._source.attrs

    @cached_property
    def _small_fills(self) -> list[float]:
        stated = (np.ravel(self._attributes.get(key, [])) for key in ("_FillValue", "missing_value"))
        return [fill for some in stated if some.dtype.kind in "iuf" for fill in some if abs(float(fill)) < FILL_FROM]

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The length of each dimension."""
        return tuple(self._source.shape)

    @property
    def dtype(self) -> np.dtype:
        """The type in which it is stored."""
        return np.dtype(self._source.dtype)

    @property
    def unit(self) -> str:
        """Its `units` attribute."""
        return self.text("units")

    @property
    def titles(self) -> str:
        """Its name, standard name and long name together, in lower case."""
        return " ".join((self.name, self.text("standard_name"), self.text("long_name"))).lower()

    @property
    def packing_step(self) -> float:
        """The difference between neighbouring values, if it is stored as integers; else 0."""
        return abs(float(self._attributes.get("scale_factor", 1))) if self.dtype.kind in "iu" else 0.0

    def text(self, attribute: str) -> str:
        """An attribute as text."""
        return str(self._attributes.get(attribute, "")).strip()

    def values(self, index: Any = ...) -> np.ndarray:
        """Unpacked values. Fills become NaN, except huge ones: masking is slow, so those are recognised later."""
        values, attributes = np.asarray(self._source[index]), self._attributes
        is_fill = np.isin(values, np.array(self._small_fills).astype(values.dtype)) if self._small_fills else None
        if self.text("_Unsigned").lower() == "true" and values.dtype.kind == "i":
            values = values.astype(f"u{values.dtype.itemsize}")
        if "scale_factor" in attributes or "add_offset" in attributes:
            values = as_floats(values) * float(attributes.get("scale_factor", 1))
            values += float(attributes.get("add_offset", 0))
        return values if is_fill is None else np.where(is_fill, np.nan, values)

    def floats(self) -> np.ndarray:
        """All values as float64, with NaN for every fill."""
        return as_floats(self.values())


@dataclass(frozen=True)
class Dataset:
    """A file's numeric variables by name, and its own attributes."""

    variables: dict[str, Variable]
    attributes: Mapping[str, Any]

    def __getitem__(self, name: str) -> Variable:
        return self.variables[name]

    def has(self, *names: str) -> bool:
        """Whether it has all of these variables."""
        return all(name in self.variables for name in names)

    def first_of(self, *names: str) -> str | None:
        """The first of these variables that it has."""
        return next((name for name in names if name in self.variables), None)

    def text(self, attribute: str) -> str:
        """An attribute of the file as text; empty if it has none."""
        return str(self.attributes.get(attribute, "")).strip()

    @cached_property
    def sizes(self) -> dict[str, int]:
        """The length of each dimension."""
        users = {name: variable for variable in self.variables.values() for name in variable.dimensions}
        return {name: variable.shape[variable.dimensions.index(name)] for name, variable in users.items()}


def open_dataset(path: Path, check_size: bool = True) -> AbstractContextManager[Dataset]:
    """The netCDF file or Zarr folder at `path`."""
    return _open_zarr(path) if path.is_dir() else _open_netcdf(path, check_size)


@contextmanager
def _open_netcdf(path: Path, check_size: bool) -> Iterator[Dataset]:
    with open_netcdf(path, check_size=check_size) as file:
        file.set_auto_maskandscale(False)
        variables = [Variable(name, source.dimensions, source) for name, source in file.variables.items()]
        yield Dataset(_numeric(variables), file.__dict__)


@contextmanager
def _open_zarr(path: Path) -> Iterator[Dataset]:
    try:
        import xarray
        import zarr  # noqa: F401
    except ImportError:
        raise InputError(f"{path}: reading Zarr needs the extra thermoscore[zarr]") from None
    try:
        with warnings.catch_warnings(action="ignore"):
            store = xarray.open_dataset(path, engine="zarr", decode_cf=False, cache=False)
        with store:
            variables = [Variable(str(name), tuple(map(str, v.dims)), v) for name, v in store.variables.items()]
            yield Dataset(_numeric(variables), store.attrs)
    except (OSError, RuntimeError, ValueError, KeyError) as error:
        raise InputError(f"{path}: the Zarr store is damaged, or its dimensions have no names ({error})") from None


def _numeric(variables: list[Variable]) -> dict[str, Variable]:
    return {variable.name: variable for variable in variables if variable.dtype.kind in "iuf"}
