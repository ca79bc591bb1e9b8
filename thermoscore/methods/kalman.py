"""Calibrating NRLMSISE-00 with an ensemble Kalman filter, after Forootan et al. (2023).

The paper tunes two of the model's internal coefficients, which pymsis does not expose. Here a density scale and an
offset on both solar fluxes take their place, and the filter works in log density.
"""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, Ints
from thermoscore.core.track import Track, chunks
from thermoscore.drivers.lookups import AP_HISTORY, Values, space_weather
from thermoscore.drivers.table import DailyTable
from thermoscore.models.msis import msis_density
from thermoscore.results.summaries import FilterSettings

CYCLE = HOUR
# ln of the density scale; sfu added to both fluxes; sfu added to the daily flux; ln of the factor on ap.
PARAMETERS = ("log_scale", "flux_offset", "daily_flux_offset", "log_ap_factor")
_SPREAD = np.array([0.3, 3.0, 3.0, 0.3])
# The paper gives each parameter a spread of this share of its value.
_PAPERS_SHARE = 0.1
# Each parameter wanders within its spread over about this long. The scale takes the fast changes, because
# one satellite cannot tell it from the others, whose errors grow at another height.
_MEMORY = np.array([0.5, 27.0, 27.0, 10.0]) * DAY
_POINTS_PER_WINDOW = 36
_OBSERVATION_ERROR = 0.15
_MISFIT_CYCLES = 12
_FLUX_RANGE, _HIGHEST_AP = (60.0, 350.0), 400.0


def calibrated_density(track: Track, drivers: Values, parameters: Floats) -> Floats:
    """NRLMSISE-00 with one row of parameters for each sample."""
    log_scale, both, daily, log_ap = parameters.T

    def shifted(flux: Floats, offset: Floats) -> Floats:
        return np.clip(flux + offset, np.minimum(flux, _FLUX_RANGE[0]), np.maximum(flux, _FLUX_RANGE[1]))

    changed = {name: np.minimum(drivers[name] * np.exp(log_ap), _HIGHEST_AP) for name in AP_HISTORY}
    changed |= {
        "f107": shifted(drivers["f107"], both + daily),
        "f107_81_centred": shifted(drivers["f107_81_centred"], both),
    }
    return np.exp(log_scale) * msis_density(track, changed)


@dataclass(frozen=True)
class Analyses:
    """The filter's state at each whole hour, from observations before that hour only."""

    time: Floats
    mean: Floats
    spread: Floats
    # The baseline: the mean of ln(O/C) over the latest window that held data.
    log_ratio: Floats
    assimilated: Ints
    # The recent mean square of the one-hour forecasts' errors in ln(density), on the assimilated samples.
    misfit: Floats

    def _issue(self, time: Floats, lead_h: int) -> Ints:
        """With a lead of L hours, a sample is forecast between L - 1 and L hours ahead."""
        return np.clip((time - self.time[0]) // CYCLE - (lead_h - 1), 0, len(self.time) - 1).astype(np.int64)

    def forecast(self, track: Track, table: DailyTable, lead_h: int) -> Floats:
        """The calibrated density in kg/m³, from the analysis that is `lead_h` hours old at each sample."""
        density = np.empty(len(track))
        for rows in chunks(len(track)):
            part = track[rows]
            parameters = self.mean[self._issue(part.time, lead_h)]
            density[rows] = calibrated_density(part, space_weather(table, part.time), parameters)
        return density

    def sigma(self, time: Floats, lead_h: int) -> Floats:
        """The standard deviation of the forecast's logarithm: its recent misfit, and the scale's wandering since."""
        wandering = _SPREAD[0] ** 2 * (1 - np.exp(-2 * (lead_h - 1) * CYCLE / _MEMORY[0]))
        return np.sqrt(self.misfit[self._issue(time, lead_h)] + wandering)

    def scaled(self, time: Floats, plain: Floats, lead_h: int) -> Floats:
        """The plain density times the mean ratio that was known `lead_h` hours before."""
        return plain * np.exp(self.log_ratio[self._issue(time, lead_h)])


@dataclass(frozen=True)
class AssimilatedSatellite:
    """An assimilated satellite. `plain` is NRLMSISE-00 along its track."""

    track: Track
    observed: Floats
    plain: Floats


def _binned(source: AssimilatedSatellite, time: float, window: float) -> Floats:
    """A few points that stand for the window before `time`: track, plain density, mean ln(O/C) and age in windows."""
    rows = source.track.between(time - window, time)
    if rows.stop == rows.start:
        return np.empty((7, 0))
    age, error = (time - source.track.time[rows]) / window, np.log(source.observed[rows] / source.plain[rows])
    _, first, count = np.unique(-(age * _POINTS_PER_WINDOW).astype(int), return_index=True, return_counts=True)
    middle = first + count // 2
    return np.array(
        [
            *source.track[rows][middle].columns,
            source.plain[rows][middle],
            np.add.reduceat(error, first) / count,
            age[middle],
        ]
    )


def _update(ensemble: Floats, binned: Floats, table: DailyTable, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """One analysis with perturbed observations, and each point's error before it."""
    plain, measured, age = binned[4:]
    points = Track(*np.tile(binned[:4], len(ensemble)))
    density = calibrated_density(points, space_weather(table, points.time), np.repeat(ensemble, len(plain), axis=0))
    predicted = np.log(density.reshape(len(ensemble), -1) / plain)
    # Older samples were used in earlier windows and say less about the present, so they count for less.
    noise = _OBSERVATION_ERROR * np.exp(age)
    perturbation = noise * rng.standard_normal(predicted.shape)
    state, output = ensemble - ensemble.mean(axis=0), predicted - predicted.mean(axis=0)
    gain = np.linalg.solve(output.T @ output + (len(ensemble) - 1) * np.diag(noise**2), output.T @ state)
    updated = ensemble + (measured + perturbation - perturbation.mean(axis=0) - predicted) @ gain
    return updated, measured - predicted.mean(axis=0)


def _prior_spread(prior: str, table: DailyTable, start: float) -> Floats:
    if prior != "paper":
        return _SPREAD
    flux = _PAPERS_SHARE * np.nan_to_num(table.at("f107_centred", np.array([start]))[0], nan=150.0)
    return np.array([_SPREAD[0], flux, flux, _SPREAD[3]])


def assimilate(
    sources: list[AssimilatedSatellite], table: DailyTable, span: tuple[float, float], settings: FilterSettings
) -> Analyses:
    """Through a gap in all sources, the mean stays and the spread grows back."""
    rng, spread = np.random.default_rng(settings.seed), _prior_spread(settings.prior, table, span[0])

    def draws() -> Floats:
        values = spread * rng.standard_normal((settings.members, len(PARAMETERS)))
        return values - values.mean(axis=0)

    times, kept = np.arange(span[0] // CYCLE * CYCLE, span[1] + 1, CYCLE), np.exp(-CYCLE / _MEMORY)
    errors = [np.log(source.observed / source.plain) for source in sources]
    ensemble, log_ratio, misfit, history = draws(), 0.0, _OBSERVATION_ERROR**2, []
    for time in times:
        centre = ensemble.mean(axis=0)
        ensemble = centre + kept * (ensemble - centre) + np.sqrt(1 - kept**2) * draws()
        recent = np.concatenate(
            [error[s.track.between(time - settings.window, time)] for s, error in zip(sources, errors, strict=True)]
        )
        if len(recent):
            binned = np.hstack([_binned(source, time, settings.window) for source in sources])
            ensemble, surprise = _update(ensemble, binned, table, rng)
            ensemble, log_ratio = np.clip(ensemble, -5 * spread, 5 * spread), float(recent.mean())
            if len(new := surprise[binned[0] >= time - CYCLE]):
                misfit += (float(np.mean(new**2)) - misfit) / _MISFIT_CYCLES
        history.append((ensemble.mean(axis=0), ensemble.std(axis=0, ddof=1), log_ratio, len(recent), misfit))
    return Analyses(times, *map(np.array, zip(*history, strict=True)))
