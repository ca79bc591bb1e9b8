"""One table's scores over many events, and its answers. A case is one satellite in one event."""

from collections.abc import Collection, Mapping

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.campaign import ALL_SATELLITES, Board, CaseValues
from thermoscore.results.event import EventRecord
from thermoscore.results.scores import Answer, Score, Standing
from thermoscore.scoring.metrics import WORST_DRAG_METRIC
from thermoscore.scoring.ranking import Estimates, ranks
from thermoscore.scoring.uncertainty import Draw, Statistic
from thermoscore.verdict.answers import (
    Rounds,
    answer_from_rounds,
    averaging_scale,
    placed,
    wins_of,
    with_scale_doubt,
    with_worst,
)
from thermoscore.verdict.overlaps import episodes_of
from thermoscore.verdict.paired_test import with_test
from thermoscore.verdict.questions import AS_IT_IS, FOR_AN_ORBIT, MAIN_QUESTIONS, ONCE_CALIBRATED, QUESTIONS, Question

# For each case, the id of its event and its values in one table.
Cases = list[tuple[str, CaseValues]]
# The events by their id, to tell which overlap. Without them, all are taken as independent.
Events = Mapping[str, EventRecord] | None

_CCMC_METRICS = ("mean_oc", "debiased_mean_oc", "std_oc_pct", "r")


def leaderboard(
    cases: Cases,
    protocol: str,
    scope: str,
    metrics: tuple[str, ...],
    satellite: str = ALL_SATELLITES,
    seeing_observations: Collection[str] = (),
    events: Events = None,
) -> Board:
    """Average one table's scores over the events, rank the models, and answer the questions that it can.

    The models that have 80% of the cases are ranked on the cases common to all of them. Any other is averaged over
    its own cases, and is not ranked.

    Args:
        cases: The cases that have this table.
        protocol: The table's protocol.
        scope: The table's scope.
        metrics: The metrics to average. The first is a loss, by which the models are ranked.
        satellite: The satellite, or the name of the set of cases, from which the cases come.
        seeing_observations: The methods that see recent observations. They are ranked among themselves.
        events: The events by their id. The test and the intervals count those that overlap as one.
    """
    models = models_in([values for _, values in cases])
    coverage = {model: sum(model in values for _, values in cases) / len(cases) for model in models}
    ranked = [model for model in models if coverage[model] >= LEAST_COVERAGE]
    groups = [ranked] + [[model] for model in models if model not in ranked]

    scores: list[Score] = []
    for group in groups:
        scores += _mean_scores(common_cases(cases, group), protocol, scope, metrics, events)

    common = common_cases(cases, ranked)
    plain = common_cases(common, [model for model in ranked if model not in seeing_observations])
    observing = common_cases(common, [model for model in ranked if model in seeing_observations])
    answers = answers_over_events(plain, metrics, events)
    with_observations = answers_over_events(observing, metrics, events)
    places = _places(plain, metrics[0]) | _places(observing, metrics[0])
    standings = [
        Standing(model, coverage[model], places.get(model), sees_observations=model in seeing_observations)
        for model in models
    ]
    by_spread = [found[ONCE_CALIBRATED.key] for found in (answers, with_observations) if ONCE_CALIBRATED.key in found]
    return Board(
        table=f"{protocol}/{scope}",
        satellite=satellite,
        metrics=metrics,
        scores=scores,
        standings=placed(standings, by_spread),
        answers=answers,
        answers_with_observations=with_observations,
        wins={key: _wins_between_all(common, QUESTIONS[key]) for key in answers | with_observations},
    )


def _mean_scores(cases: Cases, protocol: str, scope: str, metrics: tuple[str, ...], events: Events) -> list[Score]:
    """Average the metrics over the events, for cases that all have the same models."""
    if not cases:
        return []
    estimates = _estimates(cases, metrics, events)
    scores = estimates.scores(protocol, scope)
    if protocol == "phases":
        for model in estimates.statistics:
            scores += _ccmc_means(cases, model, protocol, scope)
    return scores


def _places(cases: Cases, metric: str) -> dict[str, int]:
    """Rank the models by their mean of a loss, for cases that all have the same models."""
    if not cases:
        return {}
    estimates = _estimates(cases, (metric,), events=None)
    return ranks({model: estimates.value(model, metric) for model in estimates.statistics})


def models_in(tables: list[CaseValues]) -> list[str]:
    """List the models that any of the cases has, in the order in which they first appear."""
    return list(dict.fromkeys(model for values in tables for model in values))


def common_cases(cases: Cases, models: list[str]) -> Cases:
    """Keep the cases that all these models have, with the values of these models alone; none without models."""
    common = []
    for event, values in cases:
        if models and all(model in values for model in models):
            common.append((event, {model: values[model] for model in models}))
    return common


def by_case(cases: Cases, metric: str) -> Rounds:
    """Collect each model's value in every case. All cases must have the same models."""
    _, first = cases[0]
    return {model: np.array([values[model][metric] for _, values in cases]) for model in first}


def _by_event(cases: Cases, metric: str) -> Rounds:
    """Average the values of each event's satellites, as they are not independent. Events are in the order of id."""
    _, event = np.unique([event_id for event_id, _ in cases], return_inverse=True)
    return _group_means(by_case(cases, metric), event, metric)


def _group_means(rounds: Rounds, group: np.ndarray, metric: str) -> Rounds:
    """Average each model's values of a metric within groups. `group` holds each round's number, from 0."""
    forward, back = averaging_scale(metric)
    means = {}
    for model, values in rounds.items():
        means[model] = back(np.bincount(group, forward(values)) / np.bincount(group))
    return means


def _episode_of_each_event(cases: Cases, events: Events) -> np.ndarray:
    """Return the index of each event's episode. Events are in the order of id."""
    names = sorted({event for event, _ in cases})
    if events:
        # An event that is not among these cases must not join two that are.
        episodes = episodes_of(events[name] for name in names)
        names = [episodes[name] for name in names]
    return np.unique(names, return_inverse=True)[1]


def _estimates(cases: Cases, metrics: tuple[str, ...], events: Events) -> Estimates:
    """Prepare each model's means over the events, whose episodes are resampled as independent units."""
    episode = _episode_of_each_event(cases, events)
    statistics: dict[str, dict[str, Statistic]] = {}
    for metric in metrics:
        for model, statistic in _means_over_events(cases, metric, episode).items():
            statistics.setdefault(model, {})[metric] = statistic
    return Estimates(statistics=statistics, n=len(episode), units=int(episode.max()) + 1)


def _means_over_events(cases: Cases, metric: str, episode: np.ndarray) -> dict[str, Statistic]:
    """Make for each model the function that averages one metric over the events in a draw of episodes."""
    forward, back = averaging_scale(metric)

    def mean_of(values: Floats) -> Statistic:
        def mean(draw: Draw) -> Floats:
            counts = draw.counts[:, episode]
            return back(np.einsum("re,e->r", counts, values) / counts.sum(axis=1))

        return mean

    return {model: mean_of(forward(values)) for model, values in _by_event(cases, metric).items()}


def answers_over_events(cases: Cases, metrics: tuple[str, ...], events: Events = None) -> dict[str, Answer]:
    """Answer each main question whose loss is among the metrics. All cases must have the same models."""
    answers: dict[str, Answer] = {}
    if not cases:
        return answers
    for question in MAIN_QUESTIONS:
        if question.metric not in metrics:
            continue
        answer = answer_over_events(question, cases, events)
        if question == AS_IT_IS and "std_oc" in metrics:
            answer = with_scale_doubt(answer, mean_oc=by_case(cases, "mean_oc"), std_oc=by_case(cases, "std_oc"))
        if question == FOR_AN_ORBIT and _all_have(cases, WORST_DRAG_METRIC):
            answer = with_worst(answer, _by_event(cases, WORST_DRAG_METRIC))
        answers[question.key] = answer
    return answers


def _all_have(cases: Cases, metric: str) -> bool:
    return all(metric in of_model for _, values in cases for of_model in values.values())


def answer_over_events(question: Question, cases: Cases, events: Events = None) -> Answer:
    """Answer one question by the mean over the events, and test its gaps. All cases must have the same models."""
    losses = _by_event(cases, question.metric)
    independent = _group_means(losses, _episode_of_each_event(cases, events), question.metric)
    return with_test(answer_from_rounds(question, losses, "event"), question, independent)


def _wins_between_all(cases: Cases, question: Question) -> dict[str, dict[str, int]]:
    """Count, by model and then by rival, the events in which the model has the smaller loss."""
    losses = _by_event(cases, question.metric)
    return {model: wins_of(model, losses) for model in losses}


def _ccmc_means(cases: Cases, model: str, protocol: str, scope: str) -> list[Score]:
    """Average as CCMC's dashboard does: plainly, with n counting cases and each spread as 100 (exp(std) − 1)."""
    rows = []
    for _, values in cases:
        rows.append(values[model] | {"std_oc_pct": 100 * float(np.expm1(values[model]["std_oc"]))})
    scores = []
    for metric in _CCMC_METRICS:
        if all(metric in row for row in rows):
            mean = float(np.mean([row[metric] for row in rows]))
            scores.append(
                Score(model=model, protocol=protocol, scope=scope, metric=f"ccmc_{metric}", value=mean, n=len(rows))
            )
    return scores
