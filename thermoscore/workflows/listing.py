"""Searching the catalog."""

from dataclasses import dataclass

from thermoscore.catalog import configs
from thermoscore.catalog.events import catalog, read_entry, resolve
from thermoscore.catalog.schema import Event, Suite
from thermoscore.core.errors import InputError, suggestion
from thermoscore.core.times import EARLIEST, LATEST


@dataclass(frozen=True)
class EventFilter:
    """The conditions of `list events`. An event must meet every one, and have any one of the satellites."""

    words: tuple[str, ...] = ()
    satellites: tuple[str, ...] = ()
    start: float = EARLIEST
    end: float = LATEST
    kind: str | None = None
    min_ap: int = 0
    suite: str | None = None

    def has_words(self, name: str, entry: Event | Suite) -> bool:
        """Tell whether each word is in the entry's id, other names, title or source."""
        others = [other for other, named in configs.event_names().items() if named == name]
        text = " ".join([name, *others, entry.title or "", entry.source or ""]).lower()
        return all(word.lower() in text for word in self.words)

    def admits(self, event: Event) -> bool:
        """Tell whether the event meets the conditions, the suite aside."""
        satellites = {configs.satellite_name(name) for name in self.satellites}
        if satellites and satellites.isdisjoint(event.satellites):
            return False
        if (self.start, self.end) != (EARLIEST, LATEST):
            overlaps = event.start < self.end and self.start < event.end
            # A rolling period has no dates of its own.
            if event.last or not overlaps:
                return False
        if self.kind and self.kind != event.kind:
            return False
        return (event.peak_ap or 0) >= self.min_ap and self.has_words(event.id, event)


def catalog_entries(wanted: EventFilter) -> tuple[list[Event], dict[str, Suite]]:
    """Return the events that pass the filter. If it has nothing but words, return the suites that do too."""
    for name in wanted.satellites:
        if configs.satellite_name(name) not in configs.satellites():
            raise InputError(f"unknown satellite '{name}'.{suggestion(name, configs.satellites())}")
    entries = {name: read_entry(path) for name, path in catalog().items()}
    events = [entry for entry in entries.values() if isinstance(entry, Event)]
    if wanted.suite:
        events = resolve([wanted.suite])
    suites = {}
    if wanted == EventFilter(wanted.words):
        for name, entry in entries.items():
            if isinstance(entry, Suite) and wanted.has_words(name, entry):
                suites[name] = entry
    return [event for event in events if wanted.admits(event)], suites
