"""Finding the results in an output folder, and telling the current ones from leftovers."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.files.hashing import file_sha256
from thermoscore.core.files.writing import write_file
from thermoscore.folder.files import PRIVATE
from thermoscore.folder.manifest import begins_as_ours
from thermoscore.results.campaign import Campaign, Failure
from thermoscore.results.event import Result
from thermoscore.store.versions import CAMPAIGN, SCORES, JsonFormat

_UNFINISHED = "it was stopped, or is still running"


@dataclass(frozen=True)
class Attempt:
    """`stale` is the checksum of the scores.json that was there before."""

    message: str
    stale: str


ATTEMPT = JsonFormat("a note of thermoscore", Attempt, version=1)


def _note(folder: Path) -> Path:
    folder = folder.resolve()
    return folder.parent / PRIVATE / folder.name / "unfinished.json"


def scores_checksum(folder: Path) -> str | None:
    """The checksum of the event folder's scores.json, if it has one."""
    return file_sha256(folder / "scores.json") if (folder / "scores.json").is_file() else None


def note_attempt(folder: Path, message: str = _UNFINISHED) -> None:
    """Marks the result in an event's folder as outdated, if there is one."""
    # If this cannot be written, neither can the result, and the run will say so.
    with suppress(InputError, OSError):
        if stale := scores_checksum(folder):
            write_file(_note(folder), ATTEMPT.encode(Attempt(message, stale)))


def note_success(folder: Path) -> None:
    """Marks the result in an event's folder as current."""
    _note(folder).unlink(missing_ok=True)


def last_attempt(folder: Path) -> Attempt | None:
    """The note of a run that did not finish, if the last one did not."""
    return ATTEMPT.read(_note(folder)) if _note(folder).exists() else None


def holds_campaign(folder: Path) -> bool:
    """Tell whether the folder has a campaign.json of ours."""
    return begins_as_ours(folder / "campaign.json")


@dataclass(frozen=True)
class Finished:
    """An event's result, its files, and the checksum of its scores.json. It is `unchanged` if no file had to change."""

    result: Result
    paths: list[Path]
    checksum: str | None
    unchanged: bool = False


@dataclass(frozen=True)
class Stored:
    """The current results by folder, in the campaign's order if the folder holds one."""

    results: dict[Path, Result]
    campaign: Campaign | None
    # The events whose last run failed, and the results that earlier runs left of them.
    failures: list[Failure]
    superseded: dict[Path, Result]
    # The results of events that the latest campaign does not have.
    dropped: dict[Path, Result]

    @property
    def warnings(self) -> list[str]:
        """Why each leftover does not count."""
        failed = [f"{folder} is left out: a later run of its event failed." for folder in self.superseded]
        return failed + [f"{folder} is left out: the latest campaign does not have it." for folder in self.dropped]


def stored_results(folder: Path, campaign: Campaign | None = None, judged: str | None = None) -> Stored:
    """What an event's folder holds, or a folder of those. Two results for one event are an error.

    A run that is updating the folder gives its new `campaign`, and the event that it has just `judged`.
    """
    if campaign:
        members = [folder / event for event in (*campaign.events, *(failure.event for failure in campaign.failures))]
        found = {place: SCORES.read(place / "scores.json") for place in members if (place / "scores.json").is_file()}
    elif (folder / "scores.json").is_file():
        found = {folder: SCORES.read(folder / "scores.json")}
    elif folder.is_dir():
        found = {path.parent: SCORES.read(path) for path in sorted(folder.glob("[!.]*/scores.json"))}
        if (folder / "campaign.json").exists():
            campaign = CAMPAIGN.read(folder / "campaign.json")
    else:
        raise InputError(f"{folder}: no such folder")
    if not found and not campaign:
        raise InputError(f"{folder}: holds no results (scores.json), neither itself nor in a folder just below")
    _check_each_event_once(found)
    failures = {failure.event: failure for failure in campaign.failures} if campaign else {}
    listed = [*campaign.events, *failures] if campaign else [result.event.id for result in found.values()]
    current, superseded, dropped = {}, {}, {}
    for place, result in found.items():
        event = result.event.id
        failure = failures.get(event) if event == judged else _later_failure(place, event, failures.get(event))
        if event not in listed:
            dropped[place] = result
        elif failure:
            superseded[place], failures[event] = result, failure
        else:
            current[place] = result
            failures.pop(event, None)
    in_order = sorted(current.items(), key=lambda item: listed.index(item[1].event.id))
    return Stored(dict(in_order), campaign, list(failures.values()), superseded, dropped)


def _check_each_event_once(found: dict[Path, Result]) -> None:
    places: dict[str, Path] = {}
    for place, result in found.items():
        first = places.setdefault(result.event.id, place)
        if first != place:
            raise InputError(
                f"{first} and {place} both hold a result for the event {result.event.id}; move the copy out of "
                f"{place.parent}"
            )


def _later_failure(place: Path, event: str, in_campaign: Failure | None) -> Failure | None:
    """The failure of a run that came after this result, if there was one."""
    checksum, attempt = scores_checksum(place), last_attempt(place)
    if attempt and attempt.stale == checksum:
        return Failure(event, attempt.message, checksum)
    # A result in a folder of another name is a copy, which no later run has made.
    if in_campaign and (in_campaign.stale == checksum or place.name != event):
        return in_campaign
    return None
