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
from thermoscore.models.sampling import FOUND, GAP, INVALID, OUTSIDE, count_reasons, sample, stencil_size

_SAME_TIME_S = 1.0
# By default, a step between snapshots is a gap if it is this many times the usual step, or the longest usual one.
_GAP_FACTOR = 1.5
_LONGEST_USUAL_STEP = 3 * HOUR
# A packed file's step may be this share of the density.
_COARSEST_PACKING = 0.02
# The top of a thermosphere model lies between these heights.
_LOWEST_TOP_KM = 80
_HIGHEST_TOP_KM = 20_000


@dataclass(frozen=True)
class Snapshot:
    """One time in a gridded file, and its position `index` among the file's times."""

    time: float
    file: GridFile
    index: int


@dataclass(frozen=True)
class _Contribution:
    """The samples that a snapshot is needed for, and its weight in time at each."""

    snapshot: Snapshot
    rows: Ints
    weight: Floats


def timeline(files: list[GridFile]) -> tuple[list[Snapshot], int]:
    """List the files' snapshots in order of time, each time once, and count the repeats that were left out.

    Of two at one time, the larger or else the preferred is kept. Two parts of one snapshot are refused.
    """
    snapshots = []
    for file in files:
        for index, time in enumerate(file.times.tolist()):
            snapshots.append(Snapshot(time, file, index))

    # The most preferred comes last, and so replaces the others.
    by_time = {round(snapshot.time): snapshot for snapshot in sorted(snapshots, key=_preference)}
    for snapshot in snapshots:
        kept = by_time[round(snapshot.time)].file
        if kept is not snapshot.file and not _covers(kept, snapshot.file):
            raise InputError(
                f"{kept.path} and {snapshot.file.path} hold different levels or regions at {iso(snapshot.time)}; "
                "join them into one file, or give only one of them"
            )
    repeats = len(snapshots) - len(by_time)
    return [by_time[time] for time in sorted(by_time)], repeats


def _preference(snapshot: Snapshot) -> list[float]:
    """Rank a snapshot by its horizontal size, then its file's priority, then the length of each axis."""
    lengths = [len(axis) for axis in snapshot.file.extent]
    return [sum(lengths[1:]), snapshot.file.priority, *lengths]


def _covers(kept: GridFile, other: GridFile) -> bool:
    """Tell whether one file has all the levels, latitudes and longitudes of another."""
    axes = list(zip(kept.extent, other.extent, strict=False))
    # Files that give density in different ways may have it on different levels.
    if kept.choices[:1] != other.choices[:1]:
        axes = axes[1:]
    return all(kept_axis >= other_axis for kept_axis, other_axis in axes)


def fields(snapshots: list[Snapshot], lowest_km: float = 0.0) -> Iterator[Field]:
    """Read each snapshot's field in turn. Levels wholly under `lowest_km` may be left out."""
    for _, group in groupby(snapshots, key=lambda snapshot: snapshot.file.path):
        in_file = list(group)
        yield from in_file[0].file.snapshots([snapshot.index for snapshot in in_file], lowest_km)


def default_max_gap(snapshots: list[Snapshot]) -> float:
    """Return the longest step in seconds to interpolate over: 1.5 times the usual one, up to 4.5 h."""
    steps = np.sort(np.diff([snapshot.time for snapshot in snapshots]))
    if not len(steps):
        return 0.0
    lower_median = float(steps[(len(steps) - 1) // 2])
    return _GAP_FACTOR * min(lower_median, _LONGEST_USUAL_STEP)


def fly_through(snapshots: list[Snapshot], track: Track, max_gap: float, cubic: bool) -> tuple[Floats, Counter[str]]:
    """Interpolate the density to each sample in kg/m³, and count those without one by reason.

    Only one snapshot is held in memory at a time. `max_gap` is the longest step to interpolate over, in seconds.
    """
    contributions, reason = _weigh_in_time(snapshots, track, max_gap)
    needed = [contribution.snapshot for contribution in contributions]
    log_density = np.zeros(len(track))
    for contribution, field in zip(contributions, fields(needed, track.altitude.min()), strict=True):
        rows = contribution.rows
        values, failure = _sample_snapshot(field, contribution.snapshot, track[rows], cubic)
        log_density[rows] += contribution.weight * values
        reason[rows] = np.maximum(reason[rows], failure)
    return np.where(reason == FOUND, np.exp(log_density), np.nan), count_reasons(reason)


def _weigh_in_time(snapshots: list[Snapshot], track: Track, max_gap: float) -> tuple[list[_Contribution], Ints]:
    """Share each sample between the snapshots either side of it.

    Returns:
        The contribution of each snapshot that is needed, and each sample's code: FOUND, GAP or OUTSIDE.
    """
    snapshot_times = np.array([snapshot.time for snapshot in snapshots])
    time = np.clip(track.time, snapshot_times[0], snapshot_times[-1])
    before = np.searchsorted(snapshot_times, time, side="right") - 1
    # No step follows the last snapshot, so any length will do there.
    step = np.append(np.diff(snapshot_times), 1.0)[before]
    later_weight = (time - snapshot_times[before]) / step
    reason = np.where((step > max_gap) & (later_weight > 0), GAP, FOUND)
    reason[np.abs(time - track.time) > _SAME_TIME_S] = OUTSIDE

    # A snapshot serves the samples from the snapshot before it to the one after it.
    first_rows = np.searchsorted(before, np.arange(-1, len(snapshots) + 1))
    contributions = []
    for index, snapshot in enumerate(snapshots):
        rows = np.arange(first_rows[index], first_rows[index + 2])
        weight = np.where(before[rows] == index, 1 - later_weight[rows], later_weight[rows])
        is_used = (reason[rows] == FOUND) & (weight > 0)
        if is_used.any():
            contributions.append(_Contribution(snapshot, rows[is_used], weight[is_used]))
    return contributions, reason


def _sample_snapshot(field: Field, snapshot: Snapshot, track: Track, cubic: bool) -> tuple[Floats, Ints]:
    """Check a field, and return what `sample` finds in it along the track."""
    _check_field(field, snapshot, cubic)
    longitude = track.longitude
    if field.follows_sun:
        longitude = longitude + 360 * (track.time - snapshot.time) / DAY
    log_density, failure = sample(field, track.latitude, longitude, track.altitude, cubic)
    _check_packing(field, snapshot, log_density, failure)
    return log_density, failure


def _check_field(field: Field, snapshot: Snapshot, cubic: bool) -> None:
    """Refuse a grid that is too small, or whose heights cannot be a thermosphere's."""
    path = snapshot.file.path
    if min(field.density.shape[1:]) < stencil_size(cubic) or len(field.density) < 2:
        raise InputError(f"{path}: its grid of {field.density.shape} points is too small to interpolate in")
    heights = field.column[np.isfinite(field.column)]
    if not len(heights):
        return
    if not (_LOWEST_TOP_KM < heights[-1] < _HIGHEST_TOP_KM and np.all(np.diff(heights) > 0)):
        raise InputError(
            f"{path}: its heights, {heights[0]:.4g} to {heights[-1]:.4g} km, do not rise through the thermosphere; "
            "the file is damaged or their unit is wrong (see altitude_unit)"
        )


def _check_packing(field: Field, snapshot: Snapshot, log_density: Floats, failure: Ints) -> None:
    """Refuse a density that is packed as integers in steps too coarse for the values along the track."""
    if not field.packing_step:
        return
    densities = np.exp(log_density[failure == FOUND])
    # Coarse packing may leave no positive value at all.
    is_coarse = INVALID in failure
    if len(densities):
        is_coarse = field.packing_step > _COARSEST_PACKING * densities.min()
    if is_coarse:
        raise InputError(
            f"{snapshot.file.path}: its density is packed as integers in steps of {field.packing_step:.2g} kg/m³, "
            "too coarse for the satellite's height; use the file as it was before packing (ncpdq, scale_factor)"
        )
