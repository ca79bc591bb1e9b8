"""The interface through which work is spread over cores or machines. This one does it all in place."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from thermoscore.progress import progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Starting workers takes about a second, and shorter work needs no progress bar.
WORTH_SHARING_S = 3.0


class Executor:
    workers = 1
    least_cost = WORTH_SHARING_S

    def map(
        self, function: Callable[[Item], Outcome], items: Sequence[Item], description: str, cost: float
    ) -> Iterator[Outcome]:
        """Results in the order of `items`. `cost` is a guess at the seconds that one core would need."""
        if cost < self.least_cost or not items:
            yield from map(function, items)
            return
        with progress(description, len(items)) as advance:
            for outcome in (
                self._share(function, items)
                if len(items) > 1 or not self.least_cost
                else map(function, items)
            ):
                advance(1)
                yield outcome

    def _share(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterable[Outcome]:
        return map(function, items)

    def close(self) -> None:
        """Stops all work at once."""
