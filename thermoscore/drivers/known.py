"""The drivers as they were known at one time, and carried on from there by a simple rule.

A value is known once its interval has ended. From the last one, unless that was a solar burst, each index relaxes to
its recent median. Every 81-day mean is made again from the series so extended. The rule never foresees a storm.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from thermoscore.core.times import DAY, HOUR, Floats, Mask
from thermoscore.drivers.holes import without_bridges
from thermoscore.drivers.lookups import BURST_FACTOR, MEAN_DAYS, with_derived_columns
from thermoscore.drivers.store import Drivers
from thermoscore.drivers.table import DailyTable


@dataclass(frozen=True)
class _Relaxation:
    """How an index returns to its usual level: the e-folding time, and the span of the median, in seconds."""

    e_folding: float
    median_span: float


_SOLAR = _Relaxation(e_folding=10 * DAY, median_span=81 * DAY)
_GEOMAGNETIC = _Relaxation(e_folding=12 * HOUR, median_span=27 * DAY)
# The last solar value is compared with the median of so many days, itself included, to tell a burst.
_BURST_DAYS = 4
# Enough for the 81-day means of the days that a forecast looks up.
_DAYS_BEFORE = 100
_DAYS_AFTER = 50
_LEAST_SOLFSMY_DAYS = 60
# The columns that are carried on, for each kind of table. The others are derived from them.
_EXTENDED_COLUMNS = {
    "space-weather": ("ap", "f107"),
    "solfsmy": ("f10", "s10", "m10", "y10"),
    "dtc": ("dtc",),
    "f30": ("f30",),
    "dst": ("dst",),
    "hp30": ("ap",),
    "hp60": ("ap",),
}
# ap for each Kp from 0 to 9, in thirds.
_AP_OF_KP = (
    0, 2, 3, 4, 5, 6, 7, 9, 12, 15, 18, 22, 27, 32, 39, 48, 56, 67, 80, 94, 111, 132, 154, 179, 207, 236, 300, 400,
)  # fmt: skip
_KP = np.arange(len(_AP_OF_KP)) / 3


def as_known(kind: str, table: DailyTable, issued: float) -> DailyTable:
    """Make a table for the months around an issue time, in UTC seconds, only from what was known by then."""
    first_day = int(issued // DAY) - _DAYS_BEFORE
    actual = without_bridges(table).days(first_day, first_day + _DAYS_BEFORE + _DAYS_AFTER).columns
    if kind == "space-weather":
        # Put the bursts back: whether a value is one was judged from the days after it too.
        actual["f107"] = np.where(np.isnan(actual["f107_burst"]), actual["f107"], actual["f107_burst"])
    known = {name: _extended(actual[name], first_day, issued) for name in _EXTENDED_COLUMNS[kind]}

    def where_known(name: str, estimate: Floats) -> Floats:
        return np.where(_has_ended(actual[name], first_day, issued), actual[name], estimate)

    if kind == "space-weather":
        known["kp"] = where_known("kp", _kp_of_ap(known["ap"]))
        known["daily_ap"] = where_known("daily_ap", known["ap"].mean(axis=1, keepdims=True))
        known["f107_published"] = np.full(known["f107"].shape, np.nan)
    elif kind in ("hp30", "hp60"):
        known["hp"] = where_known("hp", _kp_of_ap(known["ap"]))
    elif kind == "solfsmy":
        for name in _EXTENDED_COLUMNS[kind]:
            known[f"{name}b"] = _centred_mean(known[name])
    return with_derived_columns(kind, DailyTable(first_day, known))


def _extended(column: Floats, first_day: int, issued: float) -> Floats:
    """Replace all that follows a column's last known value by a relaxation to its median. The shape stays."""
    step = DAY / column.shape[1]
    series = column.ravel().copy()
    ended_count = int((issued - first_day * DAY) // step)
    series[ended_count:] = np.nan
    known = np.flatnonzero(np.isfinite(series))
    if not len(known):
        return series.reshape(column.shape)

    # Only the solar indices are daily.
    is_solar = step == DAY
    relaxation = _SOLAR if is_solar else _GEOMAGNETIC
    last = known[-1]
    median_start = max(last + 1 - int(relaxation.median_span / step), 0)
    usual = np.nanmedian(series[median_start:])
    latest = series[last]
    recent = np.median(series[known[-_BURST_DAYS:]])
    if is_solar and latest > BURST_FACTOR * recent:
        latest = recent
    steps_ahead = np.arange(1, len(series) - last)
    series[last + 1 :] = usual + (latest - usual) * np.exp(-steps_ahead * step / relaxation.e_folding)
    return series.reshape(column.shape)


def _has_ended(column: Floats, first_day: int, issued: float) -> Mask:
    """Mark the values of a column whose intervals had ended by the issue time."""
    ends = first_day * DAY + np.arange(1, column.size + 1) * DAY / column.shape[1]
    return (ends <= issued).reshape(column.shape)


def _kp_of_ap(ap: Floats) -> Floats:
    return np.interp(ap, _AP_OF_KP, _KP)


def _centred_mean(column: Floats) -> Floats:
    """Compute the centred 81-day mean of a daily column, to a tenth."""
    mean = pd.Series(column[:, 0]).rolling(MEAN_DAYS, center=True, min_periods=_LEAST_SOLFSMY_DAYS).mean()
    return mean.round(1).to_numpy()[:, None]


class KnownDrivers(Drivers):
    """A stand-in for a run's drivers that gives a model nothing from after the issue time, in UTC seconds."""

    def __init__(self, drivers: Drivers, issued: float) -> None:
        self._actual = drivers
        self._issued = issued
        self._tables = {}

    @property
    def gave_dtc(self) -> bool:
        """Whether a model has asked for DTC, which SET computes knowing how deep each storm's Dst will fall."""
        return "dtc" in self._tables

    def is_given(self, kind: str) -> bool:
        """Tell whether the user gave a file of this kind."""
        return self._actual.is_given(kind)

    def table(self, kind: str, hours: Floats, purpose: str = "") -> DailyTable:
        """Return the table as it was known. The run in hindsight has shown that these hours have drivers."""
        if kind not in self._tables:
            self._tables[kind] = as_known(kind, self._actual.table_with_gaps(kind, hours), self._issued)
        return self._tables[kind]

    def table_with_gaps(self, kind: str, hours: Floats) -> DailyTable:
        """Return the same as `table`, which refuses no gaps here."""
        return self.table(kind, hours)
