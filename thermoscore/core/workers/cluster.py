"""Sharing work among the workers of a Dask cluster."""

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.files.hashing import code_digest
from thermoscore.core.locations import cache_folder
from thermoscore.core.workers.executor import Executor, Item, Outcome, in_order
from thermoscore.core.workers.remote import RemoteTask, run_remotely

_FORWARDED = ("THERMOSCORE_OFFLINE", "THERMOSCORE_SOURCES")
_CONNECT_TIMEOUT_S = 10
_WAIT_FOR_WORKERS_S = 600
# netCDF, matplotlib and the working folder are not safe to share between a worker's threads.
_one_task_at_a_time = threading.Lock()


def _on_worker(
    function: Callable[[Item], Outcome], item: Item, folder: str, settings: dict[str, str], code: str
) -> tuple[Outcome, list[str]]:
    with _one_task_at_a_time:
        try:
            os.chdir(folder)
        except OSError:
            raise InputError(f"a worker cannot reach {folder}; run from a folder that all machines share") from None
        # A worker that its owner started offline stays offline.
        os.environ.update(settings)
        return run_remotely(partial(function, item), code, "install the same one on every machine")


class DaskCluster(Executor):
    """The workers of a Dask scheduler. Dask runs a dead worker's tasks again on another."""

    least_cost = 0.0
    least_tasks = 1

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
        settings["THERMOSCORE_CACHE"] = str(cache_folder())
        folder = str(Path.cwd())

        def submit(item: Item) -> Any:
            # Wrapped, because Dask would rebuild the dataclasses and tuples among a task's arguments.
            task = partial(_on_worker, function, item, folder, settings, code_digest())
            return RemoteTask(self._client.submit(task, pure=False, key=f"thermoscore-{uuid4().hex}"))

        try:
            yield from in_order(submit, items, lambda: 2 * max(len(self._client.nthreads()), 1))
        except (KilledWorker, CancelledError, ConnectionError) as error:
            raise DataUnavailableError(f"the cluster could not finish a task: {error}") from None

    def close(self) -> None:
        """Leave the cluster, which goes on running."""
        self._client.close()
