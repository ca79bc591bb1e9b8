"""Answering one question from the models' losses: which is closest, by how much, and how often."""

from dataclasses import replace

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.results.scores import Answer, Standing
from thermoscore.scoring.metrics import METRICS, rms_from_mean_and_spread
from thermoscore.scoring.ranking import in_order_of_rank, ranks
from thermoscore.scoring.uncertainty import LINEAR, IntervalScale
from thermoscore.verdict.questions import Question

# The true density may be lower or higher than observed by this share.
SCALE_DOUBT = 0.2
# A loss is called close to the best if it is within this share of it.
CLOSE_SHARE = 0.05
# A smaller loss, or gap between two, is rounding. It also keeps the logarithm of a perfect model's loss finite.
TINY_LOSS = 1e-9

# Each model's value in each of the same rounds: orbits, days, predictions, satellites or events.
Rounds = dict[str, Floats]


def is_close(loss: float, best: float) -> bool:
    """Tell whether a loss exceeds the best by under 5%.

    Example:
        >>> is_close(0.209, best=0.2), is_close(0.211, best=0.2)
        (True, False)
    """
    return loss - best < max(CLOSE_SHARE * best, TINY_LOSS)


def log_of_loss(losses: Floats) -> Floats:
    """Take the logarithm of losses, of which some may be 0."""
    return np.log(np.maximum(losses, TINY_LOSS))


def averaging_scale(metric: str) -> IntervalScale:
    """Return the scale on which a metric is averaged over satellites and events, and its inverse.

    A ratio is averaged as a logarithm, so that half and double cancel. So is the loss for an orbit, which would
    otherwise be that of the lowest satellite in the strongest storm. A forecast's `along_track_km` is a plain mean,
    as leaderboard.csv has stored it since release 0.2.
    """
    if METRICS[metric].is_ratio or METRICS[metric].is_geometric:
        return log_of_loss, np.exp
    return LINEAR


def answer_from(losses: dict[str, float]) -> Answer:
    """Order the models by their loss, and name those that are within 5% of the best."""
    best, *others = ranks(losses)
    equal = [model for model in others if is_close(losses[model], losses[best])]
    return Answer(losses={model: losses[model] for model in (best, *others)}, equal=equal)


def answer_from_rounds(question: Question, losses: Rounds, unit: str) -> Answer:
    """Order the models by their mean loss over the rounds, and count the best one's wins. `unit` names a round."""
    forward, back = averaging_scale(question.metric)
    means = {model: float(back(forward(values).mean())) for model, values in losses.items()}
    return with_wins(answer_from(means), losses, unit)


def wins_of(model: str, losses: Rounds) -> dict[str, int]:
    """Count, for each rival, the rounds in which the model has the smaller loss."""
    rivals = [rival for rival in losses if rival != model]
    return {rival: int(np.count_nonzero(losses[model] < losses[rival])) for rival in rivals}


def with_wins(answer: Answer, losses: Rounds, unit: str) -> Answer:
    """Add the number of rounds in which the best model beats each other one. `unit` names a round."""
    best_first = {model: losses[model] for model in answer.losses}
    return replace(answer, wins=wins_of(answer.best, best_first), rounds=len(losses[answer.best]), unit=unit)


def with_worst(answer: Answer, worst_km: Rounds) -> Answer:
    """Add to the answer for an orbit the geometric mean, over the rounds, of each model's worst prediction."""
    means = {model: float(np.exp(log_of_loss(worst_km[model]).mean())) for model in answer.losses}
    return replace(answer, worst=means)


def with_scale_doubt(answer: Answer, mean_oc: Rounds, std_oc: Rounds) -> Answer:
    """Add to the answer "as it is" who would lead by over 5% if the true density were 20% lower or higher.

    Each round is one satellite in one event.
    """
    leaders = {}
    for word, factor in (("lower", 1 - SCALE_DOUBT), ("higher", 1 + SCALE_DOUBT)):
        losses = {}
        for model in answer.losses:
            losses[model] = float(rms_from_mean_and_spread(factor * mean_oc[model], std_oc[model]).mean())
        leader = min(losses, key=lambda model: losses[model])
        if not is_close(losses[answer.best], losses[leader]):
            leaders[word] = leader
    return replace(answer, if_scaled=leaders)


def placed(standings: list[Standing], by_spread: list[Answer]) -> list[Standing]:
    """Set each standing against its leader in one of the answers "once calibrated", and sort them by rank."""
    versus_leader = {model: answer.standing(model) for answer in by_spread for model in answer.losses}
    return in_order_of_rank(
        [replace(standing, versus_leader=versus_leader.get(standing.model, "untested")) for standing in standings]
    )
