import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from thermoscore.cli import options
from thermoscore.core.locations import shipped

if TYPE_CHECKING:
    from thermoscore.methods.base import Method


def _needs_workers(name: str) -> bool:
    """A quick guess, made before the slow imports: suites and periods do."""
    for path in (Path(name), *(shipped("events") / kind / f"{name}.yaml" for kind in ("suites", "periods"))):
        with suppress(OSError, ValueError):
            if path.suffix in (".yaml", ".yml") and path.is_file():
                text = path.read_bytes()
                return b"suite" in text or b"period" in text
    return False


def run_and_show(events: tuple[str, ...], settings: dict[str, Any], method: "Method") -> None:
    """Runs the events by the method, prints the outcome, and exits with its status."""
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
    # A campaign that is run again often needs no workers.
    is_first = not os.path.exists(Path(settings["out"], "campaign.json"))  # noqa: PTH110 (this one never raises)
    is_shared = settings["jobs"] != 1 and not settings["scheduler"]
    if is_first and is_shared and (len(events) > 1 or any(map(_needs_workers, events))):
        from thermoscore.core.local_pool import warm_up

        warm_up("thermoscore.workflows.worker_start")
    from thermoscore.methods.plain import Plain

    run_and_show(events, settings, Plain())
