"""SET's HASDM database as text: rows of time, height, latitude, local solar time and density."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from thermoscore.core.dates import parse_dates
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.unpacking import read_bytes, unpack
from thermoscore.core.times import DAY
from thermoscore.formats.grids.arranging import rising
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.reading import NoDensityError, Request, laid_out

_ROW = rb"^ *(19|20)\d{8}(\d\d)? +(null|\d{5}(\.\d*)?)( +[-+.\deE]+){4,5} *\r?$"


def is_hasdm_text(head: bytes) -> bool:
    """Whether a file begins with HASDM's header or one of its rows."""
    return bool(re.search(rb"JulianDay +HTM|" + _ROW, head, re.MULTILINE))


def _rows(path: Path, request: Request, stamps_only: bool = False) -> pd.DataFrame:
    text = b"\n".join(to_utf8(member.content) for member in unpack(read_bytes(path), path.name, str(path)))
    text = re.sub(rb"(?m)^ *[^\d\s].*$", b"", text)
    if not (first := re.search(_ROW, text, re.MULTILINE)):
        raise NoDensityError(f"{request.label}: this HASDM file holds no rows")
    names = ["stamp", "day", "height", "latitude", "longitude", "local_time", "density"]
    names = [name for name in names if name != "longitude" or len(first[0].split()) == 7]
    try:
        rows = pd.read_csv(io.BytesIO(text), sep=r"\s+", names=names, usecols=[0] if stamps_only else None, dtype=float)
        stamps, index = np.unique(rows["stamp"], return_inverse=True)
        rows["time"] = parse_dates([f"{stamp:.0f}".ljust(12, "0") for stamp in stamps])[index]
    except ValueError as error:
        raise request.error(f"not readable as HASDM text: {error}") from None
    if rows.drop(columns="day", errors="ignore").iloc[-1].isna().any():
        raise request.error("the file is cut short")
    return rows


def _field(rows: pd.DataFrame, time: float) -> Field:
    heights, level = np.unique(rows["height"], return_inverse=True)
    latitudes, row = np.unique(rows["latitude"], return_inverse=True)
    local_times, first, column = np.unique(rows["local_time"] % 24, return_index=True, return_inverse=True)
    density = np.full((len(heights), len(latitudes), len(local_times)), np.nan)
    density[level, row, column] = rows["density"]
    mean_solar = local_times * 15 - 360 * (time % DAY) / DAY
    longitudes = rows["longitude"].to_numpy()[first] if "longitude" in rows else mean_solar
    return rising(Field(longitudes, latitudes, heights, density, follows_sun=True))


def open_hasdm_text(path: Path, request: Request) -> GridFile:
    """The times in a file, which may be packed."""
    times = np.unique(_rows(path, request, stamps_only=True)["time"])

    def snapshots(indices: list[int], lowest_km: float) -> Iterator[Field]:
        rows = _rows(path, request)
        for time in times[indices]:
            yield _field(rows[rows["time"] == time], time)

    return GridFile(
        path, "HASDM text", times, snapshots, choices=laid_out(density=("RHO", "kg/m3"), altitude=("HTM", "km"))
    )
