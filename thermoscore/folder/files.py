"""Replacing our own files in a folder, and no others, so that no overlapping run, full disk or kill breaks one."""

import filecmp
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from filelock import FileLock

from thermoscore.core.errors import InputError
from thermoscore.core.files.writing import sync, write_file
from thermoscore.core.progress import log
from thermoscore.folder.manifest import MANIFEST, FileStamp, Manifest, looks_like_ours, read_manifest, track_names

# Under DIR, this holds the locks, the manifests, the notes of failed runs, and the files that are being written.
PRIVATE = ".thermoscore"
# The first of each is the folder's anchor: the file by which the folder is known to be ours.
_EVENT_FILES: tuple[str, ...] = (
    "scores.json",
    "scores.csv",
    "windows.csv",
    "forecasts.csv",
    "scorecard.html",
    "scorecard.pdf",
)
_CAMPAIGN_FILES = ("campaign.json", "scores.csv", "leaderboard.csv", "index.html", "index.pdf")
# Programs read these by name, so they cannot be written under another.
_FIXED_NAMES = ("scores.json", "scores.csv", "campaign.json")
# The cards show what these hold.
_SCORE_FILES = (*_FIXED_NAMES, "leaderboard.csv")


class OutputFolder:
    """An event's folder, or a campaign's, while we hold its lock. Get one from `locked_folder`."""

    def __init__(self, path: Path, private: Path, usual_names: tuple[str, ...], inputs: Iterable[Path]) -> None:
        self.path = path
        self._private = private
        self._usual_names = usual_names
        self._anchor = path / usual_names[0]
        self._manifest = read_manifest(private / "record.json")
        self._inputs = {file.resolve() for file in inputs}

    def place(self, name: str) -> Path:
        """Return where our file `name` goes: under that name, or beside a file of the user's that has it."""
        path = self.path / name
        while name not in _FIXED_NAMES and not self._may_replace(path.name):
            path = path.with_stem(f"{path.stem}.thermoscore")
        return path

    def was_made_from(self, inputs: str, names: Iterable[str]) -> bool:
        """Tell whether the files were made from the inputs with this checksum, and have not been touched since."""
        return self._manifest.inputs == inputs and all(self._manifest.knows(self.place(name)) for name in names)

    def note_inputs(self, inputs: str) -> None:
        """Record the checksum of the inputs that the files were made from. The next `move_in` forgets it."""
        self._save(replace(self._manifest, inputs=inputs))

    def keep_copy(self, label: str, names: Iterable[str] | None = None) -> Path:
        """Copy these files, or all of ours, to a new folder replaced/LABEL-N, and return that."""
        if names is None:
            names = self._our_files()
        number = 1
        while (self.path / "replaced" / f"{label}-{number}").exists():
            number += 1
        kept = self.path / "replaced" / f"{label}-{number}"
        aside = self._emptied("keeping")
        for name in names:
            shutil.copy2(self.path / name, aside)
            sync(aside / name)
        kept.parent.mkdir(exist_ok=True)
        return aside.replace(kept)

    @contextmanager
    def staging(self) -> Iterator[Path]:
        """Yield an empty folder in which to write the new files. Pass it to `move_in` once all are whole."""
        stage = self._emptied("staging")
        try:
            yield stage
        finally:
            shutil.rmtree(stage, ignore_errors=True)

    def write(self, files: dict[str, bytes]) -> None:
        """Replace these files, given as their content by name, as `move_in` does."""
        with self.staging() as stage:
            for name, content in files.items():
                (stage / name).write_bytes(content)
            self.move_in(stage)

    def move_in(self, stage: Path) -> bool:
        """Put all the staged files in their places or none, and return whether any differed from what was there.

        If the scores change, our other files are removed, so that no old card stands beside new scores.
        """
        staged = sorted(file for file in stage.iterdir() if file.is_file())
        self.path.mkdir(exist_ok=True)
        self._clear_fixed_names([file.name for file in staged if file.name in _FIXED_NAMES])
        places = {file: self.place(file.name) for file in staged}
        moves = {}
        for file, place in places.items():
            if place.name != file.name:
                log.warning("%s is a file of yours and is kept; ours is %s.", self.path / file.name, place.name)
            if not place.is_file() or not filecmp.cmp(file, place, shallow=False):
                sync(file)
                moves[file] = place

        ours = self._our_files()
        stale = []
        if self._scores_change(staged, list(moves)):
            stale = [name for name in ours if self.path / name not in places.values() and self._may_replace(name)]
        old = {name: [FileStamp.of(self.path / name)] for name in ours}
        new = {place.name: [FileStamp.of(file)] for file, place in moves.items()}

        # A kill among the renames leaves files of both runs, and the next run must know them all as ours.
        both = {name: old.get(name, []) + new.get(name, []) for name in old | new}
        self._save(Manifest(marks=self._manifest.marks | both))
        _move_all_or_none(moves, [self.path / name for name in stale], stage)
        marks = self._manifest.marks | new
        for place in places.values():
            if place.name not in new:
                marks[place.name] = [FileStamp.of(place)]
        self._save(Manifest(marks={name: stamps for name, stamps in marks.items() if (self.path / name).exists()}))
        return bool(moves)

    def _scores_change(self, staged: list[Path], differing: list[Path]) -> bool:
        """Tell whether the staged files hold other scores than the cards in the folder may show."""
        scores = [file for file in staged if file.name in _SCORE_FILES]
        if scores and self._manifest.was_interrupted:
            return True
        return any(file in differing for file in scores)

    def _is_ours(self, name: str) -> bool:
        """Tell whether we wrote the file, and nobody has changed it since."""
        path = self.path / name
        if self._manifest.knows(path):
            return True
        # If the scores too are not as recorded, the folder came from elsewhere and the manifest says nothing of it.
        was_hashed = any(stamp.sha256 for stamp in self._manifest.marks.get(name, []))
        was_edited = was_hashed and self._manifest.knows(self._anchor)
        return not was_edited and looks_like_ours(path, self._anchor)

    def _may_replace(self, name: str) -> bool:
        path = self.path / name
        return not path.exists() or (self._is_ours(name) and path.resolve() not in self._inputs)

    def _our_files(self) -> list[str]:
        names = [*self._usual_names, *self._manifest.marks]
        if not self._manifest.knows(self._anchor):
            names += track_names(self._anchor)
        return [name for name in dict.fromkeys(names) if self._is_ours(name)]

    def _clear_fixed_names(self, names: list[str]) -> None:
        """Refuse to replace a file that we never wrote, and keep a copy of one of ours that was since changed."""
        changed = [name for name in names if not self._may_replace(name)]
        for name in changed:
            if name not in self._manifest.marks and not self._is_ours(self._anchor.name):
                raise InputError(
                    f"{self.path / name}: thermoscore did not write this file and will not replace it; move it, or "
                    "choose another --out"
                )
        if changed:
            kept = self.keep_copy("edited", changed)
            log.warning("%s changed after it was written; a copy is kept in %s.", " and ".join(changed), kept)

    def _emptied(self, name: str) -> Path:
        shutil.rmtree(self._private / name, ignore_errors=True)
        # Windows keeps the link to a file that is still open, and with it the folder.
        (self._private / name).mkdir(exist_ok=True)
        return self._private / name

    def _save(self, manifest: Manifest) -> None:
        write_file(self._private / "record.json", MANIFEST.encode(manifest))
        self._manifest = manifest


def _move_all_or_none(moves: dict[Path, Path], removals: list[Path], stage: Path) -> None:
    """Move each new file to its place, and remove some others. If one step fails, undo those before it.

    On Windows, a file can be neither replaced nor removed while Excel or a PDF viewer has it open.
    """
    backups = Path(tempfile.mkdtemp(dir=stage))
    steps: list[tuple[Path | None, Path]] = [(None, place) for place in removals]
    steps += moves.items()
    done: list[Path] = []
    try:
        for file, place in steps:
            if place.exists():
                _link_or_copy(place, backups / place.name)
            if file:
                file.replace(place)
            else:
                place.unlink()
            done.append(place)
    except BaseException as error:
        for changed in done:
            if (backups / changed.name).exists():
                (backups / changed.name).replace(changed)
            else:
                changed.unlink()
        if not isinstance(error, OSError):
            raise
        raise InputError(
            f"{place}: cannot be replaced: {error.strerror or error}. If a program has it open, close it and run "
            "again. The files beside it are as they were"
        ) from error


def _link_or_copy(file: Path, backup: Path) -> None:
    try:
        backup.hardlink_to(file)
    except OSError:
        shutil.copy2(file, backup)


@contextmanager
def locked_folder(out: Path, event: str | None = None, inputs: Iterable[Path] = ()) -> Iterator[OutputFolder]:
    """Lock an event's folder in `out`, or without an event `out` itself. The run's `inputs` are never replaced."""
    if event:
        path, private, usual_names = out / event, out / PRIVATE / event, _EVENT_FILES
    else:
        path, private, usual_names = out, out / PRIVATE / ".campaign", _CAMPAIGN_FILES
    try:
        private.mkdir(parents=True, exist_ok=True)
        with FileLock(private / "lock"):
            yield OutputFolder(path, private, usual_names, inputs)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error
