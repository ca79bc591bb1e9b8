"""The interface through which work is spread over cores or machines. This one does it all in place."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from thermoscore.progress import progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Starting workers can take a second, and shorter work needs no progress bar.
WORTH_SHARING_S = 2.0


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
        # One task gains nothing from a local worker; a cluster, whose least cost is 0, takes it all the same.
        alone = len(items) == 1 and self.least_cost > 0
        outcomes = map(function, items) if alone else self._share(function, items)
        with progress(description, len(items)) as advance:
            for outcome in outcomes:
                advance(1)
                yield outcome

    def meanwhile(self, function: Callable[[], Outcome]) -> Callable[[], Outcome]:
        """Returns a function that gives the result. Workers that are running anyway start on it at once."""
        return function

    def _share(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterable[Outcome]:
        return map(function, items)

    def close(self) -> None:
        """Stops all work at once."""
