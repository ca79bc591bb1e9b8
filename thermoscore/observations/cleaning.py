"""From a file's rows to a series, with every dropped row counted."""

from collections import Counter

import numpy as np

from thermoscore.core.times import Floats, Mask, iso
from thermoscore.core.track import Track, wrap_longitude
from thermoscore.core.wording import counts_text
from thermoscore.formats.netcdf import FILL_FROM
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.units import HIGHEST_KM, LOWEST_KM, check_density, check_not_logarithms, log_excess
from thermoscore.observations.series import Series

REPEATED, SUPERSEDED = "duplicate", "superseded by a later version"
_NOTABLE_SHARE = 0.05
_FILL_FROM_KG_M3 = 1.0
# No storm comes near these multiples of the typical density. Noise can bring a value near zero, so low ones stay.
_STRAY_FACTOR, _IMPOSSIBLE_FACTOR = 100.0, 300.0


def clean(reading: Reading, request: Request) -> Series:
    """The usable rows in order of time. Values that can only mean a wrong unit or column are refused."""
    if np.any(np.diff(reading.time) < 0):
        reading = reading.rows(np.argsort(reading.time, kind="stable"))
    latitude = np.abs(reading.latitude)
    if np.count_nonzero((latitude > 90) & (latitude <= 360)) > 0.1 * len(latitude):
        raise request.error("its latitudes exceed 90°; are latitude and longitude swapped?")
    good, dropped = np.ones(len(latitude), dtype=bool), Counter[str]()
    for reason, fault in _faults(reading, request).items():
        dropped[reason] = int(np.count_nonzero(good & fault))
        good &= ~fault
    reading = reading if good.all() else reading.rows(good)
    track = Track(reading.time, reading.latitude, wrap_longitude(reading.longitude), reading.altitude)
    notes = file_notes(reading, request)
    series = Series(
        track, reading.density, reading.sampling, +dropped, [], notes, reading.average, reading.spare_densities
    )
    series.uncertainty = reading.uncertainty
    if request.purpose != "positions" and np.isfinite(track.altitude).all():
        series.notes += check_level(track, series.density, request)
        series.drop(log_excess(series.density, track.altitude) > np.log(_IMPOSSIBLE_FACTOR), "impossibly high")
    series.density = series.density * request.spec.scale
    return series


def file_notes(reading: Reading, request: Request) -> list[str]:
    """The reader's notes, each with the file's name."""
    return [f"{request.file_name}: {note}" for note in reading.notes]


def _faults(reading: Reading, request: Request) -> dict[str, Mask]:
    """The rows to drop, by reason. A row counts under the first reason that it has."""
    density, faults = reading.density, {}
    if reading.flagged is not None:
        faults["flagged"] = reading.flagged
    if request.purpose != "positions":
        check_not_logarithms(density, request)
        faults["filled"] = ~(np.abs(density) < FILL_FROM)
        faults["non-positive"] = density <= 0
        # Mostly such values mean a wrong unit, which is reported later; a few are fill values.
        if np.count_nonzero(density >= _FILL_FROM_KG_M3) < np.count_nonzero(density > 0) / 2:
            faults["filled"] |= np.abs(density) >= _FILL_FROM_KG_M3
    if np.isfinite(reading.latitude).any() or request.purpose == "positions":
        placed = (np.abs(reading.latitude) <= 90) & (np.abs(reading.longitude) <= 360)
        faults["without a position"] = ~(placed & (reading.altitude >= LOWEST_KM) & (reading.altitude <= HIGHEST_KM))
    return faults


def check_level(track: Track, density: Floats, request: Request) -> list[str]:
    """Refuses a wrong unit, and returns a warning if single samples look as if they had one."""
    excess = log_excess(density, track.altitude)
    check_density(track.time, excess, request)
    strays = np.flatnonzero(np.abs(excess) > np.log(_STRAY_FACTOR))
    if not len(strays):
        return []
    return [
        f"{request.file_name or request.name}: {len(strays):,} of {len(excess):,} densities, the first at "
        f"{iso(track.time[strays[0]])}, are over {_STRAY_FACTOR:g} times from what is typical at their height. "
        "Check them, and flag or remove any that are wrong."
    ]


def drop_warnings(series: Series) -> list[str]:
    """A warning if a notable share of the rows was dropped. Rows that merely came twice do not count."""
    lost = Counter({reason: count for reason, count in series.dropped.items() if reason not in (REPEATED, SUPERSEDED)})
    rows = lost.total() + len(series.density)
    if lost.total() <= _NOTABLE_SHARE * rows:
        return []
    return [f"{lost.total() / rows:.0%} of the {rows:,} rows were dropped: {counts_text(lost)}."]
