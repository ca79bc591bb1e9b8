"""Scores of a model that states its uncertainty, all in log density."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from thermoscore.core.times import Floats
from thermoscore.results.scores import Score
from thermoscore.scoring.samples import defined

LEVELS = np.linspace(0.05, 0.95, 19)


@dataclass(frozen=True)
class Calibration:
    """`observed` is the share of the observations that lie under each of the stated quantiles in LEVELS."""

    crps: float
    coverage_90: float
    spread_skill: float
    observed: Floats
    n: int

    def scores(self, model: str, protocol: str, scope: str) -> list[Score]:
        """Its three metrics."""
        names = ("crps", "coverage_90", "spread_skill")
        return [Score(model, protocol, scope, name, defined(getattr(self, name)), self.n) for name in names]


def calibration(error: Floats, uncertainty: Floats) -> Calibration | None:
    """`error` is ln(O/C). `uncertainty` has one column of standard deviations, or ln(member / C) for each member.

    None if no sample has both.
    """
    known = np.isfinite(error) & np.isfinite(uncertainty).all(axis=1)
    if not known.any():
        return None
    error, uncertainty = error[known], uncertainty[known]
    crps, place, variance, miss = (_of_normal if uncertainty.shape[1] == 1 else _of_members)(error, uncertainty)
    below = np.searchsorted(np.sort(place), LEVELS) / len(place)
    with np.errstate(all="ignore"):
        spread_skill = np.sqrt(variance.mean() / np.mean(miss**2))
    return Calibration(float(crps.mean()), float(below[-1] - below[0]), float(spread_skill), below, len(error))


def _of_normal(error: Floats, uncertainty: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Each sample's CRPS, the observation's quantile, the stated variance, and the error of the mean."""
    sigma = uncertainty[:, 0]
    z = error / sigma
    crps = sigma * (z * (2 * ndtr(z) - 1) + 2 * np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - 1 / np.sqrt(np.pi))
    return crps, ndtr(z), sigma**2, error


def _of_members(error: Floats, members: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """As `_of_normal`. The observation counts as one more member, so that a small ensemble can be calibrated too."""
    count, ordered, rows = members.shape[1], np.sort(members, axis=1), np.arange(len(error))
    half_distance = (ordered * (2 * np.arange(count) - count + 1)).sum(axis=1) / count**2
    crps = np.abs(ordered - error[:, None]).mean(axis=1) - half_distance
    rank = (ordered < error[:, None]).sum(axis=1)
    low, high = ordered[rows, np.maximum(rank - 1, 0)], ordered[rows, np.minimum(rank, count - 1)]
    # Beyond all members, the observation is outside every stated interval.
    between = (rank + (error - low) / np.where(high > low, high - low, 1)) / (count + 1)
    place = np.where(rank == 0, 0, np.where(rank == count, 1, between))
    return crps, place, members.var(axis=1, ddof=1) * (count + 1) / count, error - members.mean(axis=1)
