"""Sharing work among this machine's cores."""

import gc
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
from thermoscore.core.garbage import collect_less_often
from thermoscore.core.relay import Relayed, with_warnings

# Windows cannot wait for more processes than this at once.
_MOST_ON_WINDOWS = 61
_WORKER_SETTINGS = {
    # More BLAS threads would spin on the cores that the other workers need.
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    # glibc would hand each chunk's arrays back to the kernel, and fault them in again for the next.
    "MALLOC_MMAP_THRESHOLD_": str(16 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(48 << 20),
}
_warmed_up = threading.Event()


def _start_worker(environment: dict[str, str]) -> None:
    # A worker of the fork server would have the environment of the time when that started.
    os.environ.clear()
    os.environ.update(environment)
    gc.freeze()
    collect_less_often()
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


@contextmanager
def _worker_settings() -> Iterator[None]:
    """Workers started in here get the settings that the user has not made."""
    unset = {name: value for name, value in _WORKER_SETTINGS.items() if name not in os.environ}
    os.environ.update(unset)
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]


def _widen_pipes(pool: ProcessPoolExecutor) -> None:
    """A chunk of track then passes in one piece, not in a dozen that each wait for the other side."""
    if sys.platform == "linux":
        import fcntl

        with suppress(AttributeError, OSError):
            for queue in (pool._call_queue, pool._result_queue):  # type: ignore[attr-defined, unused-ignore]
                fcntl.fcntl(queue._writer, fcntl.F_SETPIPE_SZ, 1 << 20)  # type: ignore[union-attr, attr-defined, unused-ignore]


def warm_up(module: str) -> None:
    """Has a fresh process import `module` while this one does the same; workers are then forked from that one.

    It runs no task itself, so it has no threads whose locks they could inherit.
    """
    if sys.platform != "linux":
        return
    from multiprocessing import forkserver

    with suppress(OSError), _deaf_to_interrupts(), _worker_settings():
        forkserver.set_forkserver_preload([module])
        forkserver.ensure_running()
        _warmed_up.set()


class LocalPool(Executor):
    """Processes, because pymsis holds the interpreter's lock. They start when first needed.

    They are never forks of this process, which would inherit the locks of native threads, such as Typst's, and hang.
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

    def _submit(self, function: Callable[[], Outcome]) -> Task[Outcome]:
        if not self._pool:
            context = multiprocessing.get_context("forkserver" if _warmed_up.is_set() else "spawn")
            self._pool = ProcessPoolExecutor(self.workers, context, _start_worker, (dict(os.environ),))
            _widen_pipes(self._pool)
        with self.explaining_deaths(), _deaf_to_interrupts(), _without_the_callers_script(), _worker_settings():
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
