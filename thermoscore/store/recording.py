"""From the values that the lower layers compute to the stored records, field by field.

It is spelt out so that a field renamed below is an error here, and never a change in users' files.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from thermoscore.catalog.added_models import CALIBRATED, SCALED
from thermoscore.core.files import origin
from thermoscore.drivers import store as driver_store
from thermoscore.methods import across_events, forecast, global_field, training
from thermoscore.methods.assimilation import FilterSummary
from thermoscore.scoring import (
    baseline,
    diagnostics,
    drag,
    passes,
    phases,
    probabilistic,
    ranking,
    samples,
    storms,
    verdict,
)
from thermoscore.scoring.samples import compact
from thermoscore.store.diagnostics import (
    Diagnostics,
    DragError,
    Harmonic,
    PassMap,
    PolarScore,
    RatioMap,
    Trend,
    WindowSeries,
)
from thermoscore.store.provenance import Column, DriverUse, Origin
from thermoscore.store.scores import Answer, Phase, Response, SatelliteResult, Score, Standing, Storm
from thermoscore.store.summaries import (
    AssimilationSummary,
    BlendSummary,
    Component,
    EnsembleSummary,
    FieldSummary,
    FilterSettings,
    ForecastSummary,
)


def of_scores(scores: list[samples.Score]) -> list[Score]:
    """The stored form of scores."""
    return [Score(s.model, s.protocol, s.scope, s.metric, s.value, s.n, s.ci_low, s.ci_high) for s in scores]


def of_standings(standings: list[ranking.Standing]) -> list[Standing]:
    """The stored form of a ranking, before the verdict has said which gaps matter."""
    return [Standing(s.model, s.coverage, s.rank, "untested", s.spread_gap, s.correlation_gap) for s in standings]


def of_answers(answers: dict[str, verdict.Answer]) -> dict[str, Answer]:
    """The stored form of the answers."""
    return {
        question: Answer(a.losses, a.equal, a.contenders, a.wins, a.rounds, a.unit, a.if_scaled)
        for question, a in answers.items()
    }


def of_passes(found: passes.PassMap | None) -> PassMap | None:
    """The stored form of the map by latitude and time."""
    return PassMap(found.latitudes, found.times, found.local_times, found.observed, found.ratio) if found else None


def of_storm(storm: storms.Storm | None) -> Storm | None:
    """The stored form of a storm."""
    return Storm(storm.t0, storm.t_last, storm.peak_ap) if storm else None


def storm_from(stored: Storm) -> storms.Storm:
    """The storm again, for its phases."""
    return storms.Storm(stored.t0, stored.t_last, stored.peak_ap)


def of_phases(found: list[phases.Phase]) -> list[Phase]:
    """The stored form of a storm's phases."""
    return [Phase(p.name, p.start, p.end, p.coverage, p.mean_altitude_km) for p in found]


def of_response(response: baseline.Response | None) -> Response | None:
    """The stored form of the observed storm."""
    if response is None:
        return None
    return Response(
        response.onset,
        response.end,
        response.orbits,
        response.quiet_start,
        response.quiet_end,
        response.quiet_orbits,
        response.quiet_level,
        response.threshold,
        response.idc,
        response.change_max_pct,
        response.change_mean_pct,
        response.recovery_h,
        response.overcooling_pct,
    )


def of_series(series: list[diagnostics.WindowSeries]) -> list[WindowSeries]:
    """The stored form of the series that are drawn."""
    return [WindowSeries(s.scope, s.time, s.observed, s.modelled, s.ratio) for s in series]


def of_drag(errors: list[drag.DragError]) -> list[DragError]:
    """The stored form of along-track errors."""
    return [
        DragError(e.model, e.days, e.median_km, e.worst_km, e.median_scaled_km, e.median_72h_km, e.worst_72h_km)
        for e in errors
    ]


def _of_map(cells: diagnostics.RatioMap | None) -> RatioMap | None:
    return RatioMap(cells.rows, cells.columns, cells.counts, cells.ratio) if cells else None


def of_diagnostics(found: diagnostics.Diagnostics) -> Diagnostics:
    """The stored form of the diagnostics."""
    return Diagnostics(
        found.scope,
        [Harmonic(h.model, h.cycle, h.amplitude_pct, h.peak_day, h.significant) for h in found.harmonics],
        [Trend(t.model, t.driver, t.slope_pct, t.ci_low, t.ci_high, t.centres, t.ratio) for t in found.trends],
        _of_map(found.activity),
        _of_map(found.local_time),
        [PolarScore(p.model, p.region, p.n, p.mean_oc, p.std_oc, p.r, p.std_ratio, p.bias) for p in found.polar],
        found.explained,
    )


def of_origins(origins: list[origin.Origin]) -> list[Origin]:
    """The stored form of the files that were read."""
    return [
        Origin(
            file.name, file.format, file.sha256, [Column(c.role, c.column, c.unit) for c in file.choices], file.clock
        )
        for file in origins
    ]


def of_drivers(uses: list[driver_store.DriverUse]) -> list[DriverUse]:
    """The stored form of the driver tables that were used."""
    return [DriverUse(use.table, of_origins(use.files), use.digest, use.repairs, use.release) for use in uses]


def _with_ensemble(part: SatelliteResult, made: training.EnsembleSummary) -> SatelliteResult:
    gains = made.improvement_pct, made.over_references_pct
    summary = EnsembleSummary(
        made.members, made.training, made.weights, made.best_member, *gains, made.filtered_member, made.lead_h
    )
    return replace(part, ensemble=summary)


def of_calibrations(found: dict[str, probabilistic.Calibration]) -> dict[str, list[float | None]]:
    """The stored form of the calibration curves."""
    return {model: compact(result.observed, digits=3) for model, result in found.items()}


def _with_forecast(part: SatelliteResult, made: forecast.ForecastSummary) -> SatelliteResult:
    summary = ForecastSummary(len(made.forecasts[0].issued), made.period)
    return replace(part, forecast=summary, calibration=of_calibrations(made.calibrations))


def _with_blend(part: SatelliteResult, made: across_events.BlendSummary) -> SatelliteResult:
    return replace(part, blend=BlendSummary(made.events, made.weights, made.single_member))


def _of_field(field: global_field.FieldSummary) -> FieldSummary:
    return FieldSummary(
        field.latitude,
        field.longitude,
        field.heights_km,
        field.mean_pct,
        field.spread_pct,
        field.component_height_km,
        field.component_time,
        [Component(c.variance_share, c.pattern, c.series) for c in field.components],
    )


def _with_assimilation(part: SatelliteResult, made: FilterSummary) -> SatelliteResult:
    settings = made.settings
    summary = AssimilationSummary(
        made.source,
        FilterSettings(settings.window, settings.members, settings.lead_h, settings.seed, settings.prior),
        made.time.tolist(),
        {name: compact(values) for name, values in made.mean.items()},
        {name: compact(values) for name, values in made.spread.items()},
        made.leads_h,
        {name: compact(values) for name, values in made.rmse.items()},
        {name: compact(made.improvement_pct(name)) for name in (CALIBRATED, SCALED)},
        _of_field(made.field) if made.field else None,
        made.further_sources,
    )
    return replace(part, assimilation=summary)


_SUMMARIES: dict[type, Callable[[SatelliteResult, Any], SatelliteResult]] = {
    training.EnsembleSummary: _with_ensemble,
    FilterSummary: _with_assimilation,
    forecast.ForecastSummary: _with_forecast,
    across_events.BlendSummary: _with_blend,
}


def with_summary(part: SatelliteResult, summary: object | None) -> SatelliteResult:
    """The result with a method's summary in its place."""
    return part if summary is None else _SUMMARIES[type(summary)](part, summary)
