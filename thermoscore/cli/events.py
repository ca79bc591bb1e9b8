"""The command `thermoscore events`."""

from pathlib import Path
from typing import Any

import click

from thermoscore.cli import options


@click.group("events")
def command() -> None:
    """Make event files."""


@command.command("detect")
@click.option("--from", "start", required=True, metavar="TIME", callback=options.parsed("time"), help="The first day.")
@click.option("--to", "end", required=True, metavar="TIME", callback=options.parsed("end"), help="The last day.")
@options.satellite
@options.out("events")
@options.drivers
@options.offline
@options.quiet
def detect(start: float, end: float, satellites: tuple[str, ...], out: Path, **settings: Any) -> None:
    """Find storms in the ap record by CCMC's rule; write a file for each and the suite detected.yaml.

    \b
    Example:
      thermoscore events detect --from 2024-01-01 --to 2024-12-31
      thermoscore run events/detected.yaml
    """
    from thermoscore.cli.terminal import say, show_table
    from thermoscore.core.times import iso_minute
    from thermoscore.pipeline.options import Options
    from thermoscore.workflows.detect import detect_storms, write_events

    written = write_events(detect_storms(start, end, Options(**settings)), satellites, out)
    rows = [
        [str(path), iso_minute(storm.t0), f"{storm.peak_ap:.0f}", storm.category.replace("_", " ")]
        for path, storm in written.items()
    ]
    if not rows:
        say("No storm with ap of 80 or more was written.", wrap=False)
        return
    show_table(["File", "t0 (UTC)", "Peak ap", "Class"], rows, numbers=(2,))
    say(f"\nRun them all with: thermoscore run {out / 'detected.yaml'}", wrap=False)
