"""Choosing the executor that the options ask for."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from thermoscore.core.cluster import DaskCluster
from thermoscore.core.executor import Executor
from thermoscore.core.local_pool import LocalPool


@contextmanager
def executor_for(jobs: int | None, scheduler: str | None) -> Iterator[Executor]:
    """A cluster if there is an address, else `jobs` workers or one for each core. They stop when the block ends."""
    workers = jobs or _cores()
    if scheduler:
        executor: Executor = DaskCluster(scheduler)
    elif workers > 1:
        executor = LocalPool(workers)
    else:
        executor = Executor()
    try:
        yield executor
    finally:
        executor.close()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
