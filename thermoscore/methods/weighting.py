"""The six weighting schemes of Elvidge et al. (2023). Members are rows, samples are columns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import Floats

# Against the observations' mean square, this only keeps perfect or identical members from dividing by zero.
_TINY = 1e-14
_REA_ROUNDS = 50
# A bias taken from storm-time densities can exceed a quiet-time density.
_FLOOR_SHARE = 0.1


@dataclass(frozen=True)
class Weights:
    """The ensemble is Σ weight (member - bias). REA has `epsilon`, and reweights at every sample."""

    weights: list[float]
    biases: list[float]
    epsilon: float | None = None


def _equal(members: Floats, observed: Floats) -> Floats:
    return np.full(len(members), 1 / len(members))


def _performance(members: Floats, observed: Floats) -> Floats:
    skill = 1 / (np.mean((members - observed) ** 2, axis=1) + _TINY)
    return skill / skill.sum()


def _independence(members: Floats, observed: Floats) -> Floats:
    errors = members - observed
    covariance = np.einsum("in,jn->ij", errors, errors) / errors.shape[1]
    ridge = 1e-9 * np.trace(covariance) + _TINY
    weights = np.linalg.solve(covariance + ridge * np.eye(len(members)), np.ones(len(members)))
    weights /= weights.sum()
    lowest = min(weights.min(), 0.0)
    return (weights - lowest) / (1 - len(weights) * lowest)


def _non_negative(members: Floats, observed: Floats) -> Floats:
    from scipy.optimize import nnls

    return np.asarray(nnls(members.T, observed, maxiter=100 * len(members))[0])


# Each scheme's weights, and whether the members lose their bias first.
SCHEMES: dict[str, tuple[Callable[[Floats, Floats], Floats], bool]] = {
    "ew": (_equal, False),
    "pw": (_performance, False),
    "pwb": (_performance, True),
    "rea": (_equal, True),
    "iw": (_independence, True),
    "nnls": (_non_negative, True),
}


def fit(scheme: str, members: Floats, observed: Floats) -> Weights:
    """The scheme's weights and biases from these samples."""
    weigh, debiased = SCHEMES[scheme]
    biases = (members - observed).mean(axis=1) if debiased else np.zeros(len(members))
    # At 1e-12, solvers take every residual for zero and stop at once.
    level = observed.mean()
    weights = weigh((members - biases[:, None]) / level, observed / level)
    return Weights(weights.tolist(), biases.tolist(), _epsilon(members, biases) if scheme == "rea" else None)


def _epsilon(members: Floats, biases: Floats) -> float:
    """So small that at a typical sample only the most reliable member's weight saturates. With more, all would."""
    corrected = members - biases[:, None]
    unreliability = np.abs(biases)[:, None] * np.abs(corrected - corrected.mean(axis=0))
    return float(np.sqrt(np.median(unreliability.min(axis=0))))


def _reliability(members: Floats, biases: Floats, epsilon: float) -> Floats:
    """Weights that fall with a member's bias and with its distance from the weighted mean, which they define."""
    weights = np.full(members.shape, 1 / len(members))
    unsettled = np.arange(members.shape[1] if epsilon > 0 else 0)
    for _ in range(_REA_ROUNDS):
        part, before = members[:, unsettled], weights[:, unsettled]
        distance = np.abs(part - (before * part).sum(axis=0))
        reliability = 1 / np.maximum(1, np.abs(biases)[:, None] * distance / (epsilon**2 or 1))
        weights[:, unsettled] = reliability / reliability.sum(axis=0)
        unsettled = unsettled[np.abs(weights[:, unsettled] - before).max(axis=0) > 1e-9]
    return weights


def combine(fitted: Weights, members: Floats) -> tuple[Floats, Floats, int]:
    """The ensemble's density, each member's weight summed over the samples, and how many values were raised."""
    biases = np.array(fitted.biases)
    corrected = members - biases[:, None]
    if fitted.epsilon is None:
        weights = np.broadcast_to(np.array(fitted.weights)[:, None], members.shape)
    else:
        weights = _reliability(corrected, biases, fitted.epsilon)
    density, floor = (weights * corrected).sum(axis=0), _FLOOR_SHARE * members.min(axis=0)
    return np.maximum(density, floor), weights.sum(axis=1), int(np.count_nonzero(density < floor))
