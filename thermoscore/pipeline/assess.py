"""The last stage: from each model's densities to the result that is stored."""

from dataclasses import dataclass, replace

from thermoscore.core.times import Floats, Span
from thermoscore.core.track import cadence
from thermoscore.observations.observed import Observed
from thermoscore.pipeline.apply_protocols import (
    by_timescale,
    with_baseline,
    with_drag,
    with_phases,
    with_storm_drag,
    with_uncertainty,
)
from thermoscore.pipeline.coverage import missing_peak, with_coverage
from thermoscore.pipeline.evaluate import Evaluation, Modelled
from thermoscore.pipeline.event_record import activity, event_record
from thermoscore.pipeline.observe import Conditions
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.own_samples import with_own_samples
from thermoscore.pipeline.pictures import with_pictures
from thermoscore.pipeline.provenance import provenance
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.scoring.gaps import set_apart
from thermoscore.scoring.samples import Comparison, Selection
from thermoscore.scoring.windows import LONGEST_ORBIT_CADENCE, Windows, edges_around, edges_within, orbit_edges
from thermoscore.verdict.event import judged, with_overall_answers

# By scope, then by model.
WindowTables = dict[str, dict[str, Windows]]


@dataclass(frozen=True)
class Assessment:
    """An event's result, and each satellite's windows for windows.csv."""

    result: Result
    windows: dict[str, WindowTables]


def assess(evaluation: Evaluation, options: Options) -> Assessment:
    """Score each satellite by every protocol that applies, and give the verdict."""
    conditions = evaluation.conditions
    parts = []
    windows = {}
    for satellite in evaluation.scored:
        part, windows[satellite.name] = _assess_satellite(satellite, conditions, options)
        parts.append(part)
    result = Result(
        event=event_record(conditions),
        satellites=parts,
        absent=evaluation.absent,
        activity=activity(conditions),
        ballistic_coefficient=options.ballistic_coefficient,
        provenance=provenance(evaluation),
        method=options.method.command,
        provisional_from=conditions.drivers.provisional_from,
        stand_ins=conditions.drivers.stand_ins,
        unscored=evaluation.unscored,
    )
    return Assessment(with_overall_answers(result), windows)


def _assess_satellite(
    satellite: Modelled, conditions: Conditions, options: Options
) -> tuple[SatelliteResult, WindowTables]:
    """Return one satellite's result, and its windows of the timescale protocol."""
    event = conditions.event
    comparison = _with_gappy_models_apart(satellite.comparison, conditions)
    orbits = _orbit_edges(satellite.observed)
    in_event = comparison.select(event.start, event.end)

    part, windows = by_timescale(satellite, in_event, orbits, conditions)
    part, along_track_errors = with_drag(part, satellite, in_event, conditions, options.ballistic_coefficient)
    if event.kind == "storm" and options.method.scores_storms:
        part = with_phases(part, comparison, conditions)
        part = with_storm_drag(part, satellite, comparison, conditions, options.ballistic_coefficient)
        part = with_baseline(part, comparison, orbits, conditions)
        part = replace(part, caveats=missing_peak(comparison, conditions) or part.caveats)

    # The headline table is of the whole storm, or else of the event.
    headline = in_event
    headline_windows = windows
    if part.protocol == "phases":
        headline = comparison.select(*conditions.storm_span)
        headline_windows = _orbit_windows(headline, orbits, conditions.storm_span)
    mapped = comparison.select(*conditions.span) if part.phases else in_event
    part = with_pictures(part, in_event, headline, mapped, orbits)

    addition = satellite.addition
    part = replace(part, scores=part.scores + addition.scores).with_summary(addition.summary)
    part = judged(part, headline_windows, along_track_errors)
    part = with_uncertainty(part, satellite, in_event, headline)
    part = with_coverage(part, comparison, in_event, event.end - event.start)
    part = with_own_samples(part, satellite, comparison, orbits, conditions, options)
    return _with_scores_in_order(part), windows


def _with_gappy_models_apart(comparison: Comparison, conditions: Conditions) -> Comparison:
    """Set apart each model whose gaps would move the others' scores of the event, the storm or one of its phases."""
    wholes = [(conditions.event.start, conditions.event.end)]
    phases = {}
    if conditions.storm:
        phases = conditions.storm.phases
        wholes.append(phases.pop("total"))
    return set_apart(comparison, wholes, list(phases.values()))


def _orbit_edges(observed: Observed) -> Floats | None:
    """Find the times at which orbits begin, if the observations can be averaged over orbits or are one an orbit."""
    track = observed.series.track
    if observed.cadence <= LONGEST_ORBIT_CADENCE:
        step = cadence(observed.model_track.time) if observed.points else observed.cadence
        return orbit_edges(observed.model_track, step)
    if track.is_placed:
        return None
    return edges_around(track.time, observed.cadence)


def _orbit_windows(selection: Selection, orbits: Floats | None, span: Span) -> WindowTables:
    """Group each ranked model's samples by the orbits that reach into the span."""
    if orbits is None:
        return {}
    edges = edges_within(orbits, *span)
    by_model = {}
    for model in selection.ranked:
        (moments,) = selection.binned(model, edges)
        by_model[model] = Windows(edges, moments, selection.cadence)
    return {"orbit": by_model}


def _with_scores_in_order(part: SatelliteResult) -> SatelliteResult:
    """Sort the scores as the standings sort the models. Those of other models, such as persistence, come last."""
    places = {standing.model: place for place, standing in enumerate(part.standings)}
    return replace(part, scores=sorted(part.scores, key=lambda score: places.get(score.model, len(places))))
