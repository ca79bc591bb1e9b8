"""The command `thermoscore forecast`."""

from typing import Any

import click

from thermoscore.cli import options
from thermoscore.cli.run import run_and_show


@click.command("forecast")
@options.of_run
@options.dates
def command(events: tuple[str, ...], **settings: Any) -> None:
    """Score forecasts by their along-track error, from 1 h to 72 h ahead, against persistence.

    Built-in models and your programs are run every 3 h with the drivers known by then. Your own forecasts are tracks
    with a column issue_time, or WAM-IPE's cycles.

    \b
    Examples:
      thermoscore forecast storm-2005-135
      thermoscore forecast gannon --add-model mine=forecasts.csv
    """
    from thermoscore.methods.forecast import Forecast

    run_and_show(events, settings, Forecast())
