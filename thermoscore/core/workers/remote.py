"""Running a task in another process as if it ran here: with the same code, and with its warnings shown to the user."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from logging.handlers import BufferingHandler
from typing import Generic

from thermoscore.core.errors import InputError
from thermoscore.core.files.hashing import code_digest
from thermoscore.core.progress import log
from thermoscore.core.workers.executor import Outcome, Task


def run_remotely(function: Callable[[], Outcome], parents_code: str, remedy: str) -> tuple[Outcome, list[str]]:
    """Call `function` on a worker, and return its value and the warnings that it logged.

    Raise InputError, with the `remedy`, unless the worker's `code_digest` is `parents_code`.
    """
    if code_digest() != parents_code:
        raise InputError(f"a worker has another version of thermoscore; {remedy}")
    kept = BufferingHandler(capacity=10_000)
    kept.setLevel(logging.WARNING)
    log.addHandler(kept)
    try:
        value = function()
        return value, [record.getMessage() for record in kept.buffer]
    finally:
        log.removeHandler(kept)


@dataclass(frozen=True)
class RemoteTask(Generic[Outcome]):
    """The parent's side of `run_remotely`."""

    future: Task[tuple[Outcome, list[str]]]

    def result(self) -> Outcome:
        """Wait for the task, log its warnings here, and return its value."""
        value, warnings = self.future.result()
        for warning in warnings:
            log.warning("%s", warning)
        return value
