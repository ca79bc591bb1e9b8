"""The first stages of a run: the event's span and storm, its observations, and each model along them."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from thermoscore.archive import ccmc
from thermoscore.archive.client import Archive
from thermoscore.catalog.schema import Event, ModelSpec
from thermoscore.drivers.store import Drivers, hours_between
from thermoscore.drivers.table import DailyTable
from thermoscore.errors import DataUnavailableError, InputError
from thermoscore.executor import Executor
from thermoscore.files import digest
from thermoscore.models import registry
from thermoscore.models.base import Context, Model, OtherSatelliteError, Output
from thermoscore.models.builtin import BUILTIN
from thermoscore.models.track_files import UNPLACED_NOTE
from thermoscore.observations.units import IMPLAUSIBLE_FACTOR
from thermoscore.pipeline.observing import BUNDLED, Observed, Observer, Span
from thermoscore.pipeline.options import AssimilationOptions, EnsembleOptions, Options
from thermoscore.results import ModelRecord, ObservationRecord
from thermoscore.scoring.samples import Comparison, defined
from thermoscore.scoring.storms import AP_STEP, Storm, storm_of
from thermoscore.times import DAY, Floats
from thermoscore.track import cadence

# Long enough for the filter to settle before the longest lead's first forecast.
SPIN_UP = 2 * DAY
# A chain of storm intervals has never been longer than this.
_STORM_REACH = 10 * DAY


@dataclass
class LoadedSatellite:
    observed: Observed
    record: ObservationRecord
    models: dict[str, Floats] = field(default_factory=dict)
    model_records: list[ModelRecord] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.observed.satellite

    @property
    def comparison(self) -> Comparison:
        return Comparison(self.observed.series.track, self.observed.series.density, self.models, self.record.cadence_s)

    def add(self, model: str, output: Output) -> None:
        self.models[model] = output.density
        self.model_records.append(
            ModelRecord(self.name, model, output.description, dict(output.missing), output.origins)
        )
        # A note that is a sentence's second half is about the model.
        self.warnings += [
            f"{model} {note}" if note[0].islower() and ": " not in note[:80] else f"{model}: {note}"
            for note in output.notes
        ]


@dataclass
class Loaded:
    event: Event
    span: Span
    storm: Storm | None
    drivers: Drivers
    space_weather: DailyTable
    satellites: list[LoadedSatellite]
    absent: dict[str, str]


def ap_record(table: DailyTable, start: float, end: float) -> tuple[Floats, Floats]:
    """The middle of each 3-hour interval and its ap, reaching far enough either side to hold whole storms."""
    middle = np.arange((start - _STORM_REACH) // AP_STEP * AP_STEP, end + _STORM_REACH, AP_STEP) + AP_STEP / 2
    return middle, table.at("ap", middle)


def _no_data(event: Event, absent: dict[str, str]) -> DataUnavailableError:
    return DataUnavailableError(
        f"no observations for {event.id}" + "".join(f"\n  {name}: {why}." for name, why in absent.items())
    )


def _dated(event: Event, observer: Observer, drivers: Drivers) -> Event:
    """A rolling period ends where its satellites' data, and its built-in models' drivers, all still reach."""
    if not event.last:
        return event
    ends, absent = [], {}
    for satellite in event.satellites:
        try:
            ends.append(observer.data_end(satellite))
        except DataUnavailableError as error:
            absent[satellite] = str(error)
    if not ends:
        raise _no_data(event, absent)
    # A mission that has ended must not hold the others in the past.
    end = min(end for end in ends if end > max(ends) - 365 * DAY)
    for kind in sorted({kind for spec in event.models if spec.name in BUILTIN for kind in BUILTIN[spec.name].tables}):
        # Publishers lag by weeks. A longer lack is an error, which the model will report.
        missing = drivers.missing(kind, hours := hours_between(end - 60 * DAY, end))
        if len(missing) and missing[0] > hours[0] and missing[-1] == hours[-1]:
            end = missing[0] // DAY * DAY
    return event.model_copy(update={"start": end - event.last, "end": end})


def _span(event: Event, storm: Storm | None, options: Options) -> Span:
    spans = [(event.start, event.end)]
    if isinstance(options.method, AssimilationOptions):
        spans.append((event.start - SPIN_UP, event.end))
    elif isinstance(options.method, EnsembleOptions) and event.training:
        spans.append((event.training.start, event.training.end))
    elif not options.method:
        spans += ([storm.span] if storm else []) + ([(event.quiet.start, event.quiet.end)] if event.quiet else [])
    return min(start for start, _ in spans), max(end for _, end in spans)


def _record(observed: Observed) -> ObservationRecord:
    series = observed.series
    return ObservationRecord(
        observed.satellite,
        observed.description,
        len(series.track),
        cadence(series.track.time) if series.sampling == "point" else DAY,
        defined(series.track.altitude.mean()),
        dict(series.dropped),
        series.origins,
        digest(*series.track.columns, series.density),
        observed.description.startswith(BUNDLED),
    )


def load_observations(event: Event, options: Options, executor: Executor, use_bundle: bool = True) -> Loaded:
    archive = Archive(options.offline)
    drivers = Drivers(archive, options.drivers, options.fresh_drivers)
    event = _dated(event, Observer(event, archive, executor), drivers)
    hours = hours_between(event.start, event.end)
    table, storm = drivers.table_as_known("space-weather", hours), None
    if event.kind == "storm" and not options.method:
        if np.isnan(table.at("ap", hours)).any():
            drivers.table("space-weather", hours, ", which the storm's phases need")
        storm = storm_of(*ap_record(table, event.start, event.end), event.start, event.end, event.t0)
    loaded = Loaded(event, _span(event, storm, options), storm, drivers, table, [], {})
    for satellite in event.satellites:
        try:
            for observed in Observer(event, archive, executor).observe(satellite, loaded.span, use_bundle):
                loaded.satellites.append(LoadedSatellite(observed, _record(observed), warnings=observed.series.notes))
        except DataUnavailableError as error:
            loaded.absent[satellite] = str(error)
    needs_first = isinstance(options.method, AssimilationOptions)
    if len(loaded.satellites) <= needs_first or (needs_first and event.satellites[0] in loaded.absent):
        raise _no_data(event, loaded.absent)
    return loaded


def _cached_published(loaded: Loaded) -> list[ModelSpec]:
    found = {}
    for name in registry.published_names() if loaded.event.ccmc_id else ():
        for satellite in loaded.satellites:
            with suppress(DataUnavailableError):
                ccmc.fetch(Archive(offline=True), loaded.event.ccmc_id, satellite.name, name)
                found[name] = ModelSpec(name=name)
    return [spec for name, spec in found.items() if all(name != other.name for other in loaded.event.models)]


def run_models(loaded: Loaded, options: Options, executor: Executor) -> None:
    assimilating = isinstance(options.method, AssimilationOptions)
    # Tracks that `fetch` brought join the default list; they never start a download.
    extra = [] if options.models or assimilating else _cached_published(loaded)
    for spec in loaded.event.models + extra:
        model = registry.build(spec, loaded.event.ccmc_id, Archive(options.offline or spec in extra))
        satellites = loaded.satellites[1:] if assimilating and spec.name != "nrlmsise00" else loaded.satellites
        _run_model(model, spec, [s for s in satellites if spec.satellite in (None, s.name)], loaded, executor)
    for satellite in list(loaded.satellites):
        if not any(np.isfinite(density).any() for density in satellite.models.values()):
            reasons = [
                f"{r.model}: {count:,} samples {why}"
                for r in satellite.model_records
                for why, count in r.missing.items()
            ]
            loaded.absent[satellite.name] = " ".join(
                [f"no model has a value on its track ({'; '.join(reasons) or 'none is for it'}).", *satellite.warnings]
            ).rstrip(".")
            loaded.satellites = [other for other in loaded.satellites if other is not satellite]
    if not loaded.satellites:
        raise DataUnavailableError(
            f"nothing to score in {loaded.event.id}" + "".join(f"\n  {n}: {why}." for n, why in loaded.absent.items())
        )


def _run_model(
    model: Model, spec: ModelSpec, satellites: list[LoadedSatellite], loaded: Loaded, executor: Executor
) -> None:
    refusals: list[Exception] = []
    for satellite in satellites:
        observed = satellite.observed
        try:
            output = model.evaluate(
                observed.model_track, Context(satellite.name, loaded.drivers, executor, observed.series.sampling)
            )
        except (OtherSatelliteError, registry.NoTrackError) as error:
            refusals.append(error)
            satellite.warnings.append(f"{spec.name} is not scored: {error}.")
            continue
        if UNPLACED_NOTE in output.notes and len(satellites) > 1:
            raise InputError(
                f"{spec.where} has no positions; say whose track it is with --set {spec.name}.satellite=NAME"
            )
        if observed.points:
            output.density = observed.points.means(output.density)
            output.missing = Counter({f"{reason} (points of daily means)": n for reason, n in output.missing.items()})
        _check_against_observations(spec, output.density, observed.series.density)
        satellite.add(spec.name, output)
    if not satellites:
        raise InputError(f"model {spec.name} is for {spec.satellite}, which is not scored in {loaded.event.id}")
    if len(refusals) == len(satellites):
        raise refusals[0]


def _check_against_observations(spec: ModelSpec, modelled: Floats, observed: Floats) -> None:
    """The last guard against a wrong unit or scale, for series that have no heights to be checked against."""
    valid = np.flatnonzero(np.isfinite(modelled[:: (step := len(modelled) // 1_000_000 + 1)])) * step
    ratio = float(np.median(modelled[valid] / observed[valid])) if len(valid) else 1.0
    if not 1 / IMPLAUSIBLE_FACTOR < ratio < IMPLAUSIBLE_FACTOR:
        advice = (
            "the observations' unit and scale"
            if spec.name in BUILTIN
            else f"its unit with --set {spec.name}.density_unit=g/cm3 (or kg/m3)"
        )
        raise InputError(f"model {spec.name} is typically {ratio:.2g} times the observed density; set {advice}")
