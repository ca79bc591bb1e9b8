"""The method of `thermoscore assimilate`: NRLMSISE-00 is calibrated on one satellite and scored on others."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

import numpy as np

from thermoscore.catalog import configs
from thermoscore.catalog.added_models import CALIBRATED, PLAIN, SCALED
from thermoscore.catalog.schema import AssimilationSpec, Event
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, HOUR, Floats, Span
from thermoscore.core.wording import listed
from thermoscore.drivers.store import hours_between
from thermoscore.methods.base import Addition, EventData, Method, SatelliteData
from thermoscore.methods.global_field import GridSteps, OutputGrid, stream_field
from thermoscore.methods.kalman import PARAMETERS, Analyses, AssimilatedSatellite, assimilate
from thermoscore.models.base import Output
from thermoscore.results.storms import Storm
from thermoscore.results.summaries import AssimilationSummary, FieldSummary, FilterSettings
from thermoscore.scoring.samples import compact

# Long enough for the filter to settle before the longest lead's first forecast.
SPIN_UP = 2 * DAY
_LEADS_H = (1, 2, 3, 6, 9, 12, 15, 18, 21)
# Keeps a perfect plain model from dividing by zero.
_TINY_RMSE = 1e-300


class GridDestination(Protocol):
    """Where the calibrated field is stored."""

    @property
    def path(self) -> Path:
        """The file's path."""

    def writer(self, grid: OutputGrid, title: str) -> AbstractContextManager[Callable[[int, Floats], None]]:
        """Open the file, and give a function that stores one time's densities under its index."""


@dataclass(frozen=True)
class Assimilation(Method):
    """Scoring NRLMSISE-00's forecasts after it is calibrated on other satellites, hour by hour.

    Attributes:
        source: The satellite to assimilate, in place of the event's.
        validation: The satellites to score on, in place of the event's.
        settings: The filter's settings.
        grid: The file of --grid, for the calibrated global field.
        steps: That grid's steps.
        further_sources: More satellites to assimilate.
    """

    source: str | None = None
    validation: tuple[str, ...] = ()
    settings: FilterSettings = field(default_factory=FilterSettings)
    grid: GridDestination | None = None
    steps: GridSteps = field(default_factory=GridSteps)
    further_sources: tuple[str, ...] = ()

    command = "assimilate"
    added_models = (CALIBRATED, SCALED)
    takes_published_tracks = False

    @property
    def outputs(self) -> list[Path]:
        """The file of --grid."""
        if self.grid is None:
            return []
        return [self.grid.path]

    def adapt(self, event: Event, asked: tuple[str, ...]) -> Event:
        """Give the event the source and the validating satellites, and its interval for assimilation if it has one."""
        source = self.source
        validation = list(self.validation)
        if not validation:
            validation = list(asked)
        of_event = event.assimilation
        if of_event and not source:
            source = of_event.source
        if of_event and not validation:
            validation = of_event.validation
        if not source or not validation:
            raise InputError(f"event {event.id} names no satellites for assimilation; give --from and --validate")

        source = configs.satellite_name(source)
        validation = [configs.satellite_name(name) for name in validation]
        sources = self._with_further_sources(source)
        for name in sources:
            if name in validation:
                raise InputError(
                    f"{name} cannot be both assimilated and used for validation; choose another for --validate"
                )
        changes = {
            "satellites": [*sources, *validation],
            "assimilation": AssimilationSpec.model_construct(source=source, validation=validation),
        }
        if of_event and of_event.interval:
            changes |= of_event.interval.model_dump()
        return event.model_copy(update=changes)

    def model_names(self, asked: list[str]) -> list[str]:
        """Choose the plain model, and JB2008 unless other rivals are named."""
        if asked:
            return [PLAIN, *asked]
        return [PLAIN, "jb2008"]

    def further_spans(self, event: Event, storm: Storm | None) -> list[Span]:
        """List the days before the event in which the filter settles."""
        if event.assimilation is None:
            return []
        return [(event.start - SPIN_UP, event.start)]

    def sources(self, event: Event) -> list[str]:
        """List the assimilated satellites."""
        if event.assimilation is None:
            return []
        return self._with_further_sources(event.assimilation.source)

    def _with_further_sources(self, first: str) -> list[str]:
        """List all sources, each once."""
        further = [configs.satellite_name(name) for name in self.further_sources]
        return list(dict.fromkeys([first, *further]))

    def runs_on_sources(self, model: str) -> bool:
        """Tell whether this is the model that is calibrated, the only one that the filter needs."""
        return model == PLAIN

    def apply(self, data: EventData) -> dict[str, Addition]:
        """Add the calibrated and the merely scaled forecast along each validating satellite."""
        if any(satellite.are_means for satellite in (*data.sources, *data.scored)):
            raise InputError("assimilation works on samples along a track, not on daily means or others")
        sources = []
        for source in data.sources:
            comparison = source.comparison
            sources.append(AssimilatedSatellite(comparison.track, comparison.observed, comparison.models[PLAIN]))
        analyses = assimilate(sources, data.space_weather, data.span, self.settings)

        warnings = _source_warnings(analyses, data)
        field_summary = None
        if self.grid:
            field_summary = self._write_grid(self.grid, analyses, data)
        additions = {}
        for satellite in data.scored:
            additions[satellite.name] = Addition(
                models=self._forecasts(satellite, analyses, data),
                warnings=warnings,
                summary=self._summary(satellite, analyses, field_summary, data),
            )
        return additions

    def _forecasts(self, satellite: SatelliteData, analyses: Analyses, data: EventData) -> dict[str, Output]:
        """Forecast along one satellite with the calibrated model, and with the plain one times the latest O/C."""
        track = satellite.comparison.track
        lead_h = self.settings.lead_h
        calibrated = Output(
            analyses.forecast(track, data.space_weather, lead_h),
            description=f"NRLMSISE-00 calibrated on {_source_names(data)}, {lead_h} h forecast",
            uncertainty=analyses.sigma(track.time, lead_h)[:, None],
        )
        scaled = Output(
            analyses.scaled(track.time, satellite.comparison.models[PLAIN], lead_h),
            description=f"NRLMSISE-00 times {_source_names(data)}'s latest mean ratio, {lead_h} h forecast",
        )
        return {CALIBRATED: calibrated, SCALED: scaled}

    def _summary(
        self, satellite: SatelliteData, analyses: Analyses, field_summary: FieldSummary | None, data: EventData
    ) -> AssimilationSummary:
        """Record the filter's parameters during the event, and one satellite's errors by lead."""
        is_in_event = analyses.time >= data.event.start
        leads_h = sorted({*_LEADS_H, self.settings.lead_h})
        rmse = _rmse_by_lead(satellite, analyses, leads_h, data)
        return AssimilationSummary(
            source=data.sources[0].name,
            settings=self.settings,
            time=analyses.time[is_in_event].tolist(),
            mean=_by_parameter(analyses.mean[is_in_event]),
            spread=_by_parameter(analyses.spread[is_in_event]),
            leads_h=leads_h,
            rmse={model: compact(values) for model, values in rmse.items()},
            improvement_pct={model: _improvement_pct(rmse[model], rmse[PLAIN]) for model in (CALIBRATED, SCALED)},
            field=field_summary,
            further_sources=tuple(source.name for source in data.sources[1:]),
        )

    def _write_grid(self, file: GridDestination, analyses: Analyses, data: EventData) -> FieldSummary:
        """Write the calibrated global field over the event, and return the maps for the scorecard."""
        grid = OutputGrid.spanning(data.event.start, data.event.end, self.steps)
        lead_h = self.settings.lead_h
        first, last = grid.time[0], grid.time[-1]
        table = data.drivers.table("space-weather", hours_between(first, last + HOUR), ", which the grid needs")
        with file.writer(grid, f"NRLMSISE-00 calibrated on {_source_names(data)}, {lead_h} h forecasts") as write:
            return stream_field(grid, analyses, table.around(first, last), lead_h, data.executor, write)


def _source_names(data: EventData) -> str:
    """Name the assimilated satellites in words."""
    return listed([source.name for source in data.sources])


def _source_warnings(analyses: Analyses, data: EventData) -> list[str]:
    """Warn of hours in which nothing was assimilated, and pass on the sources' own warnings."""
    warnings = []
    samples_by_hour = analyses.assimilated[analyses.time >= data.event.start]
    idle_hours = int(np.count_nonzero(samples_by_hour == 0))
    if idle_hours:
        warnings.append(
            f"In {idle_hours:,} of {len(samples_by_hour):,} hours {_source_names(data)} had no samples, "
            "and the last calibration was kept."
        )
    for source in data.sources:
        warnings += [f"{source.name}: {warning}" for warning in source.warnings]
    return warnings


def _rmse_by_lead(
    satellite: SatelliteData, analyses: Analyses, leads_h: list[int], data: EventData
) -> dict[str, Floats]:
    """Compute the RMSE in kg/m³ of the two forecasts and the plain model at each lead, on the scored samples."""
    selection = satellite.comparison.select(data.event.start, data.event.end)
    valid = selection.valid[PLAIN]
    track = selection.track[valid]
    observed = selection.observed[valid]
    plain = selection.models[PLAIN][valid]

    def rmse(density: Floats) -> float:
        return float(np.sqrt(np.mean((density - observed) ** 2)))

    return {
        CALIBRATED: np.array([rmse(analyses.forecast(track, data.space_weather, lead)) for lead in leads_h]),
        SCALED: np.array([rmse(analyses.scaled(track.time, plain, lead)) for lead in leads_h]),
        PLAIN: np.full(len(leads_h), rmse(plain)),
    }


def _by_parameter(values: Floats) -> dict[str, list[float | None]]:
    """Split an array of shape (hours, parameters) into a series for each parameter."""
    return {name: compact(series) for name, series in zip(PARAMETERS, values.T, strict=True)}


def _improvement_pct(rmse: Floats, plain_rmse: Floats) -> list[float | None]:
    """Compute how far an RMSE is below the plain model's at each lead, in percent."""
    return compact(100 * (1 - rmse / np.maximum(plain_rmse, _TINY_RMSE)))
