"""The command `thermoscore list`."""

from collections.abc import Callable
from typing import Any

import click

from thermoscore.cli import options

_TRACKS = {"current": "CCMC's track", "obsolete": "CCMC's track, obsolete", "absent": "scores only, no track"}


def _show_events(**filters: Any) -> None:
    from thermoscore.catalog import configs
    from thermoscore.cli.terminal import say, show_table
    from thermoscore.core.times import duration_text, iso_date
    from thermoscore.workflows.listing import EventFilter, catalog_entries

    events, suites = catalog_entries(EventFilter(**filters))
    rows = []
    for event in events:
        if event.last:
            span = [f"last {duration_text(event.last)}", ""]
        else:
            span = [iso_date(event.start), iso_date(event.end - 1)]
        names = ", ".join(name for name, named in configs.event_names().items() if named == event.id)
        rows.append([event.id, *span, str(event.peak_ap or ""), ", ".join(event.satellites), names])
    if rows:
        show_table(["Event", "From", "To", "Peak ap", "Satellites", "Also called"], rows, numbers=(3,))
    if suites:
        say()
        rows = [[name, str(len(suite.events)), suite.title or ""] for name, suite in suites.items()]
        show_table(["Suite", "Events", "Title"], rows, numbers=(1,))
    if not events and not suites:
        say("No event of the catalog matches.")


def _show_models() -> None:
    from thermoscore.catalog import configs
    from thermoscore.cli.terminal import say, show_table
    from thermoscore.models.function import installed_models

    rows = []
    for name, info in configs.models().items():
        kind = _TRACKS[info.tracks] if info.ccmc else "built in"
        rows.append([name, kind, info.title])
    rows += [[name, "plug-in", entry.value] for name, entry in installed_models().items()]
    show_table(["Model", "Kind", "Description"], rows)
    say(
        "\nCCMC's tracks exist for its storms only, and not for Swarm-B; --published ccmc shows all its scores. Give "
        "your own model as --model NAME=PATH."
    )


def _show_satellites() -> None:
    from thermoscore.catalog import configs
    from thermoscore.cli.terminal import show_table

    rows = []
    for name, info in configs.satellites().items():
        names_there = {"VirES": info.vires, "TU Delft": info.tudelft, "CCMC": info.ccmc}
        archives = [archive for archive, name_there in names_there.items() if name_there]
        rows.append([name, info.first or "", info.last or "", ", ".join(archives) or "none: use --obs"])
    show_table(["Satellite", "From", "Until", "Archives"], rows)


_LISTS: dict[str, Callable[..., None]] = {
    "events": _show_events,
    "models": _show_models,
    "satellites": _show_satellites,
}


@click.command("list")
@click.argument("what", metavar="events|models|satellites")
@click.argument("words", nargs=-1, metavar="[WORD]...")
@options.satellite
@options.dates
@click.option("--kind", type=click.Choice(["storm", "period"], case_sensitive=False), help="Events of this kind only.")
@click.option("--min-ap", type=click.IntRange(0, 400), metavar="N", help="Storms whose ap reaches this only.")
@click.option("--suite", metavar="NAME", help="This suite's events only.")
def command(what: str, **filters: Any) -> None:
    """Show the catalog's events and suites, models or satellites.

    The options narrow the events, and so does each WORD, which must be in the id, name, title or source.

    \b
    Examples:
      thermoscore list events
      thermoscore list events --satellite swarm-a --from 2024-01-01 --min-ap 200
      thermoscore list events october 2003
    """
    from thermoscore.core.errors import InputError, suggestion

    if what.lower() not in _LISTS:
        raise InputError(f"there is no list of '{what}'.{suggestion(what, _LISTS)}")
    chosen = {name: value for name, value in filters.items() if value not in (None, ())}
    if chosen and what.lower() != "events":
        raise click.UsageError("only the list of events can be narrowed")
    _LISTS[what.lower()](**chosen)
