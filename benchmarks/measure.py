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


def measure(*arguments, cache):
    """Runs Python with these arguments, offline and with its own cache."""
    environment = os.environ | {"THERMOSCORE_OFFLINE": "1", "THERMOSCORE_CACHE": str(cache)}
    began, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, *map(str, arguments)], env=environment, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(part.memory_info().rss for part in (process, *process.children(recursive=True))))
            process.wait(0.1)
    if process.returncode:
        sys.exit(f"{arguments} failed")
    return Cost(time.perf_counter() - began, peak / 1e6)


def best_times(*functions, repeats=7):
    """The functions take turns, so that a busy moment on the machine hits them alike."""
    times = [[timeit(function, number=1) for function in functions] for _ in range(repeats)]
    return [min(column) for column in zip(*times, strict=True)]


def show(what, value, target="", unit=""):
    print(f"{what:<58}{value:>9.{0 if value >= 100 else 2}f} {unit:<4}{target}", flush=True)
