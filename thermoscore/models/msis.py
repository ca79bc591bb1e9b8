"""NRLMSISE-00 and NRLMSIS 2, through pymsis."""

import numpy as np
import pymsis

from thermoscore.core.times import Floats, as_datetime64
from thermoscore.core.track import Track
from thermoscore.drivers.lookups import AP_HISTORY, Values


def msis_density(track: Track, drivers: Values, version: str = "0", history: bool = True) -> Floats:
    """kg/m³. Version '0' is NRLMSISE-00; without `history`, only the daily Ap is used."""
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
        geomagnetic_activity=-1 if history else 1,
    )
    return output.reshape(len(track), -1)[:, pymsis.Variable.MASS_DENSITY].astype(np.float64)
