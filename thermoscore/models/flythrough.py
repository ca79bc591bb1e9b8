"""Interpolating log density from snapshots to a track, in time and across files."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, HOUR, Floats, Ints, iso
from thermoscore.core.track import Track
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.models.sampling import GAP, INVALID, OUTSIDE, REASONS, sample

_SAME_TIME_S = 1.0
_LONGEST_STEP = 3 * HOUR
# A packed file's step may be this share of the density.
_COARSEST_PACKING = 0.02


@dataclass(frozen=True)
class Snapshot:
    """The time at position `index` in a file."""

    time: float
    file: GridFile
    index: int


def timeline(files: list[GridFile]) -> tuple[list[Snapshot], int]:
    """The snapshots in order of time, each time once, and how many repeats were left out.

    Of two at one time, the larger or else the preferred is kept. Two parts of one snapshot are refused.
    """
    snapshots = [Snapshot(time, file, index) for file in files for index, time in enumerate(file.times.tolist())]
    ranked = sorted(
        snapshots, key=lambda s: (sum(map(len, s.file.extent[1:])), s.file.priority, *map(len, s.file.extent))
    )
    by_time = {round(snapshot.time): snapshot for snapshot in ranked}
    for snapshot in snapshots:
        kept = by_time[round(snapshot.time)].file
        if kept is not snapshot.file and not _covers(kept, snapshot.file):
            raise InputError(
                f"{kept.path} and {snapshot.file.path} hold different levels or regions at {iso(snapshot.time)}; "
                "join them into one file, or give only one of them"
            )
    return [by_time[time] for time in sorted(by_time)], len(snapshots) - len(by_time)


def _covers(kept: GridFile, other: GridFile) -> bool:
    # Files that give density in different ways may have it on different levels.
    axes = slice(0 if kept.choices[:1] == other.choices[:1] else 1, None)
    return all(own >= others for own, others in zip(kept.extent[axes], other.extent[axes], strict=False))


def fields(snapshots: list[Snapshot], lowest_km: float = 0.0) -> Iterator[Field]:
    """Each snapshot's field in turn. Levels wholly under `lowest_km` may be left out."""
    for _, group in groupby(snapshots, key=lambda snapshot: snapshot.file.path):
        run = list(group)
        yield from run[0].file.snapshots([snapshot.index for snapshot in run], lowest_km)


def default_max_gap(snapshots: list[Snapshot]) -> float:
    """The longest step in seconds to interpolate over: 1.5 times the usual one, up to 4.5 h."""
    steps = np.sort(np.diff([snapshot.time for snapshot in snapshots]))
    return 1.5 * min(float(steps[(len(steps) - 1) // 2]), _LONGEST_STEP) if len(steps) else 0.0


def fly_through(snapshots: list[Snapshot], track: Track, max_gap: float, cubic: bool) -> tuple[Floats, Counter[str]]:
    """Density at each sample, and the count of those without one. Only one snapshot is held at a time."""
    times = np.array([snapshot.time for snapshot in snapshots])
    time = np.clip(track.time, times[0], times[-1])
    before = np.searchsorted(times, time, side="right") - 1
    step = np.append(np.diff(times), 1.0)[before]
    later_weight = (time - times[before]) / step
    reason = np.where((step > max_gap) & (later_weight > 0), GAP, 0)
    reason[np.abs(time - track.time) > _SAME_TIME_S] = OUTSIDE
    starts = np.searchsorted(before, np.arange(-1, len(times) + 1))
    visits = []
    for index in range(len(times)):
        rows = np.arange(starts[index], starts[index + 2])
        weight = np.where(before[rows] == index, 1 - later_weight[rows], later_weight[rows])
        if (used := (reason[rows] == 0) & (weight > 0)).any():
            visits.append((snapshots[index], rows[used], weight[used]))
    log_density = np.zeros(len(track))
    for (snapshot, rows, weight), field in zip(
        visits, fields([visit[0] for visit in visits], track.altitude.min()), strict=True
    ):
        part = track[rows]
        turned = 360 * (part.time - snapshot.time) / DAY if field.follows_sun else 0.0
        _check_field(field, snapshot, cubic)
        values, failure = sample(field, part.latitude, part.longitude + turned, part.altitude, cubic)
        _check_packing(field, snapshot, values, failure)
        log_density[rows] += weight * values
        reason[rows] = np.maximum(reason[rows], failure)
    counts = np.bincount(reason, minlength=len(REASONS))
    return np.where(reason == 0, np.exp(log_density), np.nan), +Counter(
        dict(zip(REASONS[1:], counts[1:].tolist(), strict=True))
    )


def _check_field(field: Field, snapshot: Snapshot, cubic: bool) -> None:
    path = snapshot.file.path
    if min(field.density.shape[1:]) < (4 if cubic else 2) or len(field.density) < 2:
        raise InputError(f"{path}: its grid of {field.density.shape} points is too small to interpolate in")
    column = field.column[np.isfinite(field.column)]
    if len(column) and not (80 < column[-1] < 20_000 and np.all(np.diff(column) > 0)):
        raise InputError(
            f"{path}: its heights, {column[0]:.4g} to {column[-1]:.4g} km, do not rise through the thermosphere; "
            "the file is damaged or their unit is wrong (see altitude_unit)"
        )


def _check_packing(field: Field, snapshot: Snapshot, log_density: Floats, failure: Ints) -> None:
    densities = np.exp(log_density[failure == 0])
    # Coarse packing may leave no positive value at all.
    is_coarse = field.packing_step > _COARSEST_PACKING * densities.min() if len(densities) else INVALID in failure
    if field.packing_step and is_coarse:
        raise InputError(
            f"{snapshot.file.path}: its density is packed as integers in steps of {field.packing_step:.2g} kg/m³, "
            "too coarse for the satellite's height; use the file as it was before packing (ncpdq, scale_factor)"
        )
