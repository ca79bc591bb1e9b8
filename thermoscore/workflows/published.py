"""Setting CCMC's published scores beside ours."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from thermoscore.archive import ccmc
from thermoscore.archive.client import Archive
from thermoscore.catalog import configs
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.files.finding import find_files
from thermoscore.core.files.hashing import file_sha256
from thermoscore.core.progress import log
from thermoscore.formats.ccmc_scores import ScoreFile, read_score_file
from thermoscore.results.campaign import PUBLISHED, Campaign, CaseValues
from thermoscore.results.event import Result
from thermoscore.results.scores import Score


def read_published(patterns: tuple[str, ...], offline: bool = False) -> list[ScoreFile]:
    """The score files that the paths name; of a folder's files, those that end in .json if any do.

    The word ccmc stands for CCMC's twelve, unless a folder of that name holds score files.
    """
    named = [text for text in patterns if text.lower() != "ccmc" or any(Path(text).rglob("*_scores.json"))]
    paths = find_files(*named)
    paths = [path for path in paths if path.suffix.lower() == ".json"] or paths
    try:
        paths += ccmc.fetch_scores(Archive(offline)) if len(named) < len(patterns) else []
    except DataUnavailableError as error:
        raise DataUnavailableError(f"--published ccmc: {error}. Give the files with --published PATH") from None
    return [_read(path.resolve(), file_sha256(path)) for path in paths]


@lru_cache(maxsize=64)
def _read(path: Path, checksum: str) -> ScoreFile:
    """Each event of a campaign asks for the same files."""
    return read_score_file(path).model_copy(update={"checksum": checksum})


def beside_published(result: Result, files: list[ScoreFile]) -> Result:
    """The result with the files' scores of its storm; without files, as it is."""
    if not files:
        return result
    found, parts = published_for(result, files), []
    for part in result.satellites:
        scores = [
            Score(model, "phases", phase, metric, value, 0)
            for phase, models in found.get(part.satellite, {}).items()
            for model, values in models.items()
            for metric, value in values.items()
        ]
        parts.append(replace(part, published=scores))
    return replace(result, satellites=parts)


def with_published(campaign: Campaign, results: list[Result], files: list[ScoreFile]) -> Campaign:
    """The campaign with the files' scores for its storms and satellites; without files, as it is."""
    if not files:
        return campaign
    published = {result.event.id: found for result in results if (found := published_for(result, files))}
    if not published:
        log.warning("CCMC's files have no scores for these storms and satellites.")
    return replace(campaign, published=published)


def published_for(result: Result, files: list[ScoreFile]) -> dict[str, dict[str, CaseValues]]:
    """By satellite and phase, where CCMC scored the same storm over the same phases."""
    if not result.event.storm:
        return {}
    main_phase = result.event.storm.phases["main_recovery"]
    scored = {part.satellite for part in result.satellites}
    matches = [
        (file.solution, configs.satellite_name(name), phases)
        for file in files
        for storm in file.events.values()
        if (storm.t_peak, storm.t3) == main_phase
        for name, phases in storm.satellites.items()
    ]
    found: dict[str, dict[str, CaseValues]] = {}
    for model, satellite, phases in matches:
        for phase, scores in phases.items():
            if satellite in scored and scores.are_valid:
                found.setdefault(satellite, {}).setdefault(phase, {})[model + PUBLISHED] = scores.values
    return found
