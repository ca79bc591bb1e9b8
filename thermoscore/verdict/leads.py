"""The verdict on forecasts, lead by lead: the losses, and what to say of them. A key is a scope, like `lead_24h`."""

from dataclasses import replace

from thermoscore.catalog.added_models import PERSISTENCE
from thermoscore.core.numbers import number
from thermoscore.core.wording import counted
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer
from thermoscore.scoring.leads import LEAST_ISSUES, Lead, cases_in, leads_of
from thermoscore.scoring.protocols import HINDCAST
from thermoscore.verdict import lead_remarks
from thermoscore.verdict.gains import percent_text
from thermoscore.verdict.leaderboard import Cases, answer_over_events
from thermoscore.verdict.questions import QUESTIONS

# A verdict shows these leads, the longest that has enough issue times, and the longest of all.
_SHOWN_LEADS_H = (3, 24)
_SIGNIFICANT_DIGITS = 3
_MOST_DECIMALS = 6
# A ratio of two errors.
_CLEARLY_MORE = 1.25


def km_decimals(kilometres: float) -> int:
    """Choose the decimals that give a distance three significant digits. An hour's drift can be under a metre."""
    exponent = int(f"{kilometres:.{_SIGNIFICANT_DIGITS - 1}e}".split("e")[1])
    return min(max(_SIGNIFICANT_DIGITS - 1 - exponent, 0), _MOST_DECIMALS)


def km_text(kilometres: float) -> str:
    """Write a distance, like '0.0123 km'."""
    return f"{number(kilometres, km_decimals(kilometres))} km"


def _by_key(leads: dict[int, Lead]) -> dict[str, Lead]:
    return {f"lead_{hours}h": lead for hours, lead in leads.items()}


def _as_cases(lead: Lead) -> Cases:
    cases = []
    for case in lead.cases:
        cases.append((case.event, {model: {"along_track_km": km} for model, km in case.along_track_km.items()}))
    return cases


def _answer_over_events(lead: Lead) -> Answer:
    return answer_over_events(QUESTIONS[f"lead_{lead.hours}h"], _as_cases(lead))


def mean_errors(lead: Lead) -> dict[str, float]:
    """Average each model's error in km over the events, as the verdict and the leaderboard do."""
    return _answer_over_events(lead).losses


def losses(part: SatelliteResult, key: str) -> dict[str, float]:
    """Return each model's along-track error in km, along one satellite at one lead, if it has forecasts there."""
    lead = _by_key(leads_of([("", part)])).get(key)
    if lead is None:
        return {}
    return lead.cases[0].along_track_km


def with_counts(answer: Answer, part: SatelliteResult, key: str) -> Answer:
    """Add to one satellite's answer at a lead how often its best forecast is closer than each other one."""
    counts = part.forecast.wins.get(key) if part.forecast else None
    if counts is None or not answer.losses.keys() <= counts.wins.keys():
        return answer
    wins = {rival: counts.wins[answer.best][rival] for rival in answer.losses if rival != answer.best}
    return replace(answer, wins=wins, rounds=counts.issues, unit="issue time")


def campaign_cases(results: list[Result]) -> dict[str, Cases]:
    """Collect, by lead, the id of each case's event and its models' `along_track_km`."""
    return {key: _as_cases(lead) for key, lead in _by_key(leads_of(cases_in(results))).items()}


def shown(results: list[Result]) -> list[str]:
    """Choose the keys of the few leads that a verdict puts into words."""
    leads = leads_of(cases_in(results))
    # A lead that only persistence reaches answers nothing, unless no model reaches any.
    leads = {hours: lead for hours, lead in leads.items() if lead.models != [PERSISTENCE]} or leads
    with_enough = [hours for hours, lead in leads.items() if lead.usual_issues >= LEAST_ISSUES]
    wanted = (*_SHOWN_LEADS_H, max(with_enough, default=None), max(leads, default=None))
    return [key for key, lead in _by_key(leads).items() if lead.hours in wanted]


def detail(results: list[Result], key: str, best: str) -> str:
    """Compare the best forecast at one lead with persistence and with its own hindcast, and say what it rests on."""
    cases = cases_in(results)
    lead = _by_key(leads_of(cases)).get(key)
    if lead is None or best not in lead.models:
        return ""
    answer = _answer_over_events(lead)
    if len(cases) == 1:
        answer = with_counts(answer, cases[0][1], key)
    sentences = [_against_persistence(answer, best)]
    hindcast = leads_of(cases, HINDCAST).get(lead.hours)
    if best != PERSISTENCE and hindcast and hindcast.issues == lead.issues and best in hindcast.models:
        sentences.append(_against_hindcast(best, answer.losses[best], mean_errors(hindcast)[best]))
    if lead.usual_issues < LEAST_ISSUES:
        sentences.append(f"This rests on {lead_remarks.issues_text(lead)}: too few to choose by.")
    elif answer.unit != "issue time":
        sentences.append(f"This rests on {lead_remarks.issues_text(lead)}.")
    return " ".join(sentence for sentence in sentences if sentence)


def _against_persistence(answer: Answer, best: str) -> str:
    errors = answer.losses
    if len(errors) == 1 or PERSISTENCE not in errors:
        return ""
    if best == PERSISTENCE:
        return "No model beats persistence."
    if errors[best] >= errors[PERSISTENCE]:
        return ""
    gain = percent_text(100 * (1 - errors[best] / errors[PERSISTENCE]))
    text = f"{best} is {gain} under persistence, which needs no model"
    if answer.rounds < 2 or answer.best != best:
        return f"{text}."
    return f"{text}, and is closer in {answer.wins[PERSISTENCE]:,} of {counted(answer.rounds, answer.unit)}."


def _against_hindcast(model: str, forecast_km: float, hindcast_km: float) -> str:
    text = f"With observed drivers {model} has {km_text(hindcast_km)}"
    if hindcast_km > _CLEARLY_MORE * forecast_km:
        return f"{text}, so here the drivers' error happens to offset its own."
    return f"{text}."


def remarks(results: list[Result]) -> list[str]:
    """Say what the answers rest on, which leads can be compared, and what the forecasts' drivers knew."""
    return lead_remarks.of_forecasts(results)
