"""Scoring two models again from their track files, on the samples that both have."""

from dataclasses import dataclass, replace

import numpy as np

from thermoscore.core.times import Mask, Span
from thermoscore.core.track import Track
from thermoscore.gate.model_scores import Scores
from thermoscore.gate.source import ScoreSource
from thermoscore.scoring.baseline import score_baseline
from thermoscore.scoring.drag import score_drag
from thermoscore.scoring.phases import score_phases
from thermoscore.scoring.samples import Comparison
from thermoscore.scoring.spans import spans_of
from thermoscore.scoring.storm_means import own_means
from thermoscore.scoring.timescale import score_timescale
from thermoscore.scoring.windows import edges_around, orbit_edges, orbit_means


@dataclass(frozen=True)
class Rescored:
    """Two models' scores on the samples that they share.

    Attributes:
        lost: The times of the baseline's samples that the candidate lacks.
        gained: The times of the candidate's samples that the baseline lacks.
    """

    baseline: Scores
    candidate: Scores
    lost: list[Span]
    gained: list[Span]


def on_shared_samples(baseline: ScoreSource, candidate: ScoreSource) -> Rescored | None:
    """Score both models on the samples that they share. Return None unless both have their track files.

    Both are scored with the baseline's track, dates, phases and quiet interval, and each against its own observations.
    Forecasts and stated uncertainties are not in the track files, so their scores are absent.
    """
    old, new = baseline.read_comparison(), candidate.read_comparison()
    if not old or not new:
        return None
    old_density, new_density = old.models[baseline.model], new.models[candidate.model]
    old_has, new_has = np.isfinite(old_density), np.isfinite(new_density)
    # Times are matched to the millisecond.
    _, old_rows, new_rows = np.intersect1d(old.track.time.round(3), new.track.time.round(3), return_indices=True)
    both_have = old_has[old_rows] & new_has[new_rows]
    old_rows, new_rows = old_rows[both_have], new_rows[both_have]

    scores = []
    for side, source, rows in ((old, baseline, old_rows), (new, candidate, new_rows)):
        observed = old.observed.copy()
        observed[old_rows] = side.observed[rows]
        density = np.full(len(old.track), np.nan)
        density[old_rows] = side.models[source.model][rows]
        shared = replace(old, observed=observed, models={source.model: density})
        scores.append(_scores(shared, baseline, source.result.ballistic_coefficient))

    lost = _other_times(old, old_has, old_rows)
    gained = _other_times(new, new_has, new_rows)
    return Rescored(scores[0], scores[1], lost, gained)


def _other_times(comparison: Comparison, has_density: Mask, shared_rows: np.ndarray) -> list[Span]:
    """Return the times at which a model has a density outside the shared rows."""
    is_other = has_density.copy()
    is_other[shared_rows] = False
    return spans_of(comparison.track.time[is_other], comparison.cadence)


def _scores(comparison: Comparison, baseline: ScoreSource, ballistic_coefficient: float) -> Scores:
    event = baseline.result.event
    orbits = _orbits(comparison.track, comparison.cadence)
    in_event = comparison.select(event.start, event.end)
    are_means = baseline.read_sampling() not in (None, "point")
    scores = score_timescale(in_event, event.start, event.end, orbits, are_means).scores
    scores += score_drag(in_event, event.start, event.end, ballistic_coefficient, are_means).scores
    if event.storm:
        scores += score_phases(comparison, event.storm).scores
    if event.kind == "storm" and orbits is not None:
        observed, models = orbit_means(comparison, orbits)
        storm_span = event.storm.phases["total"] if event.storm else (event.start, event.end)
        response = baseline.part.response
        threshold = response.threshold if response else None
        quiet_span = (response.quiet_start, response.quiet_end) if response else None
        # Kp serves only to find a quiet interval, and the baseline has found it or has none.
        never_quiet = np.full(len(orbits) - 1, np.inf)
        event_span = (event.start, event.end)
        own = own_means(comparison, orbits)
        scored = score_baseline(observed, models, never_quiet, storm_span, event_span, threshold, quiet_span, own)
        scores += scored.scores
    return {(score.protocol, score.scope, score.metric): score for score in scores}


def _orbits(track: Track, cadence: float) -> np.ndarray | None:
    if track.is_placed:
        return orbit_edges(track, cadence)
    return edges_around(track.time, cadence)
