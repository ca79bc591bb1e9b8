"""The command line in a process of its own, under a cap on memory and on processor time."""

import os
import subprocess
import sys
from dataclasses import dataclass

import pytest

# The child sets its own caps: `preexec_fn` is not safe while a test's server has threads.
_PROGRAM = """
import resource, sys
memory, seconds = int(sys.argv.pop(1)), int(sys.argv.pop(1))
resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
from thermoscore.cli import main
main(prog_name="thermoscore")
"""
# Each thread, and Arrow's own allocator, reserves address space that it never uses. That must not fill the cap.
_NO_RESERVES = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MALLOC_ARENA_MAX": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
}


@dataclass(frozen=True)
class Capped:
    """How the command ended. The status is negative if a cap's signal ended it."""

    status: int
    stdout: str
    stderr: str

    @property
    def output(self):
        """Return both streams, with each run of white space as one blank."""
        return " ".join(f"{self.stdout} {self.stderr}".split())


def capped(*arguments, memory_gb=1.5, cpu_s=20):
    """Run `thermoscore ARGUMENTS` in the current folder. The test fails if the command meets either cap."""
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a cap on address space")
    command = [sys.executable, "-c", _PROGRAM, str(int(memory_gb * 2**30)), str(cpu_s), *map(str, arguments)]
    done = subprocess.run(
        command,
        env=os.environ | _NO_RESERVES,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=10 * cpu_s,
        check=False,
    )
    result = Capped(done.returncode, done.stdout, done.stderr)
    assert result.status >= 0, f"ended by signal {-result.status}: {result.output}"
    for sign in ("MemoryError", "Unable to allocate", "Traceback"):
        assert sign not in result.output, result.output
    return result
