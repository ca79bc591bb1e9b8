"""ensemble-best: a combination in log density whose coefficients a Kalman filter follows, hour by hour.

ln(density) = the members' mean + weights × their departures from it + a bias + a pattern fixed to the Sun
+ a share of the mean's recent rise, which corrects a response that is too strong, weak or early.
Every coefficient relaxes to zero, which shrinks the result to the members' geometric mean where data are few.
"""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats
from thermoscore.core.track import Track


@dataclass(frozen=True)
class _Prior:
    """The usual size of a coefficient in ln(density), and the e-folding time in seconds for which it persists."""

    size: float
    lifetime: float


UPDATE_STEP = HOUR
_WEIGHT = _Prior(0.4, 10 * DAY)
_BIASES = (_Prior(0.3, 200 * DAY), _Prior(0.1, 3 * DAY), _Prior(0.1, 4 * HOUR))
_PATTERN = _Prior(0.1, 2 * DAY)
_RESPONSE = _Prior(0.3, 30 * DAY)
_HARMONICS = 8
# The members' mean is compared with its own trailing means over these times.
_RESPONSE_TIMES = np.array([3 * HOUR, 12 * HOUR, 2 * DAY])
# What no smooth correction explains in ln(density), and the seconds that one such error lasts along the track.
_NOISE = 0.1
_NOISE_DURATION = 600.0
# The stated uncertainty follows the misfit of about this many updates.
_NOISE_UPDATES = 12
_LARGEST_CORRECTION = np.log(20.0)
# Noise can bring an observation near zero; its logarithm must not steer the filter.
_LARGEST_INNOVATION = 1.5


@dataclass(frozen=True)
class AdaptiveForecast:
    """The filter's forecast along a track.

    Attributes:
        density: kg/m³ at each sample; NaN before the start.
        sigma: The standard deviation of ln(density) at each sample; NaN before the start.
        weights: Each member's mean weight over the forecast samples.
    """

    density: Floats
    sigma: Floats
    weights: Floats


@dataclass(frozen=True)
class _Analysis:
    """The filter's estimate after the observations of one hour.

    Attributes:
        step: That hour, counted from the start of the forecasts.
        state: The coefficients: the members' weights, the biases, the pattern and the responses.
        covariance: Their covariance.
        noise_variance: The recent mean square of what no correction explains, in ln(density).
    """

    step: float
    state: Floats
    covariance: Floats
    noise_variance: float


class _Drift:
    """How the coefficients drift between observations: each relaxes to zero, and its variance to its prior's."""

    def __init__(self, member_count: int) -> None:
        priors = [_WEIGHT] * member_count
        priors += _BIASES
        priors += [_PATTERN] * _HARMONICS
        priors += [_RESPONSE] * len(_RESPONSE_TIMES)
        self._variance = np.array([prior.size for prior in priors]) ** 2
        self._lifetime = np.array([prior.lifetime for prior in priors])

    def prior(self, step: float) -> _Analysis:
        """Return the estimate before any observation."""
        return _Analysis(step, np.zeros(len(self._variance)), np.diag(self._variance), noise_variance=_NOISE**2)

    def advance(self, analysis: _Analysis, elapsed: float) -> _Analysis:
        """Carry an estimate `elapsed` seconds forward."""
        decay = np.exp(-elapsed / self._lifetime)
        covariance = np.outer(decay, decay) * analysis.covariance + np.diag(self._variance * (1 - decay**2))
        return replace(analysis, state=decay * analysis.state, covariance=covariance)


def _pattern(track: Track) -> Floats:
    """Compute the first and second spherical harmonics in latitude and local time, as (8, n); zero for daily means."""
    latitude = np.radians(track.latitude)
    hour_angle = track.local_time() * np.pi / 12
    x = np.cos(latitude) * np.cos(hour_angle)
    y = np.cos(latitude) * np.sin(hour_angle)
    z = np.sin(latitude)
    return np.nan_to_num(np.array([x, y, z, 2 * x * y, 2 * x * z, 2 * y * z, x * x - y * y, 1.5 * z * z - 0.5]))


def _update(prior: _Analysis, step: float, time: Floats, features: Floats, departure: Floats) -> _Analysis:
    """Assimilate one hour's n samples.

    `features` has the shape (coefficients, n), and `departure` is ln(observed) less the members' mean logarithm.
    """
    # Samples close in time share their error, so a dense track counts for no more than a sparse one.
    independent_samples = min(len(time), 1 + np.ptp(time) / _NOISE_DURATION)
    precision = independent_samples / len(time) / _NOISE**2
    innovation = np.clip(departure - prior.state @ features, -_LARGEST_INNOVATION, _LARGEST_INNOVATION)
    covariance = np.linalg.inv(np.linalg.inv(prior.covariance) + precision * features @ features.T)
    change = covariance @ (precision * features @ innovation)
    misfit = np.mean((innovation - change @ features) ** 2)
    noise_variance = prior.noise_variance + (misfit - prior.noise_variance) / _NOISE_UPDATES
    return _Analysis(step, prior.state + change, covariance, noise_variance)


def adaptive_ensemble(
    track: Track, members: Floats, observed: Floats, start: float, lead_h: int = 1
) -> AdaptiveForecast:
    """Forecast each hour from `start` on, from the observations up to `lead_h` - 1 hours before it begins.

    `members` has the shape (members, n) and `observed` (n,), both in kg/m³.
    """
    member_count = len(members)
    density = np.full(len(track), np.nan)
    sigma = np.full(len(track), np.nan)
    weight_sums = np.zeros(member_count)

    steps, first_rows = np.unique((track.time - start) // UPDATE_STEP, return_index=True)
    end_rows = [*first_rows[1:], len(track)]
    seconds_since_last = np.diff(steps, prepend=steps[0]) * UPDATE_STEP
    relaxation = _Drift(member_count)
    # From the analysis that the next forecast may use to the latest.
    analyses = deque([relaxation.prior(steps[0] - lead_h)])
    last_mean = np.log(members[:, 0]).mean()
    trailing_means = np.full(len(_RESPONSE_TIMES), last_mean)

    for step, elapsed, first_row, end_row in zip(steps, seconds_since_last, first_rows, end_rows, strict=True):
        rows = slice(first_row, end_row)
        logs = np.log(members[:, rows])
        centre = logs.mean(axis=0)
        trailing_means = last_mean + np.exp(-elapsed / _RESPONSE_TIMES) * (trailing_means - last_mean)
        last_mean = centre.mean()
        rise = centre - trailing_means[:, None]
        features = np.vstack([logs - centre, np.ones((len(_BIASES), len(centre))), _pattern(track[rows]), rise])

        while len(analyses) > 1 and analyses[1].step <= step - lead_h:
            analyses.popleft()
        if step >= 0:
            forecast = relaxation.advance(analyses[0], (step - analyses[0].step) * UPDATE_STEP)
            correction = np.clip(forecast.state @ features, -_LARGEST_CORRECTION, _LARGEST_CORRECTION)
            density[rows] = np.exp(centre + correction)
            sigma[rows] = np.sqrt((features * (forecast.covariance @ features)).sum(axis=0) + forecast.noise_variance)
            weights = forecast.state[:member_count]
            weight_sums += len(centre) * (1 / member_count + weights - weights.mean())

        prior = relaxation.advance(analyses[-1], elapsed)
        analyses.append(_update(prior, step, track.time[rows], features, np.log(observed[rows]) - centre))

    forecast_samples = int(np.count_nonzero(track.time >= start))
    return AdaptiveForecast(density, sigma, weights=weight_sums / max(forecast_samples, 1))
