"""From one event's scores to its verdict: for each satellite, and over all of them.

An event gets counts and no test. Its errors last for days to months, so its orbits and days are not independent.
"""

from dataclasses import replace

import numpy as np

from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer, Verdict
from thermoscore.scoring.metrics import WORST_DRAG_METRIC
from thermoscore.scoring.moments import LOG_RATIO
from thermoscore.scoring.ranking import ranks
from thermoscore.scoring.windows import Windows
from thermoscore.verdict import leads
from thermoscore.verdict.advantages import seeing_observations
from thermoscore.verdict.answers import (
    Rounds,
    answer_from,
    answer_from_rounds,
    placed,
    with_scale_doubt,
    with_wins,
    with_worst,
)
from thermoscore.verdict.implied_scores import with_implied_scores
from thermoscore.verdict.leaderboard import by_case
from thermoscore.verdict.peaks import has_no_peak
from thermoscore.verdict.questions import (
    AS_IT_IS,
    AT_THE_PEAK,
    FOR_AN_ORBIT,
    LEAD_QUESTIONS,
    MAIN_QUESTIONS,
    ONCE_CALIBRATED,
    QUESTIONS,
    Question,
)
from thermoscore.verdict.series_names import series_noun

# By question, the word for one round and each model's loss in every round.
RoundsByQuestion = dict[Question, tuple[str, Rounds]]


def judged(part: SatelliteResult, windows: dict[str, dict[str, Windows]], along_track: Rounds) -> SatelliteResult:
    """Add to a satellite's result its answers and its verdict, and rank its models by spread.

    The methods that see recent observations get answers and ranks of their own.

    Args:
        part: The satellite's result, with its scores and standings.
        windows: The orbits and days of the headline table, by scope and then by model, as far as they are known.
        along_track: The error in km of each prediction over 24 h, with the bias removed, as far as it is known.
    """
    rounds = _rounds(part, windows, along_track)
    observing = seeing_observations(part)
    ranked = [standing.model for standing in part.standings if standing.rank]
    answers = _main_answers(part, [model for model in ranked if model not in observing], rounds)
    with_observations = _main_answers(part, [model for model in ranked if model in observing], rounds)
    for question in LEAD_QUESTIONS:
        if losses := leads.losses(part, question.key):
            answers[question.key] = leads.with_counts(answer_from(losses), part, question.key)

    standings = [replace(standing, sees_observations=standing.model in observing) for standing in part.standings]
    by_spread = [found[ONCE_CALIBRATED.key] for found in (answers, with_observations) if ONCE_CALIBRATED.key in found]
    if by_spread:
        places = {model: place for answer in by_spread for model, place in ranks(answer.losses).items()}
        standings = [replace(standing, rank=places.get(standing.model)) for standing in standings]

    best = {key: answer.best for key, answer in answers.items()}
    return replace(
        part,
        standings=placed(standings, by_spread),
        verdict=Verdict(**{question.key: best.get(question.key) for question in MAIN_QUESTIONS}),
        answers=answers,
        answers_with_observations=with_observations,
    )


def _main_answers(part: SatelliteResult, models: list[str], rounds: RoundsByQuestion) -> dict[str, Answer]:
    """Answer each main question that this result can answer, among these models."""
    answers = {}
    for question in MAIN_QUESTIONS:
        losses = _losses(part, question, models)
        if not losses:
            continue
        answer = answer_from(losses)
        if question in rounds:
            unit, by_round = rounds[question]
            answer = with_wins(answer, by_round, unit)
        else:
            answer = _with_stored_wins(answer, part, question)
        if question == AS_IT_IS:
            answer = _with_scale_doubt_of(answer, [part])
        if question == FOR_AN_ORBIT:
            answer = _with_worst_of(answer, [part])
        answers[question.key] = answer
    return answers


def _losses(part: SatelliteResult, question: Question, models: list[str]) -> dict[str, float]:
    """Return the loss of each of these models that has one, on the samples that the others have."""
    protocol, scope = part.protocol, part.scope
    if question == FOR_AN_ORBIT:
        protocol, scope = "timescale", "epoch"
        models = [model for model in models if model in part.on_same_samples(protocol)]
    elif question == AT_THE_PEAK:
        # A caveat says that the samples miss the peak.
        if part.caveats:
            return {}
        protocol, scope = "baseline", "none"
        models = [model for model in models if not has_no_peak(part, model)]
    losses = {}
    for model in models:
        loss = part.value_in(protocol, scope, model, question.metric)
        if loss is not None:
            losses[model] = loss
    return losses


def _rounds(part: SatelliteResult, windows: dict[str, dict[str, Windows]], along_track: Rounds) -> RoundsByQuestion:
    """Collect what wins are counted in: orbits or else days, and for the orbit's question the predictions."""
    rounds: RoundsByQuestion = {}
    scopes = [scope for scope in ("orbit", "day") if scope in windows]
    if scopes:
        for question in (AS_IT_IS, ONCE_CALIBRATED):
            rounds[question] = scopes[0], _squared_errors(part, question, windows[scopes[0]])
    if along_track:
        rounds[FOR_AN_ORBIT] = "prediction", along_track
    return rounds


def _squared_errors(part: SatelliteResult, question: Question, windows: dict[str, Windows]) -> Rounds:
    """Compute the mean of ln²(O/C) in each used window. Once calibrated, a model is freed of its overall bias."""
    errors = {}
    for standing in part.standings:
        model = standing.model
        mean_oc = part.value(model, "mean_oc")
        if not standing.rank or mean_oc is None:
            continue
        moments = windows[model].moments[windows[model].used]
        window_bias = moments.mean[LOG_RATIO]
        if question == ONCE_CALIBRATED:
            window_bias = window_bias - np.log(mean_oc)
        errors[model] = moments.squares[LOG_RATIO] / moments.n + window_bias**2
    return errors


def _with_stored_wins(answer: Answer, part: SatelliteResult, question: Question) -> Answer:
    """Take the counts from a stored answer with the same best model, as the windows themselves are not stored."""
    rivals = [model for model in answer.losses if model != answer.best]
    for stored_answers in (part.answers, part.answers_with_observations):
        stored = stored_answers.get(question.key)
        if stored and stored.best == answer.best and stored.wins.keys() >= set(rivals):
            wins = {rival: stored.wins[rival] for rival in rivals}
            return replace(answer, wins=wins, rounds=stored.rounds, unit=stored.unit)
    return answer


def _with_scale_doubt_of(answer: Answer, parts: list[SatelliteResult]) -> Answer:
    """Add who would lead if the observations of all these satellites were off by the same factor."""

    def by_satellite(metric: str) -> Rounds:
        return {model: np.array([part.value(model, metric) for part in parts]) for model in answer.losses}

    return with_scale_doubt(answer, mean_oc=by_satellite("mean_oc"), std_oc=by_satellite("std_oc"))


def _with_worst_of(answer: Answer, parts: list[SatelliteResult]) -> Answer:
    """Add each model's worst prediction on these satellites, unless a result is too old to hold it."""
    worst_km = {}
    for model in answer.losses:
        values = [part.value_in("timescale", "epoch", model, WORST_DRAG_METRIC) for part in parts]
        if None in values:
            return answer
        worst_km[model] = np.array(values)
    return with_worst(answer, worst_km)


def with_verdicts(result: Result) -> Result:
    """Judge a stored result again from its scores, so that one of any release is shown by today's rules."""
    parts = []
    for part in result.satellites:
        is_global_mean = part.is_global_mean or result.observations(part.satellite).was_described_as_global_mean
        completed = replace(with_implied_scores(part), is_global_mean=is_global_mean)
        parts.append(judged(completed, windows={}, along_track={}))
    return with_overall_answers(replace(result, satellites=parts))


def with_overall_answers(result: Result) -> Result:
    """Add the answers over all satellites, if there are several."""
    parts = result.satellites
    if len(parts) == 1:
        return result
    return replace(
        result,
        answers=_over_satellites(parts, [part.answers for part in parts]) | _leads_over_satellites(result),
        answers_with_observations=_over_satellites(parts, [part.answers_with_observations for part in parts]),
    )


def _leads_over_satellites(result: Result) -> dict[str, Answer]:
    """Answer for each lead of a forecast, by the mean over the satellites."""
    noun = series_noun(result.satellites)
    answers = {}
    for key, cases in leads.campaign_cases([result]).items():
        question = QUESTIONS[key]
        answers[key] = answer_from_rounds(question, by_case(cases, question.metric), noun)
    return answers


def _over_satellites(parts: list[SatelliteResult], own_answers: list[dict[str, Answer]]) -> dict[str, Answer]:
    """Answer each main question by the mean loss over the satellites that answer it, for the models that all have.

    `own_answers` holds each satellite's answers, in the order of `parts`.
    """
    answers = {}
    for question in MAIN_QUESTIONS:
        key = question.key
        answering = [part for part, own in zip(parts, own_answers, strict=True) if key in own]
        by_satellite = [own[key].losses for own in own_answers if key in own]
        if not answering:
            continue
        shared = [model for model in by_satellite[0] if all(model in losses for losses in by_satellite)]
        if not shared:
            continue
        rounds = {model: np.array([losses[model] for losses in by_satellite]) for model in shared}
        answer = answer_from_rounds(question, rounds, series_noun(answering))
        if question == AS_IT_IS:
            answer = _with_scale_doubt_of(answer, answering)
        if question == FOR_AN_ORBIT:
            answer = _with_worst_of(answer, answering)
        answers[key] = answer
    return answers
