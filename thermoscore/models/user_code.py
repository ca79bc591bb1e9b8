"""What the user's programs and functions are given, and the checks on what they return."""

from collections import Counter

import numpy as np
import pandas as pd

from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.times import DAY, Floats, as_datetime64, year_start
from thermoscore.core.track import Track
from thermoscore.drivers.lookups import look_up
from thermoscore.drivers.store import Drivers, hours_of
from thermoscore.formats.netcdf import FILL_FROM
from thermoscore.formats.reading import Request
from thermoscore.formats.units import to_density
from thermoscore.models.base import Output
from thermoscore.observations.cleaning import check_level

_TABLES = {
    "f30": ("f30",),
    "dst": ("dst",),
    "jb2008": ("solfsmy", "dtc"),
    "hpo": ("hp30",),
    "hp30": ("hp30",),
    "hp60": ("hp60",),
}


def tables_needed(spec: ModelSpec) -> list[str]:
    """The driver tables that the model's input is made from."""
    return ["space-weather", *(kind for need in spec.needs for kind in _TABLES[need])]


def input_table(track: Track, drivers: Drivers, spec: ModelSpec) -> pd.DataFrame:
    """One row per sample: its time, place and drivers."""
    hours = hours_of(track.time)
    tables = {kind: drivers.table(kind, hours, f", which {spec.name} needs") for kind in tables_needed(spec)}
    for kind in ("f30", "dst", "hp30", "hp60"):
        if kind not in tables and drivers.is_given(kind):
            tables[kind] = drivers.table_as_known(kind, hours)
    place = {
        "time": pd.to_datetime(as_datetime64(track.time), utc=True),
        "day_of_year": (track.time - year_start(track.time)) / DAY + 1,
        "latitude": track.latitude,
        "longitude": track.longitude,
        "altitude_km": track.altitude,
        "local_time_h": track.local_time(),
    }
    return pd.DataFrame(place | look_up(tables, track.time))


def checked_output(values: Floats, unit: str | None, track: Track, spec: ModelSpec, description: str) -> Output:
    """The values as kg/m³, refused unless there is one for each sample and their level is possible."""
    request = Request(spec.name, spec, "modelled", f"model {spec.name}")
    if values.shape != (len(track),):
        raise request.error(f"it returned {values.size:,} densities for {len(track):,} samples")
    density = to_density(values, unit, request)
    valid = (density > 0) & (density < FILL_FROM)
    notes = check_level(track[valid], density[valid], request)
    missing = +Counter({"without a valid value": int((~valid).sum())})
    return Output(np.where(valid, density * spec.scale, np.nan), description, missing, notes=notes)
