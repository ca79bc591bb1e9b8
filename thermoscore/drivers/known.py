"""The drivers as they were known at one time, and carried on from there by a simple rule.

A value is known once its interval has ended. From the last one, unless that was a solar burst, each index relaxes to
its recent median. Every 81-day mean is made again from the series so extended.
"""

import numpy as np
import pandas as pd

from thermoscore.core.times import DAY, HOUR, Floats
from thermoscore.drivers.lookups import BURST_FACTOR, with_derived_columns
from thermoscore.drivers.store import Drivers
from thermoscore.drivers.table import DailyTable

# The e-folding time, and the span of the median.
_SOLAR, _GEOMAGNETIC = (10 * DAY, 81 * DAY), (12 * HOUR, 27 * DAY)
# Enough for the 81-day means of the days that a forecast looks up.
_DAYS_BEFORE, _DAYS_AFTER = 100, 50
_RAW = {
    "space-weather": ("ap", "f107"),
    "solfsmy": ("f10", "s10", "m10", "y10"),
    "dtc": ("dtc",),
    "f30": ("f30",),
    "dst": ("dst",),
    "hp30": ("ap",),
    "hp60": ("ap",),
}
# ap for Kp from 0 in thirds; beyond 9, for Hpo.
_AP_OF_KP = (
    0,
    2,
    3,
    4,
    5,
    6,
    7,
    9,
    12,
    15,
    18,
    22,
    27,
    32,
    39,
    48,
    56,
    67,
    80,
    94,
    111,
    132,
    154,
    179,
    207,
    236,
    300,
    400,
)


def _extended(values: Floats, first_day: int, issued: float) -> Floats:
    """A column of a row per day, with all that was not yet known replaced."""
    step, series = DAY / values.shape[1], values.ravel().copy()
    count = int((issued - first_day * DAY) // step)
    series[count:] = np.nan
    if len(known := np.flatnonzero(np.isfinite(series))):
        last, is_solar = known[-1], step == DAY
        relaxation, usual_over = _SOLAR if is_solar else _GEOMAGNETIC
        usual, recent = np.nanmedian(series[max(last + 1 - int(usual_over / step), 0) :]), np.median(series[known[-4:]])
        latest = recent if is_solar and series[last] > BURST_FACTOR * recent else series[last]
        series[last + 1 :] = usual + (latest - usual) * np.exp(-np.arange(1, len(series) - last) * step / relaxation)
    return series.reshape(values.shape)


def as_known(kind: str, table: DailyTable, issued: float) -> DailyTable:
    """The table of this kind around the issue time, made only from what was known by then."""
    first = int(issued // DAY) - _DAYS_BEFORE
    columns = table.days(first, first + _DAYS_BEFORE + _DAYS_AFTER).columns
    if kind == "space-weather":
        # Whether a value is a burst was judged from the days after it too.
        columns["f107"] = np.where(np.isnan(columns["f107_burst"]), columns["f107"], columns["f107_burst"])
    raw = {name: _extended(columns[name], first, issued) for name in _RAW[kind]}
    if "ap" in raw:
        name, ends = (
            "kp" if kind == "space-weather" else "hp",
            np.arange(1, raw["ap"].size + 1) * DAY / raw["ap"].shape[1],
        )
        is_known = (first * DAY + ends <= issued).reshape(raw["ap"].shape)
        raw[name] = np.where(is_known, columns[name], np.interp(raw["ap"], _AP_OF_KP, np.arange(len(_AP_OF_KP)) / 3))
    if kind == "space-weather":
        is_over = (first + 1 + np.arange(len(raw["ap"])))[:, None] * DAY <= issued
        raw["daily_ap"] = np.where(is_over, columns["daily_ap"], raw["ap"].mean(axis=1, keepdims=True))
        raw["f107_published"] = np.full(raw["f107"].shape, np.nan)
    if kind == "solfsmy":
        means = {
            name: pd.Series(raw[name][:, 0]).rolling(81, center=True, min_periods=60).mean() for name in _RAW[kind]
        }
        raw |= {f"{name}b": mean.round(1).to_numpy()[:, None] for name, mean in means.items()}
    return with_derived_columns(kind, DailyTable(first, raw))


class KnownDrivers(Drivers):
    """Stands in for a run's drivers, and gives a model nothing from after the issue time."""

    def __init__(self, drivers: Drivers, issued: float) -> None:
        self._all, self._issued = drivers, issued
        self._tables = {}

    def is_given(self, kind: str) -> bool:
        """Whether the user gave a file of this kind."""
        return self._all.is_given(kind)

    def table(self, kind: str, hours: Floats, purpose: str = "") -> DailyTable:
        """The table as it was known. The run in hindsight has shown that these hours have drivers."""
        if kind not in self._tables:
            self._tables[kind] = as_known(kind, self._all.table_as_known(kind, hours), self._issued)
        return self._tables[kind]

    def table_as_known(self, kind: str, hours: Floats) -> DailyTable:
        """The same as `table`."""
        return self.table(kind, hours)
