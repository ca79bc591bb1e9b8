"""Scores over many events. A case is one satellite in one event."""

from dataclasses import dataclass, field

import numpy as np

from thermoscore.core.times import Floats, Ints
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.scores import Answer, Score, Standing
from thermoscore.scoring.ranking import Estimates
from thermoscore.scoring.uncertainty import LINEAR, LOG, Statistic
from thermoscore.verdict import answers as verdict

# By model, then metric.
CaseValues = dict[str, dict[str, float]]
Cases = list[tuple[str, CaseValues]]
# By question, then model and rival: the number of events in which the model has the smaller loss.
Wins = dict[str, dict[str, dict[str, int]]]

_LOSSES = {"as_is": "rms_oc", "calibrated": "std_oc", "peak": "peak_error"}


@dataclass(frozen=True)
class Leaderboard:
    """Means over events, with n counting events. Ranked models share their cases."""

    scores: list[Score]
    standings: list[Standing]
    answers: dict[str, Answer] = field(default_factory=dict)
    wins: Wins = field(default_factory=dict)


def _by_event(values: Floats, event: Ints) -> Floats:
    """An event's satellites are averaged, as they are not independent."""
    return np.bincount(event, values) / np.bincount(event)


def _mean_over_events(scores: Floats, event: Ints, metric: str) -> Statistic:
    # A ratio is averaged as a logarithm, so that half and double cancel.
    forward, back = LOG if metric == "mean_oc" else LINEAR
    by_event = _by_event(forward(scores), event)
    return lambda draw: back(np.einsum("re,e->r", draw.counts, by_event) / draw.counts.sum(axis=1))


def _column(cases: Cases, models: list[str], metric: str) -> dict[str, Floats]:
    return {model: np.array([case[model][metric] for _, case in cases]) for model in models}


def leaderboard(cases: Cases, protocol: str, scope: str, metrics: tuple[str, ...]) -> Leaderboard:
    """`cases` pairs each case's event with its values. The first metric, a loss, orders the models."""
    models = list(dict.fromkeys(model for _, case in cases for model in case))
    coverage = {model: sum(model in case for _, case in cases) / len(cases) for model in models}
    ranked = [model for model in models if coverage[model] >= LEAST_COVERAGE]
    scores, losses = [], {}
    answers: dict[str, Answer] = {}
    wins: Wins = {}
    for group in [ranked, *([model] for model in models if model not in ranked)]:
        shared = [(event, case) for event, case in cases if all(model in case for model in group)]
        if not group or not shared:
            continue
        names, event = np.unique([name for name, _ in shared], return_inverse=True)
        columns = {metric: _column(shared, group, metric) for metric in metrics}
        statistics = {model: {m: _mean_over_events(columns[m][model], event, m) for m in metrics} for model in group}
        estimates = Estimates(statistics, len(names), len(names))
        scores += estimates.scores(protocol, scope)
        if protocol == "phases":
            scores += [score for model in group for score in ccmc_means([c for _, c in shared], model, protocol, scope)]
        if group == ranked:
            losses = {model: round(estimates.value(model, metrics[0]), 12) for model in ranked}
            answers, wins = judged([(name, {m: case[m] for m in ranked}) for name, case in shared], metrics)
    places = {model: 1 + sum(other < loss for other in losses.values()) for model, loss in losses.items()}
    standings = [Standing(model, coverage[model], places.get(model)) for model in models]
    return Leaderboard(scores, sorted(standings, key=lambda s: s.rank or np.inf), answers, wins)


def judged(cases: Cases, metrics: tuple[str, ...]) -> tuple[dict[str, Answer], Wins]:
    """The answer and the wins for each question whose loss is among the metrics. All cases have the same models."""
    event = np.unique([name for name, _ in cases], return_inverse=True)[1]
    columns = {metric: _column(cases, list(cases[0][1]), metric) for metric in metrics}
    answers, wins = {}, {}
    for question, metric in _LOSSES.items():
        if metric not in columns:
            continue
        rounds = {model: _by_event(values, event) for model, values in columns[metric].items()}
        found = verdict.answer(question, {model: float(values.mean()) for model, values in rounds.items()})
        # Errors grow with the storm, so their ratios are steadier than their differences.
        tested = rounds if question == "peak" else {model: np.log(values + 1e-6) for model, values in rounds.items()}
        found = verdict.with_contenders(verdict.with_wins(found, rounds, "event"), question, tested, in_sequence=False)
        if question == "as_is" and "std_oc" in columns:
            found = verdict.with_scale_doubt(found, columns["mean_oc"], columns["std_oc"])
        answers[question] = found
        wins[question] = {a: {b: int(np.sum(rounds[a] < rounds[b])) for b in rounds if b != a} for a in found.losses}
    return answers, wins


def ccmc_means(cases: list[CaseValues], model: str, protocol: str, scope: str) -> list[Score]:
    """As CCMC's dashboard: plain means over cases, with n counting cases and each spread as 100 (exp(std) − 1)."""
    values = [case[model] | {"std_oc_pct": 100 * float(np.expm1(case[model]["std_oc"]))} for case in cases]
    return [
        Score(model, protocol, scope, f"ccmc_{metric}", float(np.mean([case[metric] for case in values])), len(values))
        for metric in ("mean_oc", "debiased_mean_oc", "std_oc_pct", "r")
        if all(metric in case for case in values)
    ]
