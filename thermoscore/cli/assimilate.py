"""The command `thermoscore assimilate`."""

from pathlib import Path
from typing import Any

import click

from thermoscore.cli import options
from thermoscore.cli.run import run_and_show


@click.command("assimilate")
@click.option(
    "--from",
    "source",
    multiple=True,
    metavar="SATELLITE",
    help="A satellite to assimilate. Repeatable.  [default: the event's]",
)
@click.option(
    "--validate",
    "validation",
    multiple=True,
    metavar="SATELLITE",
    help="A satellite to score on.  [default: the event's]",
)
@click.option(
    "--window",
    default="3h",
    show_default=True,
    metavar="DURATION",
    callback=options.parsed("duration"),
    help="The data used in each hourly analysis.",
)
@click.option(
    "--members",
    type=click.IntRange(10, 5000),
    default=90,
    show_default=True,
    metavar="N",
    help="Size of the filter's ensemble.",
)
@click.option(
    "--lead", type=click.IntRange(1, 21), default=1, show_default=True, metavar="HOURS", help="Forecast lead time."
)
@click.option(
    "--seed",
    type=click.IntRange(0),
    default=0,
    show_default=True,
    metavar="N",
    help="Seed of the filter's random numbers.",
)
@click.option(
    "--prior",
    type=click.Choice(["narrow", "paper"]),
    default="narrow",
    show_default=True,
    help="The spread of the flux offsets: 3 sfu, or the paper's 10%.",
)
@click.option(
    "--grid",
    type=options.FILE,
    metavar="FILE",
    help="Write the calibrated global field as CF netCDF, and map it on the card.",
)
@click.option(
    "--grid-degrees",
    type=options.Between(1, 30),
    default=5.0,
    show_default=True,
    metavar="X",
    help="The grid's step in latitude and longitude.",
)
@click.option(
    "--grid-km",
    type=options.Between(5, 100),
    default=25.0,
    show_default=True,
    metavar="X",
    help="The grid's step in height.",
)
@click.option(
    "--grid-hours",
    type=options.Between(0.1, 24),
    default=1.0,
    show_default=True,
    metavar="X",
    help="The grid's step in time.",
)
@options.of_run
def command(
    events: tuple[str, ...],
    source: tuple[str, ...],
    validation: tuple[str, ...],
    window: float,
    members: int,
    lead: int,
    seed: int,
    prior: str,
    grid: Path | None,
    grid_degrees: float,
    grid_km: float,
    grid_hours: float,
    **settings: Any,
) -> None:
    """Calibrate NRLMSISE-00 on one satellite and score it on another.

    \b
    Examples:
      thermoscore assimilate storm-2024-131
      thermoscore assimilate storm-2024-131 --from swarm-b --validate swarm-a --lead 6
    """
    from thermoscore.methods.assimilation import Assimilation
    from thermoscore.methods.global_field import GridSteps
    from thermoscore.results.summaries import FilterSettings
    from thermoscore.store.netcdf import GridWriter

    method = Assimilation(
        source=source[0] if source else None,
        further_sources=source[1:],
        validation=validation,
        settings=FilterSettings(window=window, members=members, lead_h=lead, seed=seed, prior=prior),
        grid=GridWriter(grid) if grid else None,
        steps=GridSteps(degrees=grid_degrees, km=grid_km, hours=grid_hours),
    )
    run_and_show(events, settings, method)
