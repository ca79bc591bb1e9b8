"""Sharing work among this machine's cores."""

import importlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import Generic

from thermoscore.core.errors import ThermoscoreError
from thermoscore.core.executor import Executor, Item, Outcome, Task, in_order
from thermoscore.core.relay import Relayed, with_warnings

# Windows cannot wait for more processes than this at once.
_MOST_ON_WINDOWS = 61


def _start_worker() -> None:
    # Ctrl-C is the parent's to handle, and a worker must not outlive a parent that was killed.
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Workers started in here inherit the mask, so Ctrl-C during their imports prints no traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _without_the_callers_script() -> Iterator[None]:
    """A new worker would run the main script again, though no task needs it, and with it the call that began us."""
    script = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _import(module: str) -> None:
    # A module cannot be sent back to the parent, so nothing is returned.
    importlib.import_module(module)


class LocalPool(Executor):
    """Processes, because pymsis holds the interpreter's lock. They start when first needed.

    They are fresh interpreters. A fork would inherit the locks of native threads, such as Typst's, and could hang.
    """

    def __init__(self, workers: int) -> None:
        self.workers = min(workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else workers
        self._pool: ProcessPoolExecutor | None = None
        self._others = set(multiprocessing.active_children())

    def _share(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterable[Outcome]:
        return in_order(lambda item: self._submit(partial(function, item)), items, lambda: 2 * self.workers)

    def start(self, function: Callable[[], Outcome]) -> Task[Outcome]:
        """Gives `function` to a worker if the pool has started."""
        return self._submit(function) if self._pool else super().start(function)

    def preload(self, module: str) -> None:
        """Sends the import once for each worker, if the pool has started."""
        if self._pool:
            for _ in range(self.workers):
                self._submit(partial(_import, module))

    def _submit(self, function: Callable[[], Outcome]) -> Task[Outcome]:
        if not self._pool:
            self._pool = ProcessPoolExecutor(self.workers, multiprocessing.get_context("spawn"), _start_worker)
        with self.explaining_deaths(), _deaf_to_interrupts(), _without_the_callers_script():
            return _PoolTask(self, Relayed(self._pool.submit(with_warnings, function)))

    @contextmanager
    def explaining_deaths(self) -> Iterator[None]:
        """Turns a worker's death into an error for the user. The next task starts a new pool."""
        try:
            yield
        except BrokenProcessPool:
            self.close()
            raise ThermoscoreError("a worker process died, perhaps for lack of memory; try fewer --jobs") from None

    def close(self) -> None:
        """Kills the workers, whatever they are doing."""
        if not self._pool:
            return
        for process in set(multiprocessing.active_children()) - self._others:
            process.kill()
        # The pool would wait for ever for the rest of a result that a killed worker had half sent.
        with suppress(AttributeError):
            self._pool._result_queue._writer.close()  # type: ignore[union-attr, attr-defined, unused-ignore]
        self._pool.shutdown(cancel_futures=True)
        self._pool = None


@dataclass(frozen=True)
class _PoolTask(Generic[Outcome]):
    pool: LocalPool
    task: Task[Outcome]

    def result(self) -> Outcome:
        with self.pool.explaining_deaths():
            return self.task.result()
