"""Scoring two models again from their track files, on the samples that both have."""

import math
from dataclasses import replace

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.track import Track
from thermoscore.gate.model_scores import ModelScores, Scores, ScoreSource
from thermoscore.scoring.baseline import score_baseline
from thermoscore.scoring.metrics import rmse
from thermoscore.scoring.moments import Moments
from thermoscore.scoring.phases import score_phases
from thermoscore.scoring.samples import Comparison
from thermoscore.scoring.spans import intersection, is_within
from thermoscore.scoring.timescale import score_timescale
from thermoscore.scoring.windows import edges_around, orbit_edges, orbit_means
from thermoscore.store.netcdf import read_track

_MODEL = "model"


def on_shared_samples(baseline: ModelScores, candidate: ModelScores) -> tuple[Scores, Scores] | None:
    """Return both models' scores on the times that they share, or None unless both have their track files.

    Both are scored with the baseline's dates, phases and quiet interval. Forecasts and stated uncertainties are not in
    the track files, so their scores are absent.
    """
    if not baseline.source or not candidate.source:
        return None
    shared = intersection(baseline.all_times, candidate.all_times)
    scores = []
    for side in (baseline, candidate):
        comparison = _stored_comparison(side)
        if not comparison:
            return None
        density = np.where(is_within(comparison.track.time, shared), comparison.models[_MODEL], np.nan)
        scores.append(_scores(replace(comparison, models={_MODEL: density}), baseline.source))
    return scores[0], scores[1]


def _stored_comparison(side: ModelScores) -> Comparison | None:
    """Read a model's densities from its track file. Return None if that is missing, or is from another run."""
    source = side.source
    stored_rmse = side.own.get(("timescale", "epoch", "rmse"))
    if not source or not source.place or not stored_rmse or stored_rmse.value is None:
        return None
    satellite = source.part.satellite
    try:
        track, observed, modelled = read_track(source.place / f"track-{satellite}.nc", source.model)
    except InputError:
        return None
    comparison = Comparison(track, observed, {_MODEL: modelled}, source.result.observations(satellite).cadence_s)
    in_event = comparison.select(source.result.event.start, source.result.event.end)
    valid = in_event.valid[_MODEL]
    moments = Moments.of_samples(in_event.observed[valid], in_event.models[_MODEL][valid]).merged()
    if not math.isclose(rmse(moments).item(), stored_rmse.value, rel_tol=1e-9):
        return None
    return comparison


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
