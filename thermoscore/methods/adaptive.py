"""ensemble-best: a combination in log density whose coefficients a Kalman filter follows, hour by hour.

ln(density) = the members' mean + weights × their departures from it + a bias + a pattern fixed to the Sun
+ a share of the mean's recent rise, which corrects a response that is too strong, weak or early.
Every coefficient relaxes to zero, which shrinks the result to the members' geometric mean where data are few.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import DAY, HOUR, Floats
from thermoscore.core.track import Track

UPDATE_STEP = HOUR
# The usual size of each coefficient in ln(density), and how long it persists.
_BIASES = ((0.3, 200 * DAY), (0.1, 3 * DAY), (0.1, 4 * HOUR))
_WEIGHT = 0.4, 10 * DAY
_PATTERN = 0.1, 2 * DAY
_RESPONSE = 0.3, 30 * DAY
# The members' mean is compared with its own trailing means over these times.
_RESPONSE_TIMES = np.array([3 * HOUR, 12 * HOUR, 2 * DAY])
# What no smooth correction explains, and how long one such error lasts along the track.
_NOISE, _NOISE_DURATION = 0.1, 600.0
# The stated uncertainty follows the misfit of about this many updates.
_NOISE_UPDATES = 12
_LARGEST_CORRECTION = np.log(20.0)


def _pattern(track: Track) -> Floats:
    """The first and second spherical harmonics in latitude and local time; zero for daily means."""
    latitude, hour_angle = np.radians(track.latitude), track.local_time() * np.pi / 12
    x, y, z = np.cos(latitude) * np.cos(hour_angle), np.cos(latitude) * np.sin(hour_angle), np.sin(latitude)
    return np.nan_to_num(np.array([x, y, z, 2 * x * y, 2 * x * z, 2 * y * z, x * x - y * y, 1.5 * z * z - 0.5]))


@dataclass(frozen=True)
class Adapted:
    """The density and the standard deviation of its logarithm, NaN before the start, and the members' mean weights."""

    density: Floats
    sigma: Floats
    weights: Floats


def adaptive_ensemble(track: Track, members: Floats, observed: Floats, start: float, lead_h: int = 1) -> Adapted:
    """From `start` on, each hour is forecast from the observations up to `lead_h` - 1 hours before it begins."""
    count = len(members)
    size, life = np.array([_WEIGHT] * count + [*_BIASES] + [_PATTERN] * 8 + [_RESPONSE] * len(_RESPONSE_TIMES)).T

    def carried(state: Floats, covariance: Floats, elapsed: float) -> tuple[Floats, Floats]:
        decay = np.exp(-elapsed / life)
        return decay * state, np.outer(decay, decay) * covariance + np.diag(size**2 * (1 - decay**2))

    (density, sigma), weight_sums = np.full((2, len(track)), np.nan), np.zeros(count)
    steps, firsts = np.unique((track.time - start) // UPDATE_STEP, return_index=True)
    elapsed = np.diff(steps, prepend=steps[0]) * UPDATE_STEP
    last_mean = np.log(members[:, 0]).mean()
    trailing = np.full(len(_RESPONSE_TIMES), last_mean)
    # Each analysis: its step, state and covariance, and the variance that no correction explains.
    analyses = deque([(steps[0] - lead_h, np.zeros(len(size)), np.diag(size**2), _NOISE**2)])
    for step, gap, rows in zip(steps, elapsed, map(slice, firsts, [*firsts[1:], len(track)]), strict=True):
        logs = np.log(members[:, rows])
        centre = logs.mean(axis=0)
        trailing = last_mean + np.exp(-gap / _RESPONSE_TIMES) * (trailing - last_mean)
        rise, last_mean = centre - trailing[:, None], centre.mean()
        features = np.vstack([logs - centre, np.ones((len(_BIASES), len(centre))), _pattern(track[rows]), rise])
        while len(analyses) > 1 and analyses[1][0] <= step - lead_h:
            analyses.popleft()
        if step >= 0:
            issued, state, covariance, noise = analyses[0]
            state, covariance = carried(state, covariance, (step - issued) * UPDATE_STEP)
            density[rows] = np.exp(centre + np.clip(state @ features, -_LARGEST_CORRECTION, _LARGEST_CORRECTION))
            sigma[rows] = np.sqrt((features * (covariance @ features)).sum(axis=0) + noise)
            weight_sums += len(centre) * (1 / count + state[:count] - state[:count].mean())
        _, state, covariance, noise = analyses[-1]
        state, covariance = carried(state, covariance, gap)
        # Samples close in time share their error, so a dense track counts for no more than a sparse one.
        independent = min(len(centre), 1 + np.ptp(track.time[rows]) / _NOISE_DURATION)
        precision = independent / len(centre) / _NOISE**2
        # Noise can bring an observation near zero; its logarithm must not steer the filter.
        surprise = np.clip(np.log(observed[rows]) - centre - state @ features, -1.5, 1.5)
        covariance = np.linalg.inv(np.linalg.inv(covariance) + precision * features @ features.T)
        change = covariance @ (precision * features @ surprise)
        noise += (np.mean((surprise - change @ features) ** 2) - noise) / _NOISE_UPDATES
        analyses.append((step, state + change, covariance, noise))
    return Adapted(density, sigma, weight_sums / max(int(np.count_nonzero(track.time >= start)), 1))
