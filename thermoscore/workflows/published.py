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
    """Read the score files of --published. Of a folder's files, take those that end in .json if any do.

    The word ccmc stands for CCMC's twelve, unless a folder of that name holds score files.
    """
    local = [text for text in patterns if text.lower() != "ccmc" or any(Path(text).rglob("*_scores.json"))]
    paths = find_files(*local)
    if json_paths := [path for path in paths if path.suffix.lower() == ".json"]:
        paths = json_paths
    if len(local) < len(patterns):
        try:
            paths += ccmc.fetch_scores(Archive(offline))
        except DataUnavailableError as error:
            raise DataUnavailableError(f"--published ccmc: {error}. Give the files with --published PATH") from None
    return [_read(path.resolve(), file_sha256(path)) for path in paths]


@lru_cache(maxsize=64)
def _read(path: Path, checksum: str) -> ScoreFile:
    """Read one score file. It is cached, because each event of a campaign asks for the same files."""
    return read_score_file(path).model_copy(update={"checksum": checksum})


def beside_published(result: Result, files: list[ScoreFile]) -> Result:
    """Add the files' scores of its storm to a result. Without files, return it as it is."""
    if not files:
        return result
    found = published_for(result, files)
    parts = []
    for part in result.satellites:
        scores = []
        for phase, models in found.get(part.satellite, {}).items():
            for model, values in models.items():
                for metric, value in values.items():
                    scores.append(Score(model, "phases", phase, metric, value=value, n=0))
        parts.append(replace(part, published=scores))
    return replace(result, satellites=parts)


def warn_if_none_match(results: list[Result], files: list[ScoreFile]) -> None:
    """Warn if score files were given, and have nothing to set beside any of the results."""
    if files and not any(published_for(result, files) for result in results):
        log.warning("CCMC's files have no scores for these storms and satellites.")


def published_by_event(results: list[Result], earlier: Campaign) -> dict[str, dict[str, dict[str, CaseValues]]]:
    """Collect the published scores that the results hold, by event, satellite and phase."""
    published: dict[str, dict[str, dict[str, CaseValues]]] = {}
    for result in results:
        event = result.event.id
        for part in result.satellites:
            for score in part.published:
                if score.value is not None:
                    phases = published.setdefault(event, {}).setdefault(part.satellite, {})
                    phases.setdefault(score.scope, {}).setdefault(score.model, {})[score.metric] = score.value
        # Release 0.1, which stored no method, kept them in campaign.json alone.
        if result.method is None and event in earlier.published:
            published.setdefault(event, earlier.published[event])
    return published


def published_for(result: Result, files: list[ScoreFile]) -> dict[str, dict[str, CaseValues]]:
    """Find CCMC's scores of the same storm over the same phases, by satellite and phase."""
    if not result.event.storm:
        return {}
    main_phase = result.event.storm.phases["main_recovery"]
    scored = {part.satellite for part in result.satellites}
    found: dict[str, dict[str, CaseValues]] = {}
    for file in files:
        for storm in file.events.values():
            if (storm.t_peak, storm.t3) != main_phase:
                continue
            for name, phases in storm.satellites.items():
                satellite = configs.satellite_name(name)
                for phase, scores in phases.items():
                    if satellite in scored and scores.are_valid:
                        by_model = found.setdefault(satellite, {}).setdefault(phase, {})
                        by_model[file.solution + PUBLISHED] = scores.values
    return found
