"""One model's scores on one satellite in one event, with what is known of the samples behind them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from thermoscore.core.times import Span
from thermoscore.gate.source import ScoreSource
from thermoscore.results.event import Result
from thermoscore.results.scores import Score
from thermoscore.scoring.protocols import BY_LEAD, has_coverage
from thermoscore.scoring.spans import intersection


class ModelCase(NamedTuple):
    """Whose scores are checked."""

    event: str
    satellite: str
    model: str


class ScoreKey(NamedTuple):
    """Which score is checked."""

    protocol: str
    scope: str
    metric: str


# By protocol, scope and metric.
Scores = dict[tuple[str, str, str], Score]


@dataclass(frozen=True)
class ModelScores:
    """One model's scores as scores.csv has them, and their result unless they came from a bare CSV file."""

    written: Scores
    source: ScoreSource | None = None

    @cached_property
    def own(self) -> Scores:
        """The scores that the model would have had without the other models of its run, as far as they are known."""
        scores = dict(self.written)
        if self.source:
            for score in self.source.part.own_scores:
                if score.model == self.source.model:
                    scores[score.protocol, score.scope, score.metric] = score
        return scores

    def times(self, protocol: str, scope: str) -> list[Span] | None:
        """Return the times on which its own scores of a scope rest, or None if they are not known."""
        if not self.source:
            return None
        if protocol in BY_LEAD:
            return self.source.stated_times(f"{protocol}/{scope}")
        times = self.source.times
        if times is None:
            return None
        event = self.source.result.event
        if protocol == "timescale":
            return intersection(times, [(event.start, event.end)])
        if protocol == "phases" and event.storm:
            return intersection(times, [event.storm.phases[scope]])
        return times

    def coverage(self, protocol: str, scope: str) -> Score | None:
        """Return the share of a scope's samples that the model has. A run writes it only if some model lacks any."""
        if stated := self.written.get((protocol, scope, "coverage")):
            return stated
        if not has_coverage(protocol, scope):
            return None
        for score in self.written.values():
            if (score.protocol, score.scope) == (protocol, scope) and score.n:
                return Score(score.model, protocol, scope, "coverage", value=1.0, n=score.n)
        return None

    def own_score(self, key: ScoreKey) -> Score | None:
        """Return one of the model's own scores, if it has it."""
        if key.metric == "coverage":
            return self.coverage(key.protocol, key.scope)
        return self.own.get(key)


def scores_of_result(result: Result, place: Path | None) -> dict[ModelCase, ModelScores]:
    """Sort a result's scores by satellite and model."""
    found = {}
    for part in result.satellites:
        scores = list(part.scores)
        # Release 0.1 kept each model's coverage in the standings alone.
        if any(standing.coverage < 1 for standing in part.standings):
            for standing in part.standings:
                scores.append(Score(standing.model, part.protocol, part.scope, "coverage", standing.coverage, n=0))
        for score in scores:
            case = ModelCase(result.event.id, part.satellite, score.model)
            if case not in found:
                found[case] = ModelScores({}, ScoreSource(result, part, score.model, place))
            found[case].written.setdefault((score.protocol, score.scope, score.metric), score)
    return found
