"""What the gate needs of each model, whoever else was in the run: the times that it has, and its scores on them.

The models of a table share their samples, so one model's gaps move the scores that scores.csv holds for the others.
"""

from dataclasses import replace

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.pipeline.apply_protocols import by_timescale, with_baseline, with_drag, with_phases, with_uncertainty
from thermoscore.pipeline.evaluate import Modelled
from thermoscore.pipeline.observe import Conditions
from thermoscore.pipeline.options import Options
from thermoscore.results.event import SatelliteResult
from thermoscore.results.scores import SampleTimes, Score
from thermoscore.scoring.samples import Comparison
from thermoscore.scoring.spans import spans_of


def with_own_samples(
    part: SatelliteResult,
    satellite: Modelled,
    comparison: Comparison,
    orbits: Floats | None,
    conditions: Conditions,
    options: Options,
) -> SatelliteResult:
    """Add each model's times, and each score that would differ if its model had been run alone."""
    own = []
    for model in _cut_by_others(comparison, conditions):
        own += _scores_alone(model, satellite, orbits, conditions, options)
    own += satellite.addition.own_scores
    differing = {}
    for score in own:
        key = score.model, score.protocol, score.scope, score.metric
        shared = part.by_key.get(key)
        if not shared or (shared.value, shared.n) != (score.value, score.n):
            differing[key] = replace(score, ci_low=None, ci_high=None)
    return replace(part, sample_times=_sample_times(satellite, comparison), own_scores=list(differing.values()))


def _cut_by_others(comparison: Comparison, conditions: Conditions) -> list[str]:
    """List the models that lose a sample to another's gaps, in any span over which a protocol chooses samples."""
    spans = [(conditions.event.start, conditions.event.end), conditions.storm_span, (-np.inf, np.inf)]
    if conditions.storm:
        spans.append(conditions.storm.span)
    cut = set()
    for span in dict.fromkeys(spans):
        selection = comparison.select(*span)
        for model, density in selection.models.items():
            if selection.valid[model].sum() < np.isfinite(density).sum():
                cut.add(model)
    return [model for model in comparison.models if model in cut]


def _scores_alone(
    model: str, satellite: Modelled, orbits: Floats | None, conditions: Conditions, options: Options
) -> list[Score]:
    """Score a model as a run with no other model would."""
    event = conditions.event
    alone = replace(satellite, outputs={model: satellite.outputs[model]})
    comparison = alone.comparison
    in_event = comparison.select(event.start, event.end)
    part, _ = by_timescale(alone, in_event, orbits, conditions)
    part, _ = with_drag(part, alone, in_event, conditions, options.ballistic_coefficient)
    if event.kind == "storm" and options.method.scores_storms:
        part = with_baseline(with_phases(part, comparison, conditions), comparison, orbits, conditions)
    headline = comparison.select(*conditions.storm_span) if part.protocol == "phases" else in_event
    return with_uncertainty(part, alone, in_event, headline).scores


def _sample_times(satellite: Modelled, comparison: Comparison) -> list[SampleTimes]:
    """Record each model's times. Models that have the same ones share an entry."""
    entries = []
    for model, density in comparison.models.items():
        time = comparison.track.time[np.isfinite(density)]
        entries.append(SampleTimes([model], spans_of(time, comparison.cadence)))
    merged: dict[object, SampleTimes] = {}
    for entry in entries + satellite.addition.sample_times:
        alike = merged.setdefault((entry.table, *entry.spans), replace(entry, models=[]))
        alike.models.extend(entry.models)
    return list(merged.values())
