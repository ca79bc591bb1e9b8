"""The events of a run: those that were named, narrowed to --from and --to, or else one made from the observations."""

from pathlib import Path

import numpy as np

from thermoscore.archive.client import Archive
from thermoscore.catalog import configs
from thermoscore.catalog.events import resolve
from thermoscore.catalog.schema import Event
from thermoscore.catalog.yaml_files import validate
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.times import DAY, EARLIEST, LATEST, Span, iso_date
from thermoscore.core.wording import listed
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.store import Drivers, hours_between
from thermoscore.observations.observer import Observer
from thermoscore.pipeline.observe import ap_record
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.plan import named_satellites, observation_specs
from thermoscore.results.storms import Storm
from thermoscore.scoring.storms import AP_STEP, find_storms, storm_of

# A longer file is a period, whatever storms it holds: no one of them stands out enough to be shown.
LONGEST_STORM_FILE = 62 * DAY
# A file is judged on its storm only if the storm's phases last this share of it.
_LEAST_SHARE_OF_STORM = 0.5
# An id names a folder, and has at most 100 characters.
_LONGEST_SATELLITES_IN_ID = 70


def chosen_events(names: list[str | Path], options: Options) -> list[Event]:
    """Return the events to plan."""
    start = options.start or EARLIEST
    end = options.end or LATEST
    if end <= start:
        raise InputError("--to must be after --from")
    if not names:
        return [_own_event(options, (start, end))]
    events = resolve(names)
    if options.start is None and options.end is None:
        return events
    narrowed = [_narrowed(event, start, end) for event in events if event.start < end and start < event.end]
    if not narrowed:
        raise InputError(f"--from and --to narrow an event, and {listed(map(str, names))} has nothing between them")
    return narrowed


def _narrowed(event: Event, start: float, end: float) -> Event:
    """Cut an event down to the times between `start` and `end`."""
    if event.last and not EARLIEST < start < end < LATEST:
        raise InputError(f"{event.id} has no dates of its own, so give both --from and --to")
    start, end = max(event.start, start), min(event.end, end)
    t0 = event.t0 if event.t0 is not None and start <= event.t0 < end else None
    return event.model_copy(update={"start": start, "end": end, "last": None, "t0": t0})


def _own_event(options: Options, limits: Span) -> Event:
    """Make the event of a run that names none: over the span of its files, within `limits`."""
    specs = observation_specs(options)
    has_files = any(spec.path for spec in specs.values())
    has_dates = options.start is not None and options.end is not None
    if not specs or not (has_files or has_dates):
        raise InputError("give an EVENT; or --obs SATELLITE=PATH; or --satellite NAME with --from and --to")
    start, end = limits
    fields = {"id": "files", "kind": "period", "start": start, "end": end, "satellites": list(specs)}
    event = validate(Event, fields, "the options")
    cadence = 0.0
    if has_files:
        (start, end), cadence = _span_of_files(event.model_copy(update={"observations": specs}), options)

    storm = None
    if end - start <= LONGEST_STORM_FILE and cadence <= AP_STEP:
        storm = _storm_within(start, end, options)
    headline = "storm"
    if storm and storm.span[1] - storm.span[0] < _LEAST_SHARE_OF_STORM * (end - start):
        headline = "event"
    days = _first_and_last_day(start, end, cadence)
    titles = [configs.satellite_title(name) for name in specs]
    return event.model_copy(
        update={
            "id": _own_id(list(specs), days),
            "kind": "storm" if storm else "period",
            "headline": headline,
            "title": f"{listed(titles)}, {' to '.join(days)}",
            "start": start,
            "end": end,
        }
    )


def ids_from_dates(options: Options) -> list[str]:
    """List the id of a run that names no event, as it would be if its files reached both --from and --to."""
    if options.start is None or options.end is None or options.end <= options.start:
        return []
    try:
        satellites = named_satellites(options)
    except InputError:
        return []
    return [_own_id(satellites, _first_and_last_day(options.start, options.end, cadence=0.0))]


def _first_and_last_day(start: float, end: float, cadence: float) -> list[str]:
    """List the dates of a span's first and last sample, or the one date of both."""
    first_day = iso_date(start)
    last_day = iso_date(max(end - max(cadence, 1), start))
    return [first_day] if first_day == last_day else [first_day, last_day]


def _own_id(satellites: list[str], days: list[str]) -> str:
    return "_".join(["_".join(satellites)[:_LONGEST_SATELLITES_IN_ID], *days])


def _span_of_files(event: Event, options: Options) -> tuple[Span, float]:
    """Find the span that the user's files cover within the event, and their shortest cadence in seconds."""
    observer = Observer(event, Archive(offline=True), Executor())
    with_files = {name: spec for name, spec in event.observations.items() if spec.path}
    starts, ends, cadences = [], [], []
    for name in with_files:
        if found := observer.file_times(name):
            (start, end), cadence = found
            starts.append(start)
            ends.append(end)
            cadences.append(cadence)
    if not starts:
        within = " between --from and --to" if options.start or options.end else ""
        raise DataUnavailableError(f"{listed(spec.where for spec in with_files.values())}: no usable samples{within}")
    return (min(starts), min(max(ends), event.end)), min(cadences)


def _storm_within(start: float, end: float, options: Options) -> Storm | None:
    """Find the span's strongest storm; None if no storm begins within it, or if some of its ap is not known."""
    hours = hours_between(start, end)
    drivers = Drivers(Archive(options.offline), options.drivers, options.fresh_drivers)
    table = drivers.table_with_gaps("space-weather", hours)
    if np.isnan(table.at("ap", hours)).any():
        return None
    middle, ap = ap_record(table, start, end)
    if not any(start <= storm.t0 < end for storm in find_storms(middle, ap)):
        return None
    return storm_of(middle, ap, start, end, t0=None)
