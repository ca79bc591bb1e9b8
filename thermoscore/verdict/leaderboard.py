"""One table's scores over many events, and its answers. A case is one satellite in one event."""

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.campaign import ALL_SATELLITES, Board, CaseValues
from thermoscore.results.scores import Answer, Score, Standing
from thermoscore.scoring.metrics import METRICS
from thermoscore.scoring.ranking import Estimates, in_order_of_rank, ranks
from thermoscore.scoring.uncertainty import LINEAR, LOG, Draw, Statistic
from thermoscore.verdict.answers import (
    Rounds,
    answer_from_rounds,
    versus_leader,
    wins_of,
    with_contenders,
    with_scale_doubt,
)
from thermoscore.verdict.questions import AS_IT_IS, AT_THE_PEAK, MAIN_QUESTIONS, ONCE_CALIBRATED, QUESTIONS, Question

# For each case, the id of its event and its values in one table.
Cases = list[tuple[str, CaseValues]]

_CCMC_METRICS = ("mean_oc", "debiased_mean_oc", "std_oc_pct", "r")
# Added to a loss, so that the logarithm of a perfect model's is finite.
_TINY_LOSS = 1e-6


def leaderboard(
    cases: Cases, protocol: str, scope: str, metrics: tuple[str, ...], satellite: str = ALL_SATELLITES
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
    """
    models = models_in([values for _, values in cases])
    coverage = {model: sum(model in values for _, values in cases) / len(cases) for model in models}
    ranked = [model for model in models if coverage[model] >= LEAST_COVERAGE]
    groups = [ranked] + [[model] for model in models if model not in ranked]

    scores: list[Score] = []
    places: dict[str, int] = {}
    answers: dict[str, Answer] = {}
    wins = {}
    for group in groups:
        common = _common_cases(cases, group)
        if not group or not common:
            continue
        estimates = _estimates(common, metrics)
        scores += estimates.scores(protocol, scope)
        if protocol == "phases":
            for model in group:
                scores += _ccmc_means(common, model, protocol, scope)
        if group == ranked:
            places = ranks({model: estimates.value(model, metrics[0]) for model in ranked})
            answers = answers_over_events(common, metrics)
            wins = {key: _wins_between_all(common, QUESTIONS[key], answer) for key, answer in answers.items()}

    standings = in_order_of_rank([Standing(model, coverage[model], places.get(model)) for model in models])
    if calibrated := answers.get(ONCE_CALIBRATED.key):
        standings = versus_leader(standings, calibrated)
    return Board(
        table=f"{protocol}/{scope}",
        satellite=satellite,
        metrics=metrics,
        scores=scores,
        standings=standings,
        answers=answers,
        wins=wins,
    )


def models_in(tables: list[CaseValues]) -> list[str]:
    """List the models that any of the cases has, in the order in which they first appear."""
    return list(dict.fromkeys(model for values in tables for model in values))


def _common_cases(cases: Cases, models: list[str]) -> Cases:
    """Keep the cases that all these models have, with the values of these models alone."""
    common = []
    for event, values in cases:
        if all(model in values for model in models):
            common.append((event, {model: values[model] for model in models}))
    return common


def _by_case(cases: Cases, metric: str) -> Rounds:
    """Collect each model's value in every case. All cases must have the same models."""
    _, first = cases[0]
    return {model: np.array([values[model][metric] for _, values in cases]) for model in first}


def _by_event(cases: Cases, by_case: Rounds) -> Rounds:
    """Average the values of each event's satellites, as they are not independent. Events are in the order of id."""
    _, event = np.unique([event_id for event_id, _ in cases], return_inverse=True)
    return {model: np.bincount(event, values) / np.bincount(event) for model, values in by_case.items()}


def _estimates(cases: Cases, metrics: tuple[str, ...]) -> Estimates:
    """Prepare each model's means over the events, which are resampled as independent units."""
    statistics: dict[str, dict[str, Statistic]] = {}
    for metric in metrics:
        for model, statistic in _means_over_events(cases, metric).items():
            statistics.setdefault(model, {})[metric] = statistic
    events = len({event for event, _ in cases})
    return Estimates(statistics=statistics, n=events, units=events)


def _means_over_events(cases: Cases, metric: str) -> dict[str, Statistic]:
    """Make for each model the function that averages one metric over the events of a draw."""
    # A ratio is averaged as a logarithm, so that half and double cancel.
    forward, back = LOG if METRICS[metric].is_ratio else LINEAR

    def mean_of(values: Floats) -> Statistic:
        def mean(draw: Draw) -> Floats:
            return back(np.einsum("re,e->r", draw.counts, values) / draw.counts.sum(axis=1))

        return mean

    scaled = {model: forward(values) for model, values in _by_case(cases, metric).items()}
    return {model: mean_of(values) for model, values in _by_event(cases, scaled).items()}


def answers_over_events(cases: Cases, metrics: tuple[str, ...]) -> dict[str, Answer]:
    """Answer each main question whose loss is among the metrics. All cases must have the same models."""
    answers = {}
    for question in MAIN_QUESTIONS:
        if question.metric not in metrics:
            continue
        losses = _by_event(cases, _by_case(cases, question.metric))
        answer = answer_from_rounds(question, losses, "event")
        if question != AT_THE_PEAK:
            # Errors grow with the storm, so their ratios are steadier than their differences.
            losses = {model: np.log(values + _TINY_LOSS) for model, values in losses.items()}
        answer = with_contenders(answer, question, losses, in_sequence=False)
        if question == AS_IT_IS and "std_oc" in metrics:
            answer = with_scale_doubt(answer, mean_oc=_by_case(cases, "mean_oc"), std_oc=_by_case(cases, "std_oc"))
        answers[question.key] = answer
    return answers


def _wins_between_all(cases: Cases, question: Question, answer: Answer) -> dict[str, dict[str, int]]:
    """Count, by model and then by rival, the events in which the model has the smaller loss."""
    losses = _by_event(cases, _by_case(cases, question.metric))
    return {model: wins_of(model, losses) for model in answer.losses}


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
