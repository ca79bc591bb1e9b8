"""Reading a grid's arrays as (level, latitude, longitude), whatever their order in the file."""

import math
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from thermoscore.core.times import Floats, Ints
from thermoscore.formats.grids.axes import HORIZONTAL, SPACE, Axis, AxisRole, find_axis
from thermoscore.formats.grids.dataset import Dataset, Variable
from thermoscore.formats.netcdf import as_floats
from thermoscore.formats.reading import NoDensityError, Request

ALL = slice(None)


class GridLayout:
    """The axes of an open file, and its variables on them.

    A format whose axes are not marked as CF asks overrides `axis`, `dimension`, `coordinate` or `position`, and names
    its subclass in `Grid.layout_type`.

    Args:
        dataset: The open file.
        main: The density, or a variable on the same axes. Its times, latitudes and longitudes are the grid's.
        request: Names the file in errors.

    Example:
        >>> from pathlib import Path
        >>> import netCDF4
        >>> from thermoscore.catalog.schema import FileSpec
        >>> with netCDF4.Dataset("example.nc", "w", diskless=True) as file:
        ...     for name, size in {"lon": 4, "lat": 3, "lev": 2}.items():
        ...         _ = file.createDimension(name, size)
        ...     _ = file.createVariable("rho", "f8", ("lon", "lat", "lev"))
        ...     dataset = Dataset.from_netcdf(file, Path("example.nc"))
        ...     GridLayout(dataset, dataset["rho"], Request("mine", FileSpec())).read("rho", 0).shape
        (2, 3, 4)
    """

    def __init__(self, dataset: Dataset, main: Variable, request: Request) -> None:
        self.dataset = dataset
        self.main = main
        self.request = request
        # The latitudes and longitudes that `read` returns.
        self._cells = ALL
        self._axes: dict[str, Axis] = {}
        self._coordinates: dict[str, Floats] = {}

    def check(self) -> None:
        """Raise an InputError unless the main variable has levels, latitudes and longitudes."""
        if not self.level_dimension:
            raise NoDensityError(f"{self.request.label}: '{self.main.name}' has no axis of several levels")
        for role in HORIZONTAL:
            self.coordinate(role)

    def check_size(self) -> None:
        """Raise an InputError if the main variable, or one snapshot of it, is beyond the limits."""
        self.main.check_size(math.prod(self.main.shape) // max(self.time_count, 1), "one snapshot of ")

    def corner(self) -> Self:
        """Return a copy that reads only the first two latitudes and longitudes."""
        corner = copy(self)
        corner._cells = slice(2)
        return corner

    # Dimensions

    def axis(self, dimension: str) -> Axis:
        """Return a dimension's role and the name of its coordinate."""
        if dimension not in self._axes:
            self._axes[dimension] = find_axis(self.dataset, dimension)
        return self._axes[dimension]

    def dimension(self, variable: Variable, role: AxisRole) -> str | None:
        """Return the variable's dimension in a role, or None. One of length 1 does not count, and two are refused."""
        sizes = zip(variable.dimensions, variable.shape, strict=True)
        found = [name for name, size in sizes if size != 1 and self.axis(name).role == role]
        if len(found) > 1:
            raise self.request.error(
                f"'{variable.name}' has the axes {', '.join(variable.dimensions)}, which are not just time, level, "
                f"latitude and longitude; select one value of {' or '.join(found)}, or give an unmarked latitude "
                "and longitude the units degrees_north and degrees_east"
            )
        return found[0] if found else None

    @cached_property
    def level_dimension(self) -> str | None:
        """The main variable's dimension of levels; None if it has only one level."""
        return self.dimension(self.main, "level")

    @property
    def level_count(self) -> int:
        """The number of the main variable's levels."""
        return self.dataset.sizes[self.level_dimension] if self.level_dimension else 1

    @cached_property
    def time_dimension(self) -> str | None:
        """The main variable's dimension of time; None for a file of one snapshot."""
        return self.dimension(self.main, "time")

    @property
    def time_count(self) -> int:
        """The number of snapshots."""
        return self.dataset.sizes[self.time_dimension] if self.time_dimension else 1

    # Coordinates

    def coordinate_variable(self, dimension: str | None) -> Variable | None:
        """Return the variable that gives a dimension's values, or None."""
        if not dimension:
            return None
        name = self.axis(dimension).coordinate
        return self.dataset[name] if name else None

    def values_along(self, dimension: str | None) -> Floats | None:
        """Return a dimension's coordinate in the file's order and unit, or None if it has none."""
        variable = self.coordinate_variable(dimension)
        if variable is None:
            return None
        if variable.name not in self._coordinates:
            values = variable.floats()
            if not np.isfinite(values).all():
                raise self.request.error(f"some values of its coordinate '{variable.name}' are missing")
            self._coordinates[variable.name] = values
        return self._coordinates[variable.name]

    def coordinate(self, role: AxisRole) -> Floats:
        """Return the grid's latitudes or longitudes in degrees, in the file's order."""
        dimension = self.dimension(self.main, role)
        variable = self.coordinate_variable(dimension)
        values = self.values_along(dimension)
        if variable is None or values is None:
            raise self.request.error(f"'{self.main.name}' has no {role} axis with several stated values")
        if variable.unit.lower().startswith("rad"):
            return np.degrees(values)
        return values

    def levels(self, name: str) -> Floats:
        """Return the coordinate of a variable's levels in rising order, which is the order that `read` gives."""
        dimension = self.dimension(self.dataset[name], "level")
        values = self.values_along(dimension)
        if values is None:
            raise self.request.error(f"it lacks {dimension or 'the levels'}, the coordinate of the levels of '{name}'")
        return np.sort(values)

    def extent(self) -> tuple[frozenset[float], ...]:
        """Return the sets of levels, latitudes and longitudes, rounded so that two files' sets can be compared."""
        levels = self.values_along(self.level_dimension)
        if levels is None:
            levels = np.arange(float(self.level_count))
        latitudes = self.coordinate("latitude").round(3)
        longitudes = self.coordinate("longitude").round(3) % 360
        return tuple(frozenset(values.astype(np.float32).tolist()) for values in (levels, latitudes, longitudes))

    # Values

    def read(self, name: str, index: int, levels: slice = ALL) -> np.ndarray:
        """Read one snapshot of a variable, in the file's type and unit.

        Args:
            name: The variable.
            index: The snapshot's position in the file's times.
            levels: The levels wanted, counted in rising order of their coordinate.

        Returns:
            An array of shape (level, latitude, longitude), with length 1 for an axis that the variable lacks. Levels
            are in rising order of their coordinate; latitudes and longitudes are in the file's order.
        """
        variable = self.dataset[name]
        space = [self.dimension(variable, role) for role in SPACE]
        level, latitude, longitude = space
        for role, dimension in zip(HORIZONTAL, (latitude, longitude), strict=True):
            if dimension not in (None, self.dimension(self.main, role)):
                raise self.request.error(f"'{name}' and '{self.main.name}' are not on the same {role}s")

        level_order = self._level_order(level)
        where = self.position(index)
        where[latitude] = self._cells
        where[longitude] = self._cells
        # Levels that are out of order can be chosen only after they have been sorted.
        where[level] = levels if level_order is None else ALL
        values = variable.values(tuple(where.get(dimension, 0) for dimension in variable.dimensions))

        stored_order = [dimension for dimension in variable.dimensions if dimension in space]
        values = values.transpose([stored_order.index(dimension) for dimension in space if dimension])
        absent_axes = [axis for axis, dimension in enumerate(space) if not dimension]
        values = np.expand_dims(values, absent_axes)
        if level_order is None:
            return values
        return values[level_order[levels]]

    def floats(self, name: str, index: int) -> Floats:
        """Read one snapshot of a variable as `read` does, but as float64 with NaN for fills."""
        return as_floats(self.read(name, index))

    def series(self, name: str) -> Floats:
        """Read a small variable as an array of shape (time, value). One without a time axis is repeated."""
        variable = self.dataset[name]
        if self.time_dimension not in variable.dimensions:
            variable.check_size(self.time_count * math.prod(variable.shape), "the series of ")
            return np.tile(variable.floats().ravel(), (self.time_count, 1))
        time_axis = variable.dimensions.index(self.time_dimension)
        return np.moveaxis(variable.floats(), time_axis, 0).reshape(self.time_count, -1)

    def position(self, index: int) -> dict[str | None, int | slice]:
        """Return a snapshot's position along each dimension that is not one of space. Any other is read at 0."""
        return {self.time_dimension: index}

    def _level_order(self, dimension: str | None) -> Ints | None:
        """Return the positions that sort the levels, or None if they already rise or have no coordinate."""
        values = self.values_along(dimension)
        if values is None or np.all(np.diff(values) > 0):
            return None
        return np.argsort(values)
