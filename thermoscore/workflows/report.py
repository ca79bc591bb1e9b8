"""Rendering stored results again."""

from dataclasses import replace
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.store.folder import locked_folder
from thermoscore.store.results import stored_results
from thermoscore.workflows.campaign import new_campaign, write_campaign
from thermoscore.workflows.event import cards
from thermoscore.workflows.published import read_published, with_published


def report(folder: Path, formats: tuple[str, ...], published: tuple[str, ...]) -> list[Path]:
    """Renders every card again, and the index if there are several or were before. Returns the files."""
    stored, files, paths = stored_results(folder), read_published(published), []
    if folder in stored.results and files:
        raise InputError(f"--published adds to a campaign's index; give the folder above {folder}")
    for place, result in stored.results.items():
        absolute = place.absolute()
        with locked_folder(absolute.parent, absolute.name) as output, output.staging(None) as stage:
            for name, content in cards(result, formats).items():
                (stage / name).write_bytes(content)
        paths += [place / f"scorecard.{kind}" for kind in formats]
    results = list(stored.results.values())
    if not stored.campaign and not files and len(results) == 1:
        return paths
    campaign = stored.campaign or new_campaign(None, results)
    places = {event: place for place, event in enumerate(campaign.events)}
    results.sort(key=lambda result: places.get(result.event.id, len(places)))
    scored = [result.event.id for result in results]
    campaign = replace(campaign, events=scored, failures=[f for f in campaign.failures if f.event not in scored])
    return paths + write_campaign(with_published(campaign, results, files), results, folder, formats).paths
