"""Telling, without reading any data, that an event's stored result is what a run would make again."""

import os
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from thermoscore.archive import cache
from thermoscore.archive.client import offline_by_environment
from thermoscore.catalog import configs
from thermoscore.catalog.schema import Event
from thermoscore.core.files.finding import find_files, parts_of
from thermoscore.core.files.hashing import change_stamp, code_digest, digest, file_sha256
from thermoscore.core.locations import BUNDLE, cache_folder
from thermoscore.core.version import library_versions
from thermoscore.folder.current import Finished, scores_checksum
from thermoscore.folder.files import locked_folder
from thermoscore.folder.manifest import LARGEST_HASHED_BYTES
from thermoscore.formats.ccmc_scores import ScoreFile
from thermoscore.models.builtin import BUILTIN
from thermoscore.models.registry import runs_code
from thermoscore.pipeline.options import Options
from thermoscore.results.event import Result
from thermoscore.store.versions import SCORES


def input_files(event: Event) -> list[Path]:
    """List the user's files of observations, orbits and models that a planned event reads."""
    patterns = []
    for spec in (*event.observations.values(), *event.models):
        patterns += spec.path
    patterns += [spec.orbit for spec in event.observations.values() if spec.orbit]
    return find_files(*patterns)


def output_names(result: Result, options: Options) -> list[str]:
    """List the files that a run writes to an event's folder."""
    names = [f"scorecard.{kind}" for kind in options.formats]
    names += ["scores.csv", "scores.json", "windows.csv"]
    names += [f"track-{part.satellite}.nc" for part in result.satellites]
    if options.method.wants_forecasts:
        names.append("forecasts.csv")
    return names


class RunInputs:
    """The checksum, for each event of a run, of everything that its result can depend on.

    An event that runs the user's code, has a rolling period or needs a download has none, and is always scored again.
    """

    def __init__(self, options: Options, published: list[ScoreFile]) -> None:
        self._options = options
        self._published = published
        self._is_offline = options.offline or offline_by_environment()
        self._file_states: dict[Path, object] = {}
        self._checksums: dict[str, str] = {}

    def unchanged(self, event: Event) -> Finished | None:
        """Return the event's stored result if it was made from these very inputs, and its files are untouched."""
        if not self._is_knowable(event):
            return None
        files = input_files(event)
        try:
            states = [self._state(part) for file in files for part in parts_of(file)]
            checksum = digest(self._shared_checksum, event, states)
        except OSError:
            return None
        self._checksums[event.id] = checksum
        with locked_folder(self._options.out, event.id, files) as folder:
            if not folder.was_made_from(checksum, ["scores.json"]):
                return None
            result = SCORES.read(folder.path / "scores.json")
            names = output_names(result, self._options)
            if not folder.was_made_from(checksum, names):
                return None
            paths = [folder.place(name) for name in names]
            return Finished(result, paths, scores_checksum(folder.path), unchanged=True)

    def remember(self, finished: Finished) -> None:
        """Record the inputs as they were before the event was read, unless a download could change its result."""
        event = finished.result.event.id
        if event not in self._checksums or not (self._is_offline or self._is_final(finished.result)):
            return
        with locked_folder(self._options.out, event) as folder:
            # An overlapping run may have replaced the result since.
            if scores_checksum(folder.path) == finished.checksum:
                folder.note_inputs(self._checksums[event])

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

    def _is_final(self, result: Result) -> bool:
        """Tell whether the result needed no downloaded drivers, lacks no model, and is not provisional."""
        local_names = {path.name for path in self._driver_files}
        is_local = all(file.name in local_names for use in result.provenance.drivers for file in use.files)
        return is_local and not result.unscored and result.provisional_from is None

    @cached_property
    def _driver_files(self) -> list[Path]:
        return find_files(BUNDLE, *self._options.drivers)

    @cached_property
    def _shared_checksum(self) -> str:
        """The checksum of what all events share: the code, the options, the drivers and the downloads."""
        drivers = [self._state(path) for path in self._driver_files]
        archives = sorted((cache_folder() / cache.DOWNLOADS).glob("*/"))
        downloads = [(str(path), path.stat().st_mtime_ns) for path in archives]
        options = replace(self._options, jobs=None, scheduler=None, out=Path(), offline=self._is_offline)
        published = [file.checksum for file in self._published]
        return digest(code_digest(), library_versions(), options, drivers, downloads, published)

    def _state(self, path: Path) -> object:
        """Return a value that changes with the file: its checksum, or a large file's size and times of change."""
        if path not in self._file_states:
            status = path.stat()
            if status.st_size <= LARGEST_HASHED_BYTES:
                self._file_states[path] = file_sha256(path)
            else:
                self._file_states[path] = change_stamp(status)
        return str(path), self._file_states[path]
