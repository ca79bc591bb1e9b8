"""Telling, without reading any data, that an event's stored result is what a run would make again."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from thermoscore.archive import cache
from thermoscore.archive.client import offline_by_environment
from thermoscore.catalog import configs
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import ThermoscoreError
from thermoscore.core.files.finding import find_files, folders_behind, parts_of
from thermoscore.core.files.hashing import change_stamp, code_digest, digest, file_sha256
from thermoscore.core.locations import BUNDLE, cache_folder
from thermoscore.core.version import library_versions
from thermoscore.folder.attempts import note_success, scores_checksum
from thermoscore.folder.files import locked_folder
from thermoscore.folder.manifest import LARGEST_HASHED_BYTES
from thermoscore.formats.ccmc_scores import ScoreFile
from thermoscore.models.builtin import BUILTIN
from thermoscore.models.registry import runs_code
from thermoscore.pipeline.options import Options
from thermoscore.results.event import Result
from thermoscore.store.versions import SCORES


@dataclass(frozen=True)
class Finished:
    """An event's result, its files, and the checksum of its scores.json. It is `unchanged` if no file had to change."""

    result: Result
    paths: list[Path]
    checksum: str
    unchanged: bool = False


@dataclass(frozen=True)
class _FileState:
    """An input file at one moment.

    Attributes:
        stamp: Its size and times of change, and those of each link on its path. They show an edit that was undone.
        content: Its checksum, which is the same in a fresh checkout. A large file has only its stamp.
    """

    stamp: object
    content: object


def input_files(event: Event) -> list[Path]:
    """List the user's files of observations, orbits and models that a planned event reads."""
    return find_files(*_input_patterns(event))


def _input_patterns(event: Event) -> list[str]:
    patterns = []
    for spec in (*event.observations.values(), *event.models):
        patterns += spec.path
    return patterns + [spec.orbit for spec in event.observations.values() if spec.orbit]


def output_names(result: Result, options: Options) -> list[str]:
    """List the files that a run writes to an event's folder."""
    names = [f"scorecard.{kind}" for kind in options.formats]
    names += ["scores.csv", "scores.json", "windows.csv"]
    names += [f"track-{part.satellite}.nc" for part in result.satellites]
    if options.method.wants_forecasts:
        names.append("forecasts.csv")
    return names


class RunInputs:
    """Everything that the results of a run's events can depend on, as it was before any of it was read.

    An event that runs the user's code, has a rolling period or needs a download is always scored again.
    """

    def __init__(self, events: list[Event], options: Options, published: list[ScoreFile]) -> None:
        self._options = options
        self._published = published
        self._is_offline = options.offline or offline_by_environment()
        self._events = {event.id: event for event in events if self._is_knowable(event)}
        self._folders = self._folder_stamps()
        self._files = {event.id: self._files_of(event) for event in self._events.values()}
        self._before = _states(set().union(*self._files.values()))
        self._downloads = _downloads()
        self._checksums: dict[str, str] = {}

    def unchanged(self, options: Options) -> dict[str, Finished]:
        """Find the events whose stored results were made from these very inputs, and mark them as current.

        `options` are those with which the events will be scored, so their method has been fitted if it needs to be.
        """
        settings = replace(options, jobs=None, scheduler=None, out=Path(), offline=self._is_offline)
        published = [file.checksum for file in self._published]
        shared = digest(code_digest(), library_versions(), settings, self._downloads, published)
        found = {}
        for event_id, event in self._events.items():
            contents = [(str(path), self._before[path].content) for path in self._files[event_id]]
            self._checksums[event_id] = digest(shared, event, contents)
            if finished := self._stored(event):
                found[event_id] = finished
        return found

    def remember(self, scored: list[Finished]) -> None:
        """Record the inputs of newly scored events, unless one changed during the run or a download still could."""
        scored = [finished for finished in scored if self._may_be_skipped(finished.result)]
        if not scored:
            return
        try:
            after = _states(self._before)
            files_now = {event.id: self._files_of(event) for event in self._events.values()}
            folders_now = self._folder_stamps()
        except (ThermoscoreError, OSError):
            return
        if folders_now != self._folders:
            return
        for finished in scored:
            event_id = finished.result.event.id
            files = self._files[event_id]
            if files_now[event_id] != files or any(after[path] != self._before[path] for path in files):
                continue
            with locked_folder(self._options.out, event_id) as folder:
                # An overlapping run may have replaced the result since.
                if scores_checksum(folder.path) == finished.checksum:
                    folder.note_inputs(self._checksums[event_id])

    def _stored(self, event: Event) -> Finished | None:
        """Return the event's stored result if its inputs are the same, and its files are untouched."""
        inputs = self._checksums[event.id]
        with locked_folder(self._options.out, event.id, input_files(event)) as folder:
            if not folder.was_made_from(inputs, ["scores.json"]):
                return None
            result = SCORES.read(folder.path / "scores.json")
            names = output_names(result, self._options)
            if not folder.was_made_from(inputs, names):
                return None
            note_success(folder.path)
            paths = [folder.place(name) for name in names]
            return Finished(result, paths, file_sha256(folder.path / "scores.json"), unchanged=True)

    def _files_of(self, event: Event) -> list[Path]:
        """List every file on disk that the event reads, the drivers' included."""
        files = input_files(event) + find_files(BUNDLE, *self._options.drivers)
        return [part for file in files for part in parts_of(file)]

    def _folder_stamps(self) -> dict[Path, int]:
        """Take each input folder's time of change, which shows a file that was there only during the run."""
        patterns = set(self._options.drivers)
        for event in self._events.values():
            patterns.update(_input_patterns(event))
        return {folder: folder.stat().st_mtime_ns for folder in folders_behind(*patterns)}

    def _is_knowable(self, event: Event) -> bool:
        """Tell whether the event's result follows from local files and options alone."""
        method = self._options.method
        if event.last or method.outputs or method.wants_forecasts or any(runs_code(spec) for spec in event.models):
            return False
        if self._options.fresh_drivers or os.environ.get("THERMOSCORE_SOURCES"):
            return False
        if self._is_offline:
            return True
        for name, spec in event.observations.items():
            if not spec.path and not configs.satellites()[name].known_gap(event.start, event.end):
                return False
        return all(spec.path or spec.name in BUILTIN for spec in event.models)

    def _may_be_skipped(self, result: Result) -> bool:
        """Tell whether no download could change the result: none is allowed, or it is whole and final without any."""
        if result.event.id not in self._events:
            return False
        if self._is_offline:
            return True
        local_names = {path.name for path in self._files[result.event.id]}
        is_local = all(file.name in local_names for use in result.provenance.drivers for file in use.files)
        return is_local and not result.unscored and not result.stand_ins and result.provisional_from is None


def _states(paths: Iterable[Path]) -> dict[Path, _FileState]:
    states = {}
    for path in paths:
        try:
            status = path.stat()
            stamp = change_stamp(status)
            content = file_sha256(path) if status.st_size <= LARGEST_HASHED_BYTES else stamp
            links = [change_stamp(step.lstat()) for step in (path, *path.parents) if step.is_symlink()]
            states[path] = _FileState([stamp, *links], content)
        except OSError:
            # Its reader will say what is wrong with it.
            states[path] = _FileState(None, None)
    return states


def _downloads() -> list[tuple[str, int]]:
    """Return a value that changes when a download joins or leaves the cache."""
    archives = sorted((cache_folder() / cache.DOWNLOADS).glob("*/"))
    return [(str(path), path.stat().st_mtime_ns) for path in archives]
