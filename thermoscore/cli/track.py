"""The command `thermoscore track`."""

from typing import Any

import click

from thermoscore.cli import options


@click.command("track")
@options.events_or_files
@options.dates
@click.option(
    "--format",
    "kind",
    type=click.Choice(["csv", "netcdf", "gitm"], case_sensitive=False),
    default="csv",
    show_default=True,
    help="gitm is GITM's satellite file.",
)
@options.observations
@options.out()
@options.offline
@options.drivers
@options.quiet
def command(events: tuple[str, ...], kind: str, **settings: Any) -> None:
    """Write the times and positions at which to run your model.

    They reach over the storm's phases, which may lie outside the event's dates.

    \b
    Example:
      thermoscore track storm-2005-135 --format gitm
    """
    from thermoscore.cli.terminal import say
    from thermoscore.pipeline.options import Options
    from thermoscore.workflows.track import write_tracks

    for path in write_tracks(list(events), Options(**settings), kind):
        say(path, wrap=False)
