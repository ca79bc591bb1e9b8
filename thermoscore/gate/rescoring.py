"""Scoring two models again from their track files, on the samples that both have."""

from dataclasses import replace

import numpy as np

from thermoscore.core.track import Track
from thermoscore.gate.model_scores import Scores
from thermoscore.gate.source import ScoreSource
from thermoscore.scoring.baseline import score_baseline
from thermoscore.scoring.phases import score_phases
from thermoscore.scoring.samples import Comparison
from thermoscore.scoring.spans import intersection, is_within
from thermoscore.scoring.timescale import score_timescale
from thermoscore.scoring.windows import edges_around, orbit_edges, orbit_means


def on_shared_samples(baseline: ScoreSource, candidate: ScoreSource) -> tuple[Scores, Scores] | None:
    """Return both models' scores on the times that they share, or None unless both have their track files.

    Both are scored with the baseline's dates, phases and quiet interval. Forecasts and stated uncertainties are not in
    the track files, so their scores are absent.
    """
    shared = intersection(baseline.times or [], candidate.times or [])
    scores = []
    for side in (baseline, candidate):
        comparison = side.read_comparison()
        if not comparison:
            return None
        density = np.where(is_within(comparison.track.time, shared), comparison.models[side.model], np.nan)
        scores.append(_scores(replace(comparison, models={side.model: density}), baseline))
    return scores[0], scores[1]


def _scores(comparison: Comparison, baseline: ScoreSource) -> Scores:
    event = baseline.result.event
    orbits = _orbits(comparison.track, comparison.cadence)
    scores = score_timescale(comparison.select(event.start, event.end), event.start, event.end, orbits).scores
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
        scores += score_baseline(observed, models, never_quiet, storm_span, threshold, quiet_span).scores
    return {(score.protocol, score.scope, score.metric): score for score in scores}


def _orbits(track: Track, cadence: float) -> np.ndarray | None:
    if track.is_placed:
        return orbit_edges(track, cadence)
    return edges_around(track.time, cadence)
