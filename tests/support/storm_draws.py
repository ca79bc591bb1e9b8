"""Campaigns drawn from CCMC's published spreads, on which the test of a campaign is tried both ways."""

from itertools import combinations

import numpy as np

from tests.support.ccmc import published
from thermoscore.verdict.answers import answer_from_rounds
from thermoscore.verdict.paired_test import with_test
from thermoscore.verdict.questions import ONCE_CALIBRATED


def spreads_by_storm(shared):
    """The storms that all twelve models have, in order of time, with each storm's satellites averaged."""
    table = published(shared).query("phase == 'total' and std_oc > 0")
    return table.pivot_table("std_oc", ["storm", "satellite"], "model").dropna().groupby("storm").mean()


def answer_for(models, spreads, question=ONCE_CALIBRATED):
    """`spreads` has a row for each storm and a column for each model."""
    losses = dict(zip(models, spreads.T, strict=True))
    return with_test(answer_from_rounds(question, losses, "event"), question, losses)


def tells_apart(answer):
    return any(not gap.low <= 1 <= gap.high for gap in answer.gaps.values())


def random_draws(spreads, storms, draws):
    rng = np.random.default_rng(1)
    for _ in range(draws):
        yield answer_for(spreads.columns, rng.choice(spreads.to_numpy(), storms, replace=False))


def share_holding_the_truth(spreads, storms, draws):
    """The share of random draws in which every interval holds the gap over all the storms."""
    typical = np.exp(np.log(spreads).mean())
    hits = 0
    for answer in random_draws(spreads, storms, draws):
        truth = typical / typical[answer.best]
        hits += all(gap.low <= truth[model] <= gap.high for model, gap in answer.gaps.items())
    return hits / draws


def false_alarms_when_shuffled(spreads, storms, models, draws):
    """The share of random draws that tell models apart whose names were shuffled within each storm."""
    rng = np.random.default_rng(1)
    alarms = 0
    for _ in range(draws):
        chosen = rng.choice(spreads.to_numpy(), storms, replace=False)[:, rng.permutation(12)[:models]]
        alarms += tells_apart(answer_for(range(models), rng.permuted(chosen, axis=1)))
    return alarms / draws


def false_alarms_of_pairs(spreads, storms, consecutive):
    """The share of draws that tell two models apart which were scaled to be equal over all the storms."""
    rng = np.random.default_rng(1)
    equal = (spreads / np.exp(np.log(spreads).mean())).to_numpy()
    alarms = []
    for pair in combinations(range(12), 2):
        for first in range(0, len(equal) - storms + 1, 3):
            rows = np.arange(first, first + storms) if consecutive else rng.choice(len(equal), storms, replace=False)
            alarms.append(tells_apart(answer_for(pair, equal[rows][:, pair])))
    return np.mean(alarms)
