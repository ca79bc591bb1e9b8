"""Finding two values of a score that rest on the same samples, or saying why there are none."""

from dataclasses import dataclass
from functools import cached_property

from thermoscore.core.times import Span, span_text
from thermoscore.gate.model_scores import ModelScores, ScoreKey, Scores
from thermoscore.gate.rescoring import Rescored, on_shared_samples
from thermoscore.results.scores import Score
from thermoscore.scoring.protocols import BY_LEAD
from thermoscore.scoring.spans import difference, duration

_EVENT = ("timescale", "epoch")
_STORM = ("phases", "total")
_CANNOT_RESCORE = (
    "this score cannot be made again from track files; score both models in one run, or make the baseline again"
)


class NotComparableError(Exception):
    """The candidate has no value that can be set against the baseline's. The message says why."""


@dataclass
class ModelPair:
    """A model's scores in the baseline and in the candidate.

    Attributes:
        coverage_loss: The share of the baseline's samples that the candidate may lack.
        was_rescored: Whether any value came from scoring the two again on the samples that they share.
        may_differ_unseen: Whether the two may rest on other samples, and it is not known which.
    """

    baseline: ModelScores
    candidate: ModelScores
    coverage_loss: float
    was_rescored: bool = False
    may_differ_unseen: bool = False

    def values(self, key: ScoreKey) -> tuple[float, float]:
        """Return the baseline's value and the candidate's, like for like, or raise NotComparableError."""
        old = self.baseline.own_score(key)
        new = self.candidate.own_score(key)
        if not old or not new or old.value is None or new.value is None:
            raise NotComparableError("the candidate has no value")
        if key.metric == "coverage":
            return old.value, new.value
        old_times = self.baseline.times(key.protocol, key.scope)
        new_times = self.candidate.times(key.protocol, key.scope)
        if old_times is None or new_times is None:
            old, new = self._by_counts(key, old, new)
        else:
            old, new = self._by_times(key, old, new, old_times, new_times)
            # Without track files, only the count shows that the same times are sampled less often.
            self._check_count(old.n, new.n)
        if old.value is None or new.value is None:
            raise NotComparableError("it has no value on the samples that both have")
        return old.value, new.value

    def _by_times(
        self, key: ScoreKey, old: Score, new: Score, old_times: list[Span], new_times: list[Span]
    ) -> tuple[Score, Score]:
        """Compare the times that each model has. If they differ, score both again on those that they share."""
        lost = difference(old_times, new_times)
        gained = difference(new_times, old_times)
        allowed = self.coverage_loss * duration(old_times)
        if duration(lost) > allowed:
            raise NotComparableError(f"lost coverage: it lacks {_share_text(lost, old_times, 'the baseline')}")
        has_same_samples = not lost and not gained and self._has_same_sampling()
        # A result of release 0.2 or earlier lacks its own scores if another model cut them. Its counts then differ.
        if has_same_samples and _count_alike(self.baseline.own, self.candidate.own, key):
            return old, new
        if scores := self._scored_again(key):
            return scores
        if self._is_sampled_more_often():
            raise NotComparableError(f"other samples: its observations are more frequent, and {_CANNOT_RESCORE}")
        if has_same_samples:
            self.may_differ_unseen |= _was_cut_by_others(self.baseline, _EVENT)
            return self._with_equal_counts(key) or (old, new)
        if duration(gained) <= allowed:
            return old, new
        if self._are_of_one_run and _count_alike(self.baseline.written, self.candidate.written, key):
            return self.baseline.written[key], self.candidate.written[key]
        share = _share_text(gained, new_times, "the candidate")
        raise NotComparableError(f"other samples: the baseline lacks {share}, and {_CANNOT_RESCORE}")

    def _scored_again(self, key: ScoreKey) -> tuple[Score, Score] | None:
        """Return the two scores on the samples that both have, or None if the track files cannot give them."""
        rescored = self._rescored
        if not rescored:
            return None
        if rescored.lost_times > self.coverage_loss:
            raise NotComparableError(
                f"lost coverage: its observations are at other times, and lack {rescored.lost_times:.0%} of the "
                "baseline's samples; score both on the same observations"
            )
        if key not in rescored.baseline or key not in rescored.candidate:
            return None
        self.was_rescored = True
        return rescored.baseline[key], rescored.candidate[key]

    def _has_same_sampling(self) -> bool:
        """Tell whether equal spans of time hold the same samples, as far as can be known."""
        old, new = self.baseline.source, self.candidate.source
        if old and new and old.observations.digest == new.observations.digest:
            return True
        if self._rescored:
            return self._rescored.has_same_times
        return not self._is_sampled_more_often()

    def _is_sampled_more_often(self) -> bool:
        old, new = self.baseline.source, self.candidate.source
        if not old or not new:
            return False
        return new.observations.cadence_s < old.observations.cadence_s * (1 - self.coverage_loss)

    def _by_counts(self, key: ScoreKey, old: Score, new: Score) -> tuple[Score, Score]:
        """Do what can be done for a bare CSV file or another result that says how many samples but not which."""
        self._check_shares(key)
        scope = _scopes_with_coverage(key)[0]
        before, after = self.baseline.coverage(*scope), self.candidate.coverage(*scope)
        if before and after and before.value is not None and after.value is not None:
            self.may_differ_unseen |= max(before.value, after.value) < 1 - self.coverage_loss or (
                before.value < after.value * (1 - self.coverage_loss)
            )
        if alike := self._with_equal_counts(key):
            return alike
        if before and after and before.n and after.n:
            self._check_count(_own_count(before), _own_count(after))
        if not _was_cut_by_others(self.candidate, scope):
            self._check_count(old.n, new.n)
        self.may_differ_unseen = True
        return old, new

    def _with_equal_counts(self, key: ScoreKey) -> tuple[Score, Score] | None:
        """Return the two own scores if their counts agree, or else the two of scores.csv if theirs do.

        The same neighbour may have cut both, while only one of them knows its scores without that neighbour.
        """
        for old, new in ((self.baseline.own, self.candidate.own), (self.baseline.written, self.candidate.written)):
            if _count_alike(old, new, key):
                return old[key], new[key]
        return None

    def _check_shares(self, key: ScoreKey) -> None:
        """Refuse a candidate that has a smaller share of the observations' samples."""
        for scope in _scopes_with_coverage(key):
            before = self.baseline.written.get((*scope, "coverage"))
            after = self.candidate.written.get((*scope, "coverage"))
            if not before or not after:
                continue
            had, has = before.value or 0, after.value or 0
            if has < had * (1 - self.coverage_loss):
                raise NotComparableError(f"lost coverage: it has {has:.1%} of the samples, against {had:.1%}")

    def _check_count(self, before: int, after: int) -> None:
        if after < before * (1 - self.coverage_loss):
            raise NotComparableError(f"lost coverage: n fell from {before:,} to {after:,}")

    @property
    def _are_of_one_run(self) -> bool:
        old, new = self.baseline.source, self.candidate.source
        return old is not None and new is not None and old.part is new.part

    @cached_property
    def _rescored(self) -> Rescored | None:
        if not self.baseline.source or not self.candidate.source:
            return None
        return on_shared_samples(self.baseline.source, self.candidate.source)


def _count_alike(old: Scores, new: Scores, key: ScoreKey) -> bool:
    """Tell whether both have the score, and equal counts in every score that rests on the same samples.

    The score's own count is not enough: a count of orbits or days stays the same when some samples go.
    """
    if key not in old or key not in new:
        return False
    if key.protocol in BY_LEAD:
        return old[key].n == new[key].n
    for other in old.keys() & new.keys():
        protocol, _, metric = other
        if protocol not in BY_LEAD and metric != "coverage" and old[other].n != new[other].n:
            return False
    return True


def _scopes_with_coverage(key: ScoreKey) -> list[tuple[str, str]]:
    """List the scopes whose coverage speaks for a score's samples, the nearest first."""
    if key.protocol == "phases":
        return [(key.protocol, key.scope), _STORM]
    if key.protocol == "baseline":
        return [_STORM, _EVENT]
    return [_EVENT]


def _own_count(coverage: Score) -> int:
    return round((coverage.value or 0) * coverage.n)


def _was_cut_by_others(scores: ModelScores, scope: tuple[str, str]) -> bool:
    """Tell whether the only known scores of a model are on fewer samples than it has."""
    coverage = scores.written.get((*scope, "coverage"))
    mean = scores.own.get((*scope, "mean_oc"))
    return coverage is not None and mean is not None and mean.n < _own_count(coverage)


def _share_text(part: list[Span], whole: list[Span], owner: str) -> str:
    longest = max(part, key=lambda span: span[1] - span[0])
    return f"{duration(part) / duration(whole):.1%} of {owner}'s samples, such as {span_text(*longest)}"
