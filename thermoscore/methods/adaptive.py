"""ensemble-best: a combination in log density whose coefficients a Kalman filter follows, hour by hour.

ln(density) = the members' mean + weights × their departures from it + a bias + a pattern fixed to the Sun
+ a share of the mean's recent rise, which corrects a response that is too strong, weak or early.
Every coefficient relaxes to zero, which shrinks the result to the members' geometric mean where data are few.
"""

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
_LARGEST_CORRECTION = np.log(20.0)


def _pattern(track: Track) -> Floats:
    """The first and second spherical harmonics in latitude and local time; zero for daily means."""
    latitude, hour_angle = np.radians(track.latitude), track.local_time() * np.pi / 12
    x, y, z = np.cos(latitude) * np.cos(hour_angle), np.cos(latitude) * np.sin(hour_angle), np.sin(latitude)
    return np.nan_to_num(np.array([x, y, z, 2 * x * y, 2 * x * z, 2 * y * z, x * x - y * y, 1.5 * z * z - 0.5]))


def adaptive_ensemble(track: Track, members: Floats, observed: Floats, start: float) -> tuple[Floats, Floats]:
    """The density from `start` on, each hour's from earlier observations only, and the members' mean weights."""
    count = len(members)
    size, life = np.array([_WEIGHT] * count + [*_BIASES] + [_PATTERN] * 8 + [_RESPONSE] * len(_RESPONSE_TIMES)).T
    state, covariance = np.zeros(len(size)), np.diag(size**2)
    density, weight_sums = np.full(len(track), np.nan), np.zeros(count)
    steps, firsts = np.unique((track.time - start) // UPDATE_STEP, return_index=True)
    elapsed = np.diff(steps, prepend=steps[0]) * UPDATE_STEP
    last_mean = np.log(members[:, 0]).mean()
    trailing = np.full(len(_RESPONSE_TIMES), last_mean)
    for step, gap, rows in zip(steps, elapsed, map(slice, firsts, [*firsts[1:], len(track)]), strict=True):
        decay = np.exp(-gap / life)
        state, covariance = (decay * state, np.outer(decay, decay) * covariance + np.diag(size**2 * (1 - decay**2)))
        logs = np.log(members[:, rows])
        centre = logs.mean(axis=0)
        trailing = last_mean + np.exp(-gap / _RESPONSE_TIMES) * (trailing - last_mean)
        rise, last_mean = centre - trailing[:, None], centre.mean()
        features = np.vstack([logs - centre, np.ones((len(_BIASES), len(centre))), _pattern(track[rows]), rise])
        correction = state @ features
        if step >= 0:
            density[rows] = np.exp(centre + np.clip(correction, -_LARGEST_CORRECTION, _LARGEST_CORRECTION))
            weight_sums += len(centre) * (1 / count + state[:count] - state[:count].mean())
        # Samples close in time share their error, so a dense track counts for no more than a sparse one.
        independent = min(len(centre), 1 + np.ptp(track.time[rows]) / _NOISE_DURATION)
        precision = independent / len(centre) / _NOISE**2
        # Noise can bring an observation near zero; its logarithm must not steer the filter.
        surprise = np.clip(np.log(observed[rows]) - centre - correction, -1.5, 1.5)
        covariance = np.linalg.inv(np.linalg.inv(covariance) + precision * features @ features.T)
        state = state + covariance @ (precision * features @ surprise)
    return density, weight_sums / max(int(np.count_nonzero(track.time >= start)), 1)
