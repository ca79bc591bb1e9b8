"""Tracks in netCDF."""

import re
from dataclasses import replace
from typing import Any

import netCDF4
import numpy as np

from thermoscore.core.times import Floats
from thermoscore.formats.netcdf import attribute, decode_time, open_netcdf
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.tables.arrays import ArrayTable, may_be_series, unix_time_heading
from thermoscore.formats.tables.forecasts import ISSUE_TITLE
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.kamodo import read_flythrough
from thermoscore.formats.tracks.sizes import TEXT_BYTES, SizeBudget

# The names of the dimension that counts an ensemble's members.
_MEMBER_DIMENSION = re.compile(r"members?|ens(emble)?|reali[sz]ation|number", re.IGNORECASE)
_THRUST_FLAG = "flag/thrust"


def read_netcdf(content: bytes, request: Request) -> Reading:
    """Read the file's variables as the columns of a table."""
    with open_netcdf(request.label, content) as dataset:
        _refuse_maps_and_grids(dataset, request)
        _check_sizes(dataset, SizeBudget(content, request))
        columns, issued = _read_variables(dataset, request)
        # The other variable of this group, `path`, only tells the direction of the pass.
        has_thrust_flag = "flag" in dataset.groups and "thrust" in dataset["flag"].variables
        if has_thrust_flag:
            columns[ColumnHeading(_THRUST_FLAG)] = dataset["flag"].variables["thrust"][:]
            request = _with_default_flag(request, _THRUST_FLAG)
        # IGG's stamps are GPS time, which only some of its files say.
        table = ArrayTable(columns, request, gps=_is_from_igg(dataset, request.file_name))
        table.zero_is_good = has_thrust_flag
        if kamodo_system := attribute(dataset, "coord_type"):
            return read_flythrough(table, kamodo_system, attribute(dataset, "coord_grid"))
        reading = to_reading(table)
        if reading.density_title in dataset.variables:
            attributes = dataset[reading.density_title].__dict__
            reading = replace(reading, density_attributes={name.lower(): value for name, value in attributes.items()})
        if issued is not None and request.purpose == "modelled":
            reading = replace(reading, issued=np.repeat(issued, len(reading.time)))
        if satellite := attribute(dataset, "satellite"):
            reading = replace(reading, satellite=satellite)
        return reading


def _refuse_maps_and_grids(dataset: Any, request: Request) -> None:
    for name, variable in dataset.variables.items():
        height = re.fullmatch(r"den(\d{3})", name)
        if height and variable.ndim >= 2:
            raise NoDensityError(
                f"{request.label}: it has the density at {height[1]} km only ({name}), and a track needs several "
                "heights; for WAM-IPE, use the wam_fixed_height files or the native gsm10 files"
            )
    if any(variable.ndim > 2 for variable in dataset.variables.values()):
        raise NoDensityError(f"{request.label}: this is a grid; give it unpacked, as --model NAME=PATH")


def _check_sizes(dataset: Any, budget: SizeBudget) -> None:
    """Count the variables that may be read: those at the top, and the flags."""
    variables = list(dataset.variables.values())
    if "flag" in dataset.groups:
        variables += dataset["flag"].variables.values()
    for variable in filter(_may_be_series, variables):
        chunking = variable.chunking()
        item_bytes = variable.dtype.itemsize if isinstance(variable.dtype, np.dtype) else TEXT_BYTES
        budget.take(variable.name, variable.shape, item_bytes, chunk=chunking if isinstance(chunking, list) else ())


def _may_be_series(variable: Any) -> bool:
    """Tell whether a variable can be one or several columns. Any other is not read, whatever its size."""
    return may_be_series(variable.shape) or variable.dtype == "S1" or _member_axis(variable) is not None


def _read_variables(dataset: Any, request: Request) -> tuple[dict[ColumnHeading, np.ndarray], Floats | None]:
    """Return the variables as columns, and the issue time in Unix seconds, of shape (1,), if the file is a forecast."""
    columns: dict[ColumnHeading, np.ndarray] = {}
    issued = None
    for name, variable in dataset.variables.items():
        time = None
        if variable.ndim <= 1:
            time = decode_time(variable, request.label)
        if time is not None and len(time) == 1 and _is_issue_time(name, variable):
            issued = time
        else:
            columns |= _as_columns(name, variable, time)
    return columns, issued


def _as_columns(name: str, variable: Any, time: Floats | None) -> dict[ColumnHeading, np.ndarray]:
    """Turn a variable into no, one or several columns. `time` is its values in Unix seconds, if they are times."""
    is_member_number = variable.dimensions == (name,) and _MEMBER_DIMENSION.fullmatch(name)
    if variable.ndim == 0 or is_member_number or not _may_be_series(variable):
        return {}
    if time is not None:
        return {unix_time_heading(name, variable.__dict__.values()): time}
    if variable.ndim == 2 and variable.dtype == "S1":
        return {ColumnHeading(name): np.asarray(netCDF4.chartostring(np.ma.filled(variable[:], b"")))}
    unit = attribute(variable, "units")
    member_axis = _member_axis(variable)
    if member_axis is None:
        return {ColumnHeading(name, unit): variable[:]}
    members = np.moveaxis(variable[:], member_axis, 0)
    return {ColumnHeading(f"{name}_member_{number}", unit): row for number, row in enumerate(members, 1)}


def _member_axis(variable: Any) -> int | None:
    """Return the axis of an ensemble's members, if the variable holds a series for each."""
    if variable.ndim == 2:
        for axis, dimension in enumerate(variable.dimensions):
            if _MEMBER_DIMENSION.fullmatch(dimension):
                return axis
    return None


def _is_issue_time(name: str, variable: Any) -> bool:
    if attribute(variable, "standard_name") == "forecast_reference_time":
        return True
    return ISSUE_TITLE.fullmatch(name.lower()) is not None


def _is_from_igg(dataset: Any, file_name: str) -> bool:
    """Tell by its name or its variables whether the file is one of IGG Bonn's density products."""
    return "TND-IGG" in file_name or {"arglat", "lst", "density"} <= set(dataset.variables)


def _with_default_flag(request: Request, title: str) -> Request:
    """Return the request with this column as the flag, unless the user has named another."""
    columns = {"flag": title} | request.spec.columns
    return replace(request, spec=request.spec.model_copy(update={"columns": columns}))
