"""Scores over many events. A case is one satellite in one event."""

from dataclasses import dataclass, replace

import numpy as np

from thermoscore.scoring.ranking import Estimates, Standing, unranked
from thermoscore.scoring.samples import LEAST_COVERAGE, Score
from thermoscore.scoring.uncertainty import Bootstrap

LEAST_EVENTS = 4

# By model, then metric.
CaseValues = dict[str, dict[str, float]]


@dataclass(frozen=True)
class Leaderboard:
    """Means over events, with n counting events. Ranked models share their cases."""

    scores: list[Score]
    standings: list[Standing]


def _estimates(cases: list[tuple[str, CaseValues]], models: list[str], metrics: tuple[str, ...]) -> Estimates:
    _, event = np.unique([name for name, _ in cases], return_inverse=True)
    sizes = np.bincount(event)
    # Whole events are drawn, because the satellites of one storm are not independent.
    bootstrap = Bootstrap.of_blocks(len(sizes), 1.0) if len(sizes) >= LEAST_EVENTS else None
    values: dict[str, dict] = {model: {} for model in models}
    for model in models:
        for metric in metrics:
            scores = np.array([case[model][metric] for _, case in cases])
            # A ratio is averaged as a logarithm, so that half and double cancel.
            forward, back = (np.log, np.exp) if metric == "mean_oc" else (np.asarray, np.asarray)
            by_event = np.bincount(event, forward(scores)) / sizes
            drawn = (
                np.einsum("re,e->r", bootstrap.counts, by_event) / len(sizes) if bootstrap else np.empty(0)
            )
            values[model][metric] = back(by_event.mean(keepdims=True)), back(drawn)
    return Estimates(values, len(sizes), bootstrap)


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
        if group == ranked and protocol == "baseline":
            order = sorted(ranked, key=lambda model: estimates.values[model]["nrmse"][0].item())
            places = {model: place for place, model in enumerate(order, 1)}
            standings = sorted(
                (replace(s, rank=places.get(s.model)) for s in standings), key=lambda s: s.rank or np.inf
            )
        elif group == ranked:
            standings = estimates.standings(coverage)
    return Leaderboard(scores, standings)
