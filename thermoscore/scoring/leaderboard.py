"""Scores over many events. A case is one satellite in one event."""

from dataclasses import dataclass, replace

import numpy as np

from thermoscore.core.times import Floats, Ints
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.scoring.ranking import Estimates, Standing, unranked
from thermoscore.scoring.samples import Score
from thermoscore.scoring.uncertainty import LINEAR, LOG, Statistic

# By model, then metric.
CaseValues = dict[str, dict[str, float]]


@dataclass(frozen=True)
class Leaderboard:
    """Means over events, with n counting events. Ranked models share their cases."""

    scores: list[Score]
    standings: list[Standing]


def _mean_over_events(scores: Floats, event: Ints, metric: str) -> Statistic:
    # A ratio is averaged as a logarithm, so that half and double cancel.
    forward, back = LOG if metric == "mean_oc" else LINEAR
    by_event = np.bincount(event, forward(scores)) / np.bincount(event)
    return lambda draw: back(np.einsum("re,e->r", draw.counts, by_event) / draw.counts.sum(axis=1))


def _estimates(cases: list[tuple[str, CaseValues]], models: list[str], metrics: tuple[str, ...]) -> Estimates:
    # Whole events are drawn, because the satellites of one storm are not independent.
    names, event = np.unique([name for name, _ in cases], return_inverse=True)
    statistics = {
        model: {m: _mean_over_events(np.array([case[model][m] for _, case in cases]), event, m) for m in metrics}
        for model in models
    }
    return Estimates(statistics, len(names), len(names))


def leaderboard(
    cases: list[tuple[str, CaseValues]], protocol: str, scope: str, metrics: tuple[str, ...]
) -> Leaderboard:
    """`cases` pairs each case's event with its values; a model that lacks a metric lacks the case."""
    models = list(dict.fromkeys(model for _, case in cases for model in case))
    coverage = {model: sum(model in case for _, case in cases) / len(cases) for model in models}
    ranked = [model for model in models if coverage[model] >= LEAST_COVERAGE]
    scores, standings = [], unranked(coverage)
    for group in [ranked, *([model] for model in models if model not in ranked)]:
        shared = [(event, case) for event, case in cases if all(model in case for model in group)]
        if not group or not shared:
            continue
        estimates = _estimates(shared, group, metrics)
        scores += estimates.scores(protocol, scope)
        if protocol == "phases":
            scores += [score for model in group for score in ccmc_means([c for _, c in shared], model, protocol, scope)]
        if group == ranked and protocol == "baseline":
            order = sorted(ranked, key=lambda model: estimates.value(model, "nrmse"))
            places = {model: place for place, model in enumerate(order, 1)}
            standings = sorted(
                (replace(s, rank=places.get(s.model)) for s in standings), key=lambda s: s.rank or np.inf
            )
        elif group == ranked:
            standings = estimates.standings(coverage)
    return Leaderboard(scores, standings)


def ccmc_means(cases: list[CaseValues], model: str, protocol: str, scope: str) -> list[Score]:
    """As CCMC's dashboard: plain means over cases, with n counting cases and each spread as 100 (exp(std) − 1)."""
    values = [case[model] | {"std_oc_pct": 100 * float(np.expm1(case[model]["std_oc"]))} for case in cases]
    return [
        Score(model, protocol, scope, f"ccmc_{metric}", float(np.mean([case[metric] for case in values])), len(values))
        for metric in ("mean_oc", "debiased_mean_oc", "std_oc_pct", "r")
        if all(metric in case for case in values)
    ]
