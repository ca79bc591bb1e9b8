"""Applying each protocol to one satellite's samples. `orbits` holds the times at which orbits begin, if known."""

from dataclasses import replace

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.drivers.table import DailyTable
from thermoscore.pipeline.evaluate import Modelled
from thermoscore.pipeline.observe import Conditions
from thermoscore.results.event import SatelliteResult
from thermoscore.scoring import diagnostics
from thermoscore.scoring.baseline import score_baseline
from thermoscore.scoring.drag import score_drag
from thermoscore.scoring.phases import score_phases
from thermoscore.scoring.probabilistic import calibration
from thermoscore.scoring.samples import Comparison, Selection, compact
from thermoscore.scoring.storm_means import own_means
from thermoscore.scoring.timescale import score_timescale
from thermoscore.scoring.windows import Windows, orbit_means


def by_timescale(
    satellite: Modelled, in_event: Selection, orbits: Floats | None, conditions: Conditions
) -> tuple[SatelliteResult, dict[str, dict[str, Windows]]]:
    """Start a satellite's result with what every event has: the timescale protocol and the diagnostics.

    The second value holds the windows, by scope and model.
    """
    event = conditions.event
    timescale = score_timescale(in_event, event.start, event.end, orbits, satellite.observed.are_means)
    windows = timescale.windows

    drivers = {}
    if scope := diagnostics.activity_scope(windows):
        fullest = _fullest(windows[scope])
        drivers["kp"] = _kp_in(fullest, conditions.space_weather).mean(axis=0)
        drivers["f107"] = conditions.space_weather.at("f107", fullest.middle)

    series = [diagnostics.window_series(scope, _fullest(models), models) for scope, models in windows.items()]
    if "orbit" in windows and (event.kind == "period" or event.headline == "event"):
        series.append(diagnostics.running_day(windows["orbit"]))

    part = SatelliteResult(
        satellite=satellite.name,
        protocol="timescale",
        scope="epoch",
        standings=timescale.standings,
        scores=timescale.scores,
        series=series,
        diagnostics=diagnostics.diagnose(in_event, windows, drivers),
        drag=[],
        notes=timescale.notes,
        warnings=list(satellite.warnings),
        is_global_mean=satellite.observed.series.sampling == "global-mean",
    )
    return part, windows


def with_drag(
    part: SatelliteResult,
    satellite: Modelled,
    in_event: Selection,
    conditions: Conditions,
    ballistic_coefficient: float,
) -> tuple[SatelliteResult, dict[str, Floats]]:
    """Add the along-track errors, for a ballistic coefficient Cd·A/m in m²/kg.

    The second value holds each ranked model's error in km in each prediction, with its bias removed.
    """
    event = conditions.event
    drag = score_drag(in_event, event.start, event.end, ballistic_coefficient, satellite.observed.are_means)
    return replace(part, scores=part.scores + drag.scores, drag=drag.errors), drag.by_prediction


def with_storm_drag(
    part: SatelliteResult,
    satellite: Modelled,
    comparison: Comparison,
    conditions: Conditions,
    ballistic_coefficient: float,
) -> SatelliteResult:
    """Add the along-track errors within the storm's phases, if it has any."""
    if not conditions.storm:
        return part
    start, end = conditions.storm_span
    drag = score_drag(comparison.select(start, end), start, end, ballistic_coefficient, satellite.observed.are_means)
    return replace(part, storm_drag=drag.errors)


def with_phases(part: SatelliteResult, comparison: Comparison, conditions: Conditions) -> SatelliteResult:
    """Add the phases protocol, and make the whole storm the headline table if the event is about it."""
    if not conditions.storm:
        return replace(part, notes=[*part.notes, "ap stays below 80, so this storm has no phases."])
    scored = score_phases(comparison, conditions.storm)
    part = replace(
        part, scores=part.scores + scored.scores, phases=scored.phases, warnings=part.warnings + scored.notes
    )
    if conditions.event.headline == "event":
        return part
    # Scores from part of the storm would mislead as its headline.
    total = scored.phases[-1]
    if total.coverage < LEAST_COVERAGE or not any(standing.rank for standing in scored.standings):
        return part
    return replace(part, protocol="phases", scope="total", standings=scored.standings)


def with_baseline(
    part: SatelliteResult, comparison: Comparison, orbits: Floats | None, conditions: Conditions
) -> SatelliteResult:
    """Add the baseline protocol, which works on the orbit means of all that was loaded."""
    if orbits is None:
        return replace(part, notes=[*part.notes, "The baseline protocol is absent: it works on orbit means."])
    event = conditions.event
    observed, models = orbit_means(comparison, orbits)
    highest_kp = _kp_in(observed, conditions.space_weather).max(axis=0)
    threshold = event.quiet_threshold.get(part.satellite)
    quiet_span = (event.quiet.start, event.quiet.end) if event.quiet else None
    event_span = (event.start, event.end)
    own = own_means(comparison, orbits)
    baseline = score_baseline(
        observed, models, highest_kp, conditions.storm_span, event_span, threshold, quiet_span, own
    )

    # The card draws all the storm's orbits, in place of those within the event's dates.
    all_orbits = diagnostics.window_series("orbit", observed, models)
    other_series = [series for series in part.series if series.scope != "orbit"]
    return replace(
        part,
        series=[all_orbits, *other_series],
        scores=part.scores + baseline.scores,
        response=baseline.response,
        notes=part.notes + baseline.notes,
        caveats=baseline.caveats,
    )


def with_uncertainty(
    part: SatelliteResult, satellite: Modelled, in_event: Selection, headline: Selection
) -> SatelliteResult:
    """Add the scores of the models that state their uncertainty, and their calibration in the headline table."""
    tables = {("timescale", "epoch"): in_event, (part.protocol, part.scope): headline}
    scores = []
    calibrations = {}
    for (protocol, scope), selection in tables.items():
        for model, output in satellite.outputs.items():
            if output.uncertainty is None:
                continue
            first = int(np.searchsorted(satellite.observed.series.track.time, selection.track.time[0]))
            error = np.where(selection.valid[model], np.log(selection.observed / selection.models[model]), np.nan)
            found = calibration(error, output.uncertainty[first : first + len(error)])
            if found:
                scores += found.scores(model, protocol, scope)
                calibrations[model] = found
    # A forecast's calibration over its leads says more than that of its latest runs.
    calibrations |= satellite.addition.calibrations
    curves = {model: compact(found.observed, digits=3) for model, found in calibrations.items()}
    return replace(part, scores=part.scores + scores, calibration=curves)


def _kp_in(windows: Windows, table: DailyTable) -> Floats:
    """Look up Kp at eight times spread through each window. The shape is (8, windows)."""
    shares = np.linspace(0.001, 0.999, 8)[:, None]
    return table.at("kp", windows.edges[:-1] + shares * np.diff(windows.edges))


def _fullest(models: dict[str, Windows]) -> Windows:
    """Return the windows of the model that fills most of them."""
    return max(models.values(), key=lambda windows: int(windows.used.sum()))
