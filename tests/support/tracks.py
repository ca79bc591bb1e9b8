"""The bundled GRACE-A track, read without the package's readers, and synthetic tracks."""

import zipfile
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from thermoscore.catalog.schema import FileSpec
from thermoscore.core.locations import BUNDLE
from thermoscore.core.track import Track
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.reading import Request
from thermoscore.observations.files import read_series

SYNTHETIC_HEADER = "# SYNTHETIC test data in the layout of thermosphere.tudelft.nl. These are not observations.\n"


@cache
def _bundled(name):
    names = ["time", "altitude", "latitude", "longitude", "density"]
    table = pd.read_csv(BUNDLE / f"2005-05-TP-02_{name}_GRACE-A.dat.gz", sep=r"\s+", names=names, usecols=range(5))
    return table.assign(time=pd.to_datetime(table["time"]).dt.tz_localize(None), density=table["density"] * 1000)


def grace(name="GRACE-A"):
    return _bundled(name).copy()


def unix(times):
    return np.asarray(times, dtype="datetime64[ms]").astype(float) / 1000


def as_track(table):
    return Track(unix(table["time"]), *(table[name].to_numpy() for name in ("latitude", "longitude", "altitude")))


def save(table, name):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(name, index=False)
    return name


def read(path, satellite="mine", purpose="observed", **settings):
    request = Request(satellite, FileSpec(**settings), purpose)
    return read_series([Path(path)], request, satellite, Executor())


def synthetic_orbit(start, end, step=10.0, phase=0.0):
    """A circular polar orbit near 450 km with a smooth, made-up density."""
    seconds = np.arange(*unix([start, end]), step)
    angle = 2 * np.pi * seconds / 5620 + phase
    east = np.degrees(np.arctan2(np.cos(np.radians(87.4)) * np.sin(angle), np.cos(angle)))
    return pd.DataFrame(
        {
            "time": (seconds * 1000).astype("int64").astype("datetime64[ms]"),
            "altitude": 450 + 10 * np.sin(angle) ** 2,
            "latitude": np.degrees(np.arcsin(np.sin(np.radians(87.4)) * np.sin(angle))),
            "longitude": (east - seconds * 360 / 86164) % 360 - 180,
            "density": 1e-12 * np.exp(0.4 * np.cos(angle) + 0.3 * np.sin(seconds / 4e5) + 0.1 * np.sin(seconds / 7e3)),
        }
    )


def tudelft_text(table, clock="UTC", flags=None):
    stamps = np.char.replace(np.datetime_as_string(table["time"].to_numpy(), unit="ms"), "T", " ").tolist()
    flags = [0] * len(table) if flags is None else flags
    columns = (table[name].tolist() for name in ("altitude", "longitude", "latitude", "density"))
    return SYNTHETIC_HEADER + "".join(
        f"{stamp} {clock} {km * 1000:10.3f} {lon:13.8f} {lat:13.8f} 12.000 100.00000000 {rho:15.8E} {rho:15.8E} "
        f"{flag:4.1f}  0.0\n"
        for stamp, km, lon, lat, rho, flag in zip(stamps, *columns, flags, strict=True)
    )


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return Path(path)
