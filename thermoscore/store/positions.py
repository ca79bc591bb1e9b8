"""Times and positions at which a modeller is to run a model."""

from pathlib import Path

import numpy as np
import pandas as pd

from thermoscore.core.files.writing import check_replaceable, replacing
from thermoscore.core.times import as_datetime64, iso_array
from thermoscore.core.track import Track
from thermoscore.formats.netcdf import attribute, open_netcdf
from thermoscore.store.netcdf import write_track


def _write_csv(path: Path, satellite: str, track: Track) -> None:
    columns = {"latitude": track.latitude, "longitude": track.longitude, "altitude_km": track.altitude}
    table = pd.DataFrame({"time": iso_array(track.time)} | columns)
    table.to_csv(path, index=False, float_format="%.10g", lineterminator="\n")


def _write_netcdf(path: Path, satellite: str, track: Track) -> None:
    write_track(path, satellite, track, {})


def _write_gitm(path: Path, satellite: str, track: Track) -> None:
    at = pd.DatetimeIndex(as_datetime64(track.time))
    clock = [at.year, at.month, at.day, at.hour, at.minute, at.second, at.microsecond // 1000]
    rows = np.column_stack([*clock, track.longitude % 360, track.latitude, track.altitude])
    header = f"Positions of {satellite}, UTC\n\n#START"
    np.savetxt(path, rows, "%5d %2d %2d %2d %2d %2d %3d %10.5f %9.5f %8.3f", header=header, comments="")


def _holds_positions_only(path: Path) -> bool:
    """Tell whether the file is as we write it. A modeller may have added densities to it."""
    if path.suffix == ".nc":
        with open_netcdf(path) as dataset:
            return len(dataset.variables) == 4 and attribute(dataset, "source").startswith("thermoscore ")
    with path.open("rb") as file:
        lines = [file.readline(200) for _ in range(4)]
    if path.suffix == ".csv":
        return lines[0] == b"time,latitude,longitude,altitude_km\n"
    return lines[0].startswith(b"Positions of ") and len(lines[3].split()) == 10


# The file's suffix and its writer, by the name for --format.
_KINDS = {"csv": ("csv", _write_csv), "netcdf": ("nc", _write_netcdf), "gitm": ("dat", _write_gitm)}


def write_positions(folder: Path, satellite: str, track: Track, kind: str) -> Path:
    """Write the track as csv, netcdf or gitm, and return the file's path."""
    suffix, write = _KINDS[kind]
    path = folder / f"positions-{satellite}.{suffix}"
    check_replaceable(path, _holds_positions_only)
    with replacing(path) as temporary:
        write(temporary, satellite, track)
    return path
