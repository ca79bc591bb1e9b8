"""Every metric of the timescale and phases protocols. O is observed, C modelled, and x = ln(O/C).

Each takes Moments and returns one value per group, NaN where it is undefined.
"""

from collections.abc import Callable

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.scoring.moments import ABSOLUTE_ERROR, ERROR, LOG_RATIO, MODELLED, OBSERVED, RELATIVE_ERROR, Moments

Metric = Callable[[Moments], Floats]


def quotient(top: Floats, bottom: Floats) -> Floats:
    """top / bottom, NaN where bottom is 0."""
    return top / np.where(bottom != 0, bottom, np.nan)


def mean_oc(m: Moments) -> Floats:
    """exp(mean x); above 1, the model is too low (Bruinsma et al. 2018)."""
    return np.exp(m.average(LOG_RATIO))


def total_oc(m: Moments) -> Floats:
    """ΣO / ΣC, the ratio that an orbit feels (Bruinsma et al. 2018)."""
    return quotient(m.average(OBSERVED), m.average(MODELLED))


def std_oc(m: Moments) -> Floats:
    """std x, CCMC's spread; undefined for one sample."""
    return np.sqrt(m.variance(LOG_RATIO))


def std_oc_pct(m: Moments) -> Floats:
    """100 (exp(std x) - 1), the spread of Bruinsma et al. 2018."""
    return 100 * np.expm1(std_oc(m))


def rms_oc(m: Moments) -> Floats:
    """sqrt(mean x²): bias and spread together."""
    return np.sqrt(m.mean_square(LOG_RATIO))


def r(m: Moments) -> Floats:
    """Pearson's correlation of the densities; undefined if either is constant."""
    covariance = (m.variance(OBSERVED) + m.variance(MODELLED) - m.variance(ERROR)) / 2
    return np.clip(quotient(covariance, np.sqrt(m.variance(OBSERVED) * m.variance(MODELLED))), -1, 1)


def bias(m: Moments) -> Floats:
    """mean(C - O), in kg/m³ (Kodikara et al. 2018)."""
    return m.average(ERROR)


def error_std(m: Moments) -> Floats:
    """std(C - O), in kg/m³ (Kodikara et al. 2018)."""
    return np.sqrt(m.variance(ERROR))


def std_ratio(m: Moments) -> Floats:
    """std C / std O; undefined if O is constant (Kodikara et al. 2018)."""
    return np.sqrt(quotient(m.variance(MODELLED), m.variance(OBSERVED)))


def rmse(m: Moments) -> Floats:
    """sqrt(mean (C - O)²), in kg/m³."""
    return np.sqrt(m.mean_square(ERROR))


def mae(m: Moments) -> Floats:
    """mean |C - O|, in kg/m³."""
    return m.average(ABSOLUTE_ERROR)


def aapd(m: Moments) -> Floats:
    """100 mean(|C - O| / O) (Forootan et al. 2023)."""
    return 100 * m.average(RELATIVE_ERROR)


def nse(m: Moments) -> Floats:
    """1 - Σ(C - O)² / Σ(O - mean O)²; undefined if O is constant (Forootan et al. 2023)."""
    return 1 - quotient(m.mean_square(ERROR), m.variance(OBSERVED))


METRICS: dict[str, Metric] = {
    metric.__name__: metric
    for metric in (mean_oc, total_oc, std_oc, std_oc_pct, rms_oc, r, bias, error_std, std_ratio, rmse, mae, aapd, nse)
}
