"""What the user's programs and functions are given, and the checks on what they return."""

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
from thermoscore.models.base import INVALID_VALUE, Output, attributed, count_missing
from thermoscore.observations.cleaning import check_level

# The driver tables behind each word of a model's `needs`.
_TABLES_BY_NEED = {
    "f30": ("f30",),
    "dst": ("dst",),
    "jb2008": ("solfsmy", "dtc"),
    "hpo": ("hp30",),
    "hp30": ("hp30",),
    "hp60": ("hp60",),
}
# A model gets these without asking, if the user gave their files with --drivers.
_PASSED_ON_IF_GIVEN = ("f30", "dst", "hp30", "hp60")


def tables_needed(spec: ModelSpec) -> list[str]:
    """List the driver tables that a model's input is made from."""
    kinds = ["space-weather"]
    for need in spec.needs:
        kinds.extend(_TABLES_BY_NEED[need])
    return kinds


def input_table(track: Track, drivers: Drivers, spec: ModelSpec) -> pd.DataFrame:
    """Build the table that a user's function or program is given.

    Args:
        track: The samples at which density is wanted.
        drivers: The run's solar and geomagnetic indices.
        spec: The model, whose `needs` adds further drivers.

    Returns:
        A row for each sample, with `time` (UTC), `day_of_year` (1.5 is noon on 1 January), `latitude` and
        `longitude` (geodetic degrees), `altitude_km` and `local_time_h`. The drivers follow, as in docs/models.md.

    Raises:
        DataUnavailableError: A driver that the model needs is not known at some sample.

    Example:
        >>> from thermoscore.archive.client import Archive
        >>> from thermoscore.core.times import seconds
        >>> time = np.array([seconds("2005-05-15T07:00")])
        >>> track = Track(time, latitude=np.zeros(1), longitude=np.array([30.0]), altitude=np.array([400.0]))
        >>> table = input_table(track, Drivers(Archive(offline=True)), ModelSpec(name="mine"))
        >>> table.loc[0, ["altitude_km", "local_time_h", "ap"]].astype(float).to_dict()
        {'altitude_km': 400.0, 'local_time_h': 9.0, 'ap': 236.0}
    """
    hours = hours_of(track.time)
    tables = {kind: drivers.table(kind, hours, f", which {spec.name} needs") for kind in tables_needed(spec)}
    for kind in _PASSED_ON_IF_GIVEN:
        if kind not in tables and drivers.is_given(kind):
            tables[kind] = drivers.table_with_gaps(kind, hours)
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
    """Check what a user's function or program returned, and convert it to kg/m³.

    Args:
        values: One density for each sample, in order. NaN, fill values and numbers up to zero are missing.
        unit: The unit that came with the values, if any.
        track: The samples that were asked for.
        spec: The model, with its `density_unit` and `scale`.
        description: What the model is, for the scorecard.

    Returns:
        The model's output, with a warning if single values are far from what is typical at their height.

    Raises:
        InputError: The number of values is wrong, or their level is impossible at the track's heights.

    Example:
        >>> track = Track(np.array([0.0, 60.0]), np.zeros(2), np.zeros(2), altitude=np.full(2, 400.0))
        >>> checked_output(np.array([3e-12, -1.0]), None, track, ModelSpec(name="mine"), "My model").density
        array([3.e-12,    nan])
    """
    request = Request(spec.name, spec, purpose="modelled", label=f"model {spec.name}")
    if values.shape != (len(track),):
        raise request.error(f"it returned {values.size:,} densities for {len(track):,} samples")
    density = to_density(values, unit, request)
    is_valid = (density > 0) & (density < FILL_FROM)
    warnings = check_level(track[is_valid], density[is_valid], request)
    density = np.where(is_valid, density * spec.scale, np.nan)
    return Output(
        density, description, missing=count_missing(density, INVALID_VALUE), notes=attributed(spec.name, warnings)
    )
