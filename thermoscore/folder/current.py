"""Which of a folder's results count.

A folder accumulates, and every result in it is current, with two exceptions. A result is outdated if a later run of
its event has not finished. It is dropped if its own campaign was run again without it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.progress import log
from thermoscore.folder.attempts import last_attempt, scores_checksum
from thermoscore.folder.manifest import begins_as_ours
from thermoscore.results.campaign import Campaign, EventGroup, Failure
from thermoscore.results.event import Result
from thermoscore.store.versions import CAMPAIGN, SCORES


@dataclass(frozen=True)
class StoredResult:
    """An event's result in its folder.

    Attributes:
        place: The event's folder.
        checksum: That of its scores.json.
        failure: The later run that makes it outdated, if there is one.
        is_dropped: Whether its campaign was run again without it.
    """

    place: Path
    result: Result
    checksum: str
    failure: Failure | None = None
    is_dropped: bool = False

    @property
    def event(self) -> str:
        """The event's id."""
        return self.result.event.id

    @property
    def is_current(self) -> bool:
        """Whether it is neither outdated nor dropped."""
        return not self.failure and not self.is_dropped


@dataclass(frozen=True)
class FolderContents:
    """A folder's results in the order of its tables, its campaign.json, and the events whose last run failed."""

    results: list[StoredResult]
    campaign: Campaign | None
    failures: list[Failure]

    @property
    def current(self) -> list[StoredResult]:
        """The results that the folder's tables, its index and an export hold."""
        return [stored for stored in self.results if stored.is_current]

    @property
    def unlisted_warnings(self) -> list[str]:
        """A warning for each current result that campaign.json lacks, as it may be one that the user has forgotten."""
        if not self.campaign:
            return []
        return [
            f"{stored.place} counts, although campaign.json does not list it. If it is left over, delete the folder."
            for stored in self.current
            if stored.event not in self.campaign.events
        ]

    @property
    def warnings(self) -> list[str]:
        """Why each result that is not current is left out, and which ones may be left over."""
        warnings = self.unlisted_warnings
        for stored in self.results:
            if stored.is_dropped:
                warnings.append(f"{stored.place} is left out: its campaign was run again without it.")
            elif stored.failure:
                warnings.append(f"{stored.place} is left out: a later run of its event failed.")
        return warnings


def holds_campaign(folder: Path) -> bool:
    """Tell whether the folder has a campaign.json of ours."""
    return begins_as_ours(folder / "campaign.json")


def read_contents(folder: Path) -> FolderContents:
    """Read an event's folder, or a folder of those. Refuse a damaged result, and two results for one event."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    if (folder / "scores.json").is_file():
        return _contents([_read(folder, {})], None)
    campaign = CAMPAIGN.read(folder / "campaign.json") if (folder / "campaign.json").exists() else None
    found: dict[str, StoredResult] = {}
    for place in _event_folders(folder):
        stored = _read(place, {})
        first = found.setdefault(stored.event, stored)
        if first is not stored:
            raise InputError(
                f"{first.place} and {place} both hold a result for the event {stored.event}; move the copy out of "
                f"{folder}"
            )
    if not found and not campaign:
        raise InputError(f"{folder}: holds no results (scores.json), neither itself nor in a folder just below")
    return _contents(list(found.values()), campaign)


def read_for_tables(folder: Path, campaign: Campaign, known: Mapping[str, Result]) -> FolderContents:
    """Read a folder of events as its tables see it, so that one bad result does not stop a run of the others.

    A damaged result is left out with a warning, and a copy of another is passed over. `known` holds, by checksum,
    results that need not be read again.
    """
    found: dict[str, StoredResult] = {}
    for place in _event_folders(folder):
        try:
            stored = _read(place, known)
        except InputError as error:
            log.warning("%s. It is left out of the folder's tables.", error)
            continue
        if stored.event not in found or place.name == stored.event:
            found[stored.event] = stored
    return _contents(list(found.values()), campaign)


def after_run(earlier: Campaign, events: list[str], groups: list[EventGroup], failures: list[Failure]) -> Campaign:
    """Enter a run in a folder's campaign.json: which events it drops, their order, and which have failed.

    Args:
        earlier: The file before the run. It is empty for a new folder.
        events: The ids of the run's events, in its order.
        groups: The run's campaigns. One event that is run by itself makes none.
        failures: Those of its events that failed.
    """
    kept = []
    left_behind = []
    for group in earlier.groups:
        if any(new.runs_again(group, events) for new in groups):
            left_behind += group.events
        else:
            kept.append(group)
    if groups:
        # An event that never had observations has no folder to delete, so it goes when no campaign has it.
        left_behind += [failure.event for failure in earlier.failures if failure.lacked_observations]
    still_held = {event for group in kept for event in group.events} | set(events)
    dropped = [event for event in dict.fromkeys([*earlier.dropped, *left_behind]) if event not in still_held]

    # The run's events take, in their new order, the places that they had. New ones go to the end.
    in_run = iter(events)
    order = []
    for event in dict.fromkeys([*earlier.events, *events]):
        order.append(next(in_run) if event in events else event)

    other_failures = [failure for failure in earlier.failures if failure.event not in events]
    return replace(earlier, events=order, failures=other_failures + failures, groups=kept + groups, dropped=dropped)


def _event_folders(folder: Path) -> list[Path]:
    return [path.parent for path in sorted(folder.glob("[!.]*/scores.json"))]


def _read(place: Path, known: Mapping[str, Result]) -> StoredResult:
    # The note comes first. Otherwise a run could finish in between, and the result before it would seem current.
    attempt = last_attempt(place)
    checksum = scores_checksum(place) or ""
    result = known.get(checksum) or SCORES.read(place / "scores.json")
    if attempt and attempt.stale == checksum:
        return StoredResult(place, result, checksum, Failure(result.event.id, attempt.message, checksum))
    return StoredResult(place, result, checksum)


def _contents(found: list[StoredResult], campaign: Campaign | None) -> FolderContents:
    """Add what campaign.json knows. It repeats the failures, since a copy of a folder often lacks the notes."""
    order = campaign.events if campaign else []
    dropped = campaign.dropped if campaign else []
    failures = {failure.event: failure for failure in campaign.failures} if campaign else {}
    results = []
    for stored in found:
        listed = failures.get(stored.event)
        # A result in a folder of another name is a copy, which no later run has made.
        if listed and not stored.failure and (listed.stale == stored.checksum or stored.place.name != stored.event):
            stored = replace(stored, failure=listed)
        if stored.failure:
            failures[stored.event] = stored.failure
        else:
            failures.pop(stored.event, None)
        results.append(replace(stored, is_dropped=stored.event in dropped))
    places = {event: place for place, event in enumerate(order)}
    results.sort(key=lambda stored: places.get(stored.event, len(places)))
    return FolderContents(results, campaign, [failure for event, failure in failures.items() if event not in dropped])
