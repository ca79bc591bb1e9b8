"""Joining several files' series into one, in which each time comes once."""

from collections import Counter
from dataclasses import replace

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.times import iso
from thermoscore.core.track import Track
from thermoscore.observations.cleaning import REPEATED
from thermoscore.observations.series import Series


def merge(parts: list[Series], where: str) -> Series:
    """One series in order of time. Consumes `parts`, so that long tracks are never held twice."""
    filled = [part for part in parts if len(part.density)]
    kinds = {(part.sampling, part.average) for part in filled} or {("point", None)}
    if len(kinds) > 1:
        raise InputError(f"{where}: means over different spans, or means and single samples, cannot be one series")
    if len({part.track.is_placed for part in filled}) > 1:
        unplaced = next(part.origins[0].name for part in filled if not part.track.is_placed)
        raise InputError(f"{where}: {unplaced} has no positions, while other files have; give them separately")
    sampling, average = kinds.pop()
    merged = Series(
        Track(*np.empty((4, 0))),
        np.empty(0),
        sampling,
        sum((part.dropped for part in parts), Counter[str]()),
        list(dict.fromkeys(origin for part in parts if len(part.density) or part.dropped for origin in part.origins)),
        list(dict.fromkeys(note for part in parts for note in part.notes)),
        average,
        tuple(dict.fromkeys(title for part in filled for title in part.spare_densities)),
    )
    filled.sort(key=lambda part: part.track.time[0])
    stated = [part.uncertainty for part in filled if part.uncertainty is not None]
    if stated and (len(stated) < len(filled) or len({values.shape[1] for values in stated}) > 1):
        raise InputError(f"{where}: its files state their uncertainty in different ways, or only some of them do")
    merged.uncertainty = np.concatenate(stated) if stated else None
    stacks = [[*part.track.columns, part.density] for part in filled]
    parts.clear()
    filled.clear()
    columns = [np.concatenate([stack.pop(0) for stack in stacks] or [np.empty(0)]) for _ in range(5)]
    merged = replace(merged, track=Track(*columns[:4]), density=columns[4])
    if not np.all(merged.track.time[1:] > merged.track.time[:-1]):
        _drop_duplicates(merged, where)
    return merged


def _drop_duplicates(series: Series, where: str) -> None:
    """Keeps one of equal rows. Of two that differ neither can be trusted, and a run of those is refused."""
    # Sorting on the values too makes the choice among repeats independent of row order.
    series.keep(np.lexsort((series.track.latitude, series.density, series.track.altitude, series.track.time)))
    track = series.track
    repeat = np.diff(track.time) == 0
    if series.sampling == "global-mean":
        repeat &= np.diff(track.altitude) == 0
    elsewhere = (np.abs(np.diff(track.latitude)) > 0.3) | (np.abs(np.diff(track.altitude)) > 5)
    different = ~np.isclose(series.density[1:], series.density[:-1], rtol=1e-3, atol=0, equal_nan=True)
    # Rows of one time share a number.
    number = np.concatenate([[0], np.cumsum(~repeat)])
    clashes = np.unique(number[1:][repeat & (elsewhere | different)])
    is_daily = series.sampling in ("orbit-mean", "global-mean")
    if len(clashes) > (0 if is_daily else max(3, number[-1] / 1000)) or np.count_nonzero(np.diff(clashes) == 1) > 1:
        first = iso(track.time[np.searchsorted(number, clashes[0])])
        raise InputError(
            f"{where}: {len(clashes):,} times, such as {first}, come twice with different values. Are two satellites "
            "or versions mixed, or were the seconds lost? Give one of them; of files whose names differ only in a "
            "version such as _v2, the later is used"
        )
    conflicting = np.isin(number, clashes)
    series.drop(conflicting, "given twice with different values")
    series.drop(np.concatenate([[False], repeat])[~conflicting], REPEATED)
    if len(clashes):
        series.notes.append(f"{len(clashes):,} times come twice with different values, and were dropped.")
