"""Which of a campaign's events are the same stretch of time, and so are no independent trials."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations

from thermoscore.core.times import Span
from thermoscore.results.event import EventRecord

# Successive storms of the catalog share up to a third of their dates, and each has a peak of its own.
_LEAST_SHARED = 0.4


def episodes_of(events: Iterable[EventRecord]) -> dict[str, str]:
    """Name each event's episode, by its id. Events that overlap, directly or through others, have the same one."""
    return dict(_episodes(tuple(events)))


# Most of a campaign's many leaderboards have the same events.
@lru_cache(maxsize=64)
def _episodes(events: tuple[EventRecord, ...]) -> dict[str, str]:
    by_id = {event.id: event for event in events}
    episodes = {name: name for name in by_id}
    for first, second in combinations(by_id.values(), 2):
        if _overlap(first, second):
            kept, merged = episodes[first.id], episodes[second.id]
            episodes.update({name: kept for name, episode in episodes.items() if episode == merged})
    return episodes


def _overlap(first: EventRecord, second: EventRecord) -> bool:
    """Tell whether two events share much of their dates, or of their storms' phases."""
    if first.storm and second.storm and _share_much(first.storm.phases["total"], second.storm.phases["total"]):
        return True
    return _share_much((first.start, first.end), (second.start, second.end))


def _share_much(first: Span, second: Span) -> bool:
    shared = min(first[1], second[1]) - max(first[0], second[0])
    return shared >= _LEAST_SHARED * min(first[1] - first[0], second[1] - second[0])
