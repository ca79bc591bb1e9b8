"""Joining several files' series into one, in which each time comes once."""

from collections.abc import Iterable
from itertools import chain
from typing import TypeVar

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats, Ints, Mask, iso
from thermoscore.core.track import Track
from thermoscore.observations.cleaning import REPEATED
from thermoscore.observations.series import Series

Item = TypeVar("Item")

# Two rows of one time are the same sample, rounded differently, if they agree this well.
_SAME_LATITUDE_DEG = 0.3
_SAME_ALTITUDE_KM = 5
_SAME_DENSITY_SHARE = 1e-3
# So many conflicts, or one in so many times if that is more, are taken for accidents.
_MOST_CONFLICTS = 3
_TIMES_PER_CONFLICT = 1000


def merge(parts: list[Series], where: str) -> Series:
    """Join series into one in order of time, and drop the rows that come twice.

    The list is emptied, so that long tracks are never held twice. `where` names the files in messages.
    """
    _check_alike(parts, where)
    merged = _merge_all_but_rows(parts)
    filled = sorted((part for part in parts if len(part.density)), key=lambda part: part.track.time[0])
    parts.clear()
    if not filled:
        return merged
    merged.uncertainty = _join_uncertainties(filled, where)
    merged.track, merged.density = _join_rows(filled)
    if not np.all(merged.track.time[1:] > merged.track.time[:-1]):
        _drop_duplicates(merged, where)
    return merged


def _check_alike(parts: list[Series], where: str) -> None:
    """Refuse parts that differ in what their densities stand for, or in whether they have positions."""
    filled = [part for part in parts if len(part.density)]
    if len({(part.sampling, part.average) for part in filled}) > 1:
        raise InputError(f"{where}: means over different spans, or means and single samples, cannot be one series")
    if len({part.normalised_km for part in filled}) > 1:
        raise InputError(f"{where}: only some of the densities are normalised to one height; give them separately")
    unplaced = [part for part in filled if not part.track.is_placed]
    if 0 < len(unplaced) < len(filled):
        name = unplaced[0].origins[0].name
        raise InputError(f"{where}: {name} has no positions, while other files have; give them separately")


def _merge_all_but_rows(parts: list[Series]) -> Series:
    """Make a series without rows that has the parts' notes, provenance and counts of dropped rows."""
    merged = Series.empty()
    merged.notes = _unique(part.notes for part in parts)
    for part in parts:
        merged.dropped += part.dropped
        merged.settings_used |= part.settings_used
    # A file whose rows were all dropped still belongs in the provenance, while one of other times does not.
    used = [part for part in parts if len(part.density) or part.dropped]
    if used:
        merged.origins = _unique(part.origins for part in used)
        merged.states_clock = used[0].states_clock
        merged.claims_orbit = any(part.claims_orbit for part in used)
    filled = [part for part in parts if len(part.density)]
    if filled:
        merged.sampling = filled[0].sampling
        merged.average = filled[0].average
        merged.normalised_km = filled[0].normalised_km
        merged.spare_densities = tuple(_unique(part.spare_densities for part in filled))
    return merged


def _unique(groups: Iterable[Iterable[Item]]) -> list[Item]:
    """List the items of all groups in their order, each once."""
    return list(dict.fromkeys(chain.from_iterable(groups)))


def _join_uncertainties(parts: list[Series], where: str) -> Floats | None:
    """Concatenate the parts' uncertainties, which all or none of them must have."""
    stated = [part.uncertainty for part in parts if part.uncertainty is not None]
    if not stated:
        return None
    if len(stated) < len(parts) or len({values.shape[1] for values in stated}) > 1:
        raise InputError(f"{where}: its files state their uncertainty in different ways, or only some of them do")
    return np.concatenate(stated)


def _join_rows(parts: list[Series]) -> tuple[Track, Floats]:
    """Concatenate the parts' tracks and densities, and empty the list."""
    remaining = [[*part.track.columns, part.density] for part in parts]
    parts.clear()
    joined = []
    # Popping lets go of each column's parts before the next column is joined.
    while remaining[0]:
        joined.append(np.concatenate([columns.pop(0) for columns in remaining]))
    time, latitude, longitude, altitude, density = joined
    return Track(time, latitude, longitude, altitude), density


def _drop_duplicates(series: Series, where: str) -> None:
    """Sort the rows, and keep one of those that are equal. Rows of one time that differ are all dropped."""
    # Sorting on the values too makes the choice among repeats independent of row order.
    series.keep(np.lexsort((series.track.latitude, series.density, series.track.altitude, series.track.time)))
    # Of shape (n - 1,): whether each row after the first repeats the time of the one before.
    is_repeat = np.diff(series.track.time) == 0
    if series.sampling == "global-mean":
        is_repeat &= np.diff(series.track.altitude) == 0
    # A row and its repeats share a number.
    group = np.concatenate([[0], np.cumsum(~is_repeat)])
    conflicts = np.unique(group[1:][is_repeat & _differs_from_previous(series)])
    _refuse_many_conflicts(series, group, conflicts, where)

    is_conflicting = np.isin(group, conflicts)
    series.drop(is_conflicting, "given twice with different values")
    series.drop(np.concatenate([[False], is_repeat])[~is_conflicting], REPEATED)
    if len(conflicts):
        series.notes.append(f"{len(conflicts):,} times come twice with different values, and were dropped.")


def _differs_from_previous(series: Series) -> Mask:
    """Tell for each row after the first whether its position or density differs from that of the row before."""
    other_latitude = np.abs(np.diff(series.track.latitude)) > _SAME_LATITUDE_DEG
    other_altitude = np.abs(np.diff(series.track.altitude)) > _SAME_ALTITUDE_KM
    same_density = np.isclose(series.density[1:], series.density[:-1], rtol=_SAME_DENSITY_SHARE, atol=0, equal_nan=True)
    return other_latitude | other_altitude | ~same_density


def _refuse_many_conflicts(series: Series, group: Ints, conflicts: Ints, where: str) -> None:
    """Refuse conflicts that are too many, or too close together, to be accidents. Daily means may have none.

    `group` numbers each row's time, and `conflicts` holds the numbers of the times whose rows differ.
    """
    if series.sampling in ("orbit-mean", "global-mean"):
        most = 0
    else:
        most = max(_MOST_CONFLICTS, group[-1] / _TIMES_PER_CONFLICT)
    neighbouring = np.count_nonzero(np.diff(conflicts) == 1)
    if len(conflicts) > most or neighbouring > 1:
        first = iso(series.track.time[np.searchsorted(group, conflicts[0])])
        raise InputError(
            f"{where}: {len(conflicts):,} times, such as {first}, come twice with different values. Are two satellites "
            "or versions mixed, or were the seconds lost? Give one of them; of files whose names differ only in a "
            "version such as _v2, the later is used"
        )
