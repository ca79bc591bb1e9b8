"""Finding two values of a score that rest on the same samples, or saying why there are none."""

from dataclasses import dataclass
from functools import cached_property

from thermoscore.core.times import Span, span_text
from thermoscore.gate.model_scores import ModelScores, ScoreKey, Scores
from thermoscore.gate.rescoring import Rescored, on_shared_samples
from thermoscore.results.scores import Score
from thermoscore.scoring.metrics import METRICS
from thermoscore.scoring.protocols import BY_LEAD
from thermoscore.scoring.spans import difference, duration, intersection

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
        storm_was_rescored: Whether the samples are the same, and only the storm had to be scored again.
        may_differ_unseen: Whether the two may rest on other samples, and it is not known which.
    """

    baseline: ModelScores
    candidate: ModelScores
    coverage_loss: float
    was_rescored: bool = False
    storm_was_rescored: bool = False
    may_differ_unseen: bool = False

    def values(self, key: ScoreKey) -> tuple[float, float]:
        """Return the baseline's value and the candidate's, like for like, or raise NotComparableError."""
        if self._has_other_sampling:
            raise NotComparableError(
                "other samples: one side's observations are means, and the other's are not the same kind; "
                "score both on the same observations"
            )
        old = self.baseline.own_score(key)
        new = self.candidate.own_score(key)
        if not old or not new or old.value is None or new.value is None:
            if key.protocol == "baseline" and self.candidate.source and self.candidate.source.part.caveats:
                raise NotComparableError(
                    "the candidate has no value, as its observations lack the storm's peak; releases up to 0.2 gave "
                    "one all the same, so make such a baseline again"
                )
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
        return old.value, new.value * self._to_baselines_coefficient(key)

    def _to_baselines_coefficient(self, key: ScoreKey) -> float:
        """Return the factor that gives the candidate's score for the baseline's ballistic coefficient, if known."""
        old, new = self.baseline.source, self.candidate.source
        if not old or not new or not METRICS[key.metric].is_distance:
            return 1.0
        return old.result.ballistic_coefficient / new.result.ballistic_coefficient

    def _by_times(
        self, key: ScoreKey, old: Score, new: Score, old_times: list[Span], new_times: list[Span]
    ) -> tuple[Score, Score]:
        """Compare the times that each model has. If they differ, score both again on those that they share."""
        lost, gained = self._lost_and_gained(key, old_times, new_times)
        allowed = self.coverage_loss * duration(old_times)
        if duration(lost) > allowed:
            remedy = "; score both on the same observations" if self._has_other_observations else ""
            raise NotComparableError(f"lost coverage: it lacks {_share_text(lost, old_times, 'the baseline')}{remedy}")
        has_same_times = not lost and not gained
        # A result of release 0.2 or earlier lacks its own scores if another model cut them. Its counts then differ.
        if has_same_times and _count_alike(self.baseline.own, self.candidate.own, key):
            return old, new
        if self._rescored and key in self._rescored.baseline and key in self._rescored.candidate:
            if has_same_times and _sample_counts_agree(self.baseline.own, self.candidate.own):
                self.storm_was_rescored = True
            else:
                self.was_rescored = True
            return self._rescored.baseline[key], self._rescored.candidate[key]

        # The rest cannot be scored again.
        if self._is_sampled_more_often():
            raise NotComparableError(f"other samples: its observations are more frequent, and {_CANNOT_RESCORE}")
        if has_same_times:
            self.may_differ_unseen |= _was_cut_by_others(self.baseline, _EVENT)
            return self._with_equal_counts(key) or (old, new)
        if duration(gained) <= allowed:
            return old, new
        if self._are_of_one_run and _count_alike(self.baseline.written, self.candidate.written, key):
            return self.baseline.written[key], self.candidate.written[key]
        share = _share_text(gained, new_times, "the candidate")
        raise NotComparableError(f"other samples: the baseline lacks {share}, and {_CANNOT_RESCORE}")

    def _lost_and_gained(
        self, key: ScoreKey, old_times: list[Span], new_times: list[Span]
    ) -> tuple[list[Span], list[Span]]:
        """Return the times of a score that only the baseline has, and those that only the candidate has."""
        # With other observations, one span can hold other samples, and only the track files tell which.
        if self._has_other_observations and key.protocol not in BY_LEAD and self._rescored:
            return intersection(self._rescored.lost, old_times), intersection(self._rescored.gained, new_times)
        return difference(old_times, new_times), difference(new_times, old_times)

    @property
    def _has_other_observations(self) -> bool:
        old, new = self.baseline.source, self.candidate.source
        return old is not None and new is not None and old.observations.digest != new.observations.digest

    @cached_property
    def _has_other_sampling(self) -> bool:
        """Whether one side's observations are known to be means of a kind that the other's are not."""
        old, new = self.baseline.source, self.candidate.source
        if not old or not new or not self._has_other_observations:
            return False
        kinds = {old.read_sampling(), new.read_sampling()} - {None}
        return len(kinds) > 1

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
        # Without its own scores, a model is not checked in its neighbours' gaps.
        self.may_differ_unseen |= _was_cut_by_others(self.baseline, scope) or _was_cut_by_others(self.candidate, scope)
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
    if key.protocol == "baseline" and old[key].n != new[key].n:
        return False
    return _sample_counts_agree(old, new)


def _sample_counts_agree(old: Scores, new: Scores) -> bool:
    """Tell whether the counts that depend on the samples alone are equal. A storm's also depend on its quiet level."""
    for other in old.keys() & new.keys():
        protocol, _, metric = other
        if protocol not in (*BY_LEAD, "baseline") and metric != "coverage" and old[other].n != new[other].n:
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
