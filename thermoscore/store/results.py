"""Finding the results in an output folder."""

from dataclasses import dataclass
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.files.hashing import file_sha256
from thermoscore.store.campaigns import CAMPAIGN, Campaign
from thermoscore.store.scores import SCORES, Result


@dataclass(frozen=True)
class Stored:
    """Each result by its folder, and the campaign if the folder holds one."""

    results: dict[Path, Result]
    campaign: Campaign | None = None


def stored_results(folder: Path) -> Stored:
    """The results in an event's folder or in a folder of those, without the old ones of events that last failed."""
    if (folder / "scores.json").is_file():
        return Stored({folder: SCORES.read(folder / "scores.json")})
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    campaign = CAMPAIGN.read(folder / "campaign.json") if (folder / "campaign.json").exists() else None
    stale = {failure.event: failure.stale for failure in campaign.failures} if campaign else {}
    results = {
        path.parent: SCORES.read(path)
        for path in sorted(folder.glob("[!.]*/scores.json"))
        if path.parent.name not in stale or stale[path.parent.name] != file_sha256(path)
    }
    if not results and not campaign:
        raise InputError(f"{folder}: holds no results (scores.json), neither itself nor in a folder just below")
    return Stored(results, campaign)
