"""95% intervals from a seeded circular block bootstrap, paired between models."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from thermoscore.core.times import HOUR, MINUTE, Floats
from thermoscore.scoring.moments import Moments

REPLICATES = 1000
LEAST_UNITS = 8
LEAST_INDEPENDENT_UNITS = 4
_MOST_UNITS = 400
_LEAST_SPAN = 6 * HOUR
_ORBIT = 95 * MINUTE
_SEED = 2005135

# A function to a scale on which a metric's error is about normal, and its inverse.
Scale = tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]
LINEAR: Scale = (np.asarray, np.asarray)
LOG: Scale = (np.log, np.exp)
FISHER: Scale = (np.arctanh, np.tanh)
BELOW_ONE: Scale = (np.asarray, lambda value: np.minimum(value, 1))
# The interval of a spread on the scale LOG, for that spread in percent.
LOG_OF_PERCENT: Scale = (lambda pct: np.log(np.log1p(pct / 100)), lambda scaled: 100 * np.expm1(np.exp(scaled)))


def unit_edges(start: float, end: float) -> Floats:
    """Cuts a span into the units that are resampled: about an orbit each, so the error's daily cycle averages out."""
    count = 1 if end - start < _LEAST_SPAN else int(np.clip((end - start) // _ORBIT, 12, _MOST_UNITS))
    return np.linspace(start, end, count + 1)


def as_units(groups: Moments) -> Moments:
    """Groups in order of time, without the empty ones, merged down to a number that is quick to resample."""
    groups = groups[groups.n > 0]
    return groups.merged(np.linspace(0, len(groups), min(len(groups), _MOST_UNITS) + 1).astype(np.int64))


def correlation_length(series: Floats) -> float:
    """How many successive values are worth one independent value."""
    count = len(series)
    if count < 4 or not np.ptp(series) > 1e-12 * np.abs(series).max():
        return 1.0
    centred = series - series.mean()
    spectrum = np.abs(np.fft.rfft(centred, 2 * count)) ** 2
    correlation = np.fft.irfft(spectrum)[:count]
    correlation /= correlation[0]
    # Geyer's sum of positive pairs sees long memory; the lag-one estimate, freed of its bias, suits short series.
    pairs = correlation[0 : count - 1 : 2] + correlation[1:count:2]
    summed = 2 * pairs[np.cumprod(pairs > 0) > 0].sum() - 1
    lag_one = min((count * correlation[1] + 1) / (count - 3), 0.999)
    return float(min(max(summed, (1 + lag_one) / (1 - lag_one), 1), count / 4))


def t_quantile(freedom: float) -> float:
    """Student's t for a 95% interval."""
    return float(stdtrit(max(freedom, 1.0), 0.975))


def _inflation(length: float, size: float) -> float:
    """`size` times the variance of the mean of `size` values of an AR(1) series with this correlation length."""
    rho = (length - 1) / (length + 1)
    return length - 2 * rho * (1 - rho**size) / (size * (1 - rho) ** 2)


@dataclass(frozen=True)
class Draw:
    """A way of taking units. The same draw for two models is what pairs them."""

    units: int
    # The length of the bootstrap's blocks; or every unit once, or all but one in turn.
    block: int | Literal["whole", "jackknife"]

    @property
    def counts(self) -> Floats:
        """A row per replicate, saying how often each unit is taken."""
        return _counts(self.units, self.block)


@lru_cache(maxsize=16)
def _counts(units: int, block: int | str) -> Floats:
    if isinstance(block, str):
        return np.ones((1, units)) if block == "whole" else 1 - np.eye(units)
    starts = np.random.default_rng(_SEED).integers(units, size=(REPLICATES, -(-units // block), 1))
    drawn = ((starts + np.arange(block)) % units).reshape(REPLICATES, -1)[:, :units]
    cells = (drawn + units * np.arange(REPLICATES)[:, None]).ravel()
    return np.bincount(cells, minlength=REPLICATES * units).reshape(REPLICATES, units).astype(float)


# A score's value in each replicate of a draw.
Statistic = Callable[[Draw], Floats]


def drawing(units: Moments) -> Callable[[Draw], Moments]:
    """Remembers each draw, so that all metrics share the work."""
    return cache(lambda draw: units.merged() if draw.block == "whole" else units.resampled(draw.counts))


def interval(
    statistic: Statistic, units: int, memory: float | None, scale: Scale = LINEAR
) -> tuple[float, float] | None:
    """The 95% interval; None if the units are too few or the statistic is undefined in too many replicates.

    `memory` is the correlation length of the errors in units, or None for units that are independent.
    """
    if units < (LEAST_INDEPENDENT_UNITS if memory is None else LEAST_UNITS):
        return None
    forward, back = scale
    value, left_out = statistic(Draw(units, "whole")), statistic(Draw(units, "jackknife"))
    if np.all(np.abs(left_out - value) <= 1e-9 * np.abs(value)):
        return value.item(), value.item()
    if not np.isfinite(left_out).all():
        return None
    # The effect of leaving out each unit in turn shows this statistic's own autocorrelation, but too noisily
    # to be trusted below the errors' own.
    length = 1.0 if memory is None else max(correlation_length(left_out), memory)
    block = 1 if length == 1 else min(max(round(2 * length), 1), units // 4)
    # Blocks lose the correlation across their ends, and few blocks make the variance itself uncertain.
    whole = _inflation(length, units)
    shortfall = whole / (_inflation(length, block) - block / units * whole)
    freedom = units - 1 if block == 1 else 1.5 * (units / block - 1)
    replicates = statistic(Draw(units, block))
    usable = replicates[np.isfinite(replicates)]
    if len(usable) < 0.9 * REPLICATES:
        return None
    with np.errstate(all="ignore"):
        # Only the scale's slope is applied to the scatter: the logarithm of a resample that misses a storm's
        # peak would stretch the interval tenfold.
        deviation = usable.std()
        step = 1e-4 * deviation
        scatter = deviation * (forward(value + step) - forward(value - step)).item() / (2 * step)
        half = t_quantile(freedom) * np.sqrt(shortfall) * scatter
        low, high = back(forward(value) + np.array([-half, half])).tolist()
    return (low, high) if np.isfinite([low, high]).all() else None
