"""Bringing the warnings that a task logs on a worker back to the process that the user sees."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from logging.handlers import BufferingHandler
from typing import Generic, TypeVar

from thermoscore.core.executor import Task
from thermoscore.core.progress import log

Outcome = TypeVar("Outcome")


def with_warnings(function: Callable[[], Outcome]) -> tuple[Outcome, list[str]]:
    """On the worker: the function's value, and the warnings that it logged."""
    kept = BufferingHandler(capacity=10_000)
    kept.setLevel(logging.WARNING)
    log.addHandler(kept)
    try:
        return function(), [record.getMessage() for record in kept.buffer]
    finally:
        log.removeHandler(kept)


@dataclass(frozen=True)
class Relayed(Generic[Outcome]):
    """A task that runs `with_warnings`."""

    task: Task[tuple[Outcome, list[str]]]

    def result(self) -> Outcome:
        """Logs the task's warnings here, and returns its value."""
        outcome, warnings = self.task.result()
        for warning in warnings:
            log.warning("%s", warning)
        return outcome
