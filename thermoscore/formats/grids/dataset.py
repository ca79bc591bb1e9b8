"""One view of netCDF files and Zarr stores: named variables on named dimensions."""

import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.formats.grids.limits import SizeLimits
from thermoscore.formats.netcdf import FILL_FROM, as_floats, open_netcdf

# NumPy's letters for signed integers, unsigned integers and floats.
_NUMERIC_KINDS = "iuf"


class Variable:
    """An array in a file, which is read only where it is indexed.

    Args:
        name: Its name in the file.
        dimensions: The names of its dimensions, in the file's order.
        source: The netCDF4 or xarray variable, which must leave its values packed and unmasked.
        limits: The checks of its file, which run before anything is read.
    """

    def __init__(self, name: str, dimensions: tuple[str, ...], source: Any, limits: SizeLimits) -> None:
        self.name = name
        self.dimensions = dimensions
        self._source = source
        self._limits = limits
        self._is_checked = False

    @cached_property
    def _attributes(self) -> Mapping[str, Any]:
        if hasattr(self._source, "ncattrs"):
            return self._source.__dict__
        return self._source.attrs

    @cached_property
    def _small_fills(self) -> list[float]:
        """The declared fill values that are too small to be recognised by their size."""
        fills = []
        for attribute in ("_FillValue", "missing_value"):
            declared = np.ravel(self._attributes.get(attribute, []))
            if declared.dtype.kind in _NUMERIC_KINDS:
                fills += [fill for fill in declared if abs(float(fill)) < FILL_FROM]
        return fills

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The length of each dimension."""
        return tuple(self._source.shape)

    @property
    def _chunk_shape(self) -> tuple[int, ...] | None:
        """The shape of the chunks in which it is stored; None if it is in one piece."""
        if not hasattr(self._source, "chunking"):
            return self._source.encoding.get("chunks")
        chunking = self._source.chunking()
        return tuple(chunking) if isinstance(chunking, list) else None

    @property
    def dtype(self) -> np.dtype:
        """The type in which it is stored."""
        return np.dtype(self._source.dtype)

    @property
    def unit(self) -> str:
        """Its `units` attribute; empty if it has none."""
        return self.text("units")

    @property
    def titles(self) -> str:
        """Its name, standard name and long name together, in lower case."""
        return " ".join((self.name, self.text("standard_name"), self.text("long_name"))).lower()

    @property
    def packing_step(self) -> float:
        """The difference between neighbouring values, if it is stored as integers; else 0."""
        if self.dtype.kind not in "iu":
            return 0.0
        return abs(float(self._attributes.get("scale_factor", 1)))

    def text(self, attribute: str) -> str:
        """Return an attribute as text, which is empty if there is no such attribute."""
        return str(self._attributes.get(attribute, "")).strip()

    def check_size(self, count: int, what: str = "") -> None:
        """Raise an InputError if it declares too much, or if `count` values are too many to hold at once.

        `what` names that part of it, like "one snapshot of ".
        """
        if not self._is_checked:
            self._limits.check_variable(self.name, self.shape, self._chunk_shape)
            self._is_checked = True
        self._limits.check_at_once(f"{what}'{self.name}'", count)

    def values(self, index: tuple[int | slice, ...] | None = None) -> np.ndarray:
        """Read and unpack one snapshot's values at an index, which has an entry for each dimension, or else all.

        Fills become NaN, except those of FILL_FROM and more: masking is slow, so they are recognised later.
        """
        if index is None:
            self.check_size(math.prod(self.shape))
            stored = np.asarray(self._source[...])
        else:
            self.check_size(_count_selected(self.shape, index), "one snapshot of ")
            stored = np.asarray(self._source[index])
        values = self._unpacked(stored)
        if not self._small_fills:
            return values
        is_fill = np.isin(stored, np.array(self._small_fills).astype(stored.dtype))
        return np.where(is_fill, np.nan, values)

    def floats(self) -> np.ndarray:
        """Read all values as float64, with NaN for every fill."""
        return as_floats(self.values())

    def _unpacked(self, values: np.ndarray) -> np.ndarray:
        """Apply the attributes _Unsigned, scale_factor and add_offset to stored values."""
        if self.text("_Unsigned").lower() == "true" and values.dtype.kind == "i":
            values = values.astype(f"u{values.dtype.itemsize}")
        if "scale_factor" in self._attributes or "add_offset" in self._attributes:
            values = as_floats(values) * float(self._attributes.get("scale_factor", 1))
            values += float(self._attributes.get("add_offset", 0))
        return values


@dataclass(frozen=True)
class Dataset:
    """An open file's numeric variables by name, and its global attributes."""

    variables: dict[str, Variable]
    attributes: Mapping[str, Any]

    @classmethod
    def from_netcdf(cls, file: Any, path: Path) -> Self:
        """Wrap an open `netCDF4.Dataset`, and switch off the library's own masking and unpacking."""
        file.set_auto_maskandscale(False)
        limits = SizeLimits(path)
        variables = [Variable(name, source.dimensions, source, limits) for name, source in file.variables.items()]
        return cls(_numeric_by_name(variables), file.__dict__)

    @classmethod
    def from_zarr(cls, store: Any, path: Path) -> Self:
        """Wrap xarray's `ZarrStore`. Unlike an `xarray.Dataset`, it reads no coordinates until they are wanted."""
        limits = SizeLimits(path)
        variables = []
        for name, source in store.get_variables().items():
            dimensions = tuple(str(dimension) for dimension in source.dims)
            variables.append(Variable(str(name), dimensions, source, limits))
        return cls(_numeric_by_name(variables), store.get_attrs())

    def __getitem__(self, name: str) -> Variable:
        return self.variables[name]

    def has(self, *names: str) -> bool:
        """Tell whether it has all of these variables."""
        return all(name in self.variables for name in names)

    def has_any(self, *names: str) -> bool:
        """Tell whether it has at least one of these variables."""
        return any(name in self.variables for name in names)

    def text(self, attribute: str) -> str:
        """Return a global attribute as text, which is empty if there is no such attribute."""
        return str(self.attributes.get(attribute, "")).strip()

    @property
    def fields(self) -> list[Variable]:
        """The variables of three or more dimensions."""
        return [variable for variable in self.variables.values() if len(variable.dimensions) >= 3]

    @cached_property
    def sizes(self) -> dict[str, int]:
        """The length of each dimension."""
        # Asking the library for a shape is slow, so only one variable is asked for each dimension.
        one_user = {}
        for variable in self.variables.values():
            for name in variable.dimensions:
                one_user[name] = variable
        return {name: variable.shape[variable.dimensions.index(name)] for name, variable in one_user.items()}


def open_dataset(path: Path, check_size: bool = True) -> AbstractContextManager[Dataset]:
    """Open a netCDF file or Zarr folder for the length of a `with` block. For `check_size`, see `open_netcdf`."""
    if path.is_dir():
        return _open_zarr(path)
    return _open_netcdf(path, check_size)


@contextmanager
def _open_netcdf(path: Path, check_size: bool) -> Iterator[Dataset]:
    with open_netcdf(path, check_size=check_size) as file:
        yield Dataset.from_netcdf(file, path)


@contextmanager
def _open_zarr(path: Path) -> Iterator[Dataset]:
    try:
        import xarray
        import zarr  # noqa: F401
    except ImportError:
        raise InputError(f"{path}: reading Zarr needs the extra thermoscore[zarr]") from None
    try:
        with warnings.catch_warnings(action="ignore"):
            store = xarray.backends.ZarrStore.open_group(str(path.absolute()), mode="r", consolidated=None)
            dataset = Dataset.from_zarr(store, path)
        with store:
            yield dataset
    except (OSError, RuntimeError, ValueError, KeyError) as error:
        raise InputError(f"{path}: the Zarr store is damaged, or its dimensions have no names ({error})") from None


def _count_selected(shape: tuple[int, ...], index: tuple[int | slice, ...]) -> int:
    """Count the values that an index selects from an array of this shape."""
    count = 1
    for length, entry in zip(shape, index, strict=True):
        if isinstance(entry, slice):
            count *= len(range(length)[entry])
    return count


def _numeric_by_name(variables: list[Variable]) -> dict[str, Variable]:
    return {variable.name: variable for variable in variables if variable.dtype.kind in _NUMERIC_KINDS}
