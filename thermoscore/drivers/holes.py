"""Days on which a solar flux was not measured. A few in a row are bridged; more stay unknown."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import DAY, Floats, iso_date
from thermoscore.drivers.table import DailyTable

# The flux follows the Sun's rotation of 27 days, so a straight line serves for a few days only.
LONGEST_BRIDGE_DAYS = 3
_BRIDGED = "_bridged"


@dataclass(frozen=True)
class _Flux:
    """A daily flux: its name for the user, its columns, and from how far a day of it reaches a model's drivers."""

    title: str
    columns: tuple[str, ...]
    days_before: int
    days_after: int = 0


# By the kind of table.
_FLUXES = {
    "space-weather": [_Flux("F10.7", ("f107",), days_before=81, days_after=40)],
    "f30": [_Flux("F30", ("f30",), days_before=81)],
    "solfsmy": [
        _Flux("SET's F10", ("f10", "f10b"), days_before=1, days_after=-1),
        _Flux("SET's S10", ("s10", "s10b"), days_before=1, days_after=-1),
        _Flux("SET's M10", ("m10", "m10b"), days_before=2, days_after=-2),
        _Flux("SET's Y10", ("y10", "y10b"), days_before=5, days_after=-5),
    ],
}


def with_bridges(kind: str, table: DailyTable) -> DailyTable:
    """Fill the short holes in a table's fluxes by straight lines. NAME_bridged holds the values that were put in."""
    columns = {}
    for flux in _FLUXES.get(kind, []):
        for name in flux.columns:
            measured = table.columns[name]
            bridges = _bridges(measured[:, 0])[:, None]
            columns[name] = np.where(np.isnan(measured), bridges, measured)
            columns[name + _BRIDGED] = bridges
    return table.with_columns(**columns)


def without_bridges(table: DailyTable) -> DailyTable:
    """Take the bridged values out again. A forecast must not see them, as each rests on a later day."""
    measured = {}
    for name, values in table.columns.items():
        if name + _BRIDGED in table.columns:
            measured[name] = np.where(np.isnan(table.columns[name + _BRIDGED]), values, np.nan)
    return table.with_columns(**measured)


def bridged_days(kind: str, table: DailyTable, hours: Floats) -> dict[str, Floats]:
    """Find the midnights of the bridged days that reach the drivers of these hours, by the flux's title."""
    found = {}
    for flux in _FLUXES.get(kind, []):
        days = _days_in_reach(flux, hours)
        is_bridged = np.any([np.isfinite(table.at(name + _BRIDGED, days)) for name in flux.columns], axis=0)
        if is_bridged.any():
            found[flux.title] = days[is_bridged]
    return found


def long_hole_text(kind: str, table: DailyTable, hours: Floats) -> str | None:
    """Name the first hole that reaches these hours and is too long to bridge, or return None if there is none."""
    for flux in _FLUXES.get(kind, []):
        wanted = _days_in_reach(flux, hours)
        known = (table.first_day + np.flatnonzero(np.isfinite(table.columns[flux.columns[0]]))) * DAY
        for index in np.flatnonzero(np.diff(known) > DAY):
            first = known[index] + DAY
            last = known[index + 1] - DAY
            if np.any((wanted >= first) & (wanted <= last)):
                return (
                    f"{flux.title} is missing from {iso_date(first)} to {iso_date(last)}, and no more than "
                    f"{LONGEST_BRIDGE_DAYS} days are bridged"
                )
    return None


def _bridges(daily: Floats) -> Floats:
    """Interpolate, to a tenth, on each day of a short hole between known days. All other days are NaN."""
    bridges = np.full(len(daily), np.nan)
    known = np.flatnonzero(np.isfinite(daily))
    hole_lengths = np.diff(known) - 1
    for index in np.flatnonzero((hole_lengths > 0) & (hole_lengths <= LONGEST_BRIDGE_DAYS)):
        ends = known[index : index + 2]
        hole = np.arange(ends[0] + 1, ends[1])
        bridges[hole] = np.interp(hole, ends, daily[ends]).round(1)
    return bridges


def _days_in_reach(flux: _Flux, hours: Floats) -> Floats:
    """List the midnights of the days whose flux enters the drivers of these hours."""
    offsets = np.arange(-flux.days_before, flux.days_after + 1)
    return np.unique(np.add.outer(np.unique(hours // DAY), offsets)) * DAY
