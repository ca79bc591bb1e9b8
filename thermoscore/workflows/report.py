"""Rendering stored results again."""

from pathlib import Path

from thermoscore.core.progress import log
from thermoscore.folder.current import StoredResult, read_contents
from thermoscore.folder.files import locked_folder
from thermoscore.formats.ccmc_scores import ScoreFile
from thermoscore.store.versions import SCORES
from thermoscore.workflows.campaign import rewrite_campaign
from thermoscore.workflows.event import cards
from thermoscore.workflows.published import beside_published, read_published, warn_if_none_match


def report(folder: Path, formats: tuple[str, ...], published: tuple[str, ...]) -> list[Path]:
    """Render every card again, and the index of the current results if there are several. Return the files."""
    contents = read_contents(folder)
    files = read_published(published)
    paths = []
    for stored in contents.results:
        paths += _write_cards(stored, formats, files)
    is_an_events_folder = any(stored.place == folder for stored in contents.results)
    needs_no_index = len(contents.results) == 1 and not contents.campaign and not files
    if is_an_events_folder or needs_no_index:
        for failure in contents.failures:
            log.warning("This result is outdated: a later run of %s failed (%s).", failure.event, failure.message)
        return paths
    for warning in contents.warnings:
        log.warning("%s", warning)
    warn_if_none_match([stored.result for stored in contents.current], files)
    return paths + rewrite_campaign(folder, formats, files)


def _write_cards(stored: StoredResult, formats: tuple[str, ...], published: list[ScoreFile]) -> list[Path]:
    place = stored.place.resolve()
    with locked_folder(place.parent, place.name) as folder:
        # Read again under the lock, or a run that has finished since would get the old scores' card.
        result = SCORES.read(place / "scores.json")
        drawn = cards(beside_published(result, published), formats)
        folder.write(drawn)
        return [stored.place / folder.place(name).name for name in drawn]
