"""NRLMSISE-00 and NRLMSIS 2, through pymsis."""

import numpy as np
import pymsis

from thermoscore.core.times import Floats, as_datetime64
from thermoscore.core.track import Track
from thermoscore.drivers.lookups import AP_HISTORY, Values

_AP_HISTORY_SWITCH = -1
_DAILY_AP_SWITCH = 1


def msis_density(track: Track, drivers: Values, version: str = "0", history: bool = True) -> Floats:
    """Compute MSIS's mass density in kg/m³ at each sample.

    Version "0" is NRLMSISE-00. With `history` the 3-hourly ap of the last 57 h is used, and without it the daily Ap.
    """
    # With any driver left out pymsis would download its own, and without the switch it uses daily Ap.
    output = pymsis.calculate(
        as_datetime64(track.time),
        track.longitude,
        track.latitude,
        track.altitude,
        drivers["f107"],
        drivers["f107_81_centred"],
        np.column_stack([drivers[name] for name in AP_HISTORY]),
        version=version,
        geomagnetic_activity=_AP_HISTORY_SWITCH if history else _DAILY_AP_SWITCH,
    )
    return output.reshape(len(track), -1)[:, pymsis.Variable.MASS_DENSITY].astype(np.float64)
