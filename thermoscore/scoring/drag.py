"""What a density error means to an operator: how far along its track a satellite is from its predicted place."""

import math
from dataclasses import dataclass

import numpy as np

from thermoscore.core.orbits import GM_KM3_S2
from thermoscore.core.times import HOUR, Floats
from thermoscore.core.track import EARTH_RADIUS_KM, LEAST_COVERAGE, chunks
from thermoscore.results.diagnostics import DragError
from thermoscore.scoring.samples import Selection

_HOURS_PER_DAY = 24
_LEAST_SAMPLED_TIME = 2 * HOUR


def km_per_double_integral(altitude_km: Floats | float, ballistic_coefficient: float) -> Floats | float:
    """Compute the km gained along the track per kg s²/m³ of density, integrated twice over time.

    Drag of ½ρBv² lowers the orbit, which speeds the satellite up, so it gains three times the double integral. B is
    the ballistic coefficient Cd·A/m in m²/kg.
    """
    # On a circle v² is GM / r. The 1e6 turns that into m²/s², and the 1000 turns metres into km.
    return 1.5 * ballistic_coefficient * 1e6 * GM_KM3_S2 / (EARTH_RADIUS_KM + altitude_km) / 1000


@dataclass(frozen=True)
class _HourlyMeans:
    """The shared samples of s series in each of h hours. The series are the observations, then each ranked model.

    Attributes:
        samples: The number of samples, of shape (h,).
        altitude: The mean altitude in km, of shape (h,). It is interpolated across empty hours.
        density: The mean density in kg/m³, of shape (s, h), interpolated likewise.
        covariance: The covariance of density and time in kg s/m³, of shape (s, h); 0 in an empty hour.
    """

    samples: Floats
    altitude: Floats
    density: Floats
    covariance: Floats

    def drift_km(self, hours: int, cadence: float, ballistic_coefficient: float) -> Floats:
        """Compute each series' drift over so many hours, of shape (s, starts).

        Every hour is a start if the samples fill 80% of the span that begins with it.
        """
        if len(self.samples) < hours:
            return np.empty((len(self.density), 0))
        ones = np.ones(hours)
        is_covered = np.correlate(self.samples, ones) * cadence >= LEAST_COVERAGE * hours * HOUR
        # Integrating twice weights each moment by the time that is left.
        time_left = (hours - 0.5 - np.arange(hours)) * HOUR
        integrals = []
        for density, covariance in zip(self.density, self.covariance, strict=True):
            integrals.append(np.correlate(density, time_left) - np.correlate(covariance, ones))
        factor = km_per_double_integral(np.correlate(self.altitude, ones) / hours, ballistic_coefficient)
        return (np.array(integrals) * HOUR * factor)[:, is_covered]


def drag_errors(selection: Selection, start: float, end: float, ballistic_coefficient: float) -> list[DragError]:
    """Compute each ranked model's along-track errors after one and three days. The coefficient is Cd·A/m in m²/kg."""
    hours = int((end - start) // HOUR)
    if not selection.ranked or hours < _HOURS_PER_DAY:
        return []
    if selection.shared.sum() * selection.cadence < _LEAST_SAMPLED_TIME:
        return []
    means = _hourly_means(selection, start, hours)
    observed_24h, *modelled_24h = means.drift_km(_HOURS_PER_DAY, selection.cadence, ballistic_coefficient)
    observed_72h, *modelled_72h = means.drift_km(3 * _HOURS_PER_DAY, selection.cadence, ballistic_coefficient)
    if not len(observed_24h):
        return []

    errors = []
    for model, drift_24h, drift_72h in zip(selection.ranked, modelled_24h, modelled_72h, strict=True):
        error_24h = np.abs(drift_24h - observed_24h)
        error_72h = np.abs(drift_72h - observed_72h)
        scaled_drift = drift_24h * observed_24h.sum() / drift_24h.sum()
        errors.append(
            DragError(
                model=model,
                days=math.ceil(len(error_24h) / _HOURS_PER_DAY),
                median_km=float(np.median(error_24h)),
                worst_km=float(error_24h.max()),
                median_scaled_km=float(np.median(np.abs(scaled_drift - observed_24h))),
                median_72h_km=float(np.median(error_72h)) if len(error_72h) else None,
                worst_72h_km=float(error_72h.max()) if len(error_72h) else None,
            )
        )
    return errors


def _hourly_means(selection: Selection, start: float, hours: int) -> _HourlyMeans:
    """Average the shared samples in each of so many hours from `start` on."""
    series = [selection.observed, *(selection.models[model] for model in selection.ranked)]
    # The extra column takes the samples after the last whole hour. An offset is the time since the hour began.
    samples = np.zeros(hours + 1)
    altitude_sums = np.zeros(hours + 1)
    offset_sums = np.zeros(hours + 1)
    density_sums = np.zeros((len(series), hours + 1))
    product_sums = np.zeros((len(series), hours + 1))
    for rows in chunks(len(selection.track)):
        keep = selection.shared[rows]
        elapsed = selection.track.time[rows][keep] - start
        hour = np.minimum(elapsed / HOUR, hours).astype(int)
        offset = elapsed - hour * HOUR
        firsts = np.flatnonzero(np.diff(hour, prepend=-1))
        columns = hour[firsts]
        samples[columns] += np.diff(firsts, append=len(hour))
        altitude_sums[columns] += np.add.reduceat(selection.track.altitude[rows][keep], firsts)
        offset_sums[columns] += np.add.reduceat(offset, firsts)
        for index, values in enumerate(series):
            kept = values[rows][keep]
            density_sums[index, columns] += np.add.reduceat(kept, firsts)
            product_sums[index, columns] += np.add.reduceat(kept * offset, firsts)

    filled = np.flatnonzero(samples[:hours])
    counts = samples[filled]
    density = density_sums[:, filled] / counts
    covariance = np.zeros((len(series), hours))
    covariance[:, filled] = product_sums[:, filled] / counts - density * (offset_sums[filled] / counts)
    every_hour = np.arange(hours)
    return _HourlyMeans(
        samples=samples[:hours],
        altitude=np.interp(every_hour, filled, altitude_sums[filled] / counts),
        density=np.array([np.interp(every_hour, filled, row) for row in density]),
        covariance=covariance,
    )
