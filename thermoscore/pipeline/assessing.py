"""Scoring what was loaded by every protocol that applies."""

from dataclasses import replace
from importlib.metadata import version

import numpy as np

from thermoscore.drivers.table import DailyTable
from thermoscore.pipeline.loading import Loaded, LoadedSatellite
from thermoscore.pipeline.options import Options
from thermoscore.results import FORMAT_VERSION, Activity, EventRecord, Provenance, Result, SatelliteResult
from thermoscore.scoring import diagnostics
from thermoscore.scoring.baseline import score_baseline
from thermoscore.scoring.drag import drag_errors
from thermoscore.scoring.phases import score_phases
from thermoscore.scoring.samples import LEAST_COVERAGE, Comparison, compact
from thermoscore.scoring.storms import AP_STEP
from thermoscore.scoring.timescale import score_timescale
from thermoscore.scoring.windows import LONGEST_ORBIT_CADENCE, Windows, orbit_edges
from thermoscore.times import DAY, Floats
from thermoscore.version import __version__

WindowTables = dict[str, dict[str, Windows]]

_MOST_PLOTTED_SAMPLES = 2000


def _orbit_means(comparison: Comparison, edges: Floats) -> tuple[Windows, dict[str, Windows]]:
    """Over all that was loaded: the observations alone, and each model."""
    span = edges[0], edges[-1] + 1
    alone, selection = (replace(comparison, models={"": comparison.observed}).select(*span), comparison.select(*span))
    models = {name: Windows(edges, selection.binned(name, edges)[0], comparison.cadence) for name in selection.models}
    return Windows(edges, alone.binned("", edges)[0], comparison.cadence), models


def _kp_in(windows: Windows, table: DailyTable) -> Floats:
    """Kp at eight times spread through each window, one row per time."""
    shares = np.linspace(0.001, 0.999, 8)[:, None]
    return table.at("kp", windows.edges[:-1] + shares * np.diff(windows.edges))


def _fullest(models: dict[str, Windows]) -> Windows:
    return max(models.values(), key=lambda windows: int(windows.used.sum()))


def _storm_protocols(result: SatelliteResult, loaded: Loaded, comparison: Comparison, orbits: Floats | None) -> None:
    event, storm = loaded.event, loaded.storm
    if storm:
        phases = score_phases(comparison, storm)
        result.scores += phases.scores
        result.phases = phases.phases
        result.warnings += phases.notes
        # Scores from part of the storm would mislead as its headline.
        if phases.phases[-1].coverage >= LEAST_COVERAGE and any(standing.rank for standing in phases.standings):
            result.protocol, result.scope, result.standings = "phases", "total", phases.standings
    else:
        result.notes.append("ap stays below 80, so this storm has no phases.")
    if orbits is None:
        result.notes.append("The baseline protocol is absent: it works on orbit means.")
        return
    observed, models = _orbit_means(comparison, orbits)
    result.series[:1] = [diagnostics.window_series("orbit", observed, models)]
    baseline = score_baseline(
        observed,
        models,
        _kp_in(observed, loaded.space_weather).max(axis=0),
        storm.phases["total"] if storm else (event.start, event.end),
        event.quiet_threshold.get(result.satellite),
        (event.quiet.start, event.quiet.end) if event.quiet else None,
    )
    result.scores += baseline.scores
    result.response = baseline.response
    result.notes += baseline.notes


def assess(satellite: LoadedSatellite, loaded: Loaded, options: Options) -> tuple[SatelliteResult, WindowTables]:
    event, comparison, table = loaded.event, satellite.comparison, loaded.space_weather
    orbits = orbit_edges(comparison.track, comparison.cadence)
    selection = comparison.select(event.start, event.end)
    timescale = score_timescale(selection, event.start, event.end, orbits)
    windows, drivers = timescale.windows, {}
    if scope := diagnostics.activity_scope(windows):
        any_model = _fullest(windows[scope])
        drivers = {"kp": _kp_in(any_model, table).mean(axis=0), "f107": table.at("f107", any_model.middle)}
    result = SatelliteResult(
        satellite.name,
        "timescale",
        "epoch",
        timescale.standings,
        timescale.scores,
        [diagnostics.window_series(scope, _fullest(models), models) for scope, models in windows.items()],
        diagnostics.diagnose(selection, windows, drivers),
        drag_errors(selection, event.start, event.end, options.ballistic_coefficient)
        if comparison.cadence <= LONGEST_ORBIT_CADENCE
        else [],
        notes=timescale.notes,
        warnings=list(satellite.warnings),
    )
    if "orbit" in windows and event.kind == "period":
        result.series.append(diagnostics.running_day(windows["orbit"]))
    if event.kind == "storm" and not options.method:
        _storm_protocols(result, loaded, comparison, orbits)
    if not any(sum(value is not None for value in series.observed) > 2 for series in result.series):
        result.series.insert(0, diagnostics.sample_series(selection, _MOST_PLOTTED_SAMPLES))
    covered = len(selection.track) * comparison.cadence / (event.end - event.start)
    if covered < LEAST_COVERAGE:
        result.warnings.append(f"The observations cover {covered:.0%} of the event.")
    for standing in result.standings:
        if standing.coverage < LEAST_COVERAGE:
            result.warnings.append(
                f"{standing.model} covers {standing.coverage:.0%} of the samples, so it is scored apart and not ranked."
            )
    order = [standing.model for standing in result.standings]
    result.scores.sort(key=lambda score: order.index(score.model))
    return result, windows


def _highest(values: Floats) -> float | None:
    return float(np.nanmax(values)) if np.isfinite(values).any() else None


def provenance(loaded: Loaded) -> Provenance:
    return Provenance(
        {"thermoscore": __version__} | {name: version(name) for name in ("pymsis", "numpy", "pandas", "scipy")},
        [satellite.record for satellite in loaded.satellites],
        [record for satellite in loaded.satellites for record in satellite.model_records],
        loaded.drivers.uses(*loaded.span),
    )


def result_of(loaded: Loaded, satellites: list[SatelliteResult], options: Options) -> Result:
    event, table = loaded.event, loaded.space_weather
    during = np.arange(event.start // AP_STEP * AP_STEP, event.end, AP_STEP)
    peaks = _highest(table.at("ap", during)), _highest(table.at("f107", during))
    step, column = (AP_STEP, "ap") if loaded.span[1] - loaded.span[0] < 100 * DAY else (DAY, "daily_ap")
    times = np.arange(loaded.span[0] // step * step, loaded.span[1], step)
    return Result(
        FORMAT_VERSION,
        EventRecord(
            event.id,
            event.kind,
            event.title or event.id,
            event.source,
            event.start,
            event.end,
            event.ccmc_id,
            loaded.storm,
            *peaks,
        ),
        satellites,
        loaded.absent,
        Activity(float(times[0]), step, compact(table.at(column, times))),
        options.ballistic_coefficient,
        provenance(loaded),
    )
