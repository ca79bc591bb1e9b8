"""Running the user's code in a process of its own, which never outlives the run."""

import contextlib
import os
import signal
import subprocess
import sys
from typing import Any


def run_process(arguments: list[str], timeout_s: float | None, **options: Any) -> str | None:
    """Run a program to its end, and return how it failed in words, or None. Its children are killed with it.

    `options` are those of Popen, whose errors are raised.
    """
    process = subprocess.Popen(arguments, start_new_session=True, **options)
    try:
        status = process.wait(timeout_s)
    except subprocess.TimeoutExpired:
        return f"did not finish within its timeout_s of {timeout_s:g}"
    finally:
        _stop_with_children(process)
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    if status > 0:
        return f"failed with exit status {status}"
    return None


def _stop_with_children(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
