"""Searching the catalog."""

from dataclasses import dataclass

from thermoscore.catalog import configs
from thermoscore.catalog.events import catalog, read_entry, resolve
from thermoscore.catalog.schema import Event, Suite
from thermoscore.core.errors import InputError, suggestion
from thermoscore.core.times import EARLIEST, LATEST


@dataclass(frozen=True)
class EventFilter:
    """An event must meet every condition, and have any one of the satellites."""

    words: tuple[str, ...] = ()
    satellites: tuple[str, ...] = ()
    start: float = EARLIEST
    end: float = LATEST
    kind: str | None = None
    min_ap: int = 0
    suite: str | None = None

    def has_words(self, name: str, entry: Event | Suite) -> bool:
        """Whether each word is in the entry's id, other names, title or source."""
        others = [other for other, named in configs.event_names().items() if named == name]
        text = " ".join([name, *others, entry.title or "", entry.source or ""]).lower()
        return all(word.lower() in text for word in self.words)

    def admits(self, event: Event) -> bool:
        """Whether the event meets the conditions, the suite aside."""
        satellites = {configs.satellite_name(name) for name in self.satellites}
        is_dated = (self.start, self.end) != (EARLIEST, LATEST)
        return (
            self.has_words(event.id, event)
            and (not satellites or not satellites.isdisjoint(event.satellites))
            and (not is_dated or (not event.last and event.start < self.end and self.start < event.end))
            and self.kind in (None, event.kind)
            and (event.peak_ap or 0) >= self.min_ap
        )


def catalog_entries(wanted: EventFilter) -> tuple[list[Event], dict[str, Suite]]:
    """The events that pass the filter; and, if it has nothing but words, the suites that do."""
    for name in wanted.satellites:
        if configs.satellite_name(name) not in configs.satellites():
            raise InputError(f"unknown satellite '{name}'.{suggestion(name, configs.satellites())}")
    entries = {name: read_entry(path) for name, path in catalog().items()}
    events = resolve([wanted.suite])[0] if wanted.suite else [e for e in entries.values() if isinstance(e, Event)]
    suites = {name: e for name, e in entries.items() if isinstance(e, Suite) and wanted.has_words(name, e)}
    return list(filter(wanted.admits, events)), suites if wanted == EventFilter(wanted.words) else {}
