"""From daily tables to the drivers at each time, with every lag and mean."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from thermoscore.core.times import DAY, HOUR, Floats
from thermoscore.drivers.holes import with_bridges
from thermoscore.drivers.table import DailyTable

# Each driver's values by its name, of shape (n,) for n times.
Values = dict[str, Floats]
# Takes a table and n times in UTC seconds.
Lookup = Callable[[DailyTable, Floats], Values]

# The seven values of MSIS's ap array, in its order.
AP_HISTORY = ("ap_daily", "ap", "ap_3h", "ap_6h", "ap_9h", "ap_12_33h", "ap_36_57h")
# An F10.7 that is more than this many times that of the days around it was measured during a radio burst.
BURST_FACTOR = 1.4
# The span of the long means of the solar flux, and how far a centred one reaches to each side.
MEAN_DAYS = 81
HALF_MEAN_DAYS = MEAN_DAYS // 2
# Nobeyama's record has gaps; a mean of 81 days survives the loss of a tenth of them.
_LEAST_F30_DAYS = 73
# JB2008's lags. The names that end in b are the 81-day means.
_SOLFSMY_LAG_DAYS = {"f10": 1, "f10b": 1, "s10": 1, "s10b": 1, "m10": 2, "m10b": 2, "y10": 5, "y10b": 5}


def with_derived_columns(kind: str, table: DailyTable, bridge: bool = True) -> DailyTable:
    """Take radio bursts out of F10.7, bridge short holes if asked, and add the 81-day means that a look-up needs."""
    if kind == "space-weather":
        table = _without_bursts(table)
    measured = table
    if bridge:
        table = with_bridges(kind, table)
    if kind == "space-weather":
        return _with_f107_means(table)
    if kind == "f30":
        # Bridged days enter this mean only where too few were measured.
        trailing = _trailing_mean(_daily_series(measured, "f30"), _LEAST_F30_DAYS)
        trailing = trailing.fillna(_trailing_mean(_daily_series(table, "f30"), _LEAST_F30_DAYS))
        return table.with_columns(f30_trailing=_as_column(trailing))
    return table


def _without_bursts(table: DailyTable) -> DailyTable:
    """Replace each burst in F10.7 by interpolation. `f107_burst` keeps the values that were replaced."""
    reported = _daily_series(table, "f107")
    neighbours = pd.concat([reported.shift(days) for days in (-2, -1, 1, 2)], axis=1).median(axis=1)
    is_burst = reported > BURST_FACTOR * neighbours
    interpolated = reported.mask(is_burst).interpolate().round(1)
    flux = reported.mask(is_burst, interpolated)
    return table.with_columns(f107=_as_column(flux), f107_burst=_as_column(reported.where(is_burst)))


def _with_f107_means(table: DailyTable) -> DailyTable:
    """Add the centred and trailing means. `f107_provisional` holds the centred ones that are the publisher's own."""
    flux = _daily_series(table, "f107")
    trailing = _trailing_mean(flux, MEAN_DAYS)
    centred = trailing.shift(-HALF_MEAN_DAYS)
    # In the last 40 days, the mean needs days to come, which the publisher's own takes from its forecast.
    last_known = np.flatnonzero(flux.notna()).max(initial=0)
    is_recent = np.arange(len(flux)) > last_known - HALF_MEAN_DAYS
    provisional = _daily_series(table, "f107_published").where(is_recent & centred.isna())
    return table.with_columns(
        f107_centred=_as_column(centred.fillna(provisional)),
        f107_provisional=_as_column(provisional),
        f107_trailing=_as_column(trailing),
    )


def _daily_series(table: DailyTable, name: str) -> pd.Series:
    return pd.Series(table.columns[name][:, 0])


def _as_column(daily: pd.Series) -> Floats:
    return daily.to_numpy()[:, None]


def _trailing_mean(daily: pd.Series, least_days: int) -> pd.Series:
    """Average each day with the 80 before it, to a tenth. The mean is NaN if fewer than `least_days` are known."""
    # Summed in whole tenths, so that a mean does not depend on where the table starts.
    tenths = (daily * 10).round()
    return tenths.rolling(MEAN_DAYS, min_periods=least_days).mean().round() / 10


def _mean_of_lags(table: DailyTable, name: str, time: Floats, hours: range) -> Floats:
    """Average the values that a column had so many hours before each time."""
    return np.mean([table.at(name, time - lag * HOUR) for lag in hours], axis=0)


def _once_per(step: float, lookup: Lookup) -> Lookup:
    """Speed up a look-up whose drivers never change within `step` seconds, by working out each step only once."""

    def look_up_steps(table: DailyTable, time: Floats) -> Values:
        slot = np.floor(time / step)
        starts = np.flatnonzero(np.diff(slot, prepend=-np.inf))
        counts = np.diff(starts, append=len(time))
        per_step = lookup(table, slot[starts] * step)
        return {name: np.repeat(values, counts) for name, values in per_step.items()}

    return look_up_steps


def _space_weather(table: DailyTable, time: Floats) -> Values:
    """Look up MSIS's drivers, and then DTM's. The flux is the previous day's observed value."""
    return {
        "f107": table.at("f107", time - DAY),
        "f107_81_centred": table.at("f107_centred", time),
        "ap_daily": table.at("daily_ap", time),
        "ap": table.at("ap", time),
        "ap_3h": table.at("ap", time - 3 * HOUR),
        "ap_6h": table.at("ap", time - 6 * HOUR),
        "ap_9h": table.at("ap", time - 9 * HOUR),
        "ap_12_33h": _mean_of_lags(table, "ap", time, range(12, 36, 3)),
        "ap_36_57h": _mean_of_lags(table, "ap", time, range(36, 60, 3)),
        "f107_81_trailing": table.at("f107_trailing", time - DAY),
        "kp": table.at("kp", time),
        "kp_3h": table.at("kp", time - 3 * HOUR),
        "kp_24h_mean": _mean_of_lags(table, "kp", time, range(3, 27, 3)),
    }


def _solfsmy(table: DailyTable, time: Floats) -> Values:
    """Look up JB2008's four solar indices and their means, each with its own lag."""
    return {f"jb_{name}": table.at(name, time - lag * DAY) for name, lag in _SOLFSMY_LAG_DAYS.items()}


def _dtc(table: DailyTable, time: Floats) -> Values:
    """Interpolate JB2008's storm term between the hours, and round it to whole kelvins."""
    # Whole seconds, because a tie rounded the other way costs 1 K and up to 1% in density.
    time = np.floor(time)
    before = table.at("dtc", time)
    after = table.at("dtc", time + HOUR)
    interpolated = before + time % HOUR * (after - before) / HOUR
    return {"jb_dtc": np.floor(interpolated + 0.5)}


def _f30(table: DailyTable, time: Floats) -> Values:
    """Look up the previous day's F30, and the mean of the 81 days that end with it."""
    return {"f30": table.at("f30", time - DAY), "f30_81_trailing": table.at("f30_trailing", time - DAY)}


def _dst(table: DailyTable, time: Floats) -> Values:
    """Look up the hour's Dst, in nT."""
    return {"dst": table.at("dst", time)}


def _hpo(table: DailyTable, time: Floats, minutes: int) -> Values:
    """Look up Hp30 and ap30, or Hp60 and ap60."""
    return {f"hp{minutes}": table.at("hp", time), f"ap{minutes}": table.at("ap", time)}


space_weather = _once_per(3 * HOUR, _space_weather)
# The look-up for each kind of table.
LOOKUPS: dict[str, Lookup] = {
    "space-weather": space_weather,
    "solfsmy": _once_per(DAY, _solfsmy),
    "dtc": _dtc,
    "f30": _f30,
    "dst": _dst,
    "hp30": partial(_hpo, minutes=30),
    "hp60": partial(_hpo, minutes=60),
}


def look_up(tables: dict[str, DailyTable], time: Floats) -> Values:
    """Look up every driver of some tables.

    Args:
        tables: The tables by their kinds, which are keys of LOOKUPS.
        time: UTC seconds, of shape (n,).

    Returns:
        Each driver's values, of shape (n,), with NaN where they are not known.

    Example:
        >>> first_day_of_1970 = DailyTable(0, {"dst": np.full((1, 24), -50.0)})
        >>> look_up({"dst": first_day_of_1970}, np.array([HOUR, 2 * DAY]))
        {'dst': array([-50.,  nan])}
    """
    drivers: Values = {}
    for kind, table in tables.items():
        drivers.update(LOOKUPS[kind](table, time))
    return drivers
