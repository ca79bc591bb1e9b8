"""The last stage: the scores of every protocol that applies, as the result that is stored."""

from dataclasses import dataclass, replace

import numpy as np

from thermoscore.core.times import DAY, Floats, Span, span_text
from thermoscore.core.track import LEAST_COVERAGE, cadence
from thermoscore.drivers.table import DailyTable
from thermoscore.observations.observed import Observed
from thermoscore.pipeline.evaluate import Evaluation, Modelled
from thermoscore.pipeline.observe import Conditions
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.provenance import provenance
from thermoscore.results.event import Activity, EventRecord, Result, SatelliteResult
from thermoscore.scoring import diagnostics
from thermoscore.scoring.baseline import score_baseline
from thermoscore.scoring.drag import drag_errors
from thermoscore.scoring.gaps import setting_apart
from thermoscore.scoring.passes import pass_map
from thermoscore.scoring.phases import score_phases
from thermoscore.scoring.probabilistic import calibration
from thermoscore.scoring.samples import Comparison, Selection, compact, coverage_scores
from thermoscore.scoring.storms import AP_STEP
from thermoscore.scoring.timescale import score_timescale
from thermoscore.scoring.windows import LONGEST_ORBIT_CADENCE, Windows, edges_around, edges_within, orbit_edges
from thermoscore.verdict.event import judged, with_verdicts

# By scope, then by model.
WindowTables = dict[str, dict[str, Windows]]

_MOST_PLOTTED_SAMPLES, _MOST_SCATTERED_SAMPLES = 2000, 900
# Density peaks within about 9 h of the start of the strongest interval of ap.
_PEAK_DURATION, _LEAST_PEAK_COVERAGE = 3 * AP_STEP, 0.66


@dataclass(frozen=True)
class Assessment:
    """The result, and each satellite's windows for windows.csv."""

    result: Result
    windows: dict[str, WindowTables]


def assess(evaluation: Evaluation, options: Options) -> Assessment:
    """Scores each satellite by time scale, and a storm by its phases and baseline if the method allows."""
    setting, parts, windows = evaluation.setting, [], {}
    for satellite in evaluation.scored:
        part, windows[satellite.name] = _assess_satellite(satellite, setting, options)
        parts.append(part)
    result = Result(
        _event_record(setting),
        parts,
        evaluation.absent,
        _activity(setting),
        options.ballistic_coefficient,
        provenance(evaluation),
        options.method.command,
        setting.drivers.provisional_from,
        setting.drivers.stand_ins,
        evaluation.unscored,
    )
    return Assessment(with_verdicts(result), windows)


def _assess_satellite(
    satellite: Modelled, setting: Conditions, options: Options
) -> tuple[SatelliteResult, WindowTables]:
    event, phases = setting.event, dict(setting.storm.phases) if setting.storm else {}
    wholes = [(event.start, event.end), *([phases.pop("total")] if phases else [])]
    comparison = setting_apart(satellite.comparison, wholes, list(phases.values()))
    orbits = _orbits(satellite.observed)
    selection = comparison.select(event.start, event.end)
    part, windows = _by_timescale(satellite, selection, orbits, setting, options)
    if event.kind == "storm" and options.method.scores_storms:
        part = _with_phases(part, comparison, setting)
        part = _with_baseline(part, comparison, orbits, setting)
        part = replace(part, caveats=_missing_peak(comparison, setting))
    if not any(sum(value is not None for value in series.observed) > 2 for series in part.series):
        samples = [diagnostics.sample_series(selection, _MOST_PLOTTED_SAMPLES)]
        part = replace(part, series=samples + part.series)
    headline = comparison.select(*wholes[-1]) if part.protocol == "phases" else selection
    part = _with_pictures(part, comparison.select(*setting.span) if part.phases else selection, headline, orbits)
    part = replace(part, scores=part.scores + satellite.addition.scores).with_summary(satellite.addition.summary)
    part = judged(part, _orbit_windows(headline, orbits, wholes[-1]) if part.protocol == "phases" else windows)
    part = _with_uncertainty(
        part, satellite, {("timescale", "epoch"): selection, (part.protocol, part.scope): headline}
    )
    order = {standing.model: place for place, standing in enumerate(part.standings)}
    shares = coverage_scores(selection, "timescale", "epoch")
    for phase in part.phases:
        shares += coverage_scores(comparison.select(phase.start, phase.end), "phases", phase.name)
    part = replace(
        part,
        scores=sorted(part.scores + (shares), key=lambda score: order.get(score.model, len(order))),
        standings=[replace(standing, apart=standing.model in comparison.apart) for standing in part.standings],
        warnings=part.warnings + _coverage_warnings(part, selection, event.end - event.start, comparison.apart),
    )
    return part, windows


def _with_uncertainty(
    part: SatelliteResult, satellite: Modelled, tables: dict[tuple[str, str], Selection]
) -> SatelliteResult:
    """With the scores of the models that state their uncertainty, and their calibration in the last table."""
    stated = {name: output.uncertainty for name, output in satellite.outputs.items() if output.uncertainty is not None}
    scores, found = [], {}
    for (protocol, scope), selection in tables.items() if stated else ():
        first = int(np.searchsorted(satellite.observed.series.track.time, selection.track.time[0]))
        for model, uncertainty in stated.items():
            error = np.where(selection.valid[model], np.log(selection.observed / selection.models[model]), np.nan)
            if result := calibration(error, uncertainty[first : first + len(error)]):
                scores += result.scores(model, protocol, scope)
                found[model] = result
    # A forecast's calibration over its leads says more than that of its latest runs.
    curves = {
        model: compact(result.observed, digits=3) for model, result in (found | satellite.addition.calibrations).items()
    }
    return replace(part, scores=part.scores + (scores), calibration=curves)


def _orbit_windows(selection: Selection, orbits: Floats | None, span: Span) -> WindowTables:
    if orbits is None:
        return {}
    edges = edges_within(orbits, *span)
    return {"orbit": {m: Windows(edges, selection.binned(m, edges)[0], selection.cadence) for m in selection.ranked}}


def _with_pictures(
    part: SatelliteResult, whole: Selection, headline: Selection, orbits: Floats | None
) -> SatelliteResult:
    """With what the map of passes and the scatter plot need."""
    passes, time = None, whole.track.time
    if orbits is not None and whole.track.is_placed:
        passes = pass_map(whole, edges_within(orbits, time[0], time[-1] + 1))
    (samples,) = [diagnostics.sample_series(headline, _MOST_SCATTERED_SAMPLES)]
    return replace(part, diagnostics=replace(part.diagnostics, passes=passes, samples=replace(samples, ratio={})))


def _by_timescale(
    satellite: Modelled, selection: Selection, orbits: Floats | None, setting: Conditions, options: Options
) -> tuple[SatelliteResult, WindowTables]:
    """The timescale protocol and the diagnostics, which every event has."""
    event, table = setting.event, setting.space_weather
    timescale = score_timescale(selection, event.start, event.end, orbits)
    windows, drivers, drag = timescale.windows, {}, []
    if scope := diagnostics.activity_scope(windows):
        fullest = _fullest(windows[scope])
        drivers = {"kp": _kp_in(fullest, table).mean(axis=0), "f107": table.at("f107", fullest.middle)}
    series = [diagnostics.window_series(scope, _fullest(models), models) for scope, models in windows.items()]
    if "orbit" in windows and event.kind == "period":
        series.append(diagnostics.running_day(windows["orbit"]))
    if selection.cadence <= LONGEST_ORBIT_CADENCE and np.isfinite(selection.track.altitude).all():
        drag = drag_errors(selection, event.start, event.end, options.ballistic_coefficient)
    part = SatelliteResult(
        satellite.name,
        "timescale",
        "epoch",
        (timescale.standings),
        (timescale.scores),
        (series),
        (diagnostics.diagnose(selection, windows, drivers)),
        (drag),
        notes=timescale.notes,
        warnings=list(satellite.warnings),
    )
    return part, windows


def _with_phases(part: SatelliteResult, comparison: Comparison, setting: Conditions) -> SatelliteResult:
    if not setting.storm:
        return replace(part, notes=[*part.notes, "ap stays below 80, so this storm has no phases."])
    phases = score_phases(comparison, setting.storm)
    part = replace(
        part,
        scores=part.scores + (phases.scores),
        phases=(phases.phases),
        warnings=part.warnings + phases.notes,
    )
    # Scores from part of the storm would mislead as its headline.
    if phases.phases[-1].coverage < LEAST_COVERAGE or not any(standing.rank for standing in phases.standings):
        return part
    return replace(part, protocol="phases", scope="total", standings=(phases.standings))


def _with_baseline(
    part: SatelliteResult, comparison: Comparison, orbits: Floats | None, setting: Conditions
) -> SatelliteResult:
    if orbits is None:
        return replace(part, notes=[*part.notes, "The baseline protocol is absent: it works on orbit means."])
    event, storm = setting.event, setting.storm
    observed, models = _orbit_means(comparison, orbits)
    baseline = score_baseline(
        observed,
        models,
        _kp_in(observed, setting.space_weather).max(axis=0),
        storm.phases["total"] if storm else (event.start, event.end),
        event.quiet_threshold.get(part.satellite),
        (event.quiet.start, event.quiet.end) if event.quiet else None,
    )
    # The card draws all the storm's orbits, in place of those within the event's dates.
    all_orbits = [diagnostics.window_series("orbit", observed, models)]
    return replace(
        part,
        series=all_orbits + [series for series in part.series if series.scope != "orbit"],
        scores=part.scores + (baseline.scores),
        response=(baseline.response),
        notes=part.notes + baseline.notes,
    )


def _orbit_means(comparison: Comparison, edges: Floats) -> tuple[Windows, dict[str, Windows]]:
    """Over all that was loaded: the observations alone, and each model."""
    span = edges[0], edges[-1] + 1
    alone = replace(comparison, models={"": comparison.observed}).select(*span)
    selection = comparison.select(*span)
    models = {name: Windows(edges, selection.binned(name, edges)[0], comparison.cadence) for name in selection.models}
    return Windows(edges, alone.binned("", edges)[0], comparison.cadence), models


def _kp_in(windows: Windows, table: DailyTable) -> Floats:
    """Kp at eight times spread through each window, one row per time."""
    shares = np.linspace(0.001, 0.999, 8)[:, None]
    return table.at("kp", windows.edges[:-1] + shares * np.diff(windows.edges))


def _fullest(models: dict[str, Windows]) -> Windows:
    return max(models.values(), key=lambda windows: int(windows.used.sum()))


def _coverage_warnings(
    part: SatelliteResult, selection: Selection, duration: float, apart: frozenset[str]
) -> list[str]:
    covered = len(selection.track) * selection.cadence / duration
    warnings = [f"The observations cover {covered:.0%} of the event."] if covered < LEAST_COVERAGE else []
    for standing in part.standings:
        if standing.coverage < LEAST_COVERAGE:
            warnings.append(
                f"{standing.model} covers {standing.coverage:.0%} of the samples, so it is scored apart and not ranked."
            )
        elif standing.model in apart:
            warnings.append(
                f"{standing.model} covers {min(standing.coverage, 0.99):.0%} of the samples, and its gaps would move "
                "the other models' scores, so it is scored apart and not ranked."
            )
    return warnings


def _orbits(observed: Observed) -> Floats | None:
    """The edges of the orbits, if the observations are dense enough to be averaged over them, or are one each."""
    track = observed.series.track
    if observed.cadence <= LONGEST_ORBIT_CADENCE:
        return orbit_edges(
            observed.model_track, cadence(observed.model_track.time) if observed.points else observed.cadence
        )
    return None if track.is_placed else edges_around(track.time, observed.cadence)


def _missing_peak(comparison: Comparison, setting: Conditions) -> list[str]:
    """A caveat if the scored samples lack the hours in which the storm's density peaks."""
    start, end = setting.storm.phases["total"] if setting.storm else (setting.event.start, setting.event.end)
    times = np.arange(start // AP_STEP * AP_STEP, end, AP_STEP)
    strongest = float(times[np.argmax(np.nan_to_num(setting.space_weather.at("ap", times)))])
    peak = comparison.select(strongest, strongest + _PEAK_DURATION)
    had = max((int(peak.valid[model].sum()) for model in peak.models), default=0)
    share = had * comparison.cadence / _PEAK_DURATION
    if share >= _LEAST_PEAK_COVERAGE or comparison.cadence > AP_STEP:
        return []
    when = span_text(strongest, strongest + _PEAK_DURATION)
    return [f"The storm's peak is missing: the samples cover {share:.0%} of {when}. The scores leave that test out."]


def _highest(values: Floats) -> float | None:
    return float(np.nanmax(values)) if np.isfinite(values).any() else None


def _event_record(setting: Conditions) -> EventRecord:
    event, table = setting.event, setting.space_weather
    during = np.arange(event.start // AP_STEP * AP_STEP, event.end, AP_STEP)
    return EventRecord(
        event.id,
        event.kind,
        event.title or event.id,
        event.source,
        event.start,
        event.end,
        event.ccmc_id,
        (setting.storm),
        _highest(table.at("ap", during)),
        _highest(table.at("f107", during)),
    )


def _activity(setting: Conditions) -> Activity:
    start, end = setting.span
    step, column = (AP_STEP, "ap") if end - start < 100 * DAY else (DAY, "daily_ap")
    times = np.arange(start // step * step, end, step)
    return Activity(float(times[0]), step, compact(setting.space_weather.at(column, times)))
