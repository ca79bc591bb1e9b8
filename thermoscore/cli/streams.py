"""Standard output and error that may be closed, or read by nobody, without changing the exit status."""

import codecs
import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

from thermoscore.cli.spelling import spelt_for
from thermoscore.core.errors import InputError

# Windows reports a closed pipe as an invalid argument.
_NOBODY_READS = (errno.EPIPE, errno.EBADF, errno.EINVAL, errno.ECONNRESET)


class _Forgiving:
    """A stream that spells out what its encoding lacks, and discards its text once writing fails.

    Only a failure that loses wanted text is raised.
    """

    def __init__(self, stream: TextIO, wanted: bool) -> None:
        self._stream = stream
        self._wanted = wanted
        self._encoding = codecs.lookup(getattr(stream, "encoding", None) or "utf-8").name
        # click takes ASCII for a mistake, and would write UTF-8 past us. What we write is valid in both.
        self.encoding = "latin-1" if self._encoding == "ascii" else self._encoding

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._forgiving():
            self._stream.write(spelt_for(self._encoding, text))
        return len(text)

    def flush(self) -> None:
        with self._forgiving():
            self._stream.flush()

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python flushes once more at exit, and must find somewhere to write to.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            hung_up = error.errno == errno.EIO
            if self._wanted and error.errno not in _NOBODY_READS and not hung_up:
                raise InputError(f"standard output: {error.strerror}") from None


@contextmanager
def forgiving_streams() -> Iterator[None]:
    """Replace stdout and stderr within the block, so that `| head`, `>&-` and a closed terminal are no failure."""
    with open(os.devnull, "w", encoding="utf-8") as nowhere:  # noqa: PTH123
        stdout: Any = _Forgiving(sys.stdout or nowhere, wanted=True)
        stderr: Any = _Forgiving(sys.stderr or nowhere, wanted=False)
        with redirect_stdout(stdout), redirect_stderr(stderr):
            yield
