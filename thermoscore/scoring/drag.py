"""What a density error means to an operator: how far along its track a satellite is from its predicted place."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.orbits import GM_KM3_S2
from thermoscore.core.times import HOUR, Floats
from thermoscore.core.track import EARTH_RADIUS_KM, LEAST_COVERAGE, chunks
from thermoscore.results.diagnostics import DragError
from thermoscore.scoring.samples import Selection


def km_per_double_integral(altitude_km: Floats | float, ballistic_coefficient: float) -> Floats | float:
    """The km gained along the track per kg s²/m³ of density, integrated twice over time.

    Drag of ½ρBv² lowers the orbit, which speeds the satellite up, so it gains three times the double integral.
    """
    return 1.5 * ballistic_coefficient * 1e6 * GM_KM3_S2 / (EARTH_RADIUS_KM + altitude_km) / 1000


@dataclass(frozen=True)
class _Hours:
    """For each hour: its samples, their height, and each series' mean and covariance with time."""

    count: Floats
    altitude: Floats
    mean: Floats
    tilt: Floats

    def drift_km(self, hours: int, cadence: float, ballistic_coefficient: float) -> Floats:
        """Each series' drift, from every start after which the hours are 80% covered."""
        if len(self.count) < hours:
            return np.empty((len(self.mean), 0))
        ones = np.ones(hours)
        covered = np.correlate(self.count, ones) * cadence >= LEAST_COVERAGE * hours * HOUR
        # Integrating twice weights each moment by the time that is left.
        left = (hours - 0.5 - np.arange(hours)) * HOUR
        integrals = [
            np.correlate(mean, left) - np.correlate(tilt, ones) for mean, tilt in zip(self.mean, self.tilt, strict=True)
        ]
        factor = km_per_double_integral(np.correlate(self.altitude, ones) / hours, ballistic_coefficient)
        return (np.array(integrals) * HOUR * factor)[:, covered]


def _by_hour(selection: Selection, start: float, count: int) -> _Hours:
    """Of the observations, then of each ranked model. Empty hours are bridged."""
    series = [selection.observed, *(selection.models[model] for model in selection.ranked)]
    sums = np.zeros((3 + 2 * len(series), count + 1))
    for rows in chunks(len(selection.track)):
        valid = selection.valid[selection.ranked[0]][rows]
        elapsed = selection.track.time[rows][valid] - start
        hour = np.minimum(elapsed / HOUR, count).astype(int)
        within, values = elapsed - hour * HOUR, [density[rows][valid] for density in series]
        terms = [selection.track.altitude[rows][valid], within, *values, *(v * within for v in values)]
        firsts = np.flatnonzero(np.diff(hour, prepend=-1))
        sums[:, hour[firsts]] += [np.diff(firsts, append=len(hour)), *(np.add.reduceat(term, firsts) for term in terms)]
    filled = np.flatnonzero(sums[0, :count])
    means = sums[1:, filled] / sums[0, filled]
    levels, tilt = means[2 : 2 + len(series)], np.zeros((len(series), count))
    tilt[:, filled] = means[2 + len(series) :] - levels * means[1]
    altitude, *bridged = (np.interp(np.arange(count), filled, row) for row in (means[0], *levels))
    return _Hours(sums[0, :count], altitude, np.array(bridged), tilt)


def drag_errors(selection: Selection, start: float, end: float, ballistic_coefficient: float) -> list[DragError]:
    """Each ranked model's errors. The coefficient is Cd·A/m in m²/kg."""
    count = int((end - start) // HOUR)
    if not selection.ranked or count < 24 or selection.valid[selection.ranked[0]].sum() * selection.cadence < 2 * HOUR:
        return []
    hours = _by_hour(selection, start, count)
    day, three_days = (hours.drift_km(span, selection.cadence, ballistic_coefficient) for span in (24, 72))
    errors = []
    for row, model in enumerate(selection.ranked if day.size else (), 1):
        error, later = np.abs(day[row] - day[0]), np.abs(three_days[row] - three_days[0])
        scaled = np.abs(day[row] * day[0].sum() / day[row].sum() - day[0])
        longer = (float(np.median(later)), float(later.max())) if len(later) else (None, None)
        days = (len(error) + 23) // 24
        errors.append(
            DragError(model, days, float(np.median(error)), float(error.max()), float(np.median(scaled)), *longer)
        )
    return errors
