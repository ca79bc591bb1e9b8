"""From a file's rows to a series, with every dropped row counted."""

from collections import Counter

import numpy as np

from thermoscore.core.times import DAY, Floats, Mask, iso
from thermoscore.core.track import Track, wrap_longitude
from thermoscore.core.wording import counts_text
from thermoscore.formats.netcdf import FILL_FROM
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.units import HIGHEST_KM, LOWEST_KM, check_density, check_not_logarithms, log_excess
from thermoscore.observations.series import Series

# The reasons for dropping a row that lose no data.
REPEATED = "duplicate"
SUPERSEDED = "superseded by a later version"

_NON_POSITIVE = "non-positive"
# Where noise makes some densities negative, one that is this many times under its day's median is noise too.
_NEAR_ZERO_FACTOR = 20.0
_NOTABLE_DROPPED_SHARE = 0.05
_MOST_SHARE_BEYOND_POLES = 0.1
_FILL_FROM_KG_M3 = 1.0
# No storm comes near these multiples of the typical density. Noise can bring a value near zero, so low ones stay.
_STRAY_FACTOR = 100.0
_IMPOSSIBLE_FACTOR = 300.0


def clean(reading: Reading, request: Request) -> Series:
    """Return the usable rows in order of time, with the user's scale factor applied.

    Values that can only mean a wrong unit or column raise InputError.
    """
    if np.any(np.diff(reading.time) < 0):
        reading = reading.rows(np.argsort(reading.time, kind="stable"))
    _refuse_swapped_angles(reading, request)
    reading, dropped = _without_bad_rows(reading, request)
    track = Track(reading.time, reading.latitude, wrap_longitude(reading.longitude), reading.altitude)
    series = Series(
        track=track,
        density=reading.density,
        sampling=reading.sampling,
        dropped=dropped,
        notes=[f"{request.file_name}: {note}" for note in reading.notes],
        average=reading.average,
        spare_densities=reading.spare_densities,
        uncertainty=reading.uncertainty,
        normalised_km=reading.normalised_km,
    )
    places = series.density_track()
    if request.purpose != "positions" and np.isfinite(places.altitude).all():
        series.notes += check_level(places, series.density, request)
        series.drop(log_excess(series.density, places.altitude) > np.log(_IMPOSSIBLE_FACTOR), "impossibly high")
    series.density = series.density * request.spec.scale
    return series


def _refuse_swapped_angles(reading: Reading, request: Request) -> None:
    """Refuse latitudes of which many could only be longitudes. Still larger ones are fill values."""
    latitude = np.abs(reading.latitude)
    beyond_poles = np.count_nonzero((latitude > 90) & (latitude <= 360))
    if beyond_poles > _MOST_SHARE_BEYOND_POLES * len(latitude):
        raise request.error("its latitudes exceed 90°; are latitude and longitude swapped?")


def _without_bad_rows(reading: Reading, request: Request) -> tuple[Reading, Counter[str]]:
    """Return the good rows, and the number of the others, each counted under the first reason that it has."""
    is_good = np.ones(len(reading.time), dtype=bool)
    dropped: Counter[str] = Counter()
    for reason, is_bad in _bad_rows(reading, request).items():
        if count := int(np.count_nonzero(is_good & is_bad)):
            dropped[reason] = count
        is_good &= ~is_bad
    if dropped:
        reading = reading.rows(is_good)
    return reading, dropped


def _bad_rows(reading: Reading, request: Request) -> dict[str, Mask]:
    """Return a mask of the rows to drop for each reason."""
    bad = {}
    if reading.flagged is not None:
        bad["flagged"] = reading.flagged
    if request.purpose != "positions":
        density = reading.density
        check_not_logarithms(density, request)
        # Written with ~ so that NaN counts too.
        bad["filled"] = ~(np.abs(density) < FILL_FROM)
        bad[_NON_POSITIVE] = density <= 0
        # Where most values are this large, the unit is wrong, which is reported later. A few are fill values.
        if np.count_nonzero(density >= _FILL_FROM_KG_M3) < np.count_nonzero(density > 0) / 2:
            bad["filled"] |= np.abs(density) >= _FILL_FROM_KG_M3
    if np.isfinite(reading.latitude).any() or request.purpose == "positions":
        has_angles = (np.abs(reading.latitude) <= 90) & (np.abs(reading.longitude) <= 360)
        has_height = (reading.altitude >= LOWEST_KM) & (reading.altitude <= HIGHEST_KM)
        bad["without a position"] = ~(has_angles & has_height)
    return bad


def check_level(track: Track, density: Floats, request: Request) -> list[str]:
    """Compare densities in kg/m³ with what is typical at their height.

    Raise InputError if their unit must be wrong. Return a warning if only some samples are far off. Observations that
    are far too low are left to `low_value_warnings`, which sees all their files at once.
    """
    excess = log_excess(density, track.altitude)
    check_density(track.time, excess, request)
    if request.purpose != "observed":
        excess = np.abs(excess)
    strays = np.flatnonzero(excess > np.log(_STRAY_FACTOR))
    if not len(strays):
        return []
    return [
        f"{request.file_name or request.name}: {len(strays):,} of {len(excess):,} densities, the first at "
        f"{iso(track.time[strays[0]])}, are over {_STRAY_FACTOR:g} times from what is typical at their height. "
        "Check them, and flag or remove any that are wrong."
    ]


def low_value_warnings(series: Series) -> list[str]:
    """Return one warning if some observations are near zero, where their logarithms swamp all others."""
    time = series.track.time
    is_low = log_excess(series.density, series.density_track().altitude) < -np.log(_STRAY_FACTOR)
    if series.dropped[_NON_POSITIVE]:
        for rows in np.split(np.arange(len(time)), np.flatnonzero(np.diff(time // DAY)) + 1):
            density = series.density[rows]
            is_low[rows] |= density < np.median(density) / _NEAR_ZERO_FACTOR
    if not is_low.any():
        return []
    return [
        f"{np.count_nonzero(is_low):,} of {len(time):,} densities, the first at {iso(time[is_low][0])}, are near "
        "zero. They are large in ln(O/C), so they set much of the spread of single samples. If they are noise, compare "
        "the models at the orbit scope, where it averages out."
    ]


def drop_warnings(series: Series) -> list[str]:
    """Return a warning if a notable share of the rows was dropped. Rows that merely came twice do not count."""
    lost = Counter({reason: count for reason, count in series.dropped.items() if reason not in (REPEATED, SUPERSEDED)})
    rows = lost.total() + len(series.density)
    if lost.total() <= _NOTABLE_DROPPED_SHARE * rows:
        return []
    return [f"{lost.total() / rows:.0%} of the {rows:,} rows were dropped: {counts_text(lost)}."]
