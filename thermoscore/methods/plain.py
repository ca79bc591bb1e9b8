"""Scoring the models as they are, by every protocol."""

from dataclasses import dataclass

from thermoscore.catalog.schema import Event
from thermoscore.core.times import Span
from thermoscore.methods.base import Method
from thermoscore.results.storms import Storm


@dataclass(frozen=True)
class Plain(Method):
    """The method of `thermoscore run`, which adds no model."""

    scores_storms = True
    can_spare_a_model = True

    def further_spans(self, event: Event, storm: Storm | None) -> list[Span]:
        """List the storm's phases and the named quiet interval, which may reach outside the event."""
        spans = []
        if storm:
            spans.append(storm.span)
        if event.quiet:
            spans.append((event.quiet.start, event.quiet.end))
        return spans
