"""Replacing our own files in a folder, and no others, so that no overlapping run, full disk or kill breaks one."""

import itertools
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from filelock import FileLock

from thermoscore.core.errors import InputError
from thermoscore.core.files.writing import sync, write_file
from thermoscore.core.progress import log
from thermoscore.store.record import MANIFEST, FileStamp, Manifest, read_manifest
from thermoscore.store.signatures import looks_like_ours, track_names

PRIVATE = ".thermoscore"
_EVENT_FILES = ("scores.json", "scores.csv", "windows.csv", "forecasts.csv", "scorecard.html", "scorecard.pdf")
_CAMPAIGN_FILES = ("campaign.json", "scores.csv", "leaderboard.csv", "index.html", "index.pdf")
# Programs read these by name, so they cannot be written under another.
_FIXED_NAMES = ("scores.json", "scores.csv", "campaign.json")


class OutputFolder:
    """A locked folder. The record of what we wrote there, and files being written, are kept in DIR/.thermoscore."""

    def __init__(self, path: Path, private: Path, usual: tuple[str, ...], inputs: Iterable[Path]) -> None:
        self.path, self._private, self._usual = path, private, usual
        self._anchor = path / usual[0]
        self._record = read_manifest(private / "record.json")
        self._inputs = {file.resolve() for file in inputs}

    def is_ours(self, name: str) -> bool:
        """Whether the file is one that we wrote, and unchanged."""
        path = self.path / name
        if self._record.knows(path):
            return True
        # If the scores too are not as recorded, the folder came from elsewhere and the record says nothing of it.
        marks = self._record.marks.get(name, [])
        was_edited = any(mark.sha256 for mark in marks) and self._record.knows(self._anchor)
        return not was_edited and looks_like_ours(path, self._anchor)

    def _may_replace(self, name: str) -> bool:
        path = self.path / name
        return not path.exists() or (self.is_ours(name) and path.resolve() not in self._inputs)

    def place(self, name: str) -> Path:
        """Where the file `name` goes: under that name, or beside a file of the user's that has it."""
        path = self.path / name
        while name not in _FIXED_NAMES and not self._may_replace(path.name):
            path = path.with_stem(f"{path.stem}.thermoscore")
        return path

    def is_current(self, names: Iterable[str], fingerprint: str) -> bool:
        """Whether all these files were made from the same inputs, and have not been touched since."""
        places = [self.place(name) for name in names]
        return self._record.fingerprint == fingerprint and all(
            path.name in self._record.current and self._record.knows(path) for path in places
        )

    def fingerprint_of(self, inputs: str) -> str | None:
        """The files' fingerprint, if these inputs are on record as leading to it and the scores are as written."""
        return self._record.fingerprint if self._record.inputs == inputs and self._record.knows(self._anchor) else None

    def note_inputs(self, inputs: str, fingerprint: str) -> None:
        """Records that these inputs lead to the fingerprint, unless another run has replaced the files since."""
        if self._record.fingerprint == fingerprint and self._record.inputs != inputs:
            self._save(replace(self._record, inputs=inputs))

    def _our_files(self) -> list[str]:
        names = dict.fromkeys([*self._usual, *self._record.marks])
        if not self._record.knows(self._anchor):
            names |= dict.fromkeys(track_names(self._anchor))
        return [name for name in names if self.is_ours(name)]

    def keep_copy(self, label: str, names: Iterable[str] | None = None) -> Path:
        """Copies these files, or all of ours, to a new folder under replaced/, and returns that."""
        folders = (self.path / "replaced" / f"{label}-{number}" for number in itertools.count(1))
        kept = next(folder for folder in folders if not folder.exists())
        aside = self._emptied("keeping")
        for name in self._our_files() if names is None else names:
            shutil.copy2(self.path / name, aside)
            sync(aside / name)
        kept.parent.mkdir(exist_ok=True)
        return aside.replace(kept)

    def _emptied(self, name: str) -> Path:
        shutil.rmtree(self._private / name, ignore_errors=True)
        (self._private / name).mkdir()
        return self._private / name

    @contextmanager
    def staging(self, fingerprint: str | None) -> Iterator[Path]:
        """Yields an empty folder, whose files move in only once all are whole.

        Our files from other inputs are removed, so that no old card stands beside new scores. Without a fingerprint,
        the new files join those that are there.
        """
        stage = self._emptied("staging")
        try:
            yield stage
            self._move_in(sorted(stage.iterdir()), fingerprint)
        finally:
            shutil.rmtree(stage, ignore_errors=True)

    def _move_in(self, made: list[Path], fingerprint: str | None) -> None:
        self.path.mkdir(exist_ok=True)
        self._clear_fixed_names([file.name for file in made if file.name in _FIXED_NAMES])
        moves = {file: self.place(file.name) for file in made}
        for file, place in moves.items():
            sync(file)
            if place.name != file.name:
                log.warning("%s is a file of yours and is kept; ours is %s.", self.path / file.name, place.name)
        before = self._record
        new = {place.name: [FileStamp.of(file)] for file, place in moves.items()}
        old = {name: [FileStamp.of(self.path / name)] for name in self._our_files()}
        same_inputs = fingerprint in (None, before.fingerprint)
        current = [name for name in old if same_inputs and name in before.current]
        stale = [name for name in old if name not in (*new, *current) and fingerprint and self._may_replace(name)]
        # A kill among the renames leaves files of both runs, and the next run must know them all as ours.
        self._save(Manifest(marks=before.marks | {name: old.get(name, []) + new.get(name, []) for name in old | new}))
        for file, place in moves.items():
            file.replace(place)
        for name in stale:
            (self.path / name).unlink()
        marks = {name: marks for name, marks in (before.marks | old | new).items() if (self.path / name).exists()}
        self._save(Manifest(fingerprint or before.fingerprint, sorted({*current, *new}), marks))

    def _clear_fixed_names(self, names: list[str]) -> None:
        """Refuses to replace a file that we never wrote, and keeps a copy of one of ours that was since changed."""
        changed = [name for name in names if not self._may_replace(name)]
        for name in changed:
            if name not in self._record.marks and not self.is_ours(self._anchor.name):
                raise InputError(
                    f"{self.path / name}: thermoscore did not write this file and will not replace it; move it, or "
                    "choose another --out"
                )
        if changed:
            kept = self.keep_copy("edited", changed)
            log.warning("%s changed after it was written; a copy is kept in %s.", " and ".join(changed), kept)

    def _save(self, record: Manifest) -> None:
        write_file(self._private / "record.json", MANIFEST.encode(record))
        self._record = record


@contextmanager
def locked_folder(out: Path, event: str | None = None, inputs: Iterable[Path] = ()) -> Iterator[OutputFolder]:
    """An event's folder in `out`, or without an event `out` itself. The run's `inputs` are never replaced."""
    path, private = out / (event or ""), out / PRIVATE / (event or ".campaign")
    try:
        private.mkdir(parents=True, exist_ok=True)
        with FileLock(private / "lock"):
            yield OutputFolder(path, private, _EVENT_FILES if event else _CAMPAIGN_FILES, inputs)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error
