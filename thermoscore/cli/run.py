"""The command `thermoscore run`."""

from typing import TYPE_CHECKING, Any

import click

from thermoscore.cli import options

if TYPE_CHECKING:
    from thermoscore.methods.base import Method


def run_and_show(events: tuple[str, ...], settings: dict[str, Any], method: "Method") -> None:
    """Run the events by the method, print the outcome, and exit with its status."""
    from thermoscore.cli.outcome import show_outcome
    from thermoscore.pipeline.options import Options
    from thermoscore.workflows.run import run

    show_outcome(run(list(events), Options(**settings, method=method)))


@click.command("run")
@options.of_run
@options.dates
def command(events: tuple[str, ...], **settings: Any) -> None:
    """Score models on events and write their scorecards.

    EVENT is a catalog id or name, a suite or a YAML file. Several make a campaign, with a leaderboard in
    DIR/index.html. Without one, the span of --obs is scored, as a storm if it holds one.

    \b
    Examples:
      thermoscore run storm-2005-135
      thermoscore run storm-2005-135 --model jb2008 --model my-run=output/
      thermoscore run --obs swarm-a=SA_DNS_POD_2024_05_v02.zip --add-model mine=track.csv
      thermoscore run --satellite swarm-b --from 2024-10-08 --to 2024-10-14
      thermoscore run bruinsma-2018-storms --format html
    """
    from thermoscore.methods.plain import Plain

    run_and_show(events, settings, Plain())
