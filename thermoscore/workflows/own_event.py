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
from thermoscore.pipeline.plan import observation_specs
from thermoscore.scoring.storms import AP_STEP, find_storms

# A longer file is a period, whatever storms it holds: one of them would be a poor headline for it.
LONGEST_STORM_FILE = 62 * DAY


def chosen_events(names: list[str | Path], options: Options) -> tuple[list[Event], str | None]:
    """The events to plan, and their title if a suite is among them."""
    start, end = options.start or EARLIEST, options.end or LATEST
    if end <= start:
        raise InputError("--to must be after --from")
    if not names:
        return [_own_event(options, (start, end))], None
    events, title = resolve(names)
    if options.start is None and options.end is None:
        return events, title
    narrowed = [_narrowed(event, start, end) for event in events if event.start < end and start < event.end]
    if not narrowed:
        raise InputError(f"--from and --to narrow an event, and {listed(map(str, names))} has nothing between them")
    return narrowed, title


def _narrowed(event: Event, start: float, end: float) -> Event:
    if event.last and not EARLIEST < start < end < LATEST:
        raise InputError(f"{event.id} has no dates of its own, so give both --from and --to")
    start, end = max(event.start, start), min(event.end, end)
    t0 = event.t0 if event.t0 is not None and start <= event.t0 < end else None
    return event.model_copy(update={"start": start, "end": end, "last": None, "t0": t0})


def _own_event(options: Options, limits: Span) -> Event:
    specs = observation_specs(options)
    with_files = [name for name, spec in specs.items() if spec.path]
    if not specs or (not with_files and (options.start is None or options.end is None)):
        raise InputError("give an EVENT; or --obs SATELLITE=PATH; or --satellite NAME with --from and --to")
    fields = {"id": "files", "kind": "period", "start": limits[0], "end": limits[1], "satellites": list(specs)}
    whole = validate(Event, fields, "the options")
    start, end, cadence = *limits, 0.0
    if with_files:
        observer = Observer(whole.model_copy(update={"observations": specs}), Archive(offline=True), Executor())
        found = [times for name in with_files if (times := observer.file_times(name))]
        if not found:
            within = " between --from and --to" if options.start or options.end else ""
            raise DataUnavailableError(f"{listed(specs[name].where for name in with_files)}: no usable samples{within}")
        start, end = min(span[0] for span, _ in found), min(max(span[1] for span, _ in found), end)
        cadence = min(step for _, step in found)
    is_storm = end - start <= LONGEST_STORM_FILE and cadence <= AP_STEP and _holds_storm(start, end, options)
    days = "_".join(dict.fromkeys([iso_date(start), iso_date(max(end - max(cadence, 1), start))]))
    return whole.model_copy(
        update={
            "id": f"{'_'.join(specs)[:70]}_{days}",
            "kind": "storm" if is_storm else "period",
            "title": f"{listed(map(configs.satellite_title, specs))}, {days.replace('_', ' to ')}",
            "start": start,
            "end": end,
        }
    )


def _holds_storm(start: float, end: float, options: Options) -> bool:
    """Whether a storm begins within the span, all of whose ap is known."""
    hours = hours_between(start, end)
    drivers = Drivers(Archive(options.offline), options.drivers, options.fresh_drivers)
    table = drivers.table_as_known("space-weather", hours)
    if np.isnan(table.at("ap", hours)).any():
        return False
    return any(start <= storm.t0 < end for storm in find_storms(*ap_record(table, start, end)))
