"""Running the user's code in a process of its own, which never outlives the run."""

import contextlib
import math
import os
import signal
import subprocess
import sys
import time
from typing import Any

import psutil

# How often the program's children are listed. Once it has ended, nothing tells whose they were.
_WATCH_STEP_S = 0.25
_LONGEST_DEATH_S = 5.0
_DEATH_STEP_S = 0.01


def run_process(arguments: list[str], timeout_s: float | None, **options: Any) -> str | None:
    """Run a program to its end, and return how it failed in words, or None.

    Its children are killed with it, and have let go of their files when this returns. `options` are those of Popen,
    whose errors are raised.
    """
    process = subprocess.Popen(arguments, start_new_session=True, **options)
    family: set[psutil.Process] = set()
    try:
        with contextlib.suppress(psutil.Error):
            family.add(psutil.Process(process.pid))
        status = _wait_and_watch(process, family, timeout_s)
    finally:
        _stop(process, family)
    if status is None:
        return f"did not finish within its timeout_s of {timeout_s:g}"
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    if status > 0:
        return f"failed with exit status {status}"
    return None


def _wait_and_watch(
    process: subprocess.Popen[bytes], family: set[psutil.Process], timeout_s: float | None
) -> int | None:
    """Return the program's exit status, or None once its time is up. Meanwhile keep `family` up to date."""
    deadline = math.inf if timeout_s is None else time.monotonic() + timeout_s
    while (left := deadline - time.monotonic()) > 0:
        with contextlib.suppress(subprocess.TimeoutExpired):
            return process.wait(min(left, _WATCH_STEP_S))
        _update(family)
    return process.poll()


def _update(family: set[psutil.Process]) -> None:
    """Drop the members that have ended, and add the descendants of the others."""
    descendants: set[psutil.Process] = set()
    for member in list(family):
        if not _is_alive(member):
            family.remove(member)
        elif member not in descendants:
            with contextlib.suppress(psutil.Error):
                descendants.update(member.children(recursive=True))
    family |= descendants


def _stop(process: subprocess.Popen[bytes], family: set[psutil.Process]) -> None:
    """Kill the program and its descendants, and wait until they have ended."""
    _update(family)
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            # The group also holds children that were orphaned before they could be listed.
            os.killpg(process.pid, signal.SIGKILL)
    for member in family:
        with contextlib.suppress(psutil.Error):
            member.kill()
    process.wait()
    deadline = time.monotonic() + _LONGEST_DEATH_S
    while any(_is_alive(member) for member in family) and time.monotonic() < deadline:
        time.sleep(_DEATH_STEP_S)


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
