"""What is done around a run: fetching ahead, writing positions for a modeller, and finding storms."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from thermoscore.archive import ccmc
from thermoscore.archive.client import Archive, NotPublishedError
from thermoscore.catalog import configs
from thermoscore.catalog.events import resolve
from thermoscore.catalog.schema import EVENT_FORMAT, Event
from thermoscore.drivers.store import Drivers, hours_between, hours_of
from thermoscore.errors import DataUnavailableError, InputError
from thermoscore.executor import Executor
from thermoscore.files import replacing, write_file
from thermoscore.models.builtin import BUILTIN
from thermoscore.models.registry import published_names
from thermoscore.models.user_code import tables_needed
from thermoscore.pipeline.loading import ap_record, load_observations
from thermoscore.pipeline.netcdf_output import write_track
from thermoscore.pipeline.options import AssimilationOptions, EnsembleOptions, Options, plan
from thermoscore.progress import log
from thermoscore.scoring.storms import Storm, find_storms
from thermoscore.times import as_datetime, as_datetime64, iso, iso_array, iso_date, span_text
from thermoscore.track import Track

POSITION_SUFFIXES = {"csv": "csv", "netcdf": "nc", "gitm": "dat"}


def fetch(names: list[str | Path], options: Options) -> Iterator[str | DataUnavailableError]:
    """Fills the cache with all that the events need, and yields a line for each part, or its failure."""
    for event in plan(resolve(names)[0], replace(options, allow_code=True)):
        try:
            yield from _fetch_event(event, options)
        except DataUnavailableError as error:
            yield error


def _fetch_event(event: Event, options: Options) -> Iterator[str | DataUnavailableError]:
    loaded = load_observations(event, options, Executor(), use_bundle=False)
    # `ensemble` and `assimilate` reach further back than `run`.
    methods = [EnsembleOptions()] * bool(event.training) + [AssimilationOptions()] * (
        bool(event.assimilation) and len(loaded.satellites) > 1
    )
    for method in methods:
        load_observations(event, replace(options, method=method), Executor(), use_bundle=False)
    for name, why in loaded.absent.items():
        log.warning("%s, %s: %s.", event.id, name, why)
    for satellite in loaded.satellites:
        yield f"{event.id}, {satellite.name}: {satellite.record.samples:,} samples, {satellite.record.description}"
        for spec in event.models:
            for kind in (
                BUILTIN[spec.name].tables if spec.name in BUILTIN else tables_needed(spec) if spec.needs else ()
            ):
                loaded.drivers.table(kind, hours_of(satellite.observed.model_track.time), f", which {spec.name} needs")
        info, found = configs.satellites().get(satellite.name), []
        for model in published_names() if event.ccmc_id and info and info.ccmc else ():
            try:
                ccmc.fetch(Archive(options.offline), event.ccmc_id, satellite.name, model)
                found.append(model)
            except NotPublishedError:
                continue
            except DataUnavailableError as error:
                yield DataUnavailableError(
                    f"{event.id}, {satellite.name}: CCMC's model tracks are not all here: {error}"
                )
                break
        if found:
            yield f"{event.id}, {satellite.name}: {len(found)} of CCMC's model tracks ({', '.join(found)})"


def write_positions(names: list[str | Path], options: Options, kind: str) -> Iterator[Path]:
    for event in plan(resolve(names)[0], options, with_models=False):
        loaded = load_observations(
            event, replace(options, method=EnsembleOptions()) if event.training else options, Executor()
        )
        for name, why in loaded.absent.items():
            log.warning("%s, %s: %s.", event.id, name, why)
        for satellite in loaded.satellites:
            track = satellite.observed.model_track
            path = options.out / event.id / f"positions-{satellite.name}.{POSITION_SUFFIXES[kind]}"
            log.info(
                "%s: %s positions from %s, %s",
                satellite.name,
                f"{len(track):,}",
                span_text(*track.time[[0, -1]]),
                satellite.record.description,
            )
            with replacing(path) as temporary:
                if kind == "netcdf":
                    write_track(temporary, satellite.name, track, {})
                elif kind == "gitm":
                    _write_gitm(temporary, satellite.name, track)
                else:
                    columns = {"latitude": track.latitude, "longitude": track.longitude, "altitude_km": track.altitude}
                    table = pd.DataFrame({"time": iso_array(track.time)} | columns)
                    table.to_csv(temporary, index=False, float_format="%.10g", lineterminator="\n")
            yield path


def _write_gitm(path: Path, satellite: str, track: Track) -> None:
    at = pd.DatetimeIndex(as_datetime64(track.time))
    clock = [at.year, at.month, at.day, at.hour, at.minute, at.second, at.microsecond // 1000]
    rows = np.column_stack([*clock, track.longitude % 360, track.latitude, track.altitude])
    np.savetxt(
        path,
        rows,
        "%5d %2d %2d %2d %2d %2d %3d %10.5f %9.5f %8.3f",
        header=f"Positions of {satellite}, UTC\n\n#START",
        comments="",
    )


def detect_storms(start: float, end: float, options: Options) -> list[Storm]:
    """The storms whose t0 lies in the span."""
    if end <= start:
        raise InputError("--to must be after --from")
    drivers, hours = (
        Drivers(Archive(options.offline), options.drivers, options.fresh_drivers),
        hours_between(start, end),
    )
    table = drivers.table_as_known("space-weather", hours)
    if len(unknown := hours[np.isnan(table.at("ap", hours))]):
        raise DataUnavailableError(
            f"no ap from {iso_date(unknown[0])} to {iso_date(unknown[-1])}. Shorten the span, give CelesTrak's "
            "SW-All.csv with --drivers FILE, or run with a network so that it is fetched"
        )
    return [storm for storm in find_storms(*ap_record(table, start, end)) if start <= storm.t0 < end]


def storm_id(storm: Storm) -> str:
    return as_datetime(storm.t0).strftime("storm-%Y-%j")


def event_text(storm: Storm, satellites: tuple[str, ...] = ()) -> str | None:
    """An event file over the storm's phases; None if no satellite flew then."""
    flying = [name for name, info in configs.satellites().items() if info.ccmc and not info.known_gap(*storm.span)]
    if not (names := [configs.satellite_name(name) for name in satellites] or flying):
        return None
    day = as_datetime(storm.t0)
    return (
        f"format: {EVENT_FORMAT}\nkind: storm\ntitle: Storm of {day.day} {day:%B %Y}\n"
        f"source: Detected in the ap record by CCMC's rule ({storm.category.replace('_', ' ')})\n"
        f"start: {iso(storm.span[0])}\nend: {iso(storm.span[1])}\nt0: {iso(storm.t0)}\npeak_ap: {storm.peak_ap:.0f}\n"
        f"satellites: [{', '.join(names)}]\n"
    )


def write_events(storms: list[Storm], satellites: tuple[str, ...], folder: Path) -> dict[Path, Storm]:
    """Writes a file per storm and a suite of them. A file that the user has since edited is never replaced."""
    texts = {folder / f"{storm_id(storm)}.yaml": (storm, event_text(storm, satellites)) for storm in storms}
    written = {}
    for path, (storm, text) in texts.items():
        if text is None:
            log.warning("%s is left out: no archive has a satellite for it. Name one with --satellite.", path.stem)
            continue
        if path.exists() and path.read_bytes() != text.encode():
            log.warning("%s exists with other content and is kept.", path)
        else:
            write_file(path, text)
        written[path] = storm
    if written:
        members = "".join(f"  - {path.name}\n" for path in written)
        write_file(
            folder / "detected.yaml", f"format: {EVENT_FORMAT}\nkind: suite\ntitle: Detected storms\nevents:\n{members}"
        )
    return written
