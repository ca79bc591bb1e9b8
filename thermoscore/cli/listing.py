import click


def _events() -> None:
    from thermoscore.catalog.events import catalog, read_entry
    from thermoscore.catalog.schema import Event, Suite
    from thermoscore.cli.terminal import say, show_table
    from thermoscore.core.times import duration_text, iso_date

    entries = {name: read_entry(path) for name, path in catalog().items()}
    events = [entry for entry in entries.values() if isinstance(entry, Event)]
    dates = [
        (f"last {duration_text(e.last)}", "") if e.last else (iso_date(e.start), iso_date(e.end - 1)) for e in events
    ]
    rows = [[e.id, *span, str(e.peak_ap or ""), ", ".join(e.satellites)] for e, span in zip(events, dates, strict=True)]
    show_table(["Event", "From", "To", "Peak ap", "Satellites"], rows, numbers=(3,))
    say()
    suites = [
        [name, str(len(entry.events)), entry.title or ""] for name, entry in entries.items() if isinstance(entry, Suite)
    ]
    show_table(["Suite", "Events", "Title"], suites, numbers=(1,))


def _models() -> None:
    from thermoscore.catalog import configs
    from thermoscore.cli.terminal import say, show_table
    from thermoscore.models.function import installed_models

    rows = [[name, "CCMC's track" if info.ccmc else "built in", info.title] for name, info in configs.models().items()]
    show_table(
        ["Model", "Kind", "Description"],
        rows + [[name, "plug-in", entry.value] for name, entry in installed_models().items()],
    )
    say("\nCCMC's tracks exist for its storms only. Give your own model as --model NAME=PATH.")


def _satellites() -> None:
    from thermoscore.catalog import configs
    from thermoscore.cli.terminal import show_table

    rows = []
    for name, info in configs.satellites().items():
        archives = [
            title
            for key, title in (("vires", "VirES"), ("tudelft", "TU Delft"), ("ccmc", "CCMC"))
            if getattr(info, key)
        ]
        rows.append([name, info.first or "", info.last or "", ", ".join(archives) or "none: use --obs"])
    show_table(["Satellite", "From", "Until", "Archives"], rows)


_LISTS = {"events": _events, "models": _models, "satellites": _satellites}


@click.command("list")
@click.argument("what", metavar="events|models|satellites")
def command(what: str) -> None:
    """Show the catalog's events and suites, models or satellites.

    \b
    Example:
      thermoscore list events
    """
    from thermoscore.core.errors import InputError, suggestion

    if what.lower() not in _LISTS:
        raise InputError(f"there is no list of '{what}'.{suggestion(what, _LISTS)}")
    _LISTS[what.lower()]()
