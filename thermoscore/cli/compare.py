"""The command `thermoscore compare`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from thermoscore.cli import options

if TYPE_CHECKING:
    from thermoscore.gate.summary import GateResult

_MOST_PASSED_SHOWN = 12


@click.command("compare")
@click.argument("baseline", type=click.Path(path_type=Path))
@click.argument("candidate", type=click.Path(path_type=Path), required=False)
@click.option("--models", nargs=2, metavar="OLD NEW", help="Pit model NEW against model OLD; then one run is enough.")
@click.option("--rules", type=options.FILE, metavar="FILE", help="Your own tolerances.")
@click.option(
    "--judge",
    type=click.Choice(["scores", "campaign"], case_sensitive=False),
    help="Whether each score must keep to its rule, or its mean over the events.  [default: the rules', scores]",
)
@click.option("--markdown", type=options.FILE, metavar="FILE", help="Also write a summary for a pull request.")
@click.option("--junit", type=options.FILE, metavar="FILE", help="Also write JUnit XML.")
@options.quiet
def command(
    baseline: Path,
    candidate: Path | None,
    models: tuple[str, str] | None,
    rules: Path | None,
    judge: str | None,
    markdown: Path | None,
    junit: Path | None,
) -> None:
    """Exit with 1 if a model got worse.

    BASELINE and CANDIDATE are result folders, or scores.json or scores.csv files.

    \b
    Examples:
      thermoscore compare baseline/ scorecards/ --junit scores.xml
      thermoscore compare scorecards/storm-2005-135 --models nrlmsise00 nrlmsis2
      thermoscore compare scorecards --models old new --judge campaign
    """
    from thermoscore.cli.terminal import say
    from thermoscore.core.files.writing import check_not_input, write_file
    from thermoscore.core.progress import log
    from thermoscore.gate import summary
    from thermoscore.workflows.compare import compare

    if candidate is None and not models:
        raise click.UsageError("give a CANDIDATE, or --models OLD NEW")
    candidate = candidate or baseline
    result = compare(baseline, candidate, models, rules, judge)

    inputs = [baseline, candidate, baseline / "scores.csv", candidate / "scores.csv"]
    if rules:
        inputs.append(rules)
    for path, render in ((markdown, summary.markdown), (junit, summary.junit)):
        if path:
            check_not_input(path, inputs)
            write_file(path, render(result))
    for note in result.notes:
        log.warning("%s", note)
    _show_checks(result)
    _show_changes(result)
    say(summary.summary(result), "bold")
    sys.exit(1 if result.failed else 0)


def _show_checks(result: "GateResult") -> None:
    """Print a table for each model and case. With nothing to report, the first checks show what was compared."""
    from thermoscore.cli.terminal import say, show_table
    from thermoscore.gate.summary import CHECK_COLUMNS, check_row

    checks = result.having("failed", "slipped", "improved")
    if not checks:
        checks = result.checks[:_MOST_PASSED_SHOWN]
    tables: dict[str, list[list[str]]] = {}
    for check in checks:
        outcome, where, model, *cells = check_row(check)
        tables.setdefault(f"{where}: {model}", []).append([outcome, *cells])
    for title, rows in tables.items():
        say(title, "bold")
        show_table([CHECK_COLUMNS[0], *CHECK_COLUMNS[3:]], rows, numbers=(2, 3))
        say()


def _show_changes(result: "GateResult") -> None:
    from thermoscore.cli.terminal import say, show_table
    from thermoscore.gate.summary import CAMPAIGN_COLUMNS, CAMPAIGN_TITLE, campaign_rows

    tables: dict[str, list[list[str]]] = {}
    for model, *cells in campaign_rows(result):
        tables.setdefault(model, []).append(cells)
    for model, rows in tables.items():
        say(f"{CAMPAIGN_TITLE}: {model}", "bold")
        show_table(CAMPAIGN_COLUMNS[1:], rows, numbers=(1, 2, 3, 4))
        say()
