"""Scores of a model that states its uncertainty, all in log density."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from thermoscore.core.times import Floats
from thermoscore.results.scores import Score
from thermoscore.scoring.metrics import UNCERTAINTY_METRICS
from thermoscore.scoring.samples import as_scores

LEVELS = np.linspace(0.05, 0.95, 19)
_STATED_COVERAGE = 0.9


@dataclass(frozen=True)
class Calibration:
    """How well a model's stated uncertainty matches its errors.

    Attributes:
        crps: The mean continuous ranked probability score of ln(density).
        coverage_90: The share of the observations between the stated 5% and 95% quantiles.
        coverage_90_expected: The `coverage_90` of a calibrated model: 0.9, or less for under 19 members.
        spread_skill: The RMS stated standard deviation over the RMS error of the mean.
        observed: The share of the observations under each of the stated quantiles in LEVELS, of shape (19,).
        n: The number of samples.
    """

    crps: float
    coverage_90: float
    coverage_90_expected: float
    spread_skill: float
    observed: Floats
    n: int

    def scores(self, model: str, protocol: str, scope: str) -> list[Score]:
        """Return the metrics as scores."""
        values = {metric: getattr(self, metric) for metric in UNCERTAINTY_METRICS}
        return as_scores(model, protocol, scope, values, self.n)


@dataclass(frozen=True)
class _SampleScores:
    """The terms of the scores at each of n samples, each of shape (n,).

    Attributes:
        quantile: Where the observation lies in the stated distribution, from 0 to 1.
        variance: The stated variance.
        error_of_mean: The observation minus the stated mean.
    """

    crps: Floats
    quantile: Floats
    variance: Floats
    error_of_mean: Floats


def calibration(error: Floats, uncertainty: Floats) -> Calibration | None:
    """Score a stated uncertainty against the errors; None if no sample has both.

    Args:
        error: ln(O/C), of shape (n,).
        uncertainty: The standard deviation of ln(density), of shape (n, 1); or ln(member / C) for each of m members,
            of shape (n, m).
    """
    known = np.isfinite(error) & np.isfinite(uncertainty).all(axis=1)
    if not known.any():
        return None
    error, uncertainty = error[known], uncertainty[known]
    if uncertainty.shape[1] == 1:
        samples = _score_normal(error, uncertainty[:, 0])
    else:
        samples = _score_members(error, uncertainty)
    below = np.searchsorted(np.sort(samples.quantile), LEVELS) / len(error)
    with np.errstate(all="ignore"):
        spread_skill = np.sqrt(samples.variance.mean() / np.mean(samples.error_of_mean**2))
    return Calibration(
        crps=float(samples.crps.mean()),
        coverage_90=float(below[-1] - below[0]),
        coverage_90_expected=_expected_coverage(uncertainty.shape[1]),
        spread_skill=float(spread_skill),
        observed=below,
        n=len(error),
    )


def _expected_coverage(columns: int) -> float:
    """Compute the share that a calibrated model has inside its 90% interval. One column is a standard deviation.

    The interval cannot be wider than the range of m members, outside which 2 in m + 1 observations fall.
    """
    if columns == 1:
        return _STATED_COVERAGE
    return min(_STATED_COVERAGE, (columns - 1) / (columns + 1))


def _score_normal(error: Floats, sigma: Floats) -> _SampleScores:
    """Score a normal distribution at each sample."""
    z = error / sigma
    crps = sigma * (z * (2 * ndtr(z) - 1) + 2 * np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - 1 / np.sqrt(np.pi))
    return _SampleScores(crps=crps, quantile=ndtr(z), variance=sigma**2, error_of_mean=error)


def _score_members(error: Floats, members: Floats) -> _SampleScores:
    """Score an ensemble at each sample. The observation counts as one more member."""
    count = members.shape[1]
    ordered = np.sort(members, axis=1)
    # Half the mean distance between two members.
    half_distance = (ordered * (2 * np.arange(count) - count + 1)).sum(axis=1) / count**2
    return _SampleScores(
        crps=np.abs(ordered - error[:, None]).mean(axis=1) - half_distance,
        quantile=_quantile_among(error, ordered),
        variance=members.var(axis=1, ddof=1) * (count + 1) / count,
        error_of_mean=error - members.mean(axis=1),
    )


def _quantile_among(error: Floats, ordered: Floats) -> Floats:
    """Place each observation among its m sorted members, of which the k-th is the quantile k / (m + 1)."""
    count = ordered.shape[1]
    rows = np.arange(len(error))
    rank = (ordered < error[:, None]).sum(axis=1)
    low = ordered[rows, np.maximum(rank - 1, 0)]
    high = ordered[rows, np.minimum(rank, count - 1)]
    quantile = (rank + (error - low) / np.where(high > low, high - low, 1)) / (count + 1)
    # Beyond all members, the observation is outside every stated interval.
    quantile[rank == 0] = 0
    quantile[rank == count] = 1
    return quantile
