"""Whether each of a candidate's scores is worse than the baseline's by more than its rule allows."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from thermoscore.gate.like_for_like import ModelPair, NotComparableError
from thermoscore.gate.model_scores import ModelCase, ScoreKey
from thermoscore.gate.rules import Rule, Rules

# A score has slipped if it breaks its rule, but the campaign as a whole is judged.
CheckOutcome = Literal["failed", "slipped", "improved", "passed"]
# scores.csv has 12 digits and scores.json all of them, which must not count as a change.
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Check:
    """One score of the candidate against the baseline's.

    Attributes:
        what: The score's protocol, scope and metric, or "presence".
        detail: Why it failed or slipped.
        error: The baseline's distance from the metric's ideal.
        growth: How much further the candidate is. It is None if the check has no part in the campaign's mean.
        allowed: How much further it may be.
        rule: The position of its rule among the rules.
    """

    case: ModelCase
    what: str
    outcome: CheckOutcome
    detail: str = ""
    baseline: float | None = None
    candidate: float | None = None
    error: float = 0.0
    growth: float | None = None
    allowed: float = 0.0
    rule: int = 0


def check_model(case: ModelCase, pair: ModelPair, rules: Rules) -> list[Check]:
    """Check each ruled score that a model has in the baseline. What only the candidate has is no regression."""
    checks = []
    for rule in rules.rules:
        for scope in rule.scopes:
            key = ScoreKey(rule.protocol, scope, rule.metric)
            old = pair.baseline.own_score(key)
            if not old or old.value is None:
                continue
            try:
                before, after = pair.values(key)
            except NotComparableError as error:
                new = pair.candidate.own_score(key)
                found = new.value if new else None
                checks.append(Check(case, " ".join(key), "failed", str(error), baseline=old.value, candidate=found))
            else:
                checks.append(_check_values(case, key, before, after, rule, rules))
    return checks


def judged_alone(check: Check) -> Check:
    """Take a check out of the campaign, so that it neither makes up for another event's slip nor may slip itself."""
    outcome = "failed" if check.outcome == "slipped" else check.outcome
    return replace(check, outcome=outcome, growth=None)


def _check_values(case: ModelCase, key: ScoreKey, before: float, after: float, rule: Rule, rules: Rules) -> Check:
    what = " ".join(key)
    error = _error(before, key.metric, rules)
    new_error = _error(after, key.metric, rules)
    outcome: CheckOutcome = "passed"
    if math.inf in (error, new_error):
        if new_error > error:
            outcome = "failed"
        return Check(case, what, outcome, "a ratio is not above 0", baseline=before, candidate=after)

    growth = new_error - error
    rounding = _ROUNDING * abs(before)
    if abs(growth) <= rounding:
        growth = 0.0
    allowed = rule.tolerance + rule.relative * error
    margin = allowed + rounding
    detail = ""
    if growth > margin:
        outcome = "slipped" if rules.judge == "campaign" else "failed"
        detail = f"{growth:.3g} further from its ideal of {rules.ideals[key.metric]:g}; {allowed:.3g} is allowed"
    elif -growth > margin:
        outcome = "improved"
    return Check(
        case,
        what,
        outcome,
        detail,
        baseline=before,
        candidate=after,
        error=error,
        growth=growth,
        allowed=margin,
        rule=rules.rules.index(rule),
    )


def _error(value: float, metric: str, rules: Rules) -> float:
    """Measure a score's distance from its ideal. That of a ratio is |ln(score / ideal)|."""
    ideal = rules.ideals[metric]
    if metric not in rules.ratios:
        return abs(value - ideal)
    if value * ideal <= 0:
        return math.inf
    return abs(math.log(value / ideal))
