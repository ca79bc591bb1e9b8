"""The method of `thermoscore forecast`: every model is run from each issue time, with what was known by then."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from thermoscore.catalog.added_models import CORRECTED, PERSISTENCE
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.progress import progress, quietly
from thermoscore.core.times import HOUR, MINUTE, Floats, Ints, Span
from thermoscore.core.track import Track
from thermoscore.drivers.known import KnownDrivers
from thermoscore.methods.base import Addition, EventData, Method, SatelliteData
from thermoscore.models.base import Context, IssuedForecast, Model
from thermoscore.results.storms import Storm
from thermoscore.results.summaries import ForecastSummary
from thermoscore.scoring.forecast import MEMORY, Forecasts, Issue, add_model, issue_at
from thermoscore.scoring.protocols import FORECAST, HINDCAST, LEADS_H
from thermoscore.scoring.windows import orbit_edges

_ISSUE_STEP = 3 * HOUR
# Models are run this often along the track. Orbit means from the densities between are good to about 0.1%.
_MODEL_STEP = 4 * MINUTE

# A model's density and uncertainty on an issue's samples; None if it has no forecast from that time.
Run = tuple[Floats, Floats | None] | None


@dataclass(frozen=True)
class Forecast(Method):
    """Scores by lead, beside the scores in hindsight."""

    command = "forecast"
    added_models = (PERSISTENCE,)
    takes_published_tracks = False
    can_spare_a_model = True
    wants_forecasts = True

    def further_spans(self, event: Event, storm: Storm | None) -> list[Span]:
        """The day on which the first corrections rest."""
        return [(event.start - MEMORY, event.start)]

    def apply(self, material: EventData) -> dict[str, Addition]:
        """The forecasts and their scores for each satellite."""
        return {satellite.name: _forecast(satellite, material) for satellite in material.scored}


def _period(satellite: SatelliteData) -> float:
    comparison = satellite.comparison
    edges = None if satellite.are_means else orbit_edges(comparison.track, comparison.cadence)
    if edges is None:
        raise InputError(f"{satellite.name}: forecasts need single samples with positions, at most 16 min apart")
    if taken := [name for name in satellite.models if name.removesuffix(CORRECTED) in satellite.models.keys() - {name}]:
        raise InputError(f"the model name '{taken[0]}' is taken by a corrected forecast; give yours another")
    return float(np.round(np.mean(np.diff(edges))))


def _issue_times(satellite: SatelliteData, event: Event) -> Floats:
    """Those of the users' own forecasts if there are any, so that leads mean the same for all; else every 3 h."""
    own = np.unique([forecast.issued for output in satellite.outputs.values() for forecast in output.forecasts])
    times = own if len(own) else np.arange(np.ceil(event.start / _ISSUE_STEP) * _ISSUE_STEP, event.end, _ISSUE_STEP)
    time = satellite.comparison.track.time
    return times[(times >= event.start) & (times < event.end) & (times > time[0]) & (times < time[-1])]


def _forecast(satellite: SatelliteData, material: EventData) -> Addition:
    comparison, event, period = satellite.comparison, material.event, _period(satellite)
    track, times = comparison.track, _issue_times(satellite, event)
    spans = {time: track.between(time - MEMORY, min(time + LEADS_H[-1] * HOUR, event.end)) for time in times.tolist()}
    spans = {time: rows for time, rows in spans.items() if rows.stop > rows.start}
    issues = [
        issue_at(
            time,
            track.time[rows],
            comparison.observed[rows],
            track.altitude[rows],
            comparison.cadence,
            period,
            material.ballistic_coefficient,
        )
        for time, rows in spans.items()
    ]
    observed = np.array([issue.orbit_means(issue.observed) for issue in issues]).reshape(-1, len(LEADS_H))
    persistence = {row: issue.persistence() for row, issue in enumerate(issues)}
    ahead, behind = (
        Forecasts(name, np.array(list(spans)), observed, {PERSISTENCE: persistence}) for name in (FORECAST, HINDCAST)
    )
    if not np.isfinite(observed + ahead.table(PERSISTENCE)).any():
        raise DataUnavailableError(
            f"{satellite.name}: no issue time in {event.id} has a whole orbit before and after it"
        )
    warnings = []
    for name, model in satellite.models.items():
        output = satellite.outputs[name]
        if output.forecasts:
            _enter(ahead, issues, name, _own_runs(output.forecasts, spans, len(track)))
            continue
        hindsight = (
            (output.density[rows], None if output.uncertainty is None else output.uncertainty[rows])
            for rows in spans.values()
        )
        _enter(behind, issues, name, hindsight)
        if model.takes_drivers:
            _enter(ahead, issues, name, _reruns(model, satellite.name, track, spans, material))
        else:
            warnings.append(
                f"{name} has no issue times, so it is scored only as a hindcast, with the drivers that it had."
            )
    (scores, calibrations), (more, others) = ahead.scores(), behind.scores()
    return Addition(
        warnings=warnings,
        summary=ForecastSummary(issues=len(ahead.issued), period_s=period),
        scores=scores + more,
        forecasts=[ahead, behind],
        calibrations=others | calibrations,
    )


def _enter(forecasts: Forecasts, issues: list[Issue], model: str, runs: Iterator[Run]) -> None:
    for row, (issue, run) in enumerate(zip(issues, runs, strict=True)):
        if run:
            add_model(forecasts, row, issue, model, *run)


def _own_runs(forecasts: list[IssuedForecast], spans: dict[float, slice], length: int) -> Iterator[Run]:
    """Each of the user's forecasts, and before its first sample the latest of the earlier ones."""
    density, pending, width = np.full(length, np.nan), list(forecasts), forecasts[0].uncertainty
    uncertainty = None if width is None else np.full((length, width.shape[1]), np.nan)
    for issued, rows in spans.items():
        latest = None
        while pending and pending[0].issued <= issued:
            latest = pending.pop(0)
            density[latest.rows.start :], density[latest.rows] = np.nan, latest.density
            if uncertainty is not None and latest.uncertainty is not None:
                uncertainty[latest.rows] = latest.uncertainty
        is_new = latest and latest.issued == issued
        yield (density[rows], None if uncertainty is None else uncertainty[rows]) if is_new else None


def _thinned(time: Floats) -> Ints:
    """The first sample in each step, and those at the edges of gaps."""
    is_first = np.diff(time // _MODEL_STEP, prepend=-np.inf) > 0
    return np.flatnonzero(is_first | (np.diff(time, append=np.inf) > _MODEL_STEP))


def _reruns(
    model: Model, satellite: str, track: Track, spans: dict[float, slice], material: EventData
) -> Iterator[Run]:
    """The model run once for each issue time, so that no call sees what a later one is given."""
    parts = [(part := track[rows])[_thinned(part.time)] for rows in spans.values()]
    known, title = [KnownDrivers(material.drivers, issued) for issued in spans], f"Forecasting with {model.name}"
    outputs = _one_by_one(model, parts, [Context(satellite, drivers, material.executor) for drivers in known], title)
    for rows, part, (density, uncertainty) in zip(spans.values(), parts, outputs, strict=True):
        time = track.time[rows]
        if uncertainty is not None:
            uncertainty = np.column_stack([np.interp(time, part.time, column) for column in uncertainty.T])
        yield np.exp(np.interp(time, part.time, np.log(density))), uncertainty


def _one_by_one(
    model: Model, parts: list[Track], contexts: list[Context], title: str
) -> Iterator[tuple[Floats, Floats | None]]:
    with progress(title, len(parts)) as advance:
        for part, context in zip(parts, contexts, strict=True):
            with quietly():
                output = model.evaluate(part, context)
            advance(1)
            yield output.density, output.uncertainty
