import sys
from pathlib import Path

import click

from thermoscore.cli import options


@click.command("compare")
@click.argument("baseline", type=click.Path(path_type=Path))
@click.argument("candidate", type=click.Path(path_type=Path), required=False)
@click.option("--models", nargs=2, metavar="OLD NEW", help="Pit model NEW against model OLD; then one run is enough.")
@click.option("--rules", type=options.FILE, metavar="FILE", help="Your own tolerances.")
@click.option("--markdown", type=options.FILE, metavar="FILE", help="Also write a summary for a pull request.")
@click.option("--junit", type=options.FILE, metavar="FILE", help="Also write JUnit XML.")
@options.quiet
def command(
    baseline: Path,
    candidate: Path | None,
    models: tuple[str, str] | None,
    rules: Path | None,
    markdown: Path | None,
    junit: Path | None,
) -> None:
    """Exit with 1 if a model got worse.

    BASELINE and CANDIDATE are result folders, or scores.json or scores.csv files.

    \b
    Examples:
      thermoscore compare baseline/ scorecards/ --junit scores.xml
      thermoscore compare scorecards/storm-2005-135 --models nrlmsise00 nrlmsis2
    """
    from thermoscore.cli.terminal import say, show_table
    from thermoscore.core.files.writing import write_file
    from thermoscore.core.progress import log
    from thermoscore.report import gate
    from thermoscore.workflows.compare import compare

    if candidate is None and not models:
        raise click.UsageError("give a CANDIDATE, or --models OLD NEW")
    checks, notes = compare(baseline, candidate or baseline, models, rules)
    if markdown:
        write_file(markdown, gate.markdown(checks, notes))
    if junit:
        write_file(junit, gate.junit(checks, notes))
    for note in notes:
        log.warning("%s", note)
    # With nothing to report, the first checks still show what was compared.
    rows = gate.rows(checks) or gate.rows(checks[:12], everything=True)
    for subject in dict.fromkeys(row[1:3] for row in rows):
        say(": ".join(subject), "bold")
        show_table(
            [gate.COLUMNS[0], *gate.COLUMNS[3:]],
            [(row[0], *row[3:]) for row in rows if row[1:3] == subject],
            numbers=(2, 3),
        )
        say()
    say(gate.summary(checks), "bold")
    sys.exit(int(any(check.outcome == "failed" for check in checks)))
