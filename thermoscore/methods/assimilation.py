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


class GridDestination(Protocol):
    """Where the calibrated field is stored."""

    @property
    def path(self) -> Path:
        """The file's path."""

    def writer(self, grid: OutputGrid, title: str) -> AbstractContextManager[Callable[[int, Floats], None]]:
        """Gives a function that stores one time's densities."""


@dataclass(frozen=True)
class Assimilation(Method):
    """`source` and `validation` name the satellites, where the event's own choice is not wanted."""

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
        return [self.grid.path] if self.grid else []

    def adapt(self, event: Event, asked: tuple[str, ...]) -> Event:
        """The event with the source and the validating satellites, over its interval for assimilation."""
        usual = event.assimilation
        source = self.source or (usual.source if usual else None)
        validation = self.validation or asked or (usual.validation if usual else ())
        if not source or not validation:
            raise InputError(f"event {event.id} names no satellites for assimilation; give --from and --validate")
        source, validating = configs.satellite_name(source), [configs.satellite_name(name) for name in validation]
        sources = list(dict.fromkeys([source, *map(configs.satellite_name, self.further_sources)]))
        if both := [name for name in sources if name in validating]:
            raise InputError(
                f"{both[0]} cannot be both assimilated and used for validation; choose another for --validate"
            )
        chosen = AssimilationSpec.model_construct(source=source, validation=validating)
        interval = usual.interval.model_dump() if usual and usual.interval else {}
        return event.model_copy(update={"satellites": [*sources, *validating], "assimilation": chosen, **interval})

    def model_names(self, asked: list[str]) -> list[str]:
        """The plain model, and JB2008 unless other rivals are named."""
        return [PLAIN, *(asked or ["jb2008"])]

    def further_spans(self, event: Event, storm: Storm | None) -> list[Span]:
        """The days in which the filter settles."""
        return [(event.start - SPIN_UP, event.start)] if event.assimilation else []

    def sources(self, event: Event) -> list[str]:
        """The assimilated satellites."""
        names = (
            [event.assimilation.source, *map(configs.satellite_name, self.further_sources)]
            if event.assimilation
            else []
        )
        return list(dict.fromkeys(names))

    def runs_on_sources(self, model: str) -> bool:
        """Only the model that is calibrated."""
        return model == PLAIN

    def apply(self, material: EventData) -> dict[str, Addition]:
        """The calibrated and the merely scaled forecast along each validating satellite."""
        if any(satellite.are_means for satellite in (*material.sources, *material.scored)):
            raise InputError("assimilation works on samples along a track, not on daily means or others")
        given, names = [source.comparison for source in material.sources], [source.name for source in material.sources]
        sources = [AssimilatedSatellite(one.track, one.observed, one.models[PLAIN]) for one in given]
        analyses = assimilate(sources, material.space_weather, material.span, self.settings)
        during = analyses.time >= material.event.start
        warnings = []
        if idle := int(np.count_nonzero(analyses.assimilated[during] == 0)):
            warnings.append(
                f"In {idle:,} of {during.sum():,} hours {listed(names)} had no samples, and the last calibration was "
                "kept."
            )
        warnings += [f"{source.name}: {warning}" for source in material.sources for warning in source.warnings]
        field = self._write_grid(self.grid, analyses, listed(names), material) if self.grid else None
        leads = sorted({*_LEADS_H, self.settings.lead_h})
        additions = {}
        for satellite in material.scored:
            rmse = _rmse_by_lead(satellite, analyses, leads, material)
            summary = AssimilationSummary(
                source=names[0],
                settings=self.settings,
                time=analyses.time[during].tolist(),
                mean=_by_parameter(analyses.mean[during]),
                spread=_by_parameter(analyses.spread[during]),
                leads_h=leads,
                rmse={model: compact(values) for model, values in rmse.items()},
                improvement_pct={model: _improvement_pct(rmse[model], rmse[PLAIN]) for model in (CALIBRATED, SCALED)},
                field=field,
                further_sources=tuple(names[1:]),
            )
            additions[satellite.name] = Addition(
                self._forecasts(satellite, analyses, listed(names), material), warnings, summary
            )
        return additions

    def _forecasts(
        self, satellite: SatelliteData, analyses: Analyses, source: str, material: EventData
    ) -> dict[str, Output]:
        track, plain, lead = satellite.comparison.track, satellite.comparison.models[PLAIN], self.settings.lead_h
        calibrated = analyses.forecast(track, material.space_weather, lead)
        scaled = analyses.scaled(track.time, plain, lead)
        sigma = analyses.sigma(track.time, lead)[:, None]
        return {
            CALIBRATED: Output(calibrated, f"NRLMSISE-00 calibrated on {source}, {lead} h forecast", uncertainty=sigma),
            SCALED: Output(scaled, f"NRLMSISE-00 times {source}'s latest mean ratio, {lead} h forecast"),
        }

    def _write_grid(self, file: GridDestination, analyses: Analyses, source: str, material: EventData) -> FieldSummary:
        grid, lead = OutputGrid.spanning(material.event.start, material.event.end, self.steps), self.settings.lead_h
        first, last = grid.time[0], grid.time[-1]
        table = material.drivers.table("space-weather", hours_between(first, last + HOUR), ", which the grid needs")
        with file.writer(grid, f"NRLMSISE-00 calibrated on {source}, {lead} h forecasts") as write:
            return stream_field(grid, analyses, table.around(first, last), lead, material.executor, write)


def _rmse_by_lead(
    satellite: SatelliteData, analyses: Analyses, leads: list[int], material: EventData
) -> dict[str, Floats]:
    """Of the two forecasts and the plain model, on the samples that are scored."""
    selection = satellite.comparison.select(material.event.start, material.event.end)
    valid = selection.valid[PLAIN]
    track, observed, plain = selection.track[valid], selection.observed[valid], selection.models[PLAIN][valid]

    def rmse(density: Floats) -> float:
        return float(np.sqrt(np.mean((density - observed) ** 2)))

    return {
        CALIBRATED: np.array([rmse(analyses.forecast(track, material.space_weather, lead)) for lead in leads]),
        SCALED: np.array([rmse(analyses.scaled(track.time, plain, lead)) for lead in leads]),
        PLAIN: np.full(len(leads), rmse(plain)),
    }


def _by_parameter(values: Floats) -> dict[str, list[float | None]]:
    """Split an array of shape (hours, parameters) into a series for each parameter."""
    return {name: compact(series) for name, series in zip(PARAMETERS, values.T, strict=True)}


def _improvement_pct(rmse: Floats, plain_rmse: Floats) -> list[float | None]:
    """Compute how far an RMSE is below the plain model's at each lead, in percent."""
    return compact(100 * (1 - rmse / np.maximum(plain_rmse, 1e-300)))
