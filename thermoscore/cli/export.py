"""The command `thermoscore export`."""

from pathlib import Path

import click

from thermoscore.cli import options


@click.command("export")
@click.argument("folder", type=click.Path(path_type=Path), metavar="DIR")
@options.out("ccmc-scores")
def command(folder: Path, out: Path) -> None:
    """Write stored storm scores in CCMC's form, one JSON file per model.

    \b
    Example:
      thermoscore export scorecards
    """
    from thermoscore.cli.terminal import say
    from thermoscore.workflows.export import export

    for path in export(folder, out):
        say(path, wrap=False)
