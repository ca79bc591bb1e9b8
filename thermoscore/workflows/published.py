"""Setting CCMC's published scores beside ours."""

from dataclasses import replace

from thermoscore.catalog import configs
from thermoscore.core.files.finding import find_files
from thermoscore.core.progress import log
from thermoscore.formats.ccmc_scores import ScoreFile, read_score_file
from thermoscore.store.campaigns import PUBLISHED, Campaign, CaseValues
from thermoscore.store.recording import storm_from
from thermoscore.store.scores import Result


def read_published(patterns: tuple[str, ...]) -> list[ScoreFile]:
    """The score files that the paths name; of a folder's files, those that end in .json if any do."""
    paths = find_files(*patterns)
    json_paths = [path for path in paths if path.suffix.lower() == ".json"]
    return [read_score_file(path) for path in json_paths or paths]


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
    main_phase = storm_from(result.event.storm).phases["main_recovery"]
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
                found.setdefault(satellite, {}).setdefault(phase, {})[model + PUBLISHED] = scores.model_dump()
    return found
