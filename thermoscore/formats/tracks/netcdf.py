"""Tracks in netCDF."""

import re
from dataclasses import replace
from typing import Any

import netCDF4
import numpy as np

from thermoscore.catalog.schema import FileSpec
from thermoscore.formats.netcdf import attribute, decode_time, open_netcdf
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.tables.arrays import UNIX_SECONDS, ArrayTable
from thermoscore.formats.tables.forecasts import ISSUE_TITLE
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.kamodo import kamodo_reading

_MEMBER_AXIS = re.compile(r"members?|ens(emble)?|reali[sz]ation|number", re.IGNORECASE)


def read_netcdf(content: bytes, request: Request) -> Reading:
    """The file's series as a table."""
    with open_netcdf(request.label, content) as dataset:
        _refuse_maps_and_grids(dataset, request)
        # IGG's stamps are GPS time, which only some of its files say.
        is_igg = bool(re.search("TND-IGG", request.file_name)) or {"arglat", "lst", "density"} <= set(dataset.variables)
        columns: dict[ColumnHeading, np.ndarray] = {}
        issued = None
        for name, variable in dataset.variables.items():
            time = decode_time(variable, request.label) if variable.ndim <= 1 else None
            if time is not None and len(time) == 1 and _is_issue_time(name, variable):
                issued = time
            elif member := _member_axis(variable):
                members = np.moveaxis(variable[:], variable.dimensions.index(member), 0)
                unit = attribute(variable, "units")
                columns |= {
                    ColumnHeading(f"{name}_member_{number}", unit): row for number, row in enumerate(members, 1)
                }
            elif variable.dimensions == (name,) and _MEMBER_AXIS.fullmatch(name):
                continue
            elif time is not None and variable.ndim:
                is_gps = any("gps" in str(value).lower() for value in variable.__dict__.values())
                columns[ColumnHeading(name, f"{UNIX_SECONDS} GPS" if is_gps else UNIX_SECONDS)] = time
            elif variable.ndim == 2 and variable.dtype == "S1":
                columns[ColumnHeading(name)] = np.asarray(netCDF4.chartostring(np.ma.filled(variable[:], b"")))
            elif variable.ndim:
                columns[ColumnHeading(name, attribute(variable, "units"))] = variable[:]
        thrust = dataset["flag"].variables.get("thrust") if "flag" in dataset.groups else None
        if thrust is not None:
            # Its sibling `path` only tells the direction of the pass.
            columns[ColumnHeading("flag/thrust")] = thrust[:]
            request = replace(request, spec=_with_flag(request.spec, "flag/thrust"))
        table = ArrayTable(columns, request, is_igg)
        table.zero_is_good = thrust is not None
        if system := attribute(dataset, "coord_type"):
            return kamodo_reading(table, system, attribute(dataset, "coord_grid"))
        reading = to_reading(table)
        if issued is not None and request.purpose == "modelled":
            reading = replace(reading, issued=np.repeat(issued, len(reading.time)))
        return replace(reading, satellite=attribute(dataset, "satellite") or reading.satellite)


def _is_issue_time(name: str, variable: Any) -> bool:
    return attribute(variable, "standard_name") == "forecast_reference_time" or bool(
        ISSUE_TITLE.fullmatch(name.lower())
    )


def _member_axis(variable: Any) -> str | None:
    """The dimension of members, if the variable is a series for each."""
    names = variable.dimensions if variable.ndim == 2 and variable.dtype != "S1" else ()
    return next((name for name in names if _MEMBER_AXIS.fullmatch(name)), None)


def _with_flag(spec: FileSpec, title: str) -> FileSpec:
    return spec.model_copy(update={"columns": {"flag": title} | spec.columns})


def _refuse_maps_and_grids(dataset: Any, request: Request) -> None:
    for name, variable in dataset.variables.items():
        if variable.ndim >= 2 and (height := re.fullmatch(r"den(\d{3})", name)):
            raise NoDensityError(
                f"{request.label}: it has the density at {height[1]} km only ({name}), and a track needs several "
                "heights; for WAM-IPE, use the wam_fixed_height files or the native gsm10 files"
            )
    if any(variable.ndim > 2 for variable in dataset.variables.values()):
        raise NoDensityError(f"{request.label}: this is a grid; give it unpacked, as --model NAME=PATH")
