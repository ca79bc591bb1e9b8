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
from thermoscore.formats.grids.arranging import in_rising_order
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.reading import NoDensityError, Request, fixed_columns

# Some files have no longitude.
_COLUMNS = ("stamp", "day", "height", "latitude", "longitude", "local_time", "density")
_HEADER = rb"JulianDay +HTM"
# A stamp of YYYYMMDDHH or YYYYMMDDHHMM, the Julian day or "null", and four or five numbers.
_ROW = rb"^ *(19|20)\d{8}(\d\d)? +(null|\d{5}(\.\d*)?)( +[-+.\deE]+){4,5} *\r?$"
_LINE_OF_WORDS = rb"(?m)^ *[^\d\s].*$"
_DEGREES_PER_HOUR = 15


def is_hasdm_text(head: bytes) -> bool:
    """Tell whether a file's first bytes hold HASDM's header or one of its rows."""
    return bool(re.search(_HEADER + b"|" + _ROW, head, re.MULTILINE))


def open_hasdm_text(path: Path, request: Request) -> GridFile:
    """Describe a text file, or an archive of them, from its column of stamps."""
    times = np.unique(_read_rows(path, request, stamps_only=True)["time"])

    def snapshots(indices: list[int], lowest_km: float) -> Iterator[Field]:
        rows = _read_rows(path, request)
        for time in times[indices]:
            yield _as_field(rows[rows["time"] == time], time)

    choices = fixed_columns(density=("RHO", "kg/m3"), altitude=("HTM", "km"))
    return GridFile(path=path, format="HASDM text", times=times, snapshots=snapshots, choices=choices)


def _read_rows(path: Path, request: Request, stamps_only: bool = False) -> pd.DataFrame:
    """Read the file's columns, or only its stamps, and add the column `time` in UTC seconds."""
    members = unpack(read_bytes(path), path.name, str(path))
    text = b"\n".join(to_utf8(member.content) for member in members)
    text = re.sub(_LINE_OF_WORDS, b"", text)
    first_row = re.search(_ROW, text, re.MULTILINE)
    if not first_row:
        raise NoDensityError(f"{request.label}: this HASDM file holds no rows")
    names = list(_COLUMNS)
    if len(first_row[0].split()) != len(_COLUMNS):
        names.remove("longitude")

    wanted = [0] if stamps_only else None
    try:
        rows = pd.read_csv(io.BytesIO(text), sep=r"\s+", names=names, usecols=wanted, dtype=float)
        stamps, stamp_of_row = np.unique(rows["stamp"], return_inverse=True)
        with_minutes = [f"{stamp:.0f}".ljust(len("YYYYMMDDHHMM"), "0") for stamp in stamps]
        rows["time"] = parse_dates(with_minutes)[stamp_of_row]
    except ValueError as error:
        raise request.error(f"not readable as HASDM text: {error}") from None

    # Only the Julian day may be null.
    last_row = rows.drop(columns="day", errors="ignore").iloc[-1]
    if last_row.isna().any():
        raise request.error("the file is cut short")
    return rows


def _as_field(rows: pd.DataFrame, time: float) -> Field:
    """Arrange the rows of one time as a grid, with NaN where a row is missing."""
    heights, level = np.unique(rows["height"], return_inverse=True)
    latitudes, row = np.unique(rows["latitude"], return_inverse=True)
    local_times, first_rows, column = np.unique(rows["local_time"] % 24, return_index=True, return_inverse=True)
    density = np.full((len(heights), len(latitudes), len(local_times)), np.nan)
    density[level, row, column] = rows["density"]
    if "longitude" in rows:
        longitudes = rows["longitude"].to_numpy()[first_rows]
    else:
        # The local time is taken to be mean solar time.
        longitudes = local_times * _DEGREES_PER_HOUR - 360 * (time % DAY) / DAY
    field = Field(longitude=longitudes, latitude=latitudes, height=heights, density=density, follows_sun=True)
    return in_rising_order(field)
