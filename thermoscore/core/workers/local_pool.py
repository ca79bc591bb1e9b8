"""Sharing work among this machine's cores."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from multiprocessing.connection import Connection, Pipe
from typing import Generic

from loky import ProcessPoolExecutor

from thermoscore.core.errors import ThermoscoreError
from thermoscore.core.files.hashing import code_digest
from thermoscore.core.progress import log
from thermoscore.core.workers.executor import Executor, Item, Outcome, Task, in_order
from thermoscore.core.workers.imports import foreign_import, passing_on_the_search_path
from thermoscore.core.workers.remote import RemoteTask, run_remotely

# Windows cannot wait for more processes than this at once.
_MOST_ON_WINDOWS = 61
_WORKER_SETTINGS = {
    # More BLAS threads would spin on the cores that the other workers need.
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    # loky would take a large event after a small one for a leak, and replace the worker with a warning.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",
}
_WORKER_DIED = "a worker process died. If it printed no cause above, memory may have run out; try fewer --jobs"
_IF_THE_CODE_DIFFERS = "its files changed after it was imported, so start Python again"


class LocalPool(Executor):
    """Worker processes on this machine, which start when first needed. Threads would not do: pymsis holds the GIL.

    loky starts each as a fresh interpreter. It does not run the caller's script again, and
    it does not fork, which would inherit the locks of native threads such as Typst's.
    """

    def __init__(self, workers: int) -> None:
        self.workers = workers
        if sys.platform == "win32":
            self.workers = min(workers, _MOST_ON_WINDOWS)
        self._pool: ProcessPoolExecutor | None = None

    def _share(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterable[Outcome]:
        if not self._can_start:
            return super()._share(function, items)
        return in_order(lambda item: self._submit(partial(function, item)), items, lambda: 2 * self.workers)

    @cached_property
    def _can_start(self) -> bool:
        """Whether workers can start, and would run this process's code. If not, a warning says why."""
        if multiprocessing.current_process().daemon:
            log.warning("Only one core is used, because a daemon process may not start workers.")
            return False
        if file := foreign_import():
            log.warning("Only one core is used, because workers would import %s, which this process has not.", file)
            return False
        return True

    def start(self, function: Callable[[], Outcome]) -> Task[Outcome]:
        """Give `function` to a worker if the pool has started."""
        if self._pool:
            return self._submit(function)
        return super().start(function)

    def _submit(self, function: Callable[[], Outcome]) -> Task[Outcome]:
        task = partial(run_remotely, function, code_digest(), _IF_THE_CODE_DIFFERS)
        with self.explaining_deaths():
            if self._pool:
                future = self._pool.submit(task)
            else:
                # The first task starts all the workers.
                with passing_on_the_search_path(), _deaf_to_interrupts():
                    self._pool = self._new_pool()
                    future = self._pool.submit(task)
        return _PoolTask(self, RemoteTask(future))

    def _new_pool(self) -> ProcessPoolExecutor:
        # Nothing is ever sent through this pipe. It closes when this process ends, however that happens.
        self._lifeline = Pipe(duplex=False)
        settings = {name: value for name, value in _WORKER_SETTINGS.items() if name not in os.environ}
        return ProcessPoolExecutor(self.workers, initializer=_start_worker, initargs=(self._lifeline[0],), env=settings)

    @contextmanager
    def explaining_deaths(self) -> Iterator[None]:
        """Turn a worker's death into an error for the user. The next task starts a new pool."""
        try:
            yield
        except BrokenExecutor:
            self.close()
            raise ThermoscoreError(_WORKER_DIED) from None

    def close(self) -> None:
        """Kill this pool's workers, whatever they are doing, and no other process."""
        if not self._pool:
            return
        self._pool.shutdown(kill_workers=True)
        self._pool = None
        for end in self._lifeline:
            end.close()


@dataclass(frozen=True)
class _PoolTask(Generic[Outcome]):
    pool: LocalPool
    task: Task[Outcome]

    def result(self) -> Outcome:
        with self.pool.explaining_deaths():
            return self.task.result()


def _start_worker(lifeline: Connection) -> None:
    """Leave Ctrl-C to the parent, and end this worker if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_the_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    threading.Thread(target=end_with_the_parent, daemon=True).start()


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Hold back Ctrl-C. Workers that start in this block inherit that, and so print no traceback while importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
