"""The six weighting schemes of Elvidge et al. (2023).

Throughout, `members` has the shape (members, samples) and `observed` (samples,).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import Floats

# Against the observations' mean square, this only keeps perfect or identical members from dividing by zero.
_TINY = 1e-14
# Likewise, as a share of the errors' total variance.
_RIDGE_SHARE = 1e-9
_NNLS_ROUNDS_PER_MEMBER = 100
# REA's iteration at a sample ends after this many rounds, or when no weight changes by more than this.
_REA_ROUNDS = 50
_REA_SETTLED = 1e-9
# A bias taken from storm-time densities can exceed a quiet-time density, so an ensemble is kept above this share of
# its lowest member.
_FLOOR_SHARE = 0.1


@dataclass(frozen=True)
class Weights:
    """One scheme's fit. The ensemble is Σ weight × (member − bias).

    Attributes:
        weights: One for each member.
        biases: One for each member, in kg/m³.
        epsilon: For REA alone, which reweights at every sample: the error in kg/m³ that counts as fully reliable.
    """

    weights: list[float]
    biases: list[float]
    epsilon: float | None = None


@dataclass(frozen=True)
class Combination:
    """An ensemble on some samples.

    Attributes:
        density: kg/m³ at each sample.
        weight_sums: Each member's weight, summed over the samples.
        raised: The number of densities that were raised to the floor.
    """

    density: Floats
    weight_sums: Floats
    raised: int


@dataclass(frozen=True)
class _Scheme:
    """A way of weighting.

    Attributes:
        weigh: Takes the members and the observations, scaled to about 1, and returns a weight for each member.
        removes_bias: Whether the members lose their mean error first.
    """

    weigh: Callable[[Floats, Floats], Floats]
    removes_bias: bool


def _equal(members: Floats, observed: Floats) -> Floats:
    """Weight all members alike."""
    return np.full(len(members), 1 / len(members))


def _performance(members: Floats, observed: Floats) -> Floats:
    """Weight each member by the inverse of its mean squared error."""
    skill = 1 / (np.mean((members - observed) ** 2, axis=1) + _TINY)
    return skill / skill.sum()


def _independence(members: Floats, observed: Floats) -> Floats:
    """Find the weights that minimise the variance of the error, and shift them so that none is negative."""
    errors = members - observed
    covariance = np.einsum("in,jn->ij", errors, errors) / errors.shape[1]
    ridge = _RIDGE_SHARE * np.trace(covariance) + _TINY
    weights = np.linalg.solve(covariance + ridge * np.eye(len(members)), np.ones(len(members)))
    weights /= weights.sum()
    lowest = min(weights.min(), 0.0)
    return (weights - lowest) / (1 - len(weights) * lowest)


def _non_negative(members: Floats, observed: Floats) -> Floats:
    """Fit the weights by non-negative least squares. They need not add up to 1."""
    from scipy.optimize import nnls

    weights, _ = nnls(members.T, observed, maxiter=_NNLS_ROUNDS_PER_MEMBER * len(members))
    return np.asarray(weights)


SCHEMES = {
    "ew": _Scheme(_equal, removes_bias=False),
    "pw": _Scheme(_performance, removes_bias=False),
    "pwb": _Scheme(_performance, removes_bias=True),
    "rea": _Scheme(_equal, removes_bias=True),
    "iw": _Scheme(_independence, removes_bias=True),
    "nnls": _Scheme(_non_negative, removes_bias=True),
}


def fit(scheme: str, members: Floats, observed: Floats) -> Weights:
    """Fit a scheme's weights and biases to densities in kg/m³."""
    biases = np.zeros(len(members))
    if SCHEMES[scheme].removes_bias:
        biases = (members - observed).mean(axis=1)
    # At 1e-12, solvers take every residual for zero and stop at once.
    level = observed.mean()
    weights = SCHEMES[scheme].weigh((members - biases[:, None]) / level, observed / level)
    epsilon = None
    if scheme == "rea":
        epsilon = _rea_epsilon(members, biases)
    return Weights(weights.tolist(), biases.tolist(), epsilon)


def _rea_epsilon(members: Floats, biases: Floats) -> float:
    """Choose REA's epsilon so that at a typical sample only the most reliable member's weight saturates.

    With a larger one all would, which gives equal weights.
    """
    corrected = members - biases[:, None]
    unreliability = np.abs(biases)[:, None] * np.abs(corrected - corrected.mean(axis=0))
    return float(np.sqrt(np.median(unreliability.min(axis=0))))


def _rea_weights(members: Floats, biases: Floats, epsilon: float) -> Floats:
    """Weight each member at each sample by its reliability.

    That falls with its bias and with its distance from the weighted mean, so the weights are found by iteration.
    """
    weights = np.full(members.shape, 1 / len(members))
    if epsilon <= 0:
        return weights
    unsettled = np.arange(members.shape[1])
    for _ in range(_REA_ROUNDS):
        densities = members[:, unsettled]
        previous = weights[:, unsettled]
        distance = np.abs(densities - (previous * densities).sum(axis=0))
        reliability = 1 / np.maximum(1, np.abs(biases)[:, None] * distance / epsilon**2)
        weights[:, unsettled] = reliability / reliability.sum(axis=0)
        unsettled = unsettled[np.abs(weights[:, unsettled] - previous).max(axis=0) > _REA_SETTLED]
    return weights


def combine(fitted: Weights, members: Floats) -> Combination:
    """Apply a scheme's weights and biases to the members' densities in kg/m³."""
    biases = np.array(fitted.biases)
    corrected = members - biases[:, None]
    if fitted.epsilon is None:
        weights = np.broadcast_to(np.array(fitted.weights)[:, None], members.shape)
    else:
        weights = _rea_weights(corrected, biases, fitted.epsilon)
    density = (weights * corrected).sum(axis=0)
    floor = _FLOOR_SHARE * members.min(axis=0)
    return Combination(
        density=np.maximum(density, floor),
        weight_sums=weights.sum(axis=1),
        raised=int(np.count_nonzero(density < floor)),
    )
