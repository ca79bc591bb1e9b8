"""95% intervals from a seeded circular block bootstrap, paired between models."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from thermoscore.scoring.moments import LOG_RATIO, Moments
from thermoscore.times import HOUR, MINUTE, Floats

REPLICATES = 1000
LEAST_UNITS = 8
_MOST_UNITS = 400
_LEAST_SPAN = 6 * HOUR
_ORBIT = 95 * MINUTE
_SEED = 2005135

# A function to a scale on which a metric's error is about normal, and its inverse.
Scale = tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]
LINEAR: Scale = (np.asarray, np.asarray)
LOG: Scale = (np.log, np.exp)
FISHER: Scale = (np.arctanh, np.tanh)
BELOW_ONE: Scale = (lambda value: -np.log1p(-value), lambda scaled: -np.expm1(-scaled))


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
    count, centred = len(series), series - series.mean()
    if count < 4 or not np.ptp(series) > 1e-12 * np.abs(series).max():
        return 1.0
    spectrum = np.abs(np.fft.rfft(centred, 2 * count)) ** 2
    correlation = np.fft.irfft(spectrum)[:count]
    correlation /= correlation[0]
    # Geyer's sum of positive pairs sees long memory; the lag-one estimate, freed of its bias, suits short series.
    pairs = correlation[0 : count - 1 : 2] + correlation[1:count:2]
    summed = 2 * pairs[np.cumprod(pairs > 0) > 0].sum() - 1
    lag_one = min((count * correlation[1] + 1) / (count - 3), 0.999)
    return float(np.clip(max(summed, (1 + lag_one) / (1 - lag_one)), 1, count / 2))


def t_quantile(freedom: float) -> float:
    return float(stdtrit(max(freedom, 1.0), 0.975))


def _inflation(length: float, size: float) -> float:
    """`size` times the variance of the mean of `size` values of an AR(1) series with this correlation length."""
    rho = (length - 1) / (length + 1)
    return length - 2 * rho * (1 - rho**size) / (size * (1 - rho) ** 2)


@dataclass(frozen=True)
class Bootstrap:
    """`counts` has a row per replicate, saying how often each unit is drawn."""

    counts: Floats
    widths_per_std: float

    @classmethod
    def of_blocks(cls, units: int, length: float) -> "Bootstrap":
        block = 1 if length == 1 else int(np.clip(round(2 * length), 1, max(units // 4, 1)))
        starts = np.random.default_rng(_SEED).integers(units, size=(REPLICATES, -(-units // block), 1))
        drawn = ((starts + np.arange(block)) % units).reshape(REPLICATES, -1)[:, :units]
        counts = np.bincount(
            (drawn + units * np.arange(REPLICATES)[:, None]).ravel(), minlength=REPLICATES * units
        )
        # Blocks lose the correlation across their ends, and few blocks make the variance itself uncertain.
        whole = _inflation(length, units)
        shortfall = whole / (_inflation(length, block) - block / units * whole)
        freedom = (units - 1) if block == 1 else 1.5 * (units / block - 1)
        return cls(
            counts.reshape(REPLICATES, units).astype(float), t_quantile(freedom) * float(np.sqrt(shortfall))
        )

    @classmethod
    def for_errors(cls, units: list[Moments], row: int = LOG_RATIO) -> "Bootstrap | None":
        """One set of draws for all these models, in blocks long enough for the most persistent error."""
        if len(units[0]) < LEAST_UNITS:
            return None
        return cls.of_blocks(len(units[0]), max(correlation_length(moments.mean[row]) for moments in units))

    def interval(
        self, value: Floats, replicates: Floats, scale: Scale = LINEAR
    ) -> tuple[float, float] | None:
        forward, back = scale
        if np.isfinite(value).all() and np.allclose(replicates, value, rtol=1e-9, atol=0):
            return value.item(), value.item()
        with np.errstate(all="ignore"):
            scaled, centre = forward(replicates), forward(value).item()
        scaled = scaled[np.isfinite(scaled)]
        if len(scaled) < 0.9 * REPLICATES or not np.isfinite(centre):
            return None
        with np.errstate(over="ignore"):
            low, high = back(centre + np.array([-1, 1]) * self.widths_per_std * scaled.std())
        return (float(low), float(high)) if np.isfinite([low, high]).all() else None
