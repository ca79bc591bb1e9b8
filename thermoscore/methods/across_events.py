"""The method of `ensemble --across-events`: each event is scored with a blend that was fitted on the others."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from thermoscore.catalog.added_models import BLEND, BLEND_OF_ONE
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
_USUAL_SPREAD = 0.2
_LEAST_EVENTS, _LEAST_SAMPLES = 3, 50


class BlendDestination(Protocol):
    """Where the weights of all events are stored."""

    def write(self, weights: BlendWeights) -> None:
        """Replaces the file."""


@dataclass(frozen=True)
class FitStatistics:
    """One satellite in one event: the means and covariances of every member's terms, and last of ln(observed)."""

    case: Fitted
    members: list[str]
    mean: Floats
    covariance: Floats


def _projection(study: FitStatistics, members: list[str]) -> Floats:
    """From a study's variables to the free terms, and last to the error of the members' geometric mean.

    Orbit means enter as departures from their average, so their weights add up to 1 and suit any height.
    """
    unit = np.eye(len(study.mean))
    terms = np.array(
        [[unit[study.members.index(member) * len(TERMS) + n] for n in range(len(TERMS))] for member in members]
    )
    error = unit[-1] - terms[:, :2].sum(axis=1).mean(axis=0)
    terms[:, 0] -= terms[:, 0].mean(axis=0)
    return np.vstack([terms.reshape(-1, len(unit)), error])


def fit_blend(studies: list[FitStatistics], members: list[str]) -> tuple[BlendWeights, float]:
    """Least squares with an offset for each case, and the mean spread that is left. Each event counts once."""
    projections = [_projection(study, members) for study in studies]
    covariances = np.array([p @ study.covariance @ p.T for p, study in zip(projections, studies, strict=True)])
    cases = Counter(study.case.event for study in studies)
    shares = np.array([1 / cases[study.case.event] for study in studies]) / len(cases)
    # Dividing by its spread makes the fit minimise the mean spread, so that no single storm rules it.
    pooled = np.einsum("c,cij->ij", shares * _USUAL_SPREAD / np.sqrt(covariances[:, -1, -1] + 1e-6), covariances)
    solution = np.linalg.solve(pooled[:-1, :-1] + _RIDGE * np.eye(len(pooled) - 1), pooled[:-1, -1])
    residual = np.append(-solution, 1)
    offset = shares @ [residual @ p @ study.mean for p, study in zip(projections, studies, strict=True)]
    spread = shares @ np.sqrt(np.maximum(np.einsum("i,cij,j->c", residual, covariances, residual), 0))
    table = solution.reshape(len(members), len(TERMS))
    table[:, 0] -= table[:, 0].mean()
    table[:, :2] += 1 / len(members)
    weights = {member: dict(zip(TERMS, row.tolist(), strict=True)) for member, row in zip(members, table, strict=True)}
    return BlendWeights(weights, float(offset), [study.case for study in studies]), float(spread)


@dataclass(frozen=True)
class AcrossEvents(Method):
    """`studies` and `members` are filled in by `taught`."""

    save_to: BlendDestination | None = field(default=None, repr=False)
    studies: tuple[FitStatistics, ...] = field(default=(), repr=False)
    members: tuple[str, ...] = ()
    # Changes whenever any event's data do.
    overall: BlendWeights | None = None

    command = "ensemble"
    added_models = (BLEND, BLEND_OF_ONE)
    scores_storms = True
    takes_published_tracks = False
    learns_across_events = True

    def further_spans(self, event: Event, storm: Storm | None) -> list[Span]:
        """As for `run`."""
        return Plain().further_spans(event, storm)

    def fit_statistics(self, material: EventData) -> list[FitStatistics]:
        """One for each satellite with enough samples."""
        return [study for satellite in material.scored if (study := _study(satellite, material))]

    def fitted(self, studies: list[list[FitStatistics]]) -> "AcrossEvents":
        """The method with all studies. The members are the models that every one has."""
        cases = [study for event in studies for study in event]
        if (count := len({study.case.event for study in cases})) < _LEAST_EVENTS:
            raise DataUnavailableError(
                f"--across-events needs {_LEAST_EVENTS} or more events with samples along a track, and has {count}; "
                "'thermoscore run' on the same events tells what the others lack"
            )
        members = [name for name in cases[0].members if all(name in study.members for study in cases)]
        if not members:
            raise InputError("no model covers 80% of the samples in every event; choose the members with --model")
        overall = fit_blend(cases, members)[0]
        if self.save_to:
            self.save_to.write(overall)
        return replace(self, studies=tuple(cases), members=tuple(members), overall=overall)

    def apply(self, material: EventData) -> dict[str, Addition]:
        """The blend and the best single member, both fitted on the events that share no time with this one."""
        start, end = material.span
        others = [study for study in self.studies if study.case.end <= start or end <= study.case.start]
        if not others:
            raise InputError(f"every other event overlaps {material.event.id}, so nothing is left to fit on")
        count = len({study.case.event for study in others})
        blend = fit_blend(others, list(self.members))[0]
        single = min((fit_blend(others, [member]) for member in self.members), key=lambda fit: fit[1])[0]
        member, where = next(iter(single.weights)), f"fitted on {counted(count, 'other event')}"
        fits = {
            BLEND: (blend, f"Blend of {listed(self.members)}, {where}"),
            BLEND_OF_ONE: (single, f"{member} alone, {where}"),
        }
        additions = {}
        for satellite in (satellite for satellite in material.scored if set(self.members) <= satellite.outputs.keys()):
            track, models = satellite.comparison.track, satellite.comparison.models
            outputs = {name: Output(blended(weights, track, models), title) for name, (weights, title) in fits.items()}
            left_out = [f"{name} is no member: some event lacks it." for name in models if name not in self.members]
            additions[satellite.name] = Addition(outputs, left_out, BlendSummary(count, blend.weights, member))
        return additions


def _study(satellite: SatelliteData, material: EventData) -> FitStatistics | None:
    if satellite.are_means:
        raise InputError(f"{satellite.name}: --across-events works on samples along a track, not on means")
    event, comparison = material.event, satellite.comparison
    members, rows = comparison.select(event.start, event.end).ranked, comparison.track.between(event.start, event.end)
    values = np.vstack(
        [*(terms_of(comparison.track, comparison.models[m]) for m in members), np.log(comparison.observed)]
    )
    values = values[:, rows][:, np.isfinite(values[:, rows]).all(axis=0)]
    if not members or values.shape[1] < _LEAST_SAMPLES:
        return None
    mean = values.mean(axis=1)
    # einsum, unlike BLAS, adds in the same order on any number of threads.
    covariance = np.einsum("in,jn->ij", values - mean[:, None], values - mean[:, None]) / values.shape[1]
    return FitStatistics(Fitted(event.id, satellite.name, event.start, event.end), members, mean, covariance)
