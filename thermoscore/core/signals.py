"""Being told to stop, by SIGTERM or SIGHUP, without leaving programs and temporary files behind."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Stopped(BaseException):
    """The arrival of the signal `number`. It unwinds the stack, as KeyboardInterrupt does."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.number = number


@contextmanager
def stops_as_exceptions() -> Iterator[list[int]]:
    """Raise Stopped for the signals that would end the process at once, and yield their numbers.

    One that is ignored, as under nohup, or that the caller handles itself, is left alone.
    """
    taken: list[int] = []
    # Only the main thread may set handlers.
    if threading.current_thread() is threading.main_thread():
        taken = [number for number in _STOP_SIGNALS if signal.getsignal(number) == signal.SIG_DFL]

    def stop(number: int, frame: FrameType | None) -> None:
        # A second signal must not cut the clean-up short.
        for other in taken:
            signal.signal(other, signal.SIG_IGN)
        raise Stopped(number)

    for number in taken:
        signal.signal(number, stop)
    try:
        yield taken
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def clean_stop() -> Iterator[None]:
    """Let the block clean up, and then let the signal end the process as it would have."""
    taken: list[int] = []
    try:
        with stops_as_exceptions() as taken:
            yield
    except Stopped as stopped:
        if stopped.number in taken:
            signal.raise_signal(stopped.number)
        raise
