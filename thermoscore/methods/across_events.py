"""The method of `ensemble --across-events`: each event is scored with a blend that was fitted on the others."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from thermoscore.catalog.added_models import BLEND, BLEND_OF_ONE, GEOMETRIC_MEAN
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.times import Floats, Span
from thermoscore.core.wording import counted, listed
from thermoscore.formats.blend_file import TERMS, BlendWeights, Fitted
from thermoscore.methods.base import Addition, EventData, Method, SatelliteData
from thermoscore.methods.plain import Plain
from thermoscore.models.base import Output
from thermoscore.models.blend import blended, terms_of
from thermoscore.results.storms import Storm
from thermoscore.results.summaries import BlendSummary

# Draws the weights towards the members' plain geometric mean; twin members would otherwise get huge opposite ones.
_RIDGE = 3e-4
# The standard deviation of ln(O/C) for which the ridge is meant.
_USUAL_SPREAD = 0.2
# Keeps a perfect member from dividing by zero.
_LEAST_VARIANCE = 1e-6
_LEAST_EVENTS = 3
_LEAST_SAMPLES = 50
_ORBIT_MEAN = TERMS.index("orbit_mean")
# The first two terms, the orbit mean and the variation within the orbit, add up to a member's ln(density).
_PARTS_OF_DENSITY = slice(0, 2)


class BlendDestination(Protocol):
    """Where the weights of all events are stored."""

    def write(self, weights: BlendWeights) -> None:
        """Replace the file."""


@dataclass(frozen=True)
class FitStatistics:
    """What the fit needs of one case, which is one satellite in one event.

    Attributes:
        case: The event, the satellite and their span.
        members: The models that cover its samples.
        mean: The mean of each variable. The variables are each member's TERMS in turn, and last ln(observed).
        covariance: The variables' covariance.
    """

    case: Fitted
    members: list[str]
    mean: Floats
    covariance: Floats


def _statistics_of(satellite: SatelliteData, event: Event) -> FitStatistics | None:
    """Reduce a satellite's samples in the event to means and covariances. Return None if they are too few."""
    if satellite.are_means:
        raise InputError(f"{satellite.name}: --across-events works on samples along a track, not on means")
    comparison = satellite.comparison
    members = comparison.select(event.start, event.end).ranked
    terms = [terms_of(comparison.track, comparison.models[member]) for member in members]
    variables = np.vstack([*terms, np.log(comparison.observed)])
    variables = variables[:, comparison.track.between(event.start, event.end)]
    variables = variables[:, np.isfinite(variables).all(axis=0)]
    sample_count = variables.shape[1]
    if not members or sample_count < _LEAST_SAMPLES:
        return None

    mean = variables.mean(axis=1)
    anomalies = variables - mean[:, None]
    # einsum, unlike BLAS, adds in the same order on any number of threads.
    covariance = np.einsum("in,jn->ij", anomalies, anomalies) / sample_count
    case = Fitted(event=event.id, satellite=satellite.name, start=event.start, end=event.end)
    return FitStatistics(case, members, mean, covariance)


def _projection(statistics: FitStatistics, members: list[str]) -> Floats:
    """Build the matrix from a case's variables to these members' terms, and last to the error of their geometric mean.

    Orbit means enter as departures from their average, so their weights add up to 1 and suit any height.
    """
    identity = np.eye(len(statistics.mean))
    first_variables = [statistics.members.index(member) * len(TERMS) for member in members]
    # The shape is (members, terms, variables).
    terms = np.array([identity[first : first + len(TERMS)] for first in first_variables])
    error = identity[-1] - terms[:, _PARTS_OF_DENSITY].sum(axis=1).mean(axis=0)
    terms[:, _ORBIT_MEAN] -= terms[:, _ORBIT_MEAN].mean(axis=0)
    return np.vstack([terms.reshape(-1, len(identity)), error])


def fit_blend(cases: list[FitStatistics], members: list[str]) -> tuple[BlendWeights, float]:
    """Fit the members' weights by least squares, with an offset for each case. Each event counts once.

    Returns:
        The weights, and the mean over the events of the standard deviation of ln(O/C) that is left.
    """
    projections = [_projection(statistics, members) for statistics in cases]
    projected = list(zip(projections, cases, strict=True))
    covariances = np.array([matrix @ statistics.covariance @ matrix.T for matrix, statistics in projected])
    cases_per_event = Counter(statistics.case.event for statistics in cases)
    shares = np.array([1 / cases_per_event[statistics.case.event] for statistics in cases]) / len(cases_per_event)

    # Dividing each case by its spread makes the fit minimise the mean spread, so that no single storm rules it.
    spreads = np.sqrt(covariances[:, -1, -1] + _LEAST_VARIANCE)
    pooled = np.einsum("c,cij->ij", shares * _USUAL_SPREAD / spreads, covariances)
    solution = np.linalg.solve(pooled[:-1, :-1] + _RIDGE * np.eye(len(pooled) - 1), pooled[:-1, -1])

    to_residual = np.append(-solution, 1)
    offsets = [to_residual @ matrix @ statistics.mean for matrix, statistics in projected]
    variances_left = np.einsum("i,cij,j->c", to_residual, covariances, to_residual)
    spread_left = shares @ np.sqrt(np.maximum(variances_left, 0))
    weights = BlendWeights(
        weights=_weights_by_member(solution, members),
        offset=float(shares @ offsets),
        fitted_on=[statistics.case for statistics in cases],
    )
    return weights, float(spread_left)


def _weights_by_member(solution: Floats, members: list[str]) -> dict[str, dict[str, float]]:
    """Turn the fitted corrections to the members' geometric mean into each member's whole weights, by term."""
    table = solution.reshape(len(members), len(TERMS)).copy()
    table[:, _ORBIT_MEAN] -= table[:, _ORBIT_MEAN].mean()
    table[:, _PARTS_OF_DENSITY] += 1 / len(members)
    weights = {}
    for member, row in zip(members, table.tolist(), strict=True):
        weights[member] = dict(zip(TERMS, row, strict=True))
    return weights


def _count_events(cases: list[FitStatistics]) -> int:
    return len({statistics.case.event for statistics in cases})


@dataclass(frozen=True)
class AcrossEvents(Method):
    """Leave-one-event-out scoring of a blend. All fields but `save_to` are filled in by `fitted`.

    Attributes:
        save_to: The file of --save-weights.
        cases: The statistics of every satellite in every event.
        members: The models that every case has.
        overall: The weights that were fitted on all events. They make the repr change whenever any event's data do.
    """

    save_to: BlendDestination | None = field(default=None, repr=False)
    cases: tuple[FitStatistics, ...] = field(default=(), repr=False)
    members: tuple[str, ...] = ()
    overall: BlendWeights | None = None

    command = "ensemble"
    added_models = (BLEND, BLEND_OF_ONE, GEOMETRIC_MEAN)
    scores_storms = True
    takes_published_tracks = False
    learns_across_events = True

    def further_spans(self, event: Event, storm: Storm | None) -> list[Span]:
        """List the same spans as `run` needs."""
        return Plain().further_spans(event, storm)

    def fit_statistics(self, data: EventData) -> list[FitStatistics]:
        """Reduce each satellite that has enough samples to its means and covariances."""
        cases = [_statistics_of(satellite, data.event) for satellite in data.scored]
        return [statistics for statistics in cases if statistics is not None]

    def fitted(self, statistics: list[list[FitStatistics]]) -> "AcrossEvents":
        """Return the method with every event's cases, and save the weights that are fitted on them all."""
        cases = [case for of_event in statistics for case in of_event]
        event_count = _count_events(cases)
        if event_count < _LEAST_EVENTS:
            raise DataUnavailableError(
                f"--across-events needs {_LEAST_EVENTS} or more events with samples along a track, and has "
                f"{event_count}; 'thermoscore run' on the same events tells what the others lack"
            )
        members = [name for name in cases[0].members if all(name in case.members for case in cases)]
        if not members:
            raise InputError("no model covers 80% of the samples in every event; choose the members with --model")
        overall, _ = fit_blend(cases, members)
        if self.save_to:
            self.save_to.write(overall)
        return replace(self, cases=tuple(cases), members=tuple(members), overall=overall)

    def apply(self, data: EventData) -> dict[str, Addition]:
        """Add the blend and its two references. The fits are on the events that share no time with this one."""
        start, end = data.span
        others = [other for other in self.cases if other.case.end <= start or end <= other.case.start]
        if not others:
            raise InputError(f"every other event overlaps {data.event.id}, so nothing is left to fit on")
        blend, _ = fit_blend(others, list(self.members))
        best_member = min(self.members, key=lambda member: fit_blend(others, [member])[1])
        blend_of_one, _ = fit_blend(others, [best_member])
        event_count = _count_events(others)
        fitted_on = f"fitted on {counted(event_count, 'other event')}"

        additions = {}
        for satellite in data.scored:
            if any(member not in satellite.outputs for member in self.members):
                continue
            track, densities = satellite.comparison.track, satellite.comparison.models
            geometric_mean = np.exp(np.mean([np.log(densities[member]) for member in self.members], axis=0))
            models = {
                BLEND: Output(blended(blend, track, densities), f"Blend of {listed(self.members)}, {fitted_on}"),
                BLEND_OF_ONE: Output(blended(blend_of_one, track, densities), f"{best_member} alone, {fitted_on}"),
                GEOMETRIC_MEAN: Output(geometric_mean, f"Geometric mean of {listed(self.members)}, with no fit"),
            }
            warnings = [f"{name} is no member: some event lacks it." for name in densities if name not in self.members]
            summary = BlendSummary(events=event_count, weights=blend.weights, single_member=best_member)
            additions[satellite.name] = Addition(models=models, warnings=warnings, summary=summary)
        return additions
