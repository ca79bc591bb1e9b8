"""The verdict on forecasts, lead by lead: the losses, and what to say of them. A key is a scope, like `lead_24h`."""

from collections.abc import Iterable

from thermoscore.catalog.added_models import CORRECTED, PERSISTENCE
from thermoscore.core.numbers import number
from thermoscore.core.wording import counted, listed
from thermoscore.results.campaign import CaseValues
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.scoring.leads import LEAST_ISSUES, ForecastCase, Lead, leads_of, on_own_issue_times
from thermoscore.scoring.protocols import FORECAST, HINDCAST

# A verdict shows these leads, the longest that shares their issue times, and the longest of all.
_SHOWN_LEADS_H = (3, 24)
_SIGNIFICANT_DIGITS = 3
_MOST_DECIMALS = 6
# Ratios of two errors.
_NEARLY_EQUAL = 1.05
_CLEARLY_MORE = 1.25


def cases_in(results: Iterable[Result]) -> list[ForecastCase]:
    """List each satellite of each event that has forecasts."""
    return [(result.event.id, part) for result in results for part in result.satellites if part.forecast]


def km_decimals(kilometres: float) -> int:
    """Choose the decimals that give a distance three significant digits. An hour's drift can be under a metre."""
    exponent = int(f"{kilometres:.{_SIGNIFICANT_DIGITS - 1}e}".split("e")[1])
    return min(max(_SIGNIFICANT_DIGITS - 1 - exponent, 0), _MOST_DECIMALS)


def km_text(kilometres: float) -> str:
    """Write a distance, like '0.0123 km'."""
    return f"{number(kilometres, km_decimals(kilometres))} km"


def _by_key(leads: dict[int, Lead]) -> dict[str, Lead]:
    return {f"lead_{hours}h": lead for hours, lead in leads.items()}


def losses(part: SatelliteResult, key: str) -> dict[str, float]:
    """Return each model's along-track error in km, along one satellite at one lead, if it has forecasts there."""
    lead = _by_key(leads_of([("", part)])).get(key)
    if lead is None:
        return {}
    return lead.along_track_km


def campaign_cases(results: list[Result]) -> dict[str, list[tuple[str, CaseValues]]]:
    """Collect, by lead, the id of each case's event and its models' `along_track_km`."""
    found = {}
    for key, lead in _by_key(leads_of(cases_in(results))).items():
        cases = []
        for case in lead.cases:
            cases.append((case.event, {model: {"along_track_km": km} for model, km in case.along_track_km.items()}))
        found[key] = cases
    return found


def shown(results: list[Result]) -> list[str]:
    """Choose the keys of the few leads that a verdict puts into words."""
    leads = leads_of(cases_in(results))
    longest_shared = max((hours for hours, lead in leads.items() if lead.is_shared), default=None)
    wanted = (*_SHOWN_LEADS_H, longest_shared, max(leads, default=None))
    return [key for key, lead in _by_key(leads).items() if lead.hours in wanted]


def detail(results: list[Result], key: str, best: str) -> str:
    """Compare the best forecast at one lead with persistence and with its own hindcast, and say what it rests on."""
    cases = cases_in(results)
    lead = _by_key(leads_of(cases)).get(key)
    if lead is None or best not in lead.along_track_km:
        return ""
    sentences = [_against_persistence(lead, best)]
    hindcast = leads_of(cases, HINDCAST).get(lead.hours)
    if best != PERSISTENCE and hindcast and hindcast.issues == lead.issues and best in hindcast.along_track_km:
        sentences.append(_against_hindcast(best, lead.along_track_km[best], hindcast.along_track_km[best]))
    if lead.is_shared:
        sentences.append(_other_leader(on_own_issue_times(cases, lead.hours), best))
    elif lead.usual_issues < LEAST_ISSUES:
        sentences.append(f"This rests on {_issues_text(lead)}: too few to choose by.")
    else:
        sentences.append(f"This rests on {_issues_text(lead)}.")
    return " ".join(sentence for sentence in sentences if sentence)


def _against_persistence(lead: Lead, best: str) -> str:
    errors = lead.along_track_km
    if len(errors) == 1 or PERSISTENCE not in errors:
        return ""
    if best == PERSISTENCE:
        return "No model beats persistence."
    if errors[best] >= errors[PERSISTENCE]:
        return ""
    return f"{best} is {1 - errors[best] / errors[PERSISTENCE]:.0%} under persistence, which needs no model."


def _other_leader(all_issues: Lead | None, best: str) -> str:
    """Name the forecast that is clearly better if the issue times that the leads do not share count too."""
    if all_issues is None or best not in all_issues.along_track_km:
        return ""
    errors = all_issues.along_track_km
    leader = min(errors, key=lambda model: errors[model])
    if errors[best] <= _NEARLY_EQUAL * errors[leader]:
        return ""
    figures = f"{km_text(errors[leader])} against {km_text(errors[best])}"
    return f"With the later issue times too, {leader} is closest: {figures}."


def _against_hindcast(model: str, forecast_km: float, hindcast_km: float) -> str:
    text = f"With observed drivers {model} has {km_text(hindcast_km)}"
    if hindcast_km > _CLEARLY_MORE * forecast_km:
        return f"{text}, so here the drivers' error happens to offset its own."
    return f"{text}."


def _issues_text(lead: Lead) -> str:
    """Count a lead's issue times, like '3 issue times' or '3 issue times in a typical one of 15 events'."""
    issues = counted(lead.usual_issues, "issue time")
    if lead.events > 1:
        return f"{issues} in a typical one of {lead.events} events"
    return issues


def remarks(results: list[Result]) -> list[str]:
    """Say which leads can be compared, and what the forecasts' drivers knew."""
    cases = cases_in(results)
    if not cases:
        return []
    sentences = [_comparable_leads(cases)]
    if unjudged := _unjudged_models(cases):
        sentences.append(
            f"Not judged: {listed(unjudged)}. That takes forecasts from 80% of the issue times, each filling 80% of "
            "the time from its issue on. See scores.csv for their other scores."
        )
    with_rule: list[str] = []
    with_dtc: list[str] = []
    for _, part in cases:
        if part.forecast:
            with_rule += part.forecast.with_driver_rule
            with_dtc += part.forecast.with_dtc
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


def _unjudged_models(cases: list[ForecastCase]) -> list[str]:
    """List the models that have forecasts, but an along-track error to compare at no lead."""
    judged = {model for lead in leads_of(cases).values() for model in lead.along_track_km}
    with_forecasts = [score.model for _, part in cases for score in part.scores if score.protocol == FORECAST]
    return [model for model in dict.fromkeys(with_forecasts) if model not in judged and not model.endswith(CORRECTED)]


def _comparable_leads(cases: list[ForecastCase]) -> str:
    """Say which leads share their issue times, and why the others do not."""
    if any(part.forecast and part.forecast.shared is None for _, part in cases):
        return (
            "An earlier release stored these scores, with each lead on its own issue times, so do not compare the "
            "leads. Run the forecast again for shared ones."
        )
    leads = leads_of(cases).values()
    shared = [lead for lead in leads if lead.is_shared]
    apart = [f"{lead.hours} h" for lead in leads if not lead.is_shared]
    if not shared:
        return (
            f"The leads share too few issue times to be compared: that takes {LEAST_ISSUES}. Each is scored on its "
            "own. Score a longer event for more."
        )
    longest = shared[-1]
    text = f"The leads up to {longest.hours} h are scored on the same {_issues_text(longest)}."
    if not apart:
        return text
    return f"{text} Too few forecasts reach {listed(apart)} for that, so those figures have their own issue times."
