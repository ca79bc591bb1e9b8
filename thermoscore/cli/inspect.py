"""The command `thermoscore inspect`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from thermoscore.cli import options
from thermoscore.core.named import Setting

if TYPE_CHECKING:
    from thermoscore.workflows.describe import Description

_MOST_IN_FULL = 3


@click.command("inspect")
@click.argument("paths", metavar="[NAME=]PATH...", nargs=-1, required=True)
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    callback=options.as_settings,
    help="A setting, as for run. Repeatable.",
)
@click.option("--model", "as_model", is_flag=True, help="Read it as the model NAME, not as observations.")
@options.quiet
def command(paths: tuple[str, ...], settings: tuple[Setting, ...], as_model: bool) -> None:
    """Show what is read from a file, folder or glob, or the setting that it needs.

    \b
    Examples:
      thermoscore inspect densities.csv
      thermoscore inspect densities.csv --set columns.time=date
      thermoscore inspect tiegcm-output/
      thermoscore inspect jb08=table.csv --model
    """
    from thermoscore.catalog.configs import satellite_name
    from thermoscore.cli.terminal import say, show_error
    from thermoscore.core.named import NamedPath
    from thermoscore.core.progress import log
    from thermoscore.formats.reading import NoDensityError
    from thermoscore.workflows.inspect import UNNAMED, inspect

    described = []
    warnings = []
    errors = []
    for text in paths:
        given = NamedPath.parse(text)
        if given.path is None or Path(text).exists():
            name, path = UNNAMED, text
        else:
            name, path = given.name, given.path
        found = inspect(path, name if as_model else satellite_name(name), settings, as_model)
        described += found.descriptions
        warnings += found.warnings
        errors += found.errors
        if found.is_mixture:
            say(f"{path} has several formats, so each file was checked alone. NAME={path} checks them as one series.\n")

    for description in described[:_MOST_IN_FULL]:
        _show_in_full(description)
    if len(described) > _MOST_IN_FULL:
        _show_further_files(described)
    for description in described:
        warnings += description.warnings
    for warning in dict.fromkeys(warnings):
        log.warning("%s", warning)
    status = 0
    for error in errors:
        if described and isinstance(error, NoDensityError):
            log.warning("A run would pass over %s", error)
        else:
            show_error(error)
            status = error.exit_status
    sys.exit(status)


def _show_in_full(description: "Description") -> None:
    from thermoscore.cli.terminal import say, show_table

    say(description.title, "bold", wrap=False)
    for label, fact in description.facts.items():
        say(f"  {label:16}{fact}")
    if description.choices:
        say()
        rows = [[choice.role, choice.title, choice.unit, choice.reason] for choice in description.choices]
        show_table(["Role", "Column", "Unit", "Why"], rows)
    say()


def _show_further_files(described: list["Description"]) -> None:
    """Print one row for each description that was not shown in full."""
    from thermoscore.cli.terminal import show_table

    known = {label for description in described for label in description.facts}
    labels = [label for label in ("Format", "Satellite", "Span", "Rows") if label in known]
    rows = []
    for description in described[_MOST_IN_FULL:]:
        facts = [description.facts.get(label, "") for label in labels]
        rows.append([description.title, *facts])
    show_table(["Further files", *labels], rows)
