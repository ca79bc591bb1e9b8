"""The command `thermoscore ensemble`."""

from pathlib import Path
from typing import Any

import click

from thermoscore.cli import options
from thermoscore.cli.run import run_and_show


@click.command("ensemble")
@click.option(
    "--split",
    metavar="TIME",
    callback=options.parsed("time"),
    help="Train before this time and score after it.  [default: the event's training interval]",
)
@click.option(
    "--rolling",
    metavar="DURATION",
    callback=options.parsed("duration"),
    help="Refit on a trailing window, such as 27d or 6h.",
)
@click.option("--save-weights", type=options.FILE, metavar="FILE", help="Store the weights that were fitted.")
@click.option("--weights", type=options.FILE, metavar="FILE", help="Apply stored weights and train nothing.")
@click.option(
    "--lead",
    type=click.IntRange(1, 72),
    default=1,
    show_default=True,
    metavar="HOURS",
    help="How far ahead ensemble-best, its references and rolling weights forecast.",
)
@click.option("--across-events", is_flag=True, help="Score each event with a blend that is fitted on the others.")
@options.of_run
@options.dates
def command(
    events: tuple[str, ...],
    split: float | None,
    rolling: float | None,
    save_weights: Path | None,
    weights: Path | None,
    lead: int,
    across_events: bool,
    **settings: Any,
) -> None:
    """Combine models into ensembles and score them out of sample.

    \b
    Examples:
      thermoscore ensemble storm-2005-135 --split 2005-05-16
      thermoscore ensemble elvidge-2002 --rolling 27d
      thermoscore ensemble bruinsma-2018-storms --across-events --save-weights blend.json
    """
    from thermoscore.methods.across_events import AcrossEvents
    from thermoscore.methods.ensemble import Ensemble
    from thermoscore.store.weights import BlendFile, WeightsFile, check_weights_path

    if save_weights:
        check_weights_path(save_weights)
    if across_events:
        if split is not None or rolling or weights or lead != 1:
            raise click.UsageError("--across-events cannot go with --split, --rolling, --weights or --lead")
        blend_file = BlendFile(save_weights) if save_weights else None
        run_and_show(events, settings, AcrossEvents(save_to=blend_file))
        return

    saved = WeightsFile(weights).read() if weights else None
    save_to = WeightsFile(save_weights) if save_weights else None
    method = Ensemble(split=split, rolling=rolling, saved=saved, saved_in=weights, save_to=save_to, lead_h=lead)
    run_and_show(events, settings, method)
