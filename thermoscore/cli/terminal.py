"""Results on stdout, without colour unless it is a terminal."""

import logging
import re
import sys
from collections.abc import Iterable, Sequence

import click
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from thermoscore.report import document

# Without a terminal nothing is wrapped, so that logs can be searched.
_UNWRAPPED = 10_000


def printable(text: str) -> str:
    """Replace control characters, so that text from a user's file cannot steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def _console() -> Console:
    quiet = logging.getLogger("thermoscore").level >= logging.ERROR
    terminal = sys.stdout.isatty()
    return Console(force_terminal=terminal, width=None if terminal else _UNWRAPPED, highlight=False, quiet=quiet)


def say(text: object = "", style: str = "", wrap: bool = True) -> None:
    """Print a line on stdout, unless the run is quiet."""
    _console().print(Text(printable(str(text)), style), soft_wrap=not wrap)


def show_error(message: object) -> None:
    """Print an error on stderr, even if the run is quiet."""
    click.echo(f"Error: {printable(str(message))}", err=True)


def show_block(table: document.Table) -> None:
    """Print a report's table, without its colours and caption."""
    say(f"\n{table.title}\n")
    rows = [[_cell_text(cell) for cell in row] for row in table.rows]
    show_table([cell.text for cell in table.columns], rows, numbers=tuple(range(table.labels, len(table.columns))))


def _cell_text(cell: document.Cell) -> str:
    if cell.detail:
        return f"{cell.text} ({cell.detail})"
    return cell.text


def show_table(columns: Sequence[str], rows: Iterable[Sequence[str]], numbers: Iterable[int] = ()) -> None:
    """Print a table on stdout, with the columns in `numbers` set to the right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1), collapse_padding=True)
    for index, column in enumerate(columns):
        table.add_column(column, justify="right" if index in numbers else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    _console().print(table)
