"""The remarks under a verdict on forecasts: what its figures rest on, and what the forecasts' drivers knew."""

from thermoscore.catalog.added_models import CORRECTED, PERSISTENCE
from thermoscore.core.times import HOUR, iso_minute, span_text
from thermoscore.core.wording import counted, listed
from thermoscore.results.event import Result
from thermoscore.results.summaries import SharedIssues
from thermoscore.scoring.leads import LEAST_ISSUES, ForecastCase, Lead, cases_in, leads_of, shared_issues, shared_leads
from thermoscore.scoring.protocols import FORECAST, HINDCAST
from thermoscore.scoring.storms import STORM_AP

# Release 0.2 did not store which models took DTC. Of the built-in ones, only this does.
_BUILT_IN_WITH_DTC = "jb2008"
_PLAIN_MEANS = (
    "A lead's figure is a plain mean in km, in which strong storms and low orbits weigh most. A forecast can thus have "
    "the least mean and yet be closer in few of the events."
)


def issues_text(lead: Lead) -> str:
    """Count a lead's issue times, like '3 issue times' or '3 issue times in a typical one of 15 events'."""
    issues = counted(lead.usual_issues, "issue time")
    if lead.events > 1:
        return f"{issues} in a typical one of {lead.events} events"
    return issues


def of_forecasts(results: list[Result]) -> list[str]:
    """Make the remarks on these results' forecasts, a paragraph for each."""
    cases = cases_in(results)
    if not cases:
        return []
    sentences = []
    if len({event for event, _ in cases}) > 1:
        sentences.append(_PLAIN_MEANS)
    sentences.append(f"{_issue_times_of_answers(cases)} {comparable_leads(results)}")
    return sentences + _absent_models(cases) + _drivers(cases)


def _issue_times_of_answers(cases: list[ForecastCase]) -> str:
    """Say which issue times the answers rest on. Those of the users' own forecasts hold for every model."""
    hindcasts = _models_with(HINDCAST, cases)
    with_own_times = [model for model in _models_with(FORECAST, cases) if model not in hindcasts]
    if not with_own_times:
        return "Each answer rests on all the issue times of its lead."
    return f"Every model is judged only at the issue times in the files of {listed(with_own_times)}."


def comparable_leads(results: list[Result]) -> str:
    """Say on which issue times the leads are compared with each other, and why any lead is left out of that."""
    cases = cases_in(results)
    if any(part.forecast and part.forecast.shared is None for _, part in cases):
        return (
            "An earlier release stored these scores, with each lead on its own issue times, so do not compare the "
            "leads. Run the forecast again for shared ones."
        )
    shared = shared_leads(cases)
    if not shared:
        return (
            f"The leads share too few issue times to be compared: that takes {LEAST_ISSUES}. Score a longer event for "
            "more."
        )
    longest = max(shared)
    stored = shared_issues(cases, FORECAST, longest)
    dates = ""
    if shared[longest].events == 1:
        first = min(issues.first_issue for _, issues in stored)
        last = max(issues.last_issue for _, issues in stored)
        dates = f", {span_text(first, last)}"
    left_out = _storm_left_out(stored, results, list(shared))
    if left_out and leads_of(cases)[min(shared)].issues == shared[min(shared)].issues:
        left_out += " The answers above have no other issue times."
    sentences = [
        f"The leads up to {longest} h are compared with each other on the same {issues_text(shared[longest])}{dates}.",
        left_out,
        _leads_left_out([lead for hours, lead in leads_of(cases).items() if hours > longest]),
    ]
    return " ".join(sentence for sentence in sentences if sentence)


def _storm_left_out(stored: list[tuple[str, SharedIssues]], results: list[Result], leads_h: list[int]) -> str:
    """Say if all the shared issue times come before the storm, so that the short leads never meet it."""
    last_issues: dict[str, float] = {}
    for event, shared in stored:
        last_issues[event] = max(shared.last_issue, last_issues.get(event, shared.last_issue))
    missed = []
    for result in results:
        start = _storm_start(result)
        last_issue = last_issues.get(result.event.id)
        if start is not None and last_issue is not None and last_issue <= start:
            missed.append((start, last_issue))
    if not missed:
        return ""
    if len(last_issues) > 1:
        return f"In {len(missed)} of those events, all come before the storm, so there the short leads leave it out."
    start, last_issue = missed[0]
    text = f"All come before the storm (ap reaches {STORM_AP} at {iso_minute(start)})"
    too_short = [hours for hours in leads_h if last_issue + hours * HOUR <= start]
    if not too_short:
        return f"{text}."
    return f"{text}, so there the leads up to {too_short[-1]} h leave it out."


def _storm_start(result: Result) -> float | None:
    """Find the start of the event's first interval with a storm's ap, if it has one."""
    activity = result.activity
    for place, ap in enumerate(activity.ap):
        time = activity.start + place * activity.step
        if ap is not None and ap >= STORM_AP and result.event.start < time + activity.step and time < result.event.end:
            return time
    return None


def _leads_left_out(leads: list[Lead]) -> str:
    """Say why these longer leads are not compared with the others."""
    if not leads:
        return ""
    hours = listed(f"{lead.hours} h" for lead in leads)
    if leads[0].models == [PERSISTENCE]:
        return f"No model's forecasts reach {hours}."
    if leads[0].events > 1:
        return f"Too few events have {LEAST_ISSUES} issue times that reach {hours} for that."
    return f"Too few issue times reach {hours} for that."


def _absent_models(cases: list[ForecastCase]) -> list[str]:
    """Name the models that have forecasts, but are not judged at the longest leads or at any."""
    leads = leads_of(cases)
    ending_early = []
    unjudged = []
    for model in _models_with(FORECAST, cases):
        reached = [hours for hours, lead in leads.items() if model in lead.models]
        if not reached:
            unjudged.append(model)
        elif reached[-1] < max(leads):
            ending_early.append(f"{model} beyond {reached[-1]} h")
    if not unjudged and not ending_early:
        return []
    absent = unjudged
    if ending_early:
        absent = ending_early + [f"{model} at any lead" for model in unjudged]
    return [
        f"Not judged: {listed(absent)}. That takes forecasts from 80% of the issue times, each "
        "filling 80% of the time from its issue on. See scores.csv for any other scores."
    ]


def _models_with(protocol: str, cases: list[ForecastCase]) -> list[str]:
    """List the models that have scores in a protocol, without persistence and the corrected forms."""
    models = dict.fromkeys(score.model for _, part in cases for score in part.scores if score.protocol == protocol)
    return [model for model in models if model != PERSISTENCE and not model.endswith(CORRECTED)]


def _drivers(cases: list[ForecastCase]) -> list[str]:
    """Say what the drivers knew, if any model was run with ours. Only such a model has forecasts and hindcasts."""
    with_rule = []
    with_dtc = []
    for case in cases:
        _, part = case
        hindcasts = _models_with(HINDCAST, [case])
        driven = [model for model in _models_with(FORECAST, [case]) if model in hindcasts]
        with_rule += driven
        if part.forecast and part.forecast.with_dtc is not None:
            with_dtc += part.forecast.with_dtc
        elif _BUILT_IN_WITH_DTC in driven:
            with_dtc.append(_BUILT_IN_WITH_DTC)
    sentences = []
    if with_rule:
        sentences.append(
            "Our rule for the drivers after the issue time never foresees a storm. NOAA's forecasts sometimes do, so "
            "real operations may do better or worse."
        )
    if with_dtc:
        sentences.append(
            f"SET computes DTC knowing how deep each storm will be, so during a storm the forecasts of "
            f"{listed(dict.fromkeys(with_dtc))} hold some hindsight."
        )
    return sentences
