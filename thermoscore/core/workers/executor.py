"""The interface through which work is spread over cores or machines. This one does it all in place."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from thermoscore.core.progress import progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Outcome_co = TypeVar("Outcome_co", covariant=True)

# Starting workers can take a second, and shorter work needs no progress bar.
WORTH_SHARING_S = 2.0


class Task(Protocol[Outcome_co]):
    """Work that has been handed over."""

    def result(self) -> Outcome_co:
        """Waits for the work, and returns its value or raises its error."""


@dataclass(frozen=True)
class _Postponed(Generic[Outcome]):
    function: Callable[[], Outcome]

    def result(self) -> Outcome:
        return self.function()


class Executor:
    """Runs every task in this process. Subclasses share them out, with the same results."""

    workers = 1
    # Work of fewer seconds, or of fewer tasks, is done in place.
    least_cost = WORTH_SHARING_S
    least_tasks = 2

    def map(
        self, function: Callable[[Item], Outcome], items: Sequence[Item], description: str, cost: float
    ) -> Iterator[Outcome]:
        """Results in the order of `items`. `cost` is a guess at the seconds that one core would need."""
        if cost < self.least_cost or not items:
            yield from map(function, items)
            return
        outcomes = self._share(function, items) if len(items) >= self.least_tasks else map(function, items)
        with progress(description, len(items)) as advance:
            for outcome in outcomes:
                advance(1)
                yield outcome

    def start(self, function: Callable[[], Outcome]) -> Task[Outcome]:
        """Gives `function` to a worker if some are running anyway; otherwise it runs when its result is asked for."""
        return _Postponed(function)

    def _share(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterable[Outcome]:
        return map(function, items)

    def close(self) -> None:
        """Stops all work at once."""


def in_order(
    submit: Callable[[Item], Task[Outcome]], items: Sequence[Item], most_ahead: Callable[[], int]
) -> Iterator[Outcome]:
    """Each item's result. Only a few tasks are ahead of the reader, so inputs and results never pile up in memory."""
    pending: deque[Task[Outcome]] = deque()
    for item in items:
        pending.append(submit(item))
        while len(pending) > most_ahead():
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()
