"""The interface through which work is spread over cores or machines. Its base class does all work in place."""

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
        """Wait for the work, and return its value or raise its error."""


@dataclass(frozen=True)
class _Postponed(Generic[Outcome]):
    """A task that runs in this process when its result is asked for."""

    function: Callable[[], Outcome]

    def result(self) -> Outcome:
        return self.function()


class Executor:
    """A way to run tasks. This one runs them in this process; a subclass shares them out, with the same results.

    A subclass overrides `_share`, and `start` and `close` if it keeps workers running.

    Attributes:
        workers: The number of tasks that can run at once.
        least_cost: Work of fewer seconds is done in place, without a progress bar.
        least_tasks: Work of fewer items is done in place.

    Example:
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> class Threads(Executor):
        ...     def _share(self, function, items):
        ...         with ThreadPoolExecutor(2) as pool:
        ...             yield from pool.map(function, items)
        >>> list(Threads().map(abs, [-1, 2, -3], "Dropping signs", cost=10))
        [1, 2, 3]
    """

    workers = 1
    least_cost = WORTH_SHARING_S
    least_tasks = 2

    def map(
        self, function: Callable[[Item], Outcome], items: Sequence[Item], description: str, cost: float
    ) -> Iterator[Outcome]:
        """Apply a function to each item, on workers if that is worth it.

        Args:
            function: Takes one item. It, the items and the results must be picklable, to reach other processes.
            items: The inputs, one a task.
            description: The words beside the progress bar.
            cost: A guess at the seconds that one core would need for all items.

        Returns:
            The results in the order of `items`. No work starts until the first is asked for.
        """
        if cost < self.least_cost or not items:
            yield from map(function, items)
            return
        outcomes: Iterable[Outcome] = map(function, items)
        if len(items) >= self.least_tasks:
            outcomes = self._share(function, items)
        with progress(description, len(items)) as advance:
            for outcome in outcomes:
                advance(1)
                yield outcome

    def start(self, function: Callable[[], Outcome]) -> Task[Outcome]:
        """Give `function` to a worker if some are running anyway; otherwise run it when its result is asked for."""
        return _Postponed(function)

    def _share(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterable[Outcome]:
        """Hand the items to the workers, and return their results in the order of `items`."""
        return map(function, items)

    def close(self) -> None:
        """Stop all work at once."""


def in_order(
    submit: Callable[[Item], Task[Outcome]], items: Sequence[Item], most_ahead: Callable[[], int]
) -> Iterator[Outcome]:
    """Submit each item, and yield the results in the same order.

    At most `most_ahead()` tasks are ahead of the reader, so inputs and results never pile up in memory.
    """
    pending: deque[Task[Outcome]] = deque()
    for item in items:
        pending.append(submit(item))
        while len(pending) > most_ahead():
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()
