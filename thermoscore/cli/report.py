"""The command `thermoscore report`."""

from pathlib import Path

import click

from thermoscore.cli import options


@click.command("report")
@click.argument("folder", type=click.Path(path_type=Path), metavar="DIR")
@options.formats
@options.published
@options.quiet
def command(folder: Path, formats: tuple[str, ...], published: tuple[str, ...]) -> None:
    """Render scorecards and the index again from stored results.

    \b
    Examples:
      thermoscore report scorecards
      thermoscore report scorecards --published ccmc
    """
    from thermoscore.cli.terminal import say
    from thermoscore.workflows.report import report

    for path in report(folder, formats, published):
        say(path, wrap=False)
