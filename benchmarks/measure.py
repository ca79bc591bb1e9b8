"""Timing a command, with the peak memory of its whole process tree."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from timeit import timeit

import psutil


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    worker_megabytes: float
    cpu_seconds: float


def measure(*arguments, cache):
    """Runs Python with these arguments, offline and with its own cache."""
    environment = os.environ | {"THERMOSCORE_OFFLINE": "1", "THERMOSCORE_CACHE": str(cache)}
    # An installed package has its bytecode, as the scripts' libraries do. A clone must be allowed to write its own.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    began, peak, worker, used = time.perf_counter(), 0, 0, os.times()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], env=environment, stdout=subprocess.DEVNULL)
    watched = psutil.Process(process.pid)
    while process.poll() is None:
        with suppress(psutil.Error):
            own, *others = (part.memory_info().rss for part in (watched, *watched.children(recursive=True)))
            peak, worker = max(peak, own + sum(others)), max([worker, *others])
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.1)
    if process.returncode:
        sys.exit(f"{arguments} failed")
    # Workers that are killed at the end are not counted in the CPU time, so it is meant for runs with one job.
    cpu = sum(os.times()[2:4]) - sum(used[2:4])
    return Cost(time.perf_counter() - began, peak / 1e6, worker / 1e6, cpu)


def best_times(*functions, repeats=7):
    """The functions take turns, so that a busy moment on the machine hits them alike."""
    times = [[timeit(function, number=1) for function in functions] for _ in range(repeats)]
    return [min(column) for column in zip(*times, strict=True)]


def show(what, value, target="", unit=""):
    print(f"{what:<58}{value:>9.{0 if value >= 100 else 2}f} {unit:<4}{target}", flush=True)
