"""Reading the baseline or the candidate: a result folder, a scores.json or a scores.csv."""

from dataclasses import dataclass, field
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.folder.attempts import scores_checksum
from thermoscore.folder.current import FolderContents, holds_campaign, read_contents, read_for_tables
from thermoscore.formats.score_tables import read_score_table
from thermoscore.gate.model_scores import ModelCase, ModelScores, Scores, scores_of_result
from thermoscore.results.campaign import Failure
from thermoscore.results.scores import Score
from thermoscore.store.tables import rounded_as_in_csv
from thermoscore.store.versions import CAMPAIGN, SCORES


@dataclass(frozen=True)
class GateInput:
    """Everything that the baseline or the candidate holds, whether it is current or not.

    Attributes:
        scores: Each model's scores in each event and on each satellite.
        failures: By event, the failure of its last run.
        dropped: By event, the folder of a result that its campaign no longer has.
        warnings: What the user should know of its folder.
    """

    scores: dict[ModelCase, ModelScores]
    failures: dict[str, Failure] = field(default_factory=dict)
    dropped: dict[str, Path] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_side(path: Path) -> GateInput:
    """Read one side of the gate. Of one of our own files, also read what its folder knows."""
    if path.is_dir() and (path / "scores.csv").is_file() and not any(path.glob("**/scores.json")):
        path = path / "scores.csv"
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.is_dir():
        return _from_folder(read_contents(path))
    if path.name == "scores.json":
        return _from_folder(read_contents(path.parent))
    if path.suffix.lower() == ".json":
        return GateInput(scores_of_result(SCORES.read(path), place=None))
    return _from_csv(path)


def _from_folder(contents: FolderContents) -> GateInput:
    side = GateInput({}, warnings=contents.unlisted_warnings)
    side.failures.update({failure.event: failure for failure in contents.failures})
    for stored in contents.results:
        side.scores.update(scores_of_result(stored.result, stored.place))
        # The folder's list of failures leaves out dropped events.
        if stored.failure:
            side.failures[stored.event] = stored.failure
        if stored.is_dropped:
            side.dropped[stored.event] = stored.place
    return side


def _from_csv(path: Path) -> GateInput:
    """Read a table's rows. Where they are those of the result beside them, use that, which knows its samples."""
    rows: dict[ModelCase, Scores] = {}
    for (event, satellite, model, protocol, scope, metric), (value, n) in read_score_table(path).items():
        scores = rows.setdefault(ModelCase(event, satellite, model), {})
        scores[protocol, scope, metric] = Score(model, protocol, scope, metric, value=value, n=n)
    contents = _contents_beside(path)
    beside = _from_folder(contents)
    side = GateInput({}, beside.failures | _newer_than_the_table(contents), beside.dropped, beside.warnings)
    for case, scores in rows.items():
        stored = beside.scores.get(case)
        side.scores[case] = stored if stored and _has_these_rows(stored, scores) else ModelScores(scores)
    # The table holds only the events that campaign.json lists, and the gate never checks less than the folder holds.
    if contents.campaign:
        for case, stored in beside.scores.items():
            if case.event not in contents.campaign.events:
                side.scores.setdefault(case, stored)
    return side


def _contents_beside(path: Path) -> FolderContents:
    folder = path.parent
    if path.name == "scores.csv" and holds_campaign(folder):
        return read_for_tables(folder, CAMPAIGN.read(folder / "campaign.json"), {})
    if path.name == "scores.csv" and scores_checksum(folder):
        return read_contents(folder)
    return FolderContents([], None, [])


def _newer_than_the_table(contents: FolderContents) -> dict[str, Failure]:
    """Find the events that a run replaced without coming to write the folder's tables."""
    checksums = contents.campaign.checksums if contents.campaign else {}
    message = "it did not bring the folder's scores.csv up to date; 'thermoscore report' does"
    newer = {}
    for stored in contents.current:
        if stored.event in checksums and checksums[stored.event] != stored.checksum:
            newer[stored.event] = Failure(stored.event, message, stored.checksum)
    return newer


def _has_these_rows(stored: ModelScores, rows: Scores) -> bool:
    in_result = {key: (rounded_as_in_csv(score.value), score.n) for key, score in stored.written.items()}
    return in_result == {key: (rounded_as_in_csv(score.value), score.n) for key, score in rows.items()}
