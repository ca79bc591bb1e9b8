"""Sharing work among this machine's cores."""

import importlib
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from typing import Any

from thermoscore.core.errors import ThermoscoreError
from thermoscore.core.executor import Executor, Item, Outcome, Task, in_order
from thermoscore.core.progress import log


def _start_worker() -> None:
    # Ctrl-C is the parent's to handle, and a worker must not outlive a parent that was killed.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    log.setLevel(max(log.level, logging.WARNING))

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


def _import(module: str) -> None:
    # A module cannot be sent back to the parent, so nothing is returned.
    importlib.import_module(module)


class LocalPool(Executor):
    """Processes, because pymsis holds the interpreter's lock. They start when first needed."""

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._pool: ProcessPoolExecutor | None = None
        self._others = set(multiprocessing.active_children())

    def _share(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterable[Outcome]:
        if not self._pool:
            # Forking spares each worker a second of imports, but is safe only on Linux and before any thread starts.
            method = "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"
            self._pool = ProcessPoolExecutor(self.workers, multiprocessing.get_context(method), _start_worker)
            # An empty task starts the workers now, before the progress bar's thread exists.
            self._submit(int)
        return self._results(function, items)

    def start(self, function: Callable[[], Outcome]) -> Task[Outcome]:
        """Gives `function` to a worker if the pool has started."""
        return self._submit(function) if self._pool else super().start(function)

    def preload(self, module: str) -> None:
        """Sends the import once for each worker, if the pool has started."""
        if self._pool:
            for _ in range(self.workers):
                self._submit(_import, module)

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        assert self._pool is not None
        with _deaf_to_interrupts():
            return self._pool.submit(function, *arguments)

    def _results(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterator[Outcome]:
        try:
            yield from in_order(partial(self._submit, function), items, lambda: 2 * self.workers)
        except BrokenProcessPool:
            self.close()
            raise ThermoscoreError("a worker process died, perhaps for lack of memory; try fewer --jobs") from None

    def close(self) -> None:
        """Kills the workers, whatever they are doing."""
        if self._pool:
            for process in set(multiprocessing.active_children()) - self._others:
                process.kill()
            self._pool.shutdown(cancel_futures=True)
            self._pool = None
