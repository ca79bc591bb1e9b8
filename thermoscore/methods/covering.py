"""Loading the data of several methods at once, for commands that prepare a run and score nothing."""

from dataclasses import dataclass

from thermoscore.catalog.schema import Event
from thermoscore.core.times import Span
from thermoscore.methods.base import Method
from thermoscore.results.storms import Storm


@dataclass(frozen=True)
class Covering(Method):
    """A method that needs whatever data any of `methods` would."""

    methods: tuple[Method, ...]

    scores_storms = True

    def further_spans(self, event: Event, storm: Storm | None) -> list[Span]:
        """List every method's spans."""
        return [span for method in self.methods for span in method.further_spans(event, storm)]
