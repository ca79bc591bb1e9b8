"""Tracks in netCDF."""

import re
from dataclasses import replace

import numpy as np

from thermoscore.formats.netcdf import attribute, decode_time, open_netcdf
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.tables.arrays import UNIX_SECONDS, ArrayTable
from thermoscore.formats.tables.columns import Heading
from thermoscore.formats.tables.table import to_reading
from thermoscore.formats.tracks.kamodo import kamodo_reading


def read_netcdf(content: bytes, request: Request) -> Reading:
    """The file's one-dimensional variables as a table."""
    with open_netcdf(request.label, content) as dataset:
        columns: dict[Heading, np.ndarray] = {}
        # IGG's stamps are GPS time, which only some of its files say.
        gps = bool(re.search("TND-IGG", request.file_name)) or {"arglat", "lst", "density"} <= set(dataset.variables)
        for name, variable in dataset.variables.items():
            if variable.ndim != 1:
                continue
            time = decode_time(variable, request.label)
            if time is None:
                columns[Heading(name, attribute(variable, "units"))] = variable[:]
            else:
                gps |= any("gps" in str(value).lower() for value in variable.__dict__.values())
                columns[Heading(name, UNIX_SECONDS)] = time
        if any(variable.ndim > 2 for variable in dataset.variables.values()):
            raise NoDensityError(f"{request.label}: this is a grid; give it unpacked, as --model NAME=PATH")
        table = ArrayTable(columns, request, gps)
        if system := attribute(dataset, "coord_type"):
            return kamodo_reading(table, system, attribute(dataset, "coord_grid"))
        return replace(to_reading(table), satellite=attribute(dataset, "satellite") or None)
