"""The along-track error within a storm's phases, beside the answer for an orbit, which is on the event's dates."""

from thermoscore.core.wording import counted, listed
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer
from thermoscore.scoring.drag import LEAST_DAYS_TO_DEBIAS
from thermoscore.verdict.answers import answer_from
from thermoscore.verdict.leaderboard import answer_over_events, common_cases
from thermoscore.verdict.leads import km_text
from thermoscore.verdict.questions import FOR_AN_ORBIT


def storm_drag_km(part: SatelliteResult, models: list[str]) -> dict[str, float]:
    """Return the median error within the storm's phases, with the bias removed, of each of the models that has one."""
    errors = [error for error in part.storm_drag if error.days >= LEAST_DAYS_TO_DEBIAS]
    return {error.model: error.median_scaled_km for error in errors if error.model in models}


def in_phases_sentence(answer: Answer, errors_km: dict[str, float], span: str) -> str:
    """Give the errors within the phases, if other models are within 5% of the best there, or have no other errors."""
    if answer.best not in errors_km:
        return ""
    in_phases = answer_from(errors_km)
    left_out = [model for model in errors_km if model not in answer.losses]
    if not left_out and {in_phases.best, *in_phases.equal} == {answer.best, *answer.equal}:
        return ""
    named = dict.fromkeys([*list(in_phases.losses)[:2], answer.best, *left_out])
    errors = listed(f"{model} has {km_text(errors_km[model])}" for model in named)
    if in_phases.best == answer.best:
        return f"On {span}, {errors}."
    return f"On {span} the order differs: {errors}."


def in_phases_over_events(answer: Answer, results: list[Result]) -> str:
    """Say the same of a campaign, from the storms that are judged on their phases and have all the answer's models."""
    models = list(answer.losses)
    cases = []
    for result in results:
        for part in result.satellites:
            if part.protocol == "phases":
                errors_km = storm_drag_km(part, models)
                cases.append((result.event.id, {model: {FOR_AN_ORBIT.metric: km} for model, km in errors_km.items()}))
    shared = common_cases(cases, models)
    if not shared:
        return ""
    in_phases = answer_over_events(FOR_AN_ORBIT, shared)
    return in_phases_sentence(answer, in_phases.losses, f"the phases of {counted(in_phases.rounds, 'storm')}")
