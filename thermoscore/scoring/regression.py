"""Whether a candidate's scores are worse than a baseline's by more than the rules allow."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from thermoscore.catalog.configs import Rule, Rules
from thermoscore.scoring.samples import Score


class Subject(NamedTuple):
    """Whose scores are checked."""

    event: str
    satellite: str
    model: str


# Each subject's scores by protocol, scope and metric.
ScoreSet = dict[Subject, dict[tuple[str, str, str], Score]]


@dataclass(frozen=True)
class Check:
    """One score of the candidate against the baseline's. `detail` says why it failed."""

    subject: Subject
    what: str
    outcome: Literal["failed", "improved", "passed"]
    detail: str = ""
    baseline: float | None = None
    candidate: float | None = None


def _error(value: float, metric: str, rules: Rules) -> float:
    ideal = rules.ideals[metric]
    if metric not in rules.ratios:
        return abs(value - ideal)
    return abs(math.log(value / ideal)) if value * ideal > 0 else math.inf


def _check(subject: Subject, old: Score, new: Score | None, rule: Rule, rules: Rules) -> Check:
    what = f"{old.protocol} {old.scope} {old.metric}"
    if old.value is None or new is None or new.value is None:
        return Check(subject, what, "failed", "the candidate has no value", old.value)
    if new.n < old.n * (1 - rules.coverage_loss):
        return Check(
            subject, what, "failed", f"lost coverage: n fell from {old.n:,} to {new.n:,}", old.value, new.value
        )
    before, after = _error(old.value, old.metric, rules), _error(new.value, old.metric, rules)
    allowed = rule.tolerance + rule.relative * before
    # scores.csv has 12 digits and scores.json all of them, which must not count as a change.
    margin = allowed + 1e-10 * abs(old.value)
    if after - before > margin:
        detail = (
            f"{after - before:.3g} further from its ideal of {rules.ideals[old.metric]:g}; {allowed:.3g} is allowed"
        )
        return Check(subject, what, "failed", detail, old.value, new.value)
    return Check(subject, what, "improved" if before - after > margin else "passed", "", old.value, new.value)


def check_scores(baseline: ScoreSet, candidate: ScoreSet, rules: Rules) -> list[Check]:
    """One check per rule and score of the baseline. What only the candidate has is no regression."""
    checks = []
    for subject, scores in baseline.items():
        if subject not in candidate:
            shared = max((1 + (other[1] == subject[1]) for other in candidate if other[0] == subject[0]), default=0)
            checks.append(
                Check(subject, "presence", "failed", f"the {Subject._fields[shared]} is missing from the candidate")
            )
            continue
        for rule in rules.rules:
            for key in ((rule.protocol, scope, rule.metric) for scope in rule.scopes):
                if key in scores and scores[key].value is not None:
                    checks.append(_check(subject, scores[key], candidate[subject].get(key), rule, rules))
    return checks
