"""What a density error means to an operator: how far along its track a satellite is from its predicted place."""

import math
from dataclasses import dataclass, field

import numpy as np

from thermoscore.core.orbits import GM_KM3_S2
from thermoscore.core.times import HOUR, Floats
from thermoscore.core.track import EARTH_RADIUS_KM, LEAST_COVERAGE, chunks
from thermoscore.results.diagnostics import DragError
from thermoscore.results.scores import Score
from thermoscore.scoring.metrics import DRAG_METRIC, WORST_DRAG_METRIC
from thermoscore.scoring.samples import Selection, as_scores
from thermoscore.scoring.windows import LONGEST_ORBIT, LONGEST_ORBIT_CADENCE

# The bias is fitted to the predictions themselves, so within a single day it would take their whole error away.
LEAST_DAYS_TO_DEBIAS = 2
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
    """The shared samples of s series in each of h hours. The series are the observations, then each model.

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


@dataclass
class DragScores:
    """The along-track errors of one event.

    Attributes:
        errors: The ranked models' errors after one and three days.
        scores: Each model's median and worst error after 24 h with its bias removed.
        by_prediction: For each ranked model, the errors in km of which that is the median.
    """

    errors: list[DragError] = field(default_factory=list)
    scores: list[Score] = field(default_factory=list)
    by_prediction: dict[str, Floats] = field(default_factory=dict)


def score_drag(
    selection: Selection, start: float, end: float, ballistic_coefficient: float, are_means: bool = False
) -> DragScores:
    """Compute each model's along-track errors, in predictions that start every hour.

    There are none unless the heights are known, and the samples either trace each orbit or are means over one at most.

    Args:
        selection: The event's samples.
        start: The event's start, in Unix seconds.
        end: Its end.
        ballistic_coefficient: Cd·A/m in m²/kg.
        are_means: Whether each sample is a mean over the time to the next.
    """
    result = DragScores()
    hours = int((end - start) // HOUR)
    longest_cadence = LONGEST_ORBIT if are_means else LONGEST_ORBIT_CADENCE
    if hours < _HOURS_PER_DAY or selection.cadence > longest_cadence:
        return result
    if not np.isfinite(selection.track.altitude).all():
        return result

    for group in selection.groups:
        samples = int(selection.valid[group[0]].sum())
        if samples * selection.cadence < _LEAST_SAMPLED_TIME:
            continue
        means = _hourly_means(selection, group, start, hours)
        observed_24h, *modelled_24h = means.drift_km(_HOURS_PER_DAY, selection.cadence, ballistic_coefficient)
        observed_72h, *modelled_72h = means.drift_km(3 * _HOURS_PER_DAY, selection.cadence, ballistic_coefficient)
        if not len(observed_24h):
            continue
        for model, drift_24h, drift_72h in zip(group, modelled_24h, modelled_72h, strict=True):
            debiased = np.abs(drift_24h * observed_24h.sum() / drift_24h.sum() - observed_24h)
            error = _summary(model, np.abs(drift_24h - observed_24h), debiased, np.abs(drift_72h - observed_72h))
            result.scores += debiased_scores(error, samples)
            if group == selection.ranked:
                result.errors.append(error)
                result.by_prediction[model] = debiased
    return result


def debiased_scores(error: DragError, samples: int) -> list[Score]:
    """Make the rows of scores.csv for a model's errors with its bias removed; none if there are too few days."""
    if error.days < LEAST_DAYS_TO_DEBIAS:
        return []
    values = {DRAG_METRIC: error.median_scaled_km}
    if error.worst_scaled_km is not None:
        values[WORST_DRAG_METRIC] = error.worst_scaled_km
    return as_scores(error.model, "timescale", "epoch", values, samples)


def _summary(model: str, error_24h: Floats, debiased_24h: Floats, error_72h: Floats) -> DragError:
    """Reduce the absolute errors of a model's predictions, in km, to their medians and maxima."""
    return DragError(
        model=model,
        days=math.ceil(len(error_24h) / _HOURS_PER_DAY),
        median_km=float(np.median(error_24h)),
        worst_km=float(error_24h.max()),
        median_scaled_km=float(np.median(debiased_24h)),
        median_72h_km=float(np.median(error_72h)) if len(error_72h) else None,
        worst_72h_km=float(error_72h.max()) if len(error_72h) else None,
        worst_scaled_km=float(debiased_24h.max()),
    )


def _hourly_means(selection: Selection, models: list[str], start: float, hours: int) -> _HourlyMeans:
    """Average the samples that these models share in each of so many hours from `start` on."""
    series = [selection.observed, *(selection.models[model] for model in models)]
    # The extra column takes the samples after the last whole hour. An offset is the time since the hour began.
    samples = np.zeros(hours + 1)
    altitude_sums = np.zeros(hours + 1)
    offset_sums = np.zeros(hours + 1)
    density_sums = np.zeros((len(series), hours + 1))
    product_sums = np.zeros((len(series), hours + 1))
    for rows in chunks(len(selection.track)):
        keep = selection.valid[models[0]][rows]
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
