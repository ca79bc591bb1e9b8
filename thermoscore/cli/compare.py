"""The command `thermoscore compare`."""

import sys
from pathlib import Path

import click

from thermoscore.cli import options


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
    from thermoscore.cli.terminal import say, show_table
    from thermoscore.core.files.writing import check_not_input, write_file
    from thermoscore.core.progress import log
    from thermoscore.gate import summary as gate
    from thermoscore.workflows.compare import compare

    if candidate is None and not models:
        raise click.UsageError("give a CANDIDATE, or --models OLD NEW")
    candidate = candidate or baseline
    findings = compare(baseline, candidate, models, rules, judge)
    inputs = [baseline, candidate, rules or baseline, *(side / "scores.csv" for side in (baseline, candidate))]
    for path, write in ((markdown, gate.markdown), (junit, gate.junit)):
        if path:
            check_not_input(path, inputs)
            write_file(path, write(findings))
    for note in findings.notes:
        log.warning("%s", note)
    # With nothing to report, the first checks still show what was compared.
    rows = gate.rows(findings.checks) or gate.rows(findings.checks[:12], ("passed",))
    for subject in dict.fromkeys(row[1:3] for row in rows):
        say(": ".join(subject), "bold")
        own = [(row[0], *row[3:]) for row in rows if row[1:3] == subject]
        show_table([gate.COLUMNS[0], *gate.COLUMNS[3:]], own, numbers=(2, 3))
        say()
    changes = gate.campaign_rows(findings)
    for model in dict.fromkeys(row[0] for row in changes):
        say(f"{gate.CAMPAIGN_TITLE}: {model}", "bold")
        show_table(gate.CAMPAIGN_COLUMNS[1:], [row[1:] for row in changes if row[0] == model], numbers=(1, 2, 3, 4))
        say()
    say(gate.summary(findings), "bold")
    sys.exit(int(findings.failed))
