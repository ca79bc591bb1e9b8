"""The along-track errors of one or more cases' forecasts, laid out by lead. A case is one satellite in one event.

Models are compared at one lead on all its issue times. Leads are compared with each other on the issue times that
they share.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.summaries import SharedIssues
from thermoscore.scoring.protocols import FORECAST, LEADS_H

# A day of forecasts, at one every 3 h.
LEAST_ISSUES = 8

# The id of an event, and one of its satellites.
ForecastCase = tuple[str, SatelliteResult]


@dataclass(frozen=True)
class CaseErrors:
    """One case's RMS along-track errors at one lead, in km by model, and the number of issue times behind them."""

    event: str
    issues: int
    along_track_km: dict[str, float]


@dataclass(frozen=True)
class Lead:
    """The errors at one lead. All its cases have the same models."""

    hours: int
    cases: list[CaseErrors]

    @property
    def issues(self) -> int:
        """The number of forecasts of each model, over all the cases."""
        return sum(case.issues for case in self.cases)

    @property
    def events(self) -> int:
        """The number of events."""
        return len({case.event for case in self.cases})

    @property
    def usual_issues(self) -> int:
        """The number of issue times of the median case."""
        return int(np.median([case.issues for case in self.cases]))

    @property
    def models(self) -> list[str]:
        """The models that are compared."""
        return list(self.cases[0].along_track_km)


def cases_in(results: Iterable[Result]) -> list[ForecastCase]:
    """List each satellite of each event that has forecasts."""
    return [(result.event.id, part) for result in results for part in result.satellites if part.forecast]


def leads_of(cases: list[ForecastCase], protocol: str = FORECAST) -> dict[int, Lead]:
    """Lay out one protocol's errors by the lead in hours, each on all its issue times. One without any is left out."""
    leads = {}
    for hours in LEADS_H:
        errors = []
        for event, part in cases:
            errors += _own_errors(event, part, protocol, hours)
        if errors := _with_common_models(errors):
            leads[hours] = Lead(hours, errors)
    return leads


def shared_leads(cases: list[ForecastCase], protocol: str = FORECAST) -> dict[int, Lead]:
    """Lay out the leads that share enough issue times, on those alone. A model has the leads that it reaches."""
    longest = _longest_shared_lead(cases)
    stored = shared_issues(cases, protocol, longest)
    leads = {}
    for place, hours in enumerate(LEADS_H):
        if not stored or hours > longest:
            break
        errors = [_shared_errors(event, shared, place) for event, shared in stored]
        if errors := _with_common_models(errors, least_share=1):
            leads[hours] = Lead(hours, errors)
    return leads


def shared_issues(cases: list[ForecastCase], protocol: str, longest: int) -> list[tuple[str, SharedIssues]]:
    """List the event and the shared issue times of each case whose compared models reach the `longest` lead."""
    stored = []
    for event, part in cases:
        if part.forecast and part.forecast.shared:
            for shared in part.forecast.shared:
                if shared.protocol == protocol and shared.leads_h[-1] == longest:
                    stored.append((event, shared))
    errors = [_shared_errors(event, shared, place=-1) for event, shared in stored]
    models = set(_common_models(errors, LEAST_COVERAGE))
    return [one for one, case in zip(stored, errors, strict=True) if models <= case.along_track_km.keys()]


def _longest_shared_lead(cases: list[ForecastCase]) -> int:
    """Find the longest lead, in hours, that 80% of the cases reach and at which the median one has enough issue times.

    It is 0 if there is none. A lead that persistence alone reaches does not count, if shorter ones have a model.
    """
    longest = 0
    had_models = False
    for hours in LEADS_H:
        errors = [_shared_errors(event, shared, place=-1) for event, shared in shared_issues(cases, FORECAST, hours)]
        errors = _with_common_models(errors)
        if not errors or len(errors) < LEAST_COVERAGE * len(cases):
            break
        lead = Lead(hours, errors)
        has_models = len(lead.models) > 1
        if lead.usual_issues < LEAST_ISSUES or (had_models and not has_models):
            break
        longest, had_models = hours, has_models
    return longest


def _shared_errors(event: str, shared: SharedIssues, place: int) -> CaseErrors:
    """Return a case's errors at the lead that has this place among the shared ones."""
    errors = {}
    for model, by_lead in shared.along_track_km.items():
        error = by_lead[place]
        if error is not None:
            errors[model] = error
    return CaseErrors(event, shared.issues, errors)


def _own_errors(event: str, part: SatelliteResult, protocol: str, hours: int) -> list[CaseErrors]:
    """Return a case's errors at one lead, on all of that lead's issue times; nothing if it has none."""
    scope = f"lead_{hours}h"
    errors = part.at_lead(protocol, scope, "along_track_km")
    if not errors:
        return []
    score = part.by_key[next(iter(errors)), protocol, scope, "along_track_km"]
    return [CaseErrors(event, score.n, errors)]


def _common_models(cases: list[CaseErrors], least_share: float) -> list[str]:
    """List the models that at least this share of the cases have."""
    models = []
    for model in dict.fromkeys(model for case in cases for model in case.along_track_km):
        if sum(model in case.along_track_km for case in cases) >= least_share * len(cases):
            models.append(model)
    return models


def _with_common_models(cases: list[CaseErrors], least_share: float = LEAST_COVERAGE) -> list[CaseErrors]:
    """Keep the models that this share of the cases have, and the cases that have all of those."""
    models = _common_models(cases, least_share)
    common = []
    for case in cases:
        if models and all(model in case.along_track_km for model in models):
            common.append(CaseErrors(case.event, case.issues, {model: case.along_track_km[model] for model in models}))
    return common
