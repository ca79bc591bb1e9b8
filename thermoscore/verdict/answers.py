"""The three questions, each answered by one loss: as it is, once calibrated, and at the peak."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.special import stdtr

from thermoscore.core.times import Floats
from thermoscore.results.scores import Answer
from thermoscore.scoring.metrics import rms_from_mean_and_spread
from thermoscore.scoring.uncertainty import correlation_length

# A loss is practically equal to the best if it is within this share of it, or within the question's margin.
PRACTICALLY_EQUAL = 0.05
_MARGIN, _PEAK_MARGIN = 0.002, 0.05
SCALE_DOUBT = 0.2
LEAST_ROUNDS = 4
# Under the stated 5%, because on real storms the t-test errs slightly more often than it says.
_RISK = 0.04

# Each model's loss in each of the same orbits, days or events.
Rounds = dict[str, Floats]


def _is_near(question: str, loss: float, best: float) -> bool:
    return loss - best < max(PRACTICALLY_EQUAL * best, _PEAK_MARGIN if question == "peak" else _MARGIN)


def answer(question: str, losses: dict[str, float]) -> Answer:
    """The models in order of one loss. No model's place depends on which others take part."""
    order = sorted(losses, key=lambda model: round(losses[model], 12))
    equal = [model for model in order[1:] if _is_near(question, losses[model], losses[order[0]])]
    return Answer({model: losses[model] for model in order}, equal)


def with_wins(found: Answer, rounds: Rounds, unit: str) -> Answer:
    """The answer with the count of rounds in which its best model beats each other one."""
    best, *others = found.losses
    wins = {model: int(np.count_nonzero(rounds[best] < rounds[model])) for model in others}
    return replace(found, wins=wins, rounds=len(rounds[best]), unit=unit)


def with_contenders(found: Answer, question: str, rounds: Rounds, in_sequence: bool) -> Answer:
    """The answer with the models that no other one is shown to beat by a gap that matters.

    Every pair gets a paired t-test, with Bonferroni's correction for the number of pairs. Rounds `in_sequence` are
    successive days, and count only as many as are independent.
    """
    pairs = list(combinations(found.losses, 2))
    if not pairs or len(rounds[pairs[0][0]]) < LEAST_ROUNDS:
        return found
    beaten = {
        worse
        for better, worse in pairs
        if not _is_near(question, found.losses[worse], found.losses[better])
        and _chance(rounds[worse] - rounds[better], in_sequence) < _RISK / len(pairs)
    }
    return replace(found, contenders=[model for model in found.losses if model not in beaten])


def _chance(gaps: Floats, in_sequence: bool) -> float:
    """The two-sided p-value of a mean gap above 0; 1 if the mean is not above 0."""
    if not gaps.mean() > 0:
        return 1.0
    independent = len(gaps) / correlation_length(gaps) if in_sequence else len(gaps)
    error = gaps.std() / np.sqrt(independent - 1)
    # The correlation length is itself uncertain, which costs about half the degrees of freedom.
    freedom = (independent - 1) / 2 if in_sequence else independent - 1
    return float(2 * stdtr(freedom, -gaps.mean() / error)) if error else 0.0


def with_scale_doubt(found: Answer, mean_oc: Rounds, std_oc: Rounds) -> Answer:
    """The answer to "as it is", with who would lead if the observations' scale were off. Each round is one case."""
    leaders = {}
    for word, factor in (("lower", 1 - SCALE_DOUBT), ("higher", 1 + SCALE_DOUBT)):
        losses = {
            model: float(rms_from_mean_and_spread(factor * mean_oc[model], std_oc[model]).mean())
            for model in found.losses
        }
        best = min(losses, key=losses.__getitem__)
        if not _is_near("as_is", losses[next(iter(found.losses))], losses[best]):
            leaders[word] = best
    return replace(found, if_scaled=leaders)
