"""Filling the cache ahead of a run."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from thermoscore.archive import ccmc, pauses
from thermoscore.archive.client import Archive
from thermoscore.archive.transfer import LONGEST_WAIT_S, NotPublishedError, PausedError
from thermoscore.catalog import configs
from thermoscore.catalog.events import resolve
from thermoscore.catalog.schema import Event, ModelSpec
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.files.unpacking import size_text
from thermoscore.core.progress import log
from thermoscore.core.wording import counted
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.store import hours_of
from thermoscore.methods.assimilation import Assimilation
from thermoscore.methods.covering import Covering
from thermoscore.methods.ensemble import Ensemble
from thermoscore.methods.plain import Plain
from thermoscore.models.builtin import BUILTIN
from thermoscore.models.registry import is_builtin, published_names
from thermoscore.models.user_code import tables_needed
from thermoscore.pipeline.observe import observe
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.plan import plan
from thermoscore.workflows.download_size import observation_bytes

# A line that says what is now in the cache, or the reason why a part is not.
FetchReport = str | DataUnavailableError


def fetch(names: list[str | Path], options: Options) -> Iterator[FetchReport]:
    """Fill the cache with all that the events need under any method, and report on each part."""
    # No code is run here, so an event that declares some needs no permission.
    options = replace(options, allow_code=True, method=Covering((Plain(), Ensemble(), Assimilation())))
    named = resolve(names)
    events = plan(named, options)
    count = sum(_tracks_to_fetch(event) for event in events)
    if count:
        yield f"Up to {count:,} of CCMC's tracks are still to be fetched: about {size_text(count * ccmc.TRACK_BYTES)}."
    from_elsewhere = [event for event in events if event.archives[0] != "ccmc"]
    if size := sum(observation_bytes(from_elsewhere, Archive(options.offline), use_bundle=False).values()):
        yield f"About {size_text(size)} of observations are still to be fetched."
    for done, event in enumerate(events):
        try:
            # Going on would fill the cache with lesser sources that no later run would use.
            if _tracks_to_fetch(event) and pauses.seconds_left("ccmc") > LONGEST_WAIT_S:
                raise PausedError(f"{configs.source('ccmc').title}: {pauses.pause_text('ccmc')}")
            yield from _fetch_event(event, options)
        except PausedError as error:
            left = counted(len(events) - done, "event")
            yield PausedError(f"{error}. Run the same command then, to go on with the remaining {left}")
            return
        except DataUnavailableError as error:
            yield error


def _tracks_to_fetch(event: Event) -> int:
    """Count CCMC's tracks for this event that are neither in the cache nor known not to exist."""
    models: list[str | None] = list(published_names(current_only=True))
    if event.archives[0] == "ccmc":
        # This stands for the observations' track.
        models.append(None)
    return sum(not ccmc.is_settled(event.ccmc_id, name, model) for name in event.satellites for model in models)


def _fetch_event(event: Event, options: Options) -> Iterator[FetchReport]:
    """Fetch one event's observations, its models' drivers, and CCMC's model tracks."""
    observations = observe(event, options, Executor(), use_bundle=False)
    for name, why in observations.absent.items():
        log.warning("%s, %s: %s.", event.id, name, why)
    for observed in observations.satellites:
        yield f"{event.id}, {observed.satellite}: {len(observed.series.track):,} samples, {observed.description}"
        for note in observed.series.notes:
            log.warning("%s, %s: %s", event.id, observed.satellite, note)
        hours = hours_of(observed.model_track.time)
        for spec in event.models:
            for kind in _driver_tables(spec):
                observations.conditions.drivers.table(kind, hours, f", which {spec.name} needs")
        yield from _fetch_model_tracks(event, observed.satellite, Archive(options.offline))
    for warning in observations.conditions.drivers.stand_ins:
        log.warning("%s", warning)


def _driver_tables(spec: ModelSpec) -> list[str]:
    if is_builtin(spec):
        return list(BUILTIN[spec.name].tables)
    return tables_needed(spec) if spec.needs else []


def _fetch_model_tracks(event: Event, satellite: str, archive: Archive) -> Iterator[FetchReport]:
    info = configs.satellites().get(satellite)
    if not event.ccmc_id or not info or not info.ccmc:
        return
    found = []
    for model in published_names(current_only=True):
        try:
            ccmc.fetch(archive, event.ccmc_id, satellite, model)
            found.append(model)
        except NotPublishedError:
            continue
        except PausedError:
            raise
        except DataUnavailableError as error:
            yield DataUnavailableError(f"{event.id}, {satellite}: CCMC's model tracks are not all here: {error}")
            break
    if found:
        yield f"{event.id}, {satellite}: {len(found)} of CCMC's model tracks ({', '.join(found)})"
