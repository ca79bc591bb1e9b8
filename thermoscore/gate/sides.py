"""Reading the baseline or the candidate of the regression gate: only what is current counts."""

from dataclasses import dataclass, field
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.folder.current import holds_campaign, last_attempt, stored_results
from thermoscore.formats.score_tables import read_score_table
from thermoscore.gate.checks import ModelCase, ScoreSet
from thermoscore.results.campaign import Failure
from thermoscore.results.event import Result
from thermoscore.results.scores import Score
from thermoscore.store.versions import CAMPAIGN, SCORES


@dataclass(frozen=True)
class ComparedScores:
    """The scores, their results unless they came as CSV, and the events whose last run failed."""

    scores: ScoreSet
    results: list[Result] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_side(path: Path, with_outdated: bool) -> ComparedScores:
    """A result folder, scores.json or scores.csv.

    Old scores of an event whose last run failed are still a fair baseline, but never a candidate.
    """
    if path.is_dir() and (path / "scores.csv").is_file() and not any(path.glob("**/scores.json")):
        path = path / "scores.csv"
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.is_dir() or path.name == "scores.json":
        return _from_folder(path if path.is_dir() else path.parent, with_outdated)
    if path.suffix.lower() == ".json":
        result = SCORES.read(path)
        return ComparedScores(_scores_of([result]), [result])
    return _from_csv(path, with_outdated)


def _from_folder(folder: Path, with_outdated: bool) -> ComparedScores:
    stored = stored_results(folder)
    results = list(stored.results.values())
    notes = [f"{place} is left out: the latest campaign does not have it." for place in stored.dropped]
    if with_outdated:
        results += stored.superseded.values()
        notes += [f"{place} is from before a run of its event that failed." for place in stored.superseded]
    return ComparedScores(_scores_of(results), results, stored.failures, notes)


def _scores_of(results: list[Result]) -> ScoreSet:
    scores: ScoreSet = {}
    for result in results:
        for part in result.satellites:
            found = list(part.scores)
            # Release 0.1 kept each model's coverage in the standings alone.
            if any(standing.coverage < 1 for standing in part.standings):
                found += [Score(s.model, part.protocol, part.scope, "coverage", s.coverage, 0) for s in part.standings]
            for score in found:
                own = scores.setdefault(ModelCase(result.event.id, part.satellite, score.model), {})
                own.setdefault((score.protocol, score.scope, score.metric), score)
    return scores


def _from_csv(path: Path, with_outdated: bool) -> ComparedScores:
    table = read_score_table(path)
    failures = _failures_beside(path, {key[0] for key in table}) if path.name == "scores.csv" else []
    outdated = set() if with_outdated else {failure.event for failure in failures}
    scores: ScoreSet = {}
    for (event, satellite, model, protocol, scope, metric), (value, n) in table.items():
        if event not in outdated:
            own = scores.setdefault(ModelCase(event, satellite, model), {})
            own[protocol, scope, metric] = Score(model, protocol, scope, metric, value, n)
    return ComparedScores(scores, failures=failures)


def _failures_beside(path: Path, events: set[str]) -> list[Failure]:
    """What the folder of one of our own CSV files knows of later runs."""
    folder = path.parent
    if not holds_campaign(folder):
        return stored_results(folder).failures if (folder / "scores.json").is_file() else []
    failures = list(CAMPAIGN.read(folder / "campaign.json").failures)
    for event in sorted(events):
        if attempt := last_attempt(folder / event):
            failures.append(Failure(event, attempt.message, attempt.stale))
    return failures
