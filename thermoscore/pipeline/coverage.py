"""What the observations and the models lack, as scores and as warnings."""

from dataclasses import replace

import numpy as np

from thermoscore.core.times import span_text
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.pipeline.observe import Conditions
from thermoscore.results.event import SatelliteResult
from thermoscore.results.scores import Standing
from thermoscore.scoring.samples import Comparison, Selection, coverage_scores
from thermoscore.scoring.storms import AP_STEP

# Density peaks within about 9 h of the start of the strongest interval of ap.
_PEAK_DURATION = 3 * AP_STEP
_LEAST_PEAK_COVERAGE = 0.66


def with_coverage(
    part: SatelliteResult, comparison: Comparison, in_event: Selection, duration: float
) -> SatelliteResult:
    """Add each model's share of the samples, and warn of low ones. `duration` is the event's, in seconds."""
    scores = coverage_scores(in_event, "timescale", "epoch")
    for phase in part.phases:
        scores += coverage_scores(comparison.select(phase.start, phase.end), "phases", phase.name)
    standings = [replace(standing, apart=standing.model in comparison.apart) for standing in part.standings]

    warnings = []
    covered = len(in_event.track) * in_event.cadence / duration
    if covered < LEAST_COVERAGE:
        warnings.append(f"The observations cover {covered:.0%} of the event.")
    warnings += [_why_apart(standing) for standing in standings if not standing.is_comparable]
    return replace(part, scores=part.scores + scores, standings=standings, warnings=part.warnings + warnings)


def _why_apart(standing: Standing) -> str:
    if standing.coverage < LEAST_COVERAGE:
        return f"{standing.model} covers {standing.coverage:.0%} of the samples, so it is scored apart and not ranked."
    return (
        f"{standing.model} covers {min(standing.coverage, 0.99):.0%} of the samples, and its gaps would move "
        "the other models' scores, so it is scored apart and not ranked."
    )


def missing_peak(comparison: Comparison, conditions: Conditions) -> list[str]:
    """Return a caveat if the scored samples lack the hours in which the storm's density peaks."""
    start, end = conditions.storm_span
    # A stronger interval after the event is not the event's peak.
    if start < conditions.event.end:
        end = min(end, conditions.event.end)
    intervals = np.arange(start // AP_STEP * AP_STEP, end, AP_STEP)
    ap = np.nan_to_num(conditions.space_weather.at("ap", intervals))
    strongest = float(intervals[np.argmax(ap)])
    peak = comparison.select(strongest, strongest + _PEAK_DURATION)
    samples = max((int(peak.valid[model].sum()) for model in peak.models), default=0)
    share = samples * comparison.cadence / _PEAK_DURATION
    if share >= _LEAST_PEAK_COVERAGE or comparison.cadence > AP_STEP:
        return []
    when = span_text(strongest, strongest + _PEAK_DURATION)
    return [f"The storm's peak is missing: the samples cover {share:.0%} of {when}. The scores leave that test out."]
