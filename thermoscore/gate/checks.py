"""Whether a candidate's scores are worse than a baseline's by more than the rules allow."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from thermoscore.gate.rules import Rule, Rules
from thermoscore.results.scores import Score


class ModelCase(NamedTuple):
    """Whose scores are checked."""

    event: str
    satellite: str
    model: str


# One subject's scores by protocol, scope and metric.
Scores = dict[tuple[str, str, str], Score]
ScoreSet = dict[ModelCase, Scores]
# A score has slipped if it breaks its rule, but the campaign as a whole is judged.
CheckOutcome = Literal["failed", "slipped", "improved", "passed"]


@dataclass(frozen=True)
class Check:
    """One score of the candidate against the baseline's. `detail` says why it failed."""

    subject: ModelCase
    what: str
    outcome: CheckOutcome
    detail: str = ""
    baseline: float | None = None
    candidate: float | None = None
    # How much the error grew, and how much it may; None if the two scores cannot be compared.
    growth: float | None = None
    allowed: float = 0.0
    rule: int = 0


def _error(value: float, metric: str, rules: Rules) -> float:
    ideal = rules.ideals[metric]
    if metric not in rules.ratios:
        return abs(value - ideal)
    return abs(math.log(value / ideal)) if value * ideal > 0 else math.inf


def _lost_coverage(old: Score, new: Score, before: Scores, after: Scores, rules: Rules) -> str | None:
    """Models of one run share their samples and so their n, which hides the gaps of each."""
    kept = 1 - rules.coverage_loss
    if new.n < old.n * kept:
        return f"lost coverage: n fell from {old.n:,} to {new.n:,}"
    storm, event = ("phases", "total"), ("timescale", "epoch")
    spans = {"phases": [(old.protocol, old.scope), storm], "baseline": [storm, event]}.get(old.protocol, [event])
    for span in spans:
        had, has = before.get((*span, "coverage")), after.get((*span, "coverage"))
        if had and has and (has.value or 0) < (had.value or 0) * kept:
            return f"lost coverage: it has {has.value or 0:.1%} of the samples, against {had.value:.1%}"
    return None


def _check(subject: ModelCase, old: Score, before: Scores, after: Scores, rule: Rule, rules: Rules) -> Check:
    what, new = f"{old.protocol} {old.scope} {old.metric}", after.get((old.protocol, old.scope, old.metric))
    if old.value is None or new is None or new.value is None:
        return Check(subject, what, "failed", "the candidate has no value", old.value)
    if loss := _lost_coverage(old, new, before, after, rules):
        return Check(subject, what, "failed", loss, old.value, new.value)
    error, new_error = _error(old.value, old.metric, rules), _error(new.value, old.metric, rules)
    if math.inf in (error, new_error):
        outcome: CheckOutcome = "failed" if new_error > error else "passed"
        return Check(subject, what, outcome, "a ratio is not above 0", old.value, new.value)
    growth, allowed = new_error - error, rule.tolerance + rule.relative * error
    # scores.csv has 12 digits and scores.json all of them, which must not count as a change.
    margin = allowed + 1e-10 * abs(old.value)
    outcome, detail = "improved" if -growth > margin else "passed", ""
    if growth > margin:
        outcome = "slipped" if rules.judge == "campaign" else "failed"
        detail = f"{growth:.3g} further from its ideal of {rules.ideals[old.metric]:g}; {allowed:.3g} is allowed"
    return Check(subject, what, outcome, detail, old.value, new.value, growth, margin, rules.rules.index(rule))


def _what_is_missing(subject: ModelCase, candidate: ScoreSet) -> str:
    if any(other[:2] == subject[:2] for other in candidate):
        return "model"
    return "satellite" if any(other.event == subject.event for other in candidate) else "event"


def check_scores(baseline: ScoreSet, candidate: ScoreSet, rules: Rules) -> list[Check]:
    """One check per rule and score of the baseline. What only the candidate has is no regression."""
    checks = []
    for subject, scores in baseline.items():
        if subject not in candidate:
            missing = _what_is_missing(subject, candidate)
            checks.append(Check(subject, "presence", "failed", f"the {missing} is missing from the candidate"))
            continue
        for rule in rules.rules:
            for scope in rule.scopes:
                old = scores.get((rule.protocol, scope, rule.metric))
                if old and old.value is not None:
                    checks.append(_check(subject, old, scores, candidate[subject], rule, rules))
    return checks
