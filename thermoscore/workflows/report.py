"""Rendering stored results again."""

from pathlib import Path

from thermoscore.core.progress import log
from thermoscore.folder.current import stored_results
from thermoscore.folder.files import locked_folder
from thermoscore.workflows.campaign import stored_campaign, write_campaign
from thermoscore.workflows.event import cards
from thermoscore.workflows.published import beside_published, read_published, with_published


def report(folder: Path, formats: tuple[str, ...], published: tuple[str, ...]) -> list[Path]:
    """Renders every card again, and the index of the current results if it is a campaign. Returns the files."""
    stored, files, paths = stored_results(folder), read_published(published), []
    everything = stored.results | stored.superseded | stored.dropped
    for place, result in everything.items():
        absolute, drawn = place.resolve(), cards(beside_published(result, files), formats)
        with locked_folder(absolute.parent, absolute.name) as output:
            with output.staging() as stage:
                for name, content in drawn.items():
                    (stage / name).write_bytes(content)
                output.move_in(stage)
            paths += [place / output.place(name).name for name in drawn]
    if folder in everything or (not stored.campaign and not files and len(everything) == 1):
        for failure in stored.failures:
            log.warning("This result is outdated: a later run of %s failed (%s).", failure.event, failure.message)
        return paths
    for warning in stored.warnings:
        log.warning("%s", warning)
    results = list(stored.results.values())
    return (
        paths + write_campaign(with_published(stored_campaign(stored), results, files), results, folder, formats).paths
    )
