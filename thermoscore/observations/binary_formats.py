"""Tracks in netCDF and in NASA's CDF."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from thermoscore.errors import InputError
from thermoscore.observations.columns import Heading
from thermoscore.observations.netcdf import as_floats, attribute, decode_time, open_netcdf
from thermoscore.observations.reading import NoDensityError, Reading, Request
from thermoscore.observations.table import Table, to_reading
from thermoscore.observations.text_formats import kamodo_reading
from thermoscore.times import Floats

_UNIX = "seconds since 1970-01-01"


class ArrayTable(Table):
    def __init__(self, columns: dict[Heading, np.ndarray], request: Request, gps: bool = False) -> None:
        if not columns:
            raise NoDensityError(f"{request.label}: it holds no series along a track")
        # Scalars and lookup tables sit beside the series, which are the most common length.
        lengths = [len(values) for values in columns.values()]
        length = max(lengths, key=lambda size: (lengths.count(size), size))
        self.headings = [heading for heading, values in columns.items() if len(values) == length]
        self._columns = [columns[heading] for heading in self.headings]
        self.request, self.gps = request, gps

    def numbers(self, column: int) -> Floats:
        if self.texts(column) is not None:
            raise self.request.error(f"'{self.headings[column].text}' holds text, not numbers")
        return as_floats(self._columns[column])

    def texts(self, column: int) -> list[str] | None:
        values = self._columns[column]
        return values.astype(str).tolist() if values.dtype.kind in "OSU" else None


def read_netcdf(content: bytes, request: Request) -> Reading:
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
                columns[Heading(name, _UNIX)] = time
        if any(variable.ndim > 2 for variable in dataset.variables.values()):
            raise NoDensityError(f"{request.label}: this is a grid; give it unpacked, as --model NAME=PATH")
        table = ArrayTable(columns, request, gps)
        if system := attribute(dataset, "coord_type"):
            return kamodo_reading(table, system, attribute(dataset, "coord_grid"))
        return replace(to_reading(table), satellite=attribute(dataset, "satellite") or None)


def read_cdf(content: bytes, request: Request) -> Reading:
    import cdflib

    columns: dict[Heading, np.ndarray] = {}
    # cdflib reads from disk only, and the content may have come out of a zip.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "track.cdf"
        path.write_bytes(content)
        try:
            file = cdflib.CDF(path)
            for name in file.cdf_info().zVariables:
                values: Any = np.asarray(file.varget(name))
                unit = str(file.varattsget(name).get("UNITS", "m" if name == "altitude" else ""))
                if re.search("EPOCH|TT2000", file.varinq(name).Data_Type_Description):
                    values, unit = (
                        cdflib.cdfepoch.to_datetime(values).astype("datetime64[ms]").astype(float) / 1000,
                        _UNIX,
                    )
                if values.ndim == 1:
                    columns[Heading(name, unit)] = values
            del file
        except Exception as error:  # A damaged file makes cdflib fail in many ways.
            raise InputError(f"{request.label}: the CDF file is damaged or cut short ({error})") from None
    return to_reading(ArrayTable(columns, request))
