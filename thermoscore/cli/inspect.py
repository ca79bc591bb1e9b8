import sys
from pathlib import Path

import click

from thermoscore.cli import options

_MOST_IN_FULL = 3


@click.command("inspect")
@click.argument("paths", metavar="[NAME=]PATH...", nargs=-1, required=True)
@click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="A setting, as for run. Repeatable.")
@click.option("--model", "as_model", is_flag=True, help="Read it as the model NAME, not as observations.")
@options.quiet
def command(paths: tuple[str, ...], settings: tuple[str, ...], as_model: bool) -> None:
    """Show what is read from a file, folder or glob, or the setting that it needs.

    \b
    Examples:
      thermoscore inspect densities.csv
      thermoscore inspect densities.csv --set columns.time=date
      thermoscore inspect tiegcm-output/
      thermoscore inspect jb08=table.csv --model
    """
    from thermoscore.catalog.configs import satellite_name
    from thermoscore.cli.terminal import printable, say, show_table
    from thermoscore.core.progress import log
    from thermoscore.formats.reading import NoDensityError
    from thermoscore.workflows.inspect import UNNAMED, Description, inspect

    found = []
    for text in paths:
        name, path = text.split("=", 1) if "=" in text and not Path(text).exists() else (UNNAMED, text)
        found += inspect(path, name if as_model else satellite_name(name), settings, as_model)
    described = [item for item in found if isinstance(item, Description)]
    for item in described[:_MOST_IN_FULL]:
        say(item.title, "bold", wrap=False)
        for label, fact in item.facts.items():
            say(f"  {label:16}{fact}")
        if item.choices:
            say()
            rows = [[choice.role, choice.title, choice.unit, choice.reason] for choice in item.choices]
            show_table(["Role", "Column", "Unit", "Why"], rows)
        say()
    if len(described) > _MOST_IN_FULL:
        labels = [
            label for label in ("Format", "Satellite", "Span", "Rows") if any(label in i.facts for i in described)
        ]
        rows = [[item.title, *(item.facts.get(label, "") for label in labels)] for item in described[_MOST_IN_FULL:]]
        show_table(["Further files", *labels], rows)
    for warning in (warning for item in described for warning in item.warnings):
        log.warning("%s", warning)
    failed = False
    for error in (item for item in found if not isinstance(item, Description)):
        if described and isinstance(error, NoDensityError):
            log.warning("A run would pass over %s", error)
        else:
            click.echo(f"Error: {printable(str(error))}", err=True)
            failed = True
    sys.exit(2 if failed else 0)
