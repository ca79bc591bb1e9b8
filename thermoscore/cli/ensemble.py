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
@click.option("--save-weights", type=options.FILE, metavar="FILE", help="Store the weights of the training interval.")
@click.option("--weights", type=options.FILE, metavar="FILE", help="Apply stored weights and train nothing.")
@options.of_run
@options.dates
def command(
    events: tuple[str, ...],
    split: float | None,
    rolling: float | None,
    save_weights: Path | None,
    weights: Path | None,
    **settings: Any,
) -> None:
    """Combine models into ensembles and score them out of sample.

    \b
    Examples:
      thermoscore ensemble storm-2005-135 --split 2005-05-16
      thermoscore ensemble elvidge-2002 --rolling 27d
    """
    from thermoscore.methods.ensemble import Ensemble
    from thermoscore.store.weights import WeightsFile

    saved = WeightsFile(weights).read() if weights else None
    save_to = WeightsFile(save_weights) if save_weights else None
    run_and_show(events, settings, Ensemble(split, rolling, saved, weights, save_to))
