"""Executors that share work among this machine's cores, or among the workers of a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from typing import Any
from uuid import uuid4

from thermoscore.archive.cache import cache_folder
from thermoscore.errors import DataUnavailableError, InputError, ThermoscoreError
from thermoscore.executor import Executor, Item, Outcome
from thermoscore.files import code_digest
from thermoscore.progress import log

_FORWARDED = ("THERMOSCORE_OFFLINE", "THERMOSCORE_SOURCES")
_CONNECT_TIMEOUT_S = 10
_WAIT_FOR_WORKERS_S = 600
# netCDF, matplotlib and the working folder are not safe to share between a worker's threads.
_one_task_at_a_time = threading.Lock()


def _in_order(submit: Callable[[Item], Any], items: Sequence[Item], ahead: Callable[[], int]) -> Iterator[Any]:
    """Only a few tasks are ahead of the reader, so their inputs and results never pile up in memory."""
    pending: deque[Any] = deque()
    for item in items:
        pending.append(submit(item))
        while len(pending) > ahead():
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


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

    def meanwhile(self, function: Callable[[], Outcome]) -> Callable[[], Outcome]:
        return self._submit(function).result if self._pool else function

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        assert self._pool is not None
        with _deaf_to_interrupts():
            return self._pool.submit(function, *arguments)

    def _results(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterator[Outcome]:
        try:
            yield from _in_order(partial(self._submit, function), items, lambda: 2 * self.workers)
        except BrokenProcessPool:
            self.close()
            raise ThermoscoreError("a worker process died, perhaps for lack of memory; try fewer --jobs") from None

    def close(self) -> None:
        if self._pool:
            for process in set(multiprocessing.active_children()) - self._others:
                process.kill()
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


def _on_worker(
    function: Callable[[Item], Outcome], item: Item, folder: str, settings: dict[str, str], code: str
) -> Outcome:
    with _one_task_at_a_time:
        if code != code_digest():
            raise InputError("a worker has another version of thermoscore; install the same one on every machine")
        try:
            os.chdir(folder)
        except OSError:
            raise InputError(f"a worker cannot reach {folder}; run from a folder that all machines share") from None
        # A worker that its owner started offline stays offline.
        os.environ.update(settings)
        return function(item)


class DaskCluster(Executor):
    """Dask runs a dead worker's tasks again on another."""

    least_cost = 0.0

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: install thermoscore with its 'cluster' extra") from None
        try:
            self._client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
            self._client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_S)
        except (OSError, ValueError) as error:
            raise DataUnavailableError(f"no Dask scheduler with a worker answers at {address}: {error}") from None
        self.workers = len(self._client.nthreads())

    def _share(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterable[Outcome]:
        from distributed import KilledWorker

        settings = {name: os.environ[name] for name in _FORWARDED if os.environ.get(name)}
        context = os.getcwd(), settings | {"THERMOSCORE_CACHE": str(cache_folder())}, code_digest()  # noqa: PTH109

        def submit(item: Item) -> Any:
            # Wrapped, because Dask would rebuild the dataclasses and tuples among a task's arguments.
            return self._client.submit(
                partial(_on_worker, function, item, *context), pure=False, key=f"thermoscore-{uuid4().hex}"
            )

        try:
            yield from _in_order(submit, items, lambda: 2 * max(len(self._client.nthreads()), 1))
        except (KilledWorker, CancelledError, ConnectionError) as error:
            raise DataUnavailableError(f"the cluster could not finish a task: {error}") from None

    def close(self) -> None:
        self._client.close()


@contextmanager
def executor_for(jobs: int | None, scheduler: str | None) -> Iterator[Executor]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    executor = DaskCluster(scheduler) if scheduler else LocalPool(jobs or cores) if (jobs or cores) > 1 else Executor()
    try:
        yield executor
    finally:
        executor.close()
