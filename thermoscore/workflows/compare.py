"""Reading two sets of scores for the regression gate."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from thermoscore.catalog import configs
from thermoscore.catalog.schema import FileSpec
from thermoscore.core.errors import InputError, suggestion
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.unpacking import read_bytes
from thermoscore.formats.reading import Request
from thermoscore.formats.tables.columns import Heading
from thermoscore.formats.tables.delimited import TextTable, split_line
from thermoscore.scoring.regression import Check, ScoreSet, Subject, check_scores
from thermoscore.scoring.samples import Score, defined
from thermoscore.store.results import stored_results
from thermoscore.store.scores import SCORES, Result
from thermoscore.store.tables import SCORE_COLUMNS


@dataclass
class _Side:
    scores: ScoreSet = field(default_factory=dict)
    results: dict[str, Result] = field(default_factory=dict)

    def add(self, event: str, satellite: str, score: Score) -> Score:
        """Returns the score that now stands under this one's key."""
        subject = Subject(event, satellite, score.model)
        return self.scores.setdefault(subject, {}).setdefault((score.protocol, score.scope, score.metric), score)


def _read_csv(path: Path) -> _Side:
    text = to_utf8(read_bytes(path))
    lines, needed = text[:65536].decode(errors="replace").split("\n"), SCORE_COLUMNS[:8]
    headers = (
        (n, mark, [cell.lower() for cell in split_line(line, mark)]) for n, line in enumerate(lines) for mark in ",;\t|"
    )
    number, separator, names = next((header for header in headers if set(needed) <= set(header[2])), (0, "", []))
    if not names:
        raise InputError(f"{path}: not a scores file: no row names the columns {', '.join(needed)}")
    table = TextTable(
        text, number + 1, separator, list(map(Heading, names)), Request("scores", FileSpec(), label=str(path))
    )
    labels = [table.cells(names.index(name)) for name in needed[:6]]
    side = _Side()
    for row, (*keys, value, n) in enumerate(
        zip(*labels, table.numbers(names.index("value")), table.numbers(names.index("n")), strict=True)
    ):
        if not all(keys) or not 0 <= n < math.inf:
            raise table.error(row, "a name or n is missing")
        event, satellite, model, protocol, scope, metric = keys
        score = Score(model, protocol.lower(), scope.lower(), metric.lower(), defined(value), int(n))
        if side.add(event, satellite, score) != score:
            raise table.error(row, "this score comes twice, with different values")
    return side


def _read_side(path: Path) -> _Side:
    if path.is_dir() and (path / "scores.csv").is_file() and not any(path.glob("**/scores.json")):
        path = path / "scores.csv"
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.is_file() and path.suffix.lower() != ".json":
        return _read_csv(path)
    side = _Side()
    for result in stored_results(path).results.values() if path.is_dir() else [SCORES.read(path)]:
        side.results[result.event.id] = result
        for part in result.satellites:
            for s in part.scores:
                side.add(result.event.id, part.satellite, Score(s.model, s.protocol, s.scope, s.metric, s.value, s.n))
    return side


def _differences(baseline: _Side, candidate: _Side) -> list[str]:
    if not baseline.results or not candidate.results:
        return ["A CSV file has no provenance, so it is not known whether the observations and drivers are the same."]
    notes = []
    for event in (event for event in baseline.results if event in candidate.results):
        old, new = baseline.results[event].provenance, candidate.results[event].provenance
        observations = {record.satellite: record for record in old.observations}
        for record in new.observations:
            if (before := observations.get(record.satellite, record)).digest != record.digest:
                notes.append(
                    f"{event}, {record.satellite}: scored on different observations ({before.samples:,} samples, "
                    f"{before.description}; against {record.samples:,}, {record.description})."
                )
        drivers = {use.table: use.digest for use in old.drivers}
        notes += [
            f"{event}: scored with different drivers ({use.table})."
            for use in new.drivers
            if drivers.get(use.table, use.digest) != use.digest
        ]
    return notes


def _only(side: _Side, model: str, called: str) -> ScoreSet:
    return {subject._replace(model=called): scores for subject, scores in side.scores.items() if subject.model == model}


def compare(
    baseline: Path, candidate: Path, models: tuple[str, str] | None, rules: Path | None
) -> tuple[list[Check], list[str]]:
    """The checks, and what makes the two hard to compare. `models` pits the second model against the first."""
    old = _read_side(baseline)
    new = old if candidate == baseline else _read_side(candidate)
    before, after = old.scores, new.scores
    if models:
        for name, side, path in zip(models, (old, new), (baseline, candidate), strict=True):
            known = dict.fromkeys(subject.model for subject in side.scores)
            if name not in known:
                raise InputError(f"{path}: has no model '{name}'.{suggestion(name, known)}")
        before, after = (
            _only(side, name, f"{models[1]} against {models[0]}") for side, name in zip((old, new), models, strict=True)
        )
    checks = check_scores(before, after, configs.regression_rules(rules))
    if not checks:
        raise InputError(f"{baseline}: no rule applies to any of its scores, so nothing would be checked")
    return checks, [] if new is old else _differences(old, new)
