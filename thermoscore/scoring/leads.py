"""The along-track errors of one or more cases' forecasts, laid out so that the leads can be compared.

A case is one satellite in one event. The shorter leads are scored on the issue times that they all share. A longer
lead that would leave too few of those stands apart, on its own issue times.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.event import SatelliteResult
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
    """The errors at one lead. All its cases have the same models.

    Attributes:
        is_shared: Whether it has the same issue times as the other leads that are so marked.
    """

    hours: int
    cases: list[CaseErrors]
    is_shared: bool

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
    def along_track_km(self) -> dict[str, float]:
        """Each model's mean error over the events. An event's satellites are averaged first."""
        by_event = defaultdict(list)
        for case in self.cases:
            by_event[case.event].append(case.along_track_km)
        means = {}
        for model in self.cases[0].along_track_km:
            of_events = [np.mean([errors[model] for errors in cases]) for cases in by_event.values()]
            means[model] = float(np.mean(of_events))
        return means


def leads_of(cases: list[ForecastCase], protocol: str = FORECAST) -> dict[int, Lead]:
    """Lay out one protocol's errors, by the lead in hours. A lead without any is left out."""
    cases = [(event, part) for event, part in cases if part.forecast]
    longest = _longest_shared_lead(cases)
    leads = {}
    for hours in LEADS_H:
        is_shared = hours <= longest
        errors = []
        for event, part in cases:
            if is_shared:
                errors += _shared_errors(event, part, protocol, hours, longest)
            else:
                errors += _own_errors(event, part, protocol, hours)
        if errors := _with_common_models(errors):
            leads[hours] = Lead(hours=hours, cases=errors, is_shared=is_shared)
    return leads


def on_own_issue_times(cases: list[ForecastCase], hours: int) -> Lead | None:
    """Lay out the forecasts' errors at one lead on all its issue times, shared or not; None if it has none."""
    errors = []
    for event, part in cases:
        errors += _own_errors(event, part, FORECAST, hours)
    if errors := _with_common_models(errors):
        return Lead(hours=hours, cases=errors, is_shared=False)
    return None


def _longest_shared_lead(cases: list[ForecastCase]) -> int:
    """Find the longest lead, in hours, that 80% of the cases reach and at which the median one has enough issue times.

    It is 0 if there is none. Sharing must not cost a model its place: one that ends at 24 h limits it to that.
    """
    longest = 0
    first_models = None
    for hours in LEADS_H:
        errors = []
        for event, part in cases:
            errors += _shared_errors(event, part, FORECAST, hours, longest=hours)
        errors = _with_common_models(errors)
        if not errors or len(errors) < LEAST_COVERAGE * len(cases):
            break
        models = errors[0].along_track_km.keys()
        if first_models is None:
            first_models = models
        if Lead(hours, errors, is_shared=True).usual_issues < LEAST_ISSUES or not first_models <= models:
            break
        longest = hours
    return longest


def _shared_errors(event: str, part: SatelliteResult, protocol: str, hours: int, longest: int) -> list[CaseErrors]:
    """Return a case's errors at one lead, on the issue times of the `longest`; nothing if it has none of those."""
    stored: list[SharedIssues] = []
    if part.forecast and part.forecast.shared:
        stored = part.forecast.shared
    for shared in stored:
        if shared.protocol == protocol and shared.leads_h[-1] == longest:
            place = shared.leads_h.index(hours)
            errors = {model: values[place] for model, values in shared.along_track_km.items()}
            return [CaseErrors(event, shared.issues, errors)]
    return []


def _own_errors(event: str, part: SatelliteResult, protocol: str, hours: int) -> list[CaseErrors]:
    """Return a case's errors at one lead, on all of that lead's issue times; nothing if it has none."""
    scope = f"lead_{hours}h"
    errors = part.at_lead(protocol, scope, "along_track_km")
    if not errors:
        return []
    score = part.by_key[next(iter(errors)), protocol, scope, "along_track_km"]
    return [CaseErrors(event, score.n, errors)]


def _with_common_models(cases: list[CaseErrors]) -> list[CaseErrors]:
    """Keep the models that 80% of the cases have, and the cases that have all of those."""
    models = []
    for model in dict.fromkeys(model for case in cases for model in case.along_track_km):
        if sum(model in case.along_track_km for case in cases) >= LEAST_COVERAGE * len(cases):
            models.append(model)
    common = []
    for case in cases:
        if models and all(model in case.along_track_km for model in models):
            common.append(CaseErrors(case.event, case.issues, {model: case.along_track_km[model] for model in models}))
    return common
