"""Calibrating NRLMSISE-00 with an ensemble Kalman filter, after Forootan et al. (2023).

The paper tunes two of the model's internal coefficients, which pymsis does not expose. Here a density scale and an
offset on both solar fluxes take their place, and the filter works in log density.
"""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats, Ints, Span
from thermoscore.core.track import Track, chunks
from thermoscore.drivers.lookups import AP_HISTORY, space_weather
from thermoscore.drivers.table import DailyTable
from thermoscore.models.msis import msis_density
from thermoscore.results.summaries import FilterSettings

CYCLE = HOUR
# ln of the density scale; sfu added to both fluxes; sfu added to the daily flux; ln of the factor on ap.
PARAMETERS = ("log_scale", "flux_offset", "daily_flux_offset", "log_ap_factor")
_LOG_SCALE = PARAMETERS.index("log_scale")
_FLUX_OFFSETS = [PARAMETERS.index("flux_offset"), PARAMETERS.index("daily_flux_offset")]
# Each parameter's prior standard deviation, and how many of them it may stray from zero.
_SPREAD = np.array([0.3, 3.0, 3.0, 0.3])
_MOST_SPREADS = 5
# The paper gives each parameter a spread of this share of its value.
_PAPERS_SHARE = 0.1
_TYPICAL_FLUX = 150.0
# Each parameter wanders within its spread over about this long. The scale takes the fast changes, because
# one satellite cannot tell it from the others, whose errors grow at another height.
_MEMORY = np.array([0.5, 27.0, 27.0, 10.0]) * DAY
_BINS_PER_WINDOW = 36
# The standard deviation of a fresh bin's ln(O/C).
_OBSERVATION_ERROR = 0.15
# The stated uncertainty follows the misfit of about this many cycles.
_MISFIT_CYCLES = 12
# No offset or factor takes a driver beyond these.
_LOWEST_FLUX = 60.0
_HIGHEST_FLUX = 350.0
_HIGHEST_AP = 400.0


def calibrated_density(track: Track, table: DailyTable, parameters: Floats) -> Floats:
    """Run NRLMSISE-00 with changed drivers and a scale, in kg/m³. `parameters` is (samples, PARAMETERS)."""
    log_scale, flux_offset, daily_flux_offset, log_ap_factor = parameters.T
    drivers = space_weather(table, track.time)
    changed = {name: np.minimum(drivers[name] * np.exp(log_ap_factor), _HIGHEST_AP) for name in AP_HISTORY}
    changed["f107"] = _shift_flux(drivers["f107"], flux_offset + daily_flux_offset)
    changed["f107_81_centred"] = _shift_flux(drivers["f107_81_centred"], flux_offset)
    return np.exp(log_scale) * msis_density(track, changed)


def uncalibrated_density(track: Track, table: DailyTable) -> Floats:
    """Run the filter's model with every parameter at zero, in kg/m³."""
    return calibrated_density(track, table, np.zeros((len(track), len(PARAMETERS))))


def _shift_flux(flux: Floats, offset: Floats) -> Floats:
    """Add an offset in sfu, but take no flux out of the usual range, or further out than it is."""
    return np.clip(flux + offset, np.minimum(flux, _LOWEST_FLUX), np.maximum(flux, _HIGHEST_FLUX))


@dataclass(frozen=True)
class Analyses:
    """The filter's state at each whole hour, from observations before that hour only.

    Attributes:
        time: The hours, in Unix seconds.
        mean: The ensemble's mean, of shape (hours, PARAMETERS).
        spread: Its standard deviation, of the same shape.
        log_ratio: The baseline: the mean of ln(O/C) over the latest window that held data.
        assimilated: The number of samples in each hour's window.
        misfit: The recent mean square of the one-hour forecasts' errors in ln(density), on the assimilated samples.
    """

    time: Floats
    mean: Floats
    spread: Floats
    log_ratio: Floats
    assimilated: Ints
    misfit: Floats

    def _issue_hour(self, time: Floats, lead_h: int) -> Ints:
        """Find the analysis that forecasts each time. With a lead of L hours, it is between L - 1 and L hours old."""
        hour = (time - self.time[0]) // CYCLE - (lead_h - 1)
        return np.clip(hour, 0, len(self.time) - 1).astype(np.int64)

    def forecast(self, track: Track, table: DailyTable, lead_h: int) -> Floats:
        """Compute the calibrated density in kg/m³, from the analysis that is `lead_h` hours old at each sample."""
        density = np.empty(len(track))
        for rows in chunks(len(track)):
            part = track[rows]
            density[rows] = calibrated_density(part, table, self.mean[self._issue_hour(part.time, lead_h)])
        return density

    def sigma(self, time: Floats, lead_h: int) -> Floats:
        """Estimate the standard deviation of ln(forecast) from the recent misfit and the scale's wandering since."""
        wandering = _SPREAD[_LOG_SCALE] ** 2 * (1 - np.exp(-2 * (lead_h - 1) * CYCLE / _MEMORY[_LOG_SCALE]))
        return np.sqrt(self.misfit[self._issue_hour(time, lead_h)] + wandering)

    def scaled(self, time: Floats, plain: Floats, lead_h: int) -> Floats:
        """Multiply the plain density by the mean O/C that was known `lead_h` hours before."""
        return plain * np.exp(self.log_ratio[self._issue_hour(time, lead_h)])


@dataclass(frozen=True)
class AssimilatedSatellite:
    """A satellite whose observations are assimilated. `plain` is NRLMSISE-00 along its track, in kg/m³."""

    track: Track
    observed: Floats
    plain: Floats

    def samples_between(self, start: float, end: float) -> "AssimilatedSatellite":
        """Return the samples from `start` up to, but without, `end`."""
        rows = self.track.between(start, end)
        return AssimilatedSatellite(self.track[rows], self.observed[rows], self.plain[rows])

    def log_ratio(self) -> Floats:
        """Compute ln(observed / plain) at each sample."""
        return np.log(self.observed / self.plain)


@dataclass(frozen=True)
class _Bins:
    """A few points that stand for the samples of one window.

    Attributes:
        points: The middle sample of each bin, as the four rows of a track's columns.
        plain: NRLMSISE-00 at those samples, in kg/m³.
        log_ratio: The mean of ln(observed / plain) over each bin.
        age: How long before the analysis each point lies, as a share of the window.
    """

    points: Floats
    plain: Floats
    log_ratio: Floats
    age: Floats

    @property
    def time(self) -> Floats:
        """The time of each point."""
        return self.points[0]


def _bin(sources: list[AssimilatedSatellite], time: float, window: float) -> _Bins:
    """Average each source's samples, which lie in the `window` seconds before `time`, in bins of equal duration."""
    points, plain, log_ratio, ages = [], [], [], []
    for source in sources:
        age = (time - source.track.time) / window
        # The sign makes the bins' numbers rise with the rows.
        bin_number = -(age * _BINS_PER_WINDOW).astype(int)
        _, first_rows, counts = np.unique(bin_number, return_index=True, return_counts=True)
        middle = first_rows + counts // 2
        points.append(source.track[middle].columns)
        plain.append(source.plain[middle])
        log_ratio.append(np.add.reduceat(source.log_ratio(), first_rows) / counts)
        ages.append(age[middle])
    return _Bins(
        points=np.concatenate(points, axis=1),
        plain=np.concatenate(plain),
        log_ratio=np.concatenate(log_ratio),
        age=np.concatenate(ages),
    )


def _update(ensemble: Floats, bins: _Bins, table: DailyTable, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Make one analysis with perturbed observations.

    Returns:
        The new ensemble, of shape (members, PARAMETERS), and each bin's error in ln(density) before the analysis.
    """
    member_count = len(ensemble)
    # All members are run at all points in one call.
    points = Track(*np.tile(bins.points, member_count))
    density = calibrated_density(points, table, np.repeat(ensemble, len(bins.plain), axis=0))
    predicted = np.log(density.reshape(member_count, -1) / bins.plain)

    # Older samples were used in earlier windows and say less about the present, so they count for less.
    noise = _OBSERVATION_ERROR * np.exp(bins.age)
    perturbation = noise * rng.standard_normal(predicted.shape)
    innovations = bins.log_ratio + perturbation - perturbation.mean(axis=0) - predicted

    state_anomaly = ensemble - ensemble.mean(axis=0)
    predicted_anomaly = predicted - predicted.mean(axis=0)
    innovation_scatter = predicted_anomaly.T @ predicted_anomaly + (member_count - 1) * np.diag(noise**2)
    gain = np.linalg.solve(innovation_scatter, predicted_anomaly.T @ state_anomaly)
    return ensemble + innovations @ gain, bins.log_ratio - predicted.mean(axis=0)


def _prior_spread(prior: str, table: DailyTable, start: float) -> Floats:
    """Return each parameter's standard deviation before any observation."""
    spread = _SPREAD.copy()
    if prior == "paper":
        mean_flux = np.nan_to_num(table.at("f107_centred", np.array([start]))[0], nan=_TYPICAL_FLUX)
        spread[_FLUX_OFFSETS] = _PAPERS_SHARE * mean_flux
    return spread


def assimilate(
    sources: list[AssimilatedSatellite], table: DailyTable, span: Span, settings: FilterSettings
) -> Analyses:
    """Run the filter hour by hour over the span. Through a gap in all sources, the mean stays and the spread grows."""
    start, end = span
    rng = np.random.default_rng(settings.seed)
    spread = _prior_spread(settings.prior, table, start)

    def draw_from_prior() -> Floats:
        values = spread * rng.standard_normal((settings.members, len(PARAMETERS)))
        return values - values.mean(axis=0)

    times = np.arange(start // CYCLE * CYCLE, end + 1, CYCLE)
    analyses = Analyses(
        time=times,
        mean=np.empty((len(times), len(PARAMETERS))),
        spread=np.empty((len(times), len(PARAMETERS))),
        log_ratio=np.empty(len(times)),
        assimilated=np.empty(len(times), dtype=np.int64),
        misfit=np.empty(len(times)),
    )
    memory_per_cycle = np.exp(-CYCLE / _MEMORY)
    ensemble = draw_from_prior()
    log_ratio = 0.0
    misfit = _OBSERVATION_ERROR**2
    for hour, time in enumerate(times):
        centre = ensemble.mean(axis=0)
        wandering = np.sqrt(1 - memory_per_cycle**2) * draw_from_prior()
        ensemble = centre + memory_per_cycle * (ensemble - centre) + wandering

        recent = [source.samples_between(time - settings.window, time) for source in sources]
        recent = [source for source in recent if len(source.track)]
        if recent:
            bins = _bin(recent, time, settings.window)
            ensemble, errors = _update(ensemble, bins, table, rng)
            ensemble = np.clip(ensemble, -_MOST_SPREADS * spread, _MOST_SPREADS * spread)
            log_ratio = float(np.concatenate([source.log_ratio() for source in recent]).mean())
            # Only the last hour's bins were forecast; the others have been assimilated before.
            forecast_errors = errors[bins.time >= time - CYCLE]
            if len(forecast_errors):
                misfit += (float(np.mean(forecast_errors**2)) - misfit) / _MISFIT_CYCLES

        analyses.mean[hour] = ensemble.mean(axis=0)
        analyses.spread[hour] = ensemble.std(axis=0, ddof=1)
        analyses.log_ratio[hour] = log_ratio
        analyses.assimilated[hour] = sum(len(source.track) for source in recent)
        analyses.misfit[hour] = misfit
    return analyses
