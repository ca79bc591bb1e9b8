"""What a density error means to an operator: how far along its track a satellite is from its predicted place."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.orbits import GM_KM3_S2
from thermoscore.core.times import DAY, Floats
from thermoscore.core.track import EARTH_RADIUS_KM, LEAST_COVERAGE
from thermoscore.scoring.samples import Selection


@dataclass(frozen=True)
class DragError:
    """Absolute along-track errors in km after 24 h, over the event's whole days."""

    model: str
    days: int
    median_km: float
    worst_km: float
    # After scaling the model by its ratio over the whole event, as a fitted drag coefficient would.
    median_scaled_km: float


def along_track_km(elapsed: Floats, density: Floats, altitude_km: float, ballistic_coefficient: float) -> float:
    """How far drag moves a satellite ahead in one day, from samples `elapsed` seconds into it.

    Drag of ½ρBv² lowers the orbit, which speeds the satellite up, so it gains three times the double integral.
    Integrating twice weights each moment by the time that is left.
    """
    speed_squared = 1e6 * GM_KM3_S2 / (EARTH_RADIUS_KM + altitude_km)
    edges = np.concatenate([[0], (elapsed[1:] + elapsed[:-1]) / 2, [DAY]])
    weight = -np.diff((DAY - edges) ** 2) / 2
    return 1.5 * ballistic_coefficient * speed_squared * float((weight * density).sum()) / 1000


def drag_errors(selection: Selection, start: float, end: float, ballistic_coefficient: float) -> list[DragError]:
    """Each ranked model's errors, over the days that are 80% covered. The coefficient is Cd·A/m in m²/kg."""
    errors = []
    for model in selection.ranked:
        drift = []
        for first in np.arange(start, end - DAY + 1, DAY):
            rows = selection.track.between(first, first + DAY)
            valid = selection.valid[model][rows]
            if valid.sum() * selection.cadence >= LEAST_COVERAGE * DAY:
                elapsed, altitude = (selection.track.time[rows][valid] - first, selection.track.altitude[rows].mean())
                series = selection.observed[rows][valid], selection.models[model][rows][valid]
                drift.append([along_track_km(elapsed, density, altitude, ballistic_coefficient) for density in series])
        if drift:
            real, predicted = np.array(drift).T
            error, scaled = np.abs(predicted - real), np.abs(predicted * real.sum() / predicted.sum() - real)
            errors.append(
                DragError(model, len(drift), float(np.median(error)), float(error.max()), float(np.median(scaled)))
            )
    return errors
