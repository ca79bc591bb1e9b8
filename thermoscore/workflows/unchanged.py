"""Telling, without reading any data, that an event's result is up to date."""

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
from thermoscore.formats.ccmc_scores import ScoreFile
from thermoscore.models.builtin import BUILTIN
from thermoscore.models.registry import runs_code
from thermoscore.pipeline.options import Options
from thermoscore.store.folder import locked_folder
from thermoscore.store.json_results import SCORES
from thermoscore.workflows.event import Finished, input_files, output_names

# A larger file is known by its size and its times of change.
_LARGEST_HASHED = 16 << 20


class Inputs:
    """Everything that a run's results can depend on. Where that is not known, the event is simply read again."""

    def __init__(self, options: Options, published: list[ScoreFile]) -> None:
        self._options, self._published = options, published
        self._offline = options.offline or offline_by_environment()
        self._files: dict[Path, object] = {}
        self._keys: dict[str, str] = {}

    def _state(self, path: Path) -> object:
        if path not in self._files:
            status = path.stat()
            is_small = status.st_size <= _LARGEST_HASHED
            self._files[path] = file_sha256(path) if is_small else change_stamp(status)
        return str(path), self._files[path]

    @cached_property
    def _shared(self) -> str:
        tables = [self._state(path) for path in find_files(BUNDLE, *self._options.drivers)]
        downloads = sorted(
            (str(path), path.stat().st_mtime_ns) for path in (cache_folder() / cache.DOWNLOADS).glob("*/")
        )
        options = replace(self._options, jobs=None, scheduler=None, out=Path(), offline=self._offline)
        return digest(
            code_digest(), library_versions(), options, tables, downloads, [file.checksum for file in self._published]
        )

    def _is_knowable(self, event: Event) -> bool:
        """False if code of the user's, the date or a server has a say."""
        options, method = self._options, self._options.method
        if event.last or method.outputs or method.wants_forecasts or any(map(runs_code, event.models)):
            return False
        if options.fresh_drivers or os.environ.get("THERMOSCORE_SOURCES"):
            return False
        unfetched = [name for name, spec in event.observations.items() if not spec.path]
        has_own_data = all(configs.satellites()[name].known_gap(event.start, event.end) for name in unfetched)
        return self._offline or (has_own_data and all(spec.path or spec.name in BUILTIN for spec in event.models))

    def unchanged(self, event: Event) -> Finished | None:
        """The event's stored result, if it was made from these very inputs and its files are untouched."""
        if not self._is_knowable(event):
            return None
        files = input_files(event)
        try:
            key = self._keys[event.id] = digest(
                self._shared, event, [self._state(part) for file in files for part in parts_of(file)]
            )
        except OSError:
            return None
        with locked_folder(self._options.out, event.id, files) as folder:
            if not (fingerprint := folder.fingerprint_of(key)):
                return None
            result = SCORES.read(folder.path / "scores.json")
            names = output_names([part.satellite for part in result.satellites], self._options)
            is_current = folder.is_current(names, fingerprint)
            return Finished(result, list(map(folder.place, names)), fingerprint, unchanged=True) if is_current else None

    def remember(self, finished: Finished) -> None:
        """Records the inputs as they were before the event was read, unless a download could change its result."""
        result = finished.result
        bundled = {path.name for path in BUNDLE.iterdir()} | {path.name for path in find_files(*self._options.drivers)}
        is_local = all(file.name in bundled for use in result.provenance.drivers for file in use.files)
        is_final = is_local and not result.unscored and result.provisional_from is None
        if (key := self._keys.get(result.event.id)) and (self._offline or is_final):
            with locked_folder(self._options.out, result.event.id) as folder:
                folder.note_inputs(key, finished.fingerprint)
