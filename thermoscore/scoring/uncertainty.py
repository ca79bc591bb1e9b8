"""95% intervals from a seeded circular block bootstrap, paired between models.

What is resampled is called a unit: about an orbit of samples, a window's mean, or one event of a campaign.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from thermoscore.core.times import HOUR, MINUTE, Floats
from thermoscore.scoring.moments import Moments

REPLICATES = 1000
_LEAST_DEFINED_REPLICATES = 0.9 * REPLICATES
_SEED = 2005135
# With fewer units, there is no interval.
LEAST_UNITS = 8
LEAST_INDEPENDENT_UNITS = 4
# A span is cut into orbits, but into no fewer and no more units than these. A shorter span is not cut.
_FEWEST_UNITS_OF_SPAN = 12
_MOST_UNITS = 400
_LEAST_SPAN = 6 * HOUR
_ORBIT = 95 * MINUTE
# No series is taken to hold fewer independent values than this, or is resampled in fewer blocks.
_LEAST_BLOCKS = 4


def _percent_to_log(spread_pct: Floats) -> Floats:
    return np.log(np.log1p(spread_pct / 100))


def _log_to_percent(log_spread: Floats) -> Floats:
    return 100 * np.expm1(np.exp(log_spread))


# A function to a scale on which a metric's error is about normal, and its inverse.
IntervalScale = tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]
LINEAR: IntervalScale = (np.asarray, np.asarray)
LOG: IntervalScale = (np.log, np.exp)
FISHER: IntervalScale = (np.arctanh, np.tanh)
BELOW_ONE: IntervalScale = (np.asarray, lambda value: np.minimum(value, 1))
# The interval of a spread on the scale LOG, for that spread in percent.
LOG_OF_PERCENT: IntervalScale = (_percent_to_log, _log_to_percent)


def unit_edges(start: float, end: float) -> Floats:
    """Cut a span into units of about an orbit each, over which the error's cycle of day and night averages out."""
    if end - start < _LEAST_SPAN:
        count = 1
    else:
        count = int(np.clip((end - start) // _ORBIT, _FEWEST_UNITS_OF_SPAN, _MOST_UNITS))
    return np.linspace(start, end, count + 1)


def as_units(groups: Moments) -> Moments:
    """Drop the empty ones of groups in order of time, and merge the rest down to a number that is quick to resample."""
    groups = groups[groups.n > 0]
    count = min(len(groups), _MOST_UNITS)
    return groups.merged(np.linspace(0, len(groups), count + 1).astype(np.int64))


def correlation_length(series: Floats) -> float:
    """Estimate how many successive values are worth one independent value: from 1 to a quarter of the series."""
    count = len(series)
    if count < _LEAST_BLOCKS:
        return 1.0
    varies_beyond_rounding = np.ptp(series) > 1e-12 * np.abs(series).max()
    if not varies_beyond_rounding:
        return 1.0
    correlation = _autocorrelation(series)

    # Geyer's sum over pairs of lags, up to the first pair that is not positive, sees long memory.
    pairs = correlation[0 : count - 1 : 2] + correlation[1:count:2]
    is_initial = np.logical_and.accumulate(pairs > 0)
    from_pairs = 2 * pairs[is_initial].sum() - 1

    # The length of an AR(1) series, with the lag-one estimate freed of its bias, suits short series.
    lag_one = min((count * correlation[1] + 1) / (count - 3), 0.999)
    from_lag_one = (1 + lag_one) / (1 - lag_one)

    return float(min(max(from_pairs, from_lag_one, 1), count / _LEAST_BLOCKS))


def _autocorrelation(series: Floats) -> Floats:
    """Compute the autocorrelation of n values at the lags 0 to n - 1."""
    count = len(series)
    spectrum = np.abs(np.fft.rfft(series - series.mean(), 2 * count)) ** 2
    covariance = np.fft.irfft(spectrum)[:count]
    return covariance / covariance[0]


def t_quantile(freedom: float) -> float:
    """Return Student's t for a two-sided 95% interval, with at least one degree of freedom."""
    return float(stdtrit(max(freedom, 1.0), 0.975))


@dataclass(frozen=True)
class Draw:
    """A way of taking units. The same draw for two models is what pairs them.

    Attributes:
        units: How many units there are.
        block: The length of the bootstrap's blocks, in units. "whole" takes every unit once, and "jackknife" leaves
            out each in turn.
    """

    units: int
    block: int | Literal["whole", "jackknife"]

    @property
    def counts(self) -> Floats:
        """How often each replicate takes each unit, of shape (replicates, units)."""
        return _counts(self)


@lru_cache(maxsize=16)
def _counts(draw: Draw) -> Floats:
    if draw.block == "whole":
        return np.ones((1, draw.units))
    if draw.block == "jackknife":
        return 1 - np.eye(draw.units)
    return _bootstrap_counts(draw.units, draw.block)


def _bootstrap_counts(units: int, block: int) -> Floats:
    """Draw blocks that start anywhere and wrap round the end, and count how often each replicate takes each unit."""
    blocks = math.ceil(units / block)
    starts = np.random.default_rng(_SEED).integers(units, size=(REPLICATES, blocks, 1))
    drawn = ((starts + np.arange(block)) % units).reshape(REPLICATES, -1)[:, :units]
    cells = (drawn + units * np.arange(REPLICATES)[:, None]).ravel()
    return np.bincount(cells, minlength=REPLICATES * units).reshape(REPLICATES, units).astype(float)


# Computes a score's value in each replicate of a draw.
Statistic = Callable[[Draw], Floats]


def interval(
    statistic: Statistic, units: int, memory: float | None, scale: IntervalScale = LINEAR
) -> tuple[float, float] | None:
    """Compute a score's 95% interval.

    Args:
        statistic: Computes the score in each replicate of a draw.
        units: How many units there are to resample.
        memory: The correlation length of the errors, in units; None for units that are independent.
        scale: The scale on which the interval is symmetric.

    Returns:
        The low and the high end. None if the units are too few, or the score is undefined in too many replicates.
    """
    least_units = LEAST_INDEPENDENT_UNITS if memory is None else LEAST_UNITS
    if units < least_units:
        return None
    value = statistic(Draw(units, "whole"))
    left_out = statistic(Draw(units, "jackknife"))
    is_constant = np.all(np.abs(left_out - value) <= 1e-9 * np.abs(value))
    if is_constant:
        return value.item(), value.item()
    if not np.isfinite(left_out).all():
        return None

    length = 1.0
    if memory is not None:
        # The effect of leaving out each unit in turn shows this statistic's own autocorrelation, but too noisily
        # to be trusted below the errors' own.
        length = max(correlation_length(left_out), memory)
    block = _block_length(length, units)
    replicates = statistic(Draw(units, block))
    replicates = replicates[np.isfinite(replicates)]
    if len(replicates) < _LEAST_DEFINED_REPLICATES:
        return None

    forward, back = scale
    with np.errstate(all="ignore"):
        # Only the scale's slope is applied to the scatter: the logarithm of a resample that misses a storm's
        # peak would stretch the interval tenfold.
        deviation = replicates.std()
        step = 1e-4 * deviation
        scatter = deviation * (forward(value + step) - forward(value - step)).item() / (2 * step)
        half = _deviations_to_cover(length, units, block) * scatter
        low, high = back(forward(value) + np.array([-half, half])).tolist()
    if not np.isfinite([low, high]).all():
        return None
    return low, high


def _block_length(length: float, units: int) -> int:
    """Choose blocks of twice the correlation length, as far as that leaves enough of them."""
    if length == 1:
        return 1
    return min(max(round(2 * length), 1), units // _LEAST_BLOCKS)


def _deviations_to_cover(length: float, units: int, block: int) -> float:
    """Compute the half width of a 95% interval, in standard deviations of the replicates."""
    # Blocks lose the correlation across their ends, so the replicates vary too little.
    whole = _inflation(length, units)
    shortfall = whole / (_inflation(length, block) - block / units * whole)
    # Few blocks make the variance itself uncertain. Overlapping blocks are worth 1.5 times as many separate ones.
    freedom = units - 1 if block == 1 else 1.5 * (units / block - 1)
    return t_quantile(freedom) * np.sqrt(shortfall)


def _inflation(length: float, size: float) -> float:
    """Compute by what factor this correlation length raises the variance of a mean of `size` values, for AR(1)."""
    rho = (length - 1) / (length + 1)
    return length - 2 * rho * (1 - rho**size) / (size * (1 - rho) ** 2)
