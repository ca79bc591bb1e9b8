"""The command `thermoscore fetch`."""

import sys
from typing import Any

import click

from thermoscore.cli import options


@click.command("fetch")
@options.events
@options.satellite
@options.drivers
@options.offline
@options.quiet
def command(events: tuple[str, ...], **settings: Any) -> None:
    """Download what events need, and CCMC's model tracks, into the cache.

    \b
    Examples:
      thermoscore fetch storm-2005-135
      thermoscore fetch forootan-2023
    """
    from thermoscore.cli.terminal import say, show_error
    from thermoscore.pipeline.options import Options
    from thermoscore.workflows.fetch import fetch

    status = 0
    for part in fetch(list(events), Options(**settings)):
        if isinstance(part, str):
            say(part)
        else:
            show_error(part)
            status = part.exit_status
    sys.exit(status)
