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
from thermoscore.pipeline.clock_check import clock_warnings
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.pattern_checks import check_pattern
from thermoscore.results.storms import Storm
from thermoscore.scoring.storms import AP_STEP, storm_of

# A chain of storm intervals has never been longer than this.
_STORM_REACH = 10 * DAY
# A mission whose data end this long before the others' is over, and must not hold a rolling period in the past.
_ENDED_MISSION_LAG = 365 * DAY
# Publishers of drivers lag by weeks. A longer lack is an error, which the model will report.
_LONGEST_DRIVER_LAG = 60 * DAY


class NoObservationsError(DataUnavailableError):
    """The event lacks observations, so its failure says nothing about any model."""


@dataclass(frozen=True)
class Conditions:
    """An event with its dates settled, and the space weather around it.

    Attributes:
        event: The planned event. A rolling period now has dates.
        span: The times to load: the event, and what the method needs before and after it.
        storm: The storm whose phases are scored, if there is one.
        drivers: Gives the driver tables, and remembers which were used.
        space_weather: Kp, ap and F10.7, as far as they are known.
    """

    event: Event
    span: Span
    storm: Storm | None
    drivers: Drivers
    space_weather: DailyTable

    @property
    def storm_span(self) -> Span:
        """The phase `total`, or the event's dates if there are no phases."""
        if self.storm:
            return self.storm.phases["total"]
        return self.event.start, self.event.end


@dataclass(frozen=True)
class Observations:
    """The series of the satellites that have data, and why each other one has none."""

    conditions: Conditions
    satellites: list[Observed]
    absent: dict[str, str]


def ap_record(table: DailyTable, start: float, end: float) -> tuple[Floats, Floats]:
    """Return the middle of each 3-hour interval and its ap, far enough either side to hold whole storms."""
    starts = np.arange((start - _STORM_REACH) // AP_STEP * AP_STEP, end + _STORM_REACH, AP_STEP)
    middle = starts + AP_STEP / 2
    return middle, table.at("ap", middle)


def observe(event: Event, options: Options, executor: Executor, use_bundle: bool = True) -> Observations:
    """Get the observations of a planned event.

    Raise NoObservationsError unless each of the method's sources, and at least one satellite to score, has some.
    """
    archive = Archive(options.offline)
    drivers = Drivers(archive, options.drivers, options.fresh_drivers)
    if event.last:
        end = _rolling_end(event, Observer(event, archive, executor), drivers)
        event = event.model_copy(update={"start": max(end - event.last, EARLIEST), "end": end})
    conditions = _conditions(event, options, drivers)
    observer = Observer(event, archive, executor)
    satellites = []
    absent = {}
    for name in event.satellites:
        try:
            satellites += checked_observations(observer, name, conditions.span, conditions.space_weather, use_bundle)
        except DataUnavailableError as error:
            absent[name] = str(error)
    sources = options.method.sources(event)
    scored = [name for name in event.satellites if name not in sources]
    if any(name in absent for name in sources) or all(name in absent for name in scored):
        raise _no_observations(event, absent)
    return Observations(conditions, satellites, absent)


def checked_observations(
    observer: Observer, satellite: str, span: Span, table: DailyTable, use_bundle: bool = True
) -> list[Observed]:
    """Get one satellite's observations as `Observer.observe` does, and make the checks that need a model.

    Every command that reads observations comes through here, `inspect` too. `table` holds the space weather.
    """

    def check_against_model(observed: Observed) -> list[str]:
        warnings = check_pattern(observed, observer.event.observations[satellite], table)
        if warnings and observed.orbit is not None:
            # On a doubtful orbit, the clock's offset cannot be told.
            return warnings
        return clock_warnings(observed.series, satellite, table) + warnings

    return observer.observe(satellite, span, check_against_model, use_bundle)


def _conditions(event: Event, options: Options, drivers: Drivers) -> Conditions:
    """Find the event's storm, and the span that the method needs."""
    hours = hours_between(event.start, event.end)
    table = drivers.table_with_gaps("space-weather", hours)
    storm = None
    if event.kind == "storm" and options.method.scores_storms:
        if np.isnan(table.at("ap", hours)).any():
            # This raises the error that says which days are missing, and how to supply them.
            drivers.table("space-weather", hours, ", which the storm's phases need")
        middle, ap = ap_record(table, event.start, event.end)
        storm = storm_of(middle, ap, event.start, event.end, event.t0)
    spans = [(event.start, event.end), *options.method.further_spans(event, storm)]
    span = min(start for start, _ in spans), max(end for _, end in spans)
    return Conditions(event, span, storm, drivers, table)


def _rolling_end(event: Event, observer: Observer, drivers: Drivers) -> float:
    """Find the last midnight that the satellites' data and the built-in models' drivers all reach."""
    ends = []
    absent = {}
    for satellite in event.satellites:
        try:
            ends.append(observer.data_end(satellite))
        except DataUnavailableError as error:
            absent[satellite] = str(error)
    if not ends:
        raise _no_observations(event, absent)
    end = min(end for end in ends if end > max(ends) - _ENDED_MISSION_LAG)

    kinds: set[str] = set()
    for spec in event.models:
        if is_builtin(spec):
            kinds.update(BUILTIN[spec.name].tables)
    for kind in sorted(kinds):
        hours = hours_between(end - _LONGEST_DRIVER_LAG, end)
        missing = drivers.missing(kind, hours)
        stops_early = len(missing) > 0 and missing[0] > hours[0] and missing[-1] == hours[-1]
        if stops_early:
            end = missing[0] // DAY * DAY
    return end


def _no_observations(event: Event, absent: dict[str, str]) -> NoObservationsError:
    reasons = "".join(f"\n  {name}: {why}." for name, why in absent.items())
    return NoObservationsError(f"no observations for {event.id}{reasons}")
