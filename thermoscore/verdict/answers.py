"""Answering one question from the models' losses, and finding how sure that answer is."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.special import stdtr

from thermoscore.core.times import Floats
from thermoscore.results.scores import Answer, Standing
from thermoscore.scoring.metrics import rms_from_mean_and_spread
from thermoscore.scoring.ranking import ranks
from thermoscore.scoring.uncertainty import correlation_length
from thermoscore.verdict.questions import AS_IT_IS, Question

# The true density may be lower or higher than observed by this share.
SCALE_DOUBT = 0.2
# With fewer rounds, there is no confidence set.
LEAST_ROUNDS = 4
# Under the stated 5%, because on real storms the t-test errs slightly more often than it says.
_RISK = 0.04

# Each model's value in each of the same rounds: orbits, days, satellites or events.
Rounds = dict[str, Floats]


def answer_from(question: Question, losses: dict[str, float]) -> Answer:
    """Order the models by their loss, and name those that are practically as good as the best."""
    best, *others = ranks(losses)
    equal = [model for model in others if question.is_practically_equal(losses[model], losses[best])]
    return Answer(losses={model: losses[model] for model in (best, *others)}, equal=equal)


def answer_from_rounds(question: Question, losses: Rounds, unit: str) -> Answer:
    """Order the models by their mean loss over the rounds, and count the best one's wins. `unit` names a round."""
    means = {model: float(values.mean()) for model, values in losses.items()}
    return with_wins(answer_from(question, means), losses, unit)


def wins_of(model: str, losses: Rounds) -> dict[str, int]:
    """Count, for each rival, the rounds in which the model has the smaller loss."""
    rivals = [rival for rival in losses if rival != model]
    return {rival: int(np.count_nonzero(losses[model] < losses[rival])) for rival in rivals}


def with_wins(answer: Answer, losses: Rounds, unit: str) -> Answer:
    """Add the number of rounds in which the best model beats each other one. `unit` names a round."""
    best_first = {model: losses[model] for model in answer.losses}
    return replace(answer, wins=wins_of(answer.best, best_first), rounds=len(losses[answer.best]), unit=unit)


def with_contenders(answer: Answer, question: Question, losses: Rounds, in_sequence: bool) -> Answer:
    """Add the confidence set: the models that no other one is shown to beat by a gap that matters.

    Every pair gets a paired t-test, with Bonferroni's correction for the number of pairs. Rounds `in_sequence` are
    successive days, and count only as many as are independent. One model, or under four rounds, give no set.
    """
    pairs = list(combinations(answer.losses, 2))
    if not pairs or len(losses[answer.best]) < LEAST_ROUNDS:
        return answer
    beaten = set()
    for better, worse in pairs:
        if question.is_practically_equal(answer.losses[worse], answer.losses[better]):
            continue
        if _p_value(losses[worse] - losses[better], in_sequence) < _RISK / len(pairs):
            beaten.add(worse)
    return replace(answer, contenders=[model for model in answer.losses if model not in beaten])


def _p_value(gaps: Floats, in_sequence: bool) -> float:
    """Compute the two-sided p-value of the mean gap in a t-test; 1 if that mean is not above 0."""
    if not gaps.mean() > 0:
        return 1.0
    if in_sequence:
        independent = len(gaps) / correlation_length(gaps)
        # The correlation length is itself uncertain, which costs about half the degrees of freedom.
        freedom = (independent - 1) / 2
    else:
        independent = len(gaps)
        freedom = independent - 1
    standard_error = gaps.std() / np.sqrt(independent - 1)
    if standard_error == 0:
        return 0.0
    return float(2 * stdtr(freedom, -gaps.mean() / standard_error))


def with_scale_doubt(answer: Answer, mean_oc: Rounds, std_oc: Rounds) -> Answer:
    """Add to the answer "as it is" who would clearly lead if the true density were 20% lower or higher than observed.

    Each round is one satellite in one event.
    """
    leaders = {}
    for word, factor in (("lower", 1 - SCALE_DOUBT), ("higher", 1 + SCALE_DOUBT)):
        losses = {}
        for model in answer.losses:
            losses[model] = float(rms_from_mean_and_spread(factor * mean_oc[model], std_oc[model]).mean())
        leader = min(losses, key=lambda model: losses[model])
        if not AS_IT_IS.is_practically_equal(losses[answer.best], losses[leader]):
            leaders[word] = leader
    return replace(answer, if_scaled=leaders)


def versus_leader(standings: list[Standing], calibrated: Answer) -> list[Standing]:
    """Mark each standing as the leader, a tie, behind or untested, by the answer "once calibrated"."""
    return [replace(standing, versus_leader=calibrated.standing(standing.model)) for standing in standings]
