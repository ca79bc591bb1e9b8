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
    from thermoscore.pipeline.campaign import stored_results
    from thermoscore.pipeline.published import export

    for path in export(list(stored_results(folder)[0].values()), out):
        say(path, wrap=False)
