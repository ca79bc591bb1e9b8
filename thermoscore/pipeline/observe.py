"""The second stage: the event's dates and storm, and its satellites' observations."""

from dataclasses import dataclass

import numpy as np

from thermoscore.archive.client import Archive
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.times import DAY, EARLIEST, Floats, Span
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.store import Drivers, hours_between
from thermoscore.drivers.table import DailyTable
from thermoscore.models.builtin import BUILTIN
from thermoscore.models.registry import is_builtin
from thermoscore.observations.observed import Observed
from thermoscore.observations.observer import Observer
from thermoscore.pipeline.options import Options
from thermoscore.results.campaign import NO_OBSERVATIONS
from thermoscore.results.storms import Storm
from thermoscore.scoring.storms import AP_STEP, storm_of

# A chain of storm intervals has never been longer than this.
_STORM_REACH = 10 * DAY


@dataclass(frozen=True)
class Conditions:
    """The event with its dates settled. `span` also holds what the method needs before and after it."""

    event: Event
    span: Span
    storm: Storm | None
    drivers: Drivers
    space_weather: DailyTable


@dataclass(frozen=True)
class Observations:
    """The series of the satellites that have data, and why each other one has none."""

    setting: Conditions
    satellites: list[Observed]
    absent: dict[str, str]


def ap_record(table: DailyTable, start: float, end: float) -> tuple[Floats, Floats]:
    """The middle of each 3-hour interval and its ap, reaching far enough either side to hold whole storms."""
    middle = np.arange((start - _STORM_REACH) // AP_STEP * AP_STEP, end + _STORM_REACH, AP_STEP) + AP_STEP / 2
    return middle, table.at("ap", middle)


def observe(event: Event, options: Options, executor: Executor, use_bundle: bool = True) -> Observations:
    """The observations of a planned event. Raises unless the method's sources and a satellite to score have some."""
    archive = Archive(options.offline)
    drivers = Drivers(archive, options.drivers, options.fresh_drivers)
    if event.last:
        end = _rolling_end(event, Observer(event, archive, executor), drivers)
        event = event.model_copy(update={"start": max(end - event.last, EARLIEST), "end": end})
    setting = _setting(event, options, drivers)
    observer = Observer(event, archive, executor)
    satellites, absent = [], {}
    for name in event.satellites:
        try:
            satellites += observer.observe(name, setting.span, use_bundle)
        except DataUnavailableError as error:
            absent[name] = str(error)
    sources = options.method.sources(event)
    scored = [name for name in event.satellites if name not in sources]
    if any(name in absent for name in sources) or all(name in absent for name in scored):
        raise _no_data(event, absent)
    return Observations(setting, satellites, absent)


def _setting(event: Event, options: Options, drivers: Drivers) -> Conditions:
    hours = hours_between(event.start, event.end)
    table, storm = drivers.table_as_known("space-weather", hours), None
    if event.kind == "storm" and options.method.scores_storms:
        if np.isnan(table.at("ap", hours)).any():
            drivers.table("space-weather", hours, ", which the storm's phases need")
        storm = storm_of(*ap_record(table, event.start, event.end), event.start, event.end, event.t0)
    starts, ends = zip((event.start, event.end), *options.method.further_spans(event, storm), strict=True)
    return Conditions(event, (min(starts), max(ends)), storm, drivers, table)


def _rolling_end(event: Event, observer: Observer, drivers: Drivers) -> float:
    """A rolling period ends where its satellites' data, and its built-in models' drivers, all still reach."""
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
    kinds = {kind for spec in event.models if is_builtin(spec) for kind in BUILTIN[spec.name].tables}
    for kind in sorted(kinds):
        # Publishers lag by weeks. A longer lack is an error, which the model will report.
        hours = hours_between(end - 60 * DAY, end)
        missing = drivers.missing(kind, hours)
        if len(missing) and missing[0] > hours[0] and missing[-1] == hours[-1]:
            end = missing[0] // DAY * DAY
    return end


def _no_data(event: Event, absent: dict[str, str]) -> DataUnavailableError:
    reasons = "".join(f"\n  {name}: {why}." for name, why in absent.items())
    return DataUnavailableError(f"{NO_OBSERVATIONS} {event.id}{reasons}")
