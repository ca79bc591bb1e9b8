"""From files to one clean series: the right satellite, in order, with every dropped sample counted."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.errors import InputError
from thermoscore.core.executor import Executor
from thermoscore.core.files.hashing import Origin
from thermoscore.core.times import Floats, Ints, Mask, iso
from thermoscore.core.track import Track, wrap_longitude
from thermoscore.formats.netcdf import FILL_FROM
from thermoscore.formats.reading import NoDensityError, Reading, Request, Sampling
from thermoscore.formats.units import HIGHEST_KM, LOWEST_KM, check_altitude, check_density, log_excess
from thermoscore.observations.parsed import read_file

_BYTES_PER_SECOND = 15e6
_FILL_FROM_KG_M3 = 1.0
# No storm comes near these multiples of the typical density. Noise can bring a value near zero, so low ones stay.
_STRAY_FACTOR, _IMPOSSIBLE_FACTOR = 100.0, 300.0
_FASTEST_KM_S = 12.0


@dataclass
class Series:
    """Densities on a track. A daily mean is stamped at its day's start and has no latitude or longitude."""

    track: Track
    density: Floats
    sampling: Sampling = "point"
    dropped: Counter[str] = field(default_factory=Counter)
    origins: list[Origin] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def keep(self, rows: slice | Mask | Ints) -> None:
        """Drops all but these rows."""
        self.track, self.density = self.track[rows], self.density[rows]


@dataclass
class Piece:
    """One file's rows of one satellite, if it names any, within the span that was asked for."""

    series: Series
    satellite: str | None


def read_pieces(path: Path, request: Request, start: float, end: float) -> list[Piece] | NoDensityError:
    """The error is returned, not raised, because only the caller knows whether other files have data."""
    pieces = []
    try:
        for reading, named, origin in read_file(path, request):
            check_altitude(reading.altitude, named)
            for satellite, part in _by_satellite(reading).items():
                series = _clean(part.rows((part.time >= start) & (part.time < end)), named)
                series.origins.append(origin)
                pieces.append(Piece(series, satellite))
    except NoDensityError as error:
        return error
    return pieces


def _by_satellite(reading: Reading) -> dict[str | None, Reading]:
    if not isinstance(reading.satellite, np.ndarray):
        return {reading.satellite and configs.satellite_name(reading.satellite): reading}
    spellings, index = np.unique(reading.satellite, return_inverse=True)
    names = np.array([configs.satellite_name(spelling).lower() for spelling in spellings.tolist()])
    return {name or None: reading.rows(names[index] == name) for name in dict.fromkeys(names.tolist())}


def _clean(reading: Reading, request: Request) -> Series:
    if np.any(np.diff(reading.time) < 0):
        reading = reading.rows(np.argsort(reading.time, kind="stable"))
    density, latitude = reading.density, np.abs(reading.latitude)
    if np.count_nonzero((latitude > 90) & (latitude <= 360)) > 0.1 * len(latitude):
        raise request.error("its latitudes exceed 90°; are latitude and longitude swapped?")
    faults = {"flagged": reading.flagged if reading.flagged is not None else np.zeros(len(density), dtype=bool)}
    if request.purpose != "positions":
        faults["filled"] = ~(np.abs(density) < FILL_FROM)
        faults["non-positive"] = density <= 0
        # Mostly such values mean a wrong unit, which is reported below; a few are fill values.
        if np.count_nonzero(density >= _FILL_FROM_KG_M3) < np.count_nonzero(density > 0) / 2:
            faults["filled"] |= (density >= _FILL_FROM_KG_M3) | (density <= -_FILL_FROM_KG_M3)
    placed = (latitude <= 90) & (np.abs(reading.longitude) <= 360)
    placed &= (reading.altitude >= LOWEST_KM) & (reading.altitude <= HIGHEST_KM)
    if reading.sampling == "point" and (placed.any() or request.purpose != "modelled"):
        faults["without a position"] = ~placed
    good, dropped = np.ones(len(density), dtype=bool), Counter[str]()
    for reason, fault in faults.items():
        dropped[reason] = int(np.count_nonzero(good & fault))
        good &= ~fault
    reading = reading if good.all() else reading.rows(good)
    track = Track(reading.time, reading.latitude, wrap_longitude(reading.longitude), reading.altitude)
    notes = [f"{request.file_name}: {note}" for note in reading.notes]
    if request.purpose != "positions" and np.isfinite(track.altitude).all():
        notes += check_level(track, reading.density, request)
        impossible = log_excess(reading.density, track.altitude) > np.log(_IMPOSSIBLE_FACTOR)
        if count := int(impossible.sum()):
            dropped["impossibly high"], track, reading = count, track[~impossible], reading.rows(~impossible)
    if reading.sampling == "point" and placed.any():
        notes += _check_speed(track, request)
    return Series(track, reading.density * request.spec.scale, reading.sampling, +dropped, notes=notes)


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


def _check_speed(track: Track, request: Request) -> list[str]:
    first = track[:2000]
    step, moved = np.diff(first.time), np.linalg.norm(np.diff(first.cartesian()), axis=0)
    if np.count_nonzero(moved[step > 0] > _FASTEST_KM_S * step[step > 0] + 100) <= 0.1 * len(step):
        return []
    return [f"{request.file_name}: its positions jump faster than a satellite flies. Check its columns and times."]


def read_all(paths: list[Path], request: Request, start: float, end: float, executor: Executor) -> list[Piece]:
    """Every file's pieces. Files without densities are passed over, with a note, if others have some."""
    read = partial(read_pieces, request=request, start=start, end=end)
    cost = sum(path.stat().st_size for path in paths) / _BYTES_PER_SECOND
    results = list(executor.map(read, paths, f"Reading {request.name}", cost))
    pieces = [piece for result in results if isinstance(result, list) for piece in result]
    errors = [result for result in results if isinstance(result, NoDensityError)]
    if errors and not pieces:
        raise errors[0]
    for piece in pieces:
        piece.series.notes += [f"Passed over {error}" for error in errors[:3]]
    return pieces


def of_satellite(pieces: list[Piece], satellite: str, where: str) -> list[Series]:
    """The pieces that are this satellite's or name none. A name of the user's own takes a file's only satellite."""
    names = {piece.satellite for piece in pieces} - {None}
    known = configs.satellites()
    if len(names) == 1 and not (satellite in known and names <= set(known)):
        return [piece.series for piece in pieces]
    chosen = [piece.series for piece in pieces if piece.satellite in (None, satellite.lower())]
    if pieces and not chosen:
        raise InputError(f"{where}: holds data of {', '.join(sorted(map(str, names)))}, not of {satellite}")
    return chosen


def merge(parts: list[Series], where: str) -> Series:
    """One series in order of time. Consumes `parts`, so that long tracks are never held twice."""
    samplings = {part.sampling for part in parts if len(part.density)} or {"point"}
    if len(samplings) > 1:
        raise InputError(f"{where}: daily means and single samples cannot be mixed in one series")
    dropped = sum((part.dropped for part in parts), Counter[str]())
    origins = list(
        dict.fromkeys(origin for part in parts if len(part.density) or part.dropped for origin in part.origins)
    )
    notes = list(dict.fromkeys(note for part in parts for note in part.notes))
    parts.sort(key=lambda part: part.track.time[0] if len(part.density) else 0.0)
    stacks = [[*part.track.columns, part.density] for part in parts]
    parts.clear()
    columns = [np.concatenate([stack.pop(0) for stack in stacks] or [np.empty(0)]) for _ in range(5)]
    series = Series(Track(*columns[:4]), columns[4], samplings.pop(), dropped, origins, notes)
    if not np.all(series.track.time[1:] > series.track.time[:-1]):
        _drop_duplicates(series, where)
    return series


def _drop_duplicates(series: Series, where: str) -> None:
    # Sorting on the values too makes the choice among repeats independent of row order.
    series.keep(np.lexsort((series.track.latitude, series.density, series.track.altitude, series.track.time)))
    track = series.track
    repeat = np.diff(track.time) == 0
    if series.sampling == "global-mean":
        repeat &= np.diff(track.altitude) == 0
    elsewhere = repeat & ((np.abs(np.diff(track.latitude)) > 0.3) | (np.abs(np.diff(track.altitude)) > 5))
    different = repeat & ~np.isclose(series.density[1:], series.density[:-1], rtol=1e-3, atol=0, equal_nan=True)
    if np.count_nonzero(clash := elsewhere | different) > max(0.05 * len(repeat), 3):
        raise InputError(
            f"{where}: {np.count_nonzero(clash):,} times, such as {iso(track.time[np.argmax(clash)])}, come twice with "
            "different values. Are two satellites or versions mixed, or were the seconds lost?"
        )
    if count := int(np.count_nonzero(repeat)):
        series.dropped["duplicate"] += count
        series.keep(np.concatenate([[True], ~repeat]))


def read_series(
    paths: list[Path], request: Request, satellite: str, span: tuple[float, float], executor: Executor
) -> Series:
    """The satellite's samples within the span, cleaned and in order of time."""
    where = request.spec.where or request.name
    return merge(of_satellite(read_all(paths, request, *span, executor), satellite, where), where)
