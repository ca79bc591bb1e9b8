"""Progress on stderr: bars on a terminal, plain lines elsewhere, nothing unless the logger asks for INFO."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

log = logging.getLogger("thermoscore")


@contextmanager
def progress(description: str, total: float | None) -> Iterator[Callable[[float], None]]:
    """Show the progress of a block. Yield a function to call with each amount of work done, out of `total`."""
    if not (log.isEnabledFor(logging.INFO) and sys.stderr and sys.stderr.isatty()):
        log.info("%s", description)
        yield lambda amount: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
        task = bars.add_task(escape(description), total=total)
        yield lambda amount: bars.advance(task, amount)


@contextmanager
def quietly() -> Iterator[None]:
    """Hold back the progress of the steps within a step."""
    level = log.level
    log.setLevel(max(log.getEffectiveLevel(), logging.WARNING))
    try:
        yield
    finally:
        log.setLevel(level)
