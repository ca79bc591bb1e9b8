"""The method of `thermoscore forecast`: every model is run from each issue time, with what was known by then."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from thermoscore.catalog.added_models import CORRECTED, PERSISTENCE
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.progress import progress, quietly
from thermoscore.core.times import HOUR, MINUTE, Floats, Ints, Span
from thermoscore.core.track import Track, cadence
from thermoscore.drivers.known import KnownDrivers
from thermoscore.methods.base import Addition, EventData, Method, SatelliteData
from thermoscore.models.base import Context, IssuedForecast, Model, Output
from thermoscore.results.scores import SampleTimes, Score
from thermoscore.results.storms import Storm
from thermoscore.results.summaries import ForecastSummary
from thermoscore.scoring.forecast import MEMORY, Forecasts, Issue, add_model, issue_at
from thermoscore.scoring.protocols import FORECAST, HINDCAST, LEADS_H
from thermoscore.scoring.samples import Comparison
from thermoscore.scoring.spans import spans_of
from thermoscore.scoring.windows import orbit_edges

_ISSUE_STEP = 3 * HOUR
# Models are run this often along the track. Orbit means from the densities between are good to about 0.1%.
_MODEL_STEP = 4 * MINUTE

# For each issue time in order, the track's rows from a day before it to its last lead.
_RowsByIssue = dict[float, slice]


@dataclass(frozen=True)
class _Run:
    """A model's density and uncertainty, as in `Output`, on the rows of one issue time, and whether it took DTC."""

    density: Floats
    uncertainty: Floats | None
    took_dtc: bool = False

    @classmethod
    def cut_from(cls, density: Floats, uncertainty: Floats | None, rows: slice) -> "_Run":
        """Take these rows of a whole track's values, without copying them."""
        if uncertainty is None:
            return cls(density[rows], None)
        return cls(density[rows], uncertainty[rows])


@dataclass(frozen=True)
class Forecast(Method):
    """Scoring by lead: forecasts with the drivers known at each issue time, and hindcasts with the observed ones."""

    command = "forecast"
    added_models = (PERSISTENCE,)
    takes_published_tracks = False
    can_spare_a_model = True
    wants_forecasts = True

    def further_spans(self, event: Event, storm: Storm | None) -> list[Span]:
        """List the day before the event, on which the first corrections rest."""
        return [(event.start - MEMORY, event.start)]

    def apply(self, data: EventData) -> dict[str, Addition]:
        """Issue and score the forecasts along each satellite."""
        return {satellite.name: _forecast_along(satellite, data) for satellite in data.scored}


def _forecast_along(satellite: SatelliteData, data: EventData) -> Addition:
    """Issue and score every model's forecasts and hindcasts along one satellite."""
    period = _orbital_period(satellite)
    _check_names(satellite)
    forecasts, hindcasts, with_dtc = _issue_all(satellite, data, period)
    if not np.isfinite(forecasts.observed + forecasts.table(PERSISTENCE)).any():
        raise DataUnavailableError(
            f"{satellite.name}: no issue time in {data.event.id} has a whole orbit before and after it"
        )
    warnings = [
        f"{name} has no issue times, so it is scored only as a hindcast, with the drivers that it had."
        for name, model in satellite.models.items()
        if not model.takes_drivers and not satellite.outputs[name].forecasts
    ]
    forecast_scores, forecast_calibrations = forecasts.scores()
    hindcast_scores, hindcast_calibrations = hindcasts.scores()
    own_scores, sample_times = _as_if_alone(satellite, data, period, (forecasts, hindcasts))
    summary = ForecastSummary(
        issues=len(forecasts.issued),
        period_s=period,
        shared=forecasts.shared_issues() + hindcasts.shared_issues(),
        wins=forecasts.wins(),
        with_dtc=with_dtc,
    )
    return Addition(
        warnings=warnings,
        summary=summary,
        scores=forecast_scores + hindcast_scores,
        own_scores=own_scores,
        sample_times=sample_times,
        forecasts=[forecasts, hindcasts],
        # Where a model has both, its forecasts' calibration is kept.
        calibrations=hindcast_calibrations | forecast_calibrations,
    )


def _issue_all(satellite: SatelliteData, data: EventData, period: float) -> tuple[Forecasts, Forecasts, list[str]]:
    """Make the models' forecasts and hindcasts, and list those that took DTC. `period` is the orbit's, in seconds."""
    rows_by_issue = _rows_by_issue(satellite, data.event)
    issues = [
        _issue(issued, satellite.comparison, rows, period, data.ballistic_coefficient)
        for issued, rows in rows_by_issue.items()
    ]
    forecasts, hindcasts = _start_protocols(issues)
    with_dtc = []
    for name, model in satellite.models.items():
        output = satellite.outputs[name]
        if output.forecasts:
            _add_runs(forecasts, issues, name, _runs_from_files(output, rows_by_issue))
            continue
        _add_runs(hindcasts, issues, name, _runs_in_hindsight(output, rows_by_issue))
        if not model.takes_drivers:
            continue
        runs = _runs_with_known_drivers(model, satellite, rows_by_issue, data)
        for row, (issue, run) in enumerate(zip(issues, runs, strict=True)):
            add_model(forecasts, row, issue, name, run.density, run.uncertainty)
            if run.took_dtc and name not in with_dtc:
                with_dtc.append(name)
    return forecasts, hindcasts, with_dtc


def _as_if_alone(
    satellite: SatelliteData, data: EventData, period: float, together: tuple[Forecasts, Forecasts]
) -> tuple[list[Score], list[SampleTimes]]:
    """Score each model, and persistence, as a run without the others would, and list the issue times behind that.

    The gate needs these, because the models of a run share their issue times.
    """
    scores = []
    times = []
    for name in [PERSISTENCE, *satellite.models]:
        alone = replace(satellite, models={}, outputs={})
        if name != PERSISTENCE:
            alone = replace(satellite, models={name: satellite.models[name]}, outputs={name: satellite.outputs[name]})
        protocols = together
        if not np.array_equal(_issue_times(alone, data.event), _issue_times(satellite, data.event)):
            with quietly():
                protocols = _issue_all(alone, data, period)[:2]
        own_names = (name, name + CORRECTED)
        for protocol in protocols:
            predictions = {model: rows for model, rows in protocol.predictions.items() if model in own_names}
            own = replace(protocol, predictions={PERSISTENCE: protocol.predictions[PERSISTENCE]} | predictions)
            all_scores, _ = own.scores()
            scores += [score for score in all_scores if score.model in own_names]
            step = min(cadence(own.issued), _ISSUE_STEP)
            for model, scope, issued in own.scored_issue_times():
                if model in own_names:
                    times.append(SampleTimes([model], spans_of(issued, step), f"{own.protocol}/{scope}"))
    return scores, times


def _orbital_period(satellite: SatelliteData) -> float:
    """Measure the mean period in whole seconds. Refuse observations from which no orbit can be told."""
    edges = None
    if not satellite.are_means:
        edges = orbit_edges(satellite.comparison.track, satellite.comparison.cadence)
    if edges is None:
        raise InputError(f"{satellite.name}: forecasts need single samples with positions, at most 16 min apart")
    return float(np.round(np.mean(np.diff(edges))))


def _check_names(satellite: SatelliteData) -> None:
    """Refuse a model that has the name of another's corrected forecast."""
    corrected_names = {name + CORRECTED for name in satellite.models}
    for name in satellite.models:
        if name in corrected_names:
            raise InputError(f"the model name '{name}' is taken by a corrected forecast; give yours another")


def _issue_times(satellite: SatelliteData, event: Event) -> Floats:
    """Choose the issue times: those of the users' own forecasts, so that leads mean the same for all, or every 3 h."""
    times = np.unique([forecast.issued for output in satellite.outputs.values() for forecast in output.forecasts])
    if not len(times):
        first = np.ceil(event.start / _ISSUE_STEP) * _ISSUE_STEP
        times = np.arange(first, event.end, _ISSUE_STEP)
    sample_times = satellite.comparison.track.time
    is_in_event = (times >= event.start) & (times < event.end)
    is_among_samples = (times > sample_times[0]) & (times < sample_times[-1])
    return times[is_in_event & is_among_samples]


def _rows_by_issue(satellite: SatelliteData, event: Event) -> _RowsByIssue:
    """Find each issue time's rows. An issue time without any is left out."""
    rows_by_issue = {}
    for issued in _issue_times(satellite, event).tolist():
        end = min(issued + LEADS_H[-1] * HOUR, event.end)
        rows = satellite.comparison.track.between(issued - MEMORY, end)
        if rows.stop > rows.start:
            rows_by_issue[issued] = rows
    return rows_by_issue


def _issue(issued: float, comparison: Comparison, rows: slice, period: float, ballistic_coefficient: float) -> Issue:
    """Gather the observations that the forecasts from one issue time are corrected by and scored against."""
    track = comparison.track[rows]
    observed = comparison.observed[rows]
    return issue_at(issued, track.time, observed, track.altitude, comparison.cadence, period, ballistic_coefficient)


def _start_protocols(issues: list[Issue]) -> tuple[Forecasts, Forecasts]:
    """Set up the forecasts and the hindcasts, each with the observed orbit means and with persistence."""
    issued = np.array([issue.issued for issue in issues])
    observed = np.array([issue.orbit_means(issue.observed) for issue in issues]).reshape(-1, len(LEADS_H))
    persistence = {row: issue.persistence() for row, issue in enumerate(issues)}
    forecasts = Forecasts(FORECAST, issued, observed, {PERSISTENCE: persistence})
    hindcasts = Forecasts(HINDCAST, issued, observed, {PERSISTENCE: persistence})
    return forecasts, hindcasts


def _add_runs(protocol: Forecasts, issues: list[Issue], model: str, runs: Iterator[_Run | None]) -> None:
    """Enter a model's run from each issue time. None stands for a time from which it has no forecast."""
    for row, (issue, run) in enumerate(zip(issues, runs, strict=True)):
        if run is not None:
            add_model(protocol, row, issue, model, run.density, run.uncertainty)


def _runs_in_hindsight(output: Output, rows_by_issue: _RowsByIssue) -> Iterator[_Run]:
    """Yield each issue time's part of the one run with the observed drivers."""
    for rows in rows_by_issue.values():
        yield _Run.cut_from(output.density, output.uncertainty, rows)


def _runs_from_files(output: Output, rows_by_issue: _RowsByIssue) -> Iterator[_Run | None]:
    """Yield the user's forecast from each issue time, or None. A run is valid only until the next is asked for.

    Before its first sample, a forecast is filled with the latest of the earlier ones, which its correction needs.
    """
    density = np.full(len(output.density), np.nan)
    uncertainty = None
    if output.forecasts[0].uncertainty is not None:
        uncertainty = np.full((len(density), output.forecasts[0].uncertainty.shape[1]), np.nan)

    pending: deque[IssuedForecast] = deque(output.forecasts)
    for issued, rows in rows_by_issue.items():
        latest = None
        while pending and pending[0].issued <= issued:
            latest = pending.popleft()
            # An earlier forecast that reaches further must not pass for this one.
            density[latest.rows.start :] = np.nan
            density[latest.rows] = latest.density
            if uncertainty is not None and latest.uncertainty is not None:
                uncertainty[latest.rows] = latest.uncertainty
        if latest is not None and latest.issued == issued:
            yield _Run.cut_from(density, uncertainty, rows)
        else:
            yield None


def _runs_with_known_drivers(
    model: Model, satellite: SatelliteData, rows_by_issue: _RowsByIssue, data: EventData
) -> Iterator[_Run]:
    """Run the model once for each issue time, so that no call sees what a later one is given."""
    with progress(f"Forecasting with {model.name}", len(rows_by_issue)) as advance:
        for issued, rows in rows_by_issue.items():
            drivers = KnownDrivers(data.drivers, issued)
            context = Context(satellite.name, drivers, data.executor)
            with quietly():
                run = _run_thinned(model, satellite.comparison.track[rows], context)
            advance(1)
            yield replace(run, took_dtc=drivers.gave_dtc)


def _run_thinned(model: Model, track: Track, context: Context) -> _Run:
    """Run the model every few minutes along the track, and interpolate its log density to every sample."""
    thinned = track[_thinned_rows(track.time)]
    output = model.evaluate(thinned, context)
    density = np.exp(np.interp(track.time, thinned.time, np.log(output.density)))
    if output.uncertainty is None:
        return _Run(density, None)
    columns = [np.interp(track.time, thinned.time, column) for column in output.uncertainty.T]
    return _Run(density, np.column_stack(columns))


def _thinned_rows(time: Floats) -> Ints:
    """Choose the first sample in each model step, and the last before each gap."""
    is_first_in_step = np.diff(time // _MODEL_STEP, prepend=-np.inf) > 0
    is_before_gap = np.diff(time, append=np.inf) > _MODEL_STEP
    return np.flatnonzero(is_first_in_step | is_before_gap)
