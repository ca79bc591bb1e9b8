"""From daily tables to the drivers at each time, with every lag and mean."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from thermoscore.core.times import DAY, HOUR, Floats
from thermoscore.drivers.readers import SOLFSMY_COLUMNS
from thermoscore.drivers.table import DailyTable

Values = dict[str, Floats]
Lookup = Callable[[DailyTable, Floats], Values]

AP_HISTORY = ("ap_daily", "ap", "ap_3h", "ap_6h", "ap_9h", "ap_12_33h", "ap_36_57h")
BURST_FACTOR = 1.4
_SOLFSMY_LAG_DAYS = {"f": 1, "s": 1, "m": 2, "y": 5}
# Nobeyama's record has gaps; a mean of 81 days survives the loss of a tenth of them.
_LEAST_F30_DAYS = 73


def with_derived_columns(kind: str, table: DailyTable) -> DailyTable:
    """Adds the 81-day means, after taking radio bursts out of F10.7."""
    derived: dict[str, pd.Series] = {}
    if kind == "space-weather":
        reported = pd.Series(table.columns["f107"][:, 0])
        neighbours = pd.concat([reported.shift(days) for days in (-2, -1, 1, 2)], axis=1).median(axis=1)
        burst = reported > BURST_FACTOR * neighbours
        flux = reported.mask(burst, reported.mask(burst).interpolate().round(1))
        centred = _mean_81(flux, 81).shift(-40)
        # In the last 40 days, the mean needs days to come, which the publisher's own takes from its forecast.
        is_recent = np.arange(len(flux)) > np.flatnonzero(flux.notna()).max(initial=0) - 40
        provisional = pd.Series(table.columns["f107_published"][:, 0]).where(is_recent & centred.isna())
        derived = {
            "f107": flux,
            "f107_burst": reported.where(burst),
            "f107_centred": centred.fillna(provisional),
            "f107_provisional": provisional,
            "f107_trailing": _mean_81(flux, 81),
        }
    elif kind == "f30":
        derived = {"f30_trailing": _mean_81(pd.Series(table.columns["f30"][:, 0]), _LEAST_F30_DAYS)}
    return DailyTable(table.first_day, table.columns | {k: v.to_numpy()[:, None] for k, v in derived.items()})


def _mean_81(daily: pd.Series, least_days: int) -> pd.Series:
    # Summed in whole tenths, so that a mean does not depend on where the table starts.
    return ((daily * 10).round().rolling(81, min_periods=least_days).mean().round()) / 10


def _mean_of_lags(table: DailyTable, name: str, time: Floats, hours: range) -> Floats:
    return np.mean([table.at(name, time - lag * HOUR) for lag in hours], axis=0)


def _once_per(step: float, lookup: Lookup) -> Lookup:
    """For drivers that never change within a step, each step is worked out once."""

    def look_up_steps(table: DailyTable, time: Floats) -> Values:
        slot = np.floor(time / step)
        starts = np.flatnonzero(np.diff(slot, prepend=-np.inf))
        counts = np.diff(starts, append=len(time))
        return {name: np.repeat(values, counts) for name, values in lookup(table, slot[starts] * step).items()}

    return look_up_steps


def _space_weather(table: DailyTable, time: Floats) -> Values:
    """MSIS's drivers, then DTM's. Flux is the previous day's observed value."""
    return {
        "f107": table.at("f107", time - DAY),
        "f107_81_centred": table.at("f107_centred", time),
        "ap_daily": table.at("daily_ap", time),
        "ap": table.at("ap", time),
        **{f"ap_{lag}h": table.at("ap", time - lag * HOUR) for lag in (3, 6, 9)},
        "ap_12_33h": _mean_of_lags(table, "ap", time, range(12, 36, 3)),
        "ap_36_57h": _mean_of_lags(table, "ap", time, range(36, 60, 3)),
        "f107_81_trailing": table.at("f107_trailing", time - DAY),
        "kp": table.at("kp", time),
        "kp_3h": table.at("kp", time - 3 * HOUR),
        "kp_24h_mean": _mean_of_lags(table, "kp", time, range(3, 27, 3)),
    }


def _solfsmy(table: DailyTable, time: Floats) -> Values:
    return {f"jb_{name}": table.at(name, time - _SOLFSMY_LAG_DAYS[name[0]] * DAY) for name in SOLFSMY_COLUMNS}


def _dtc(table: DailyTable, time: Floats) -> Values:
    # Whole seconds, because a tie rounded the other way costs 1 K and up to 1% in density.
    time = np.floor(time)
    before, after = table.at("dtc", time), table.at("dtc", time + HOUR)
    return {"jb_dtc": np.floor(before + time % HOUR * (after - before) / HOUR + 0.5)}


def _f30(table: DailyTable, time: Floats) -> Values:
    return {"f30": table.at("f30", time - DAY), "f30_81_trailing": table.at("f30_trailing", time - DAY)}


def _dst(table: DailyTable, time: Floats) -> Values:
    return {"dst": table.at("dst", time)}


def _hpo(table: DailyTable, time: Floats, minutes: int) -> Values:
    return {f"hp{minutes}": table.at("hp", time), f"ap{minutes}": table.at("ap", time)}


space_weather = _once_per(3 * HOUR, _space_weather)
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
    """Every driver of these tables at each time; NaN where it is not known."""
    return {name: values for kind, table in tables.items() for name, values in LOOKUPS[kind](table, time).items()}
