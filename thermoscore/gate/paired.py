"""The gate's judgement over a campaign: each score's change, paired by event."""

from dataclasses import dataclass

import numpy as np

from thermoscore.gate.checks import Check
from thermoscore.gate.rules import Rules
from thermoscore.scoring.uncertainty import t_quantile

# A rule may allow no growth at all, so a slip of up to this share of the baseline's error is never too large.
_SMALL_SLIP = 0.25


@dataclass(frozen=True)
class PairedChange:
    """How one score's error changed over the events. A change under 0 is a gain.

    Attributes:
        better: The number of events in which the error fell.
        slips: The number in which it grew by more than the rule allows.
        mean: Its mean change.
        interval: Student's 95% interval of that mean; None for one event.
        breach: Why it breaks the campaign's rule; empty if it does not.
    """

    model: str
    what: str
    events: int
    better: int
    slips: int
    mean: float
    interval: tuple[float, float] | None
    breach: str

    @property
    def direction(self) -> str:
        """'better' or 'worse' if the interval lies to one side of 0, else 'unclear'."""
        if self.interval and self.interval[1] < 0:
            return "better"
        if self.interval and self.interval[0] > 0:
            return "worse"
        return "unclear"


def paired_changes(checks: list[Check], rules: Rules) -> list[PairedChange]:
    """Sum up each model's ruled scores over the events. An event's satellites are not independent, so are averaged."""
    groups: dict[tuple[str, str, int], dict[str, list[Check]]] = {}
    for check in checks:
        if check.growth is not None:
            by_event = groups.setdefault((check.case.model, check.what, check.rule), {})
            by_event.setdefault(check.case.event, []).append(check)
    return [_change(model, what, list(events.values()), rules) for (model, what, _), events in groups.items()]


def _change(model: str, what: str, events: list[list[Check]], rules: Rules) -> PairedChange:
    """Sum up one score. `events` holds, for each event, the check of each of its satellites."""
    count = len(events)
    growth = np.array([np.mean([check.growth or 0.0 for check in checks]) for checks in events])
    allowed = float(np.mean([np.mean([check.allowed for check in checks]) for checks in events]))
    slips = sum(any(check.outcome in ("failed", "slipped") for check in checks) for checks in events)
    mean = float(growth.mean())
    interval = None
    if count > 1:
        half = t_quantile(count - 1) * float(growth.std(ddof=1)) / count**0.5
        interval = mean - half, mean + half

    if mean > allowed:
        breach = f"the mean error grew by {mean:.3g}; {allowed:.3g} is allowed"
    elif slips > rules.slips * count + 1e-9:
        breach = f"{slips} of {count} events slipped; {rules.slips:.0%} may"
    else:
        breach = _too_large_a_slip([check for checks in events for check in checks], rules)
    better = int(np.count_nonzero(growth < 0))
    return PairedChange(model, what, count, better=better, slips=slips, mean=mean, interval=interval, breach=breach)


def _too_large_a_slip(checks: list[Check], rules: Rules) -> str:
    """Name the first slip that no gain in other events can make up for; return nothing if there is none."""
    for check in checks:
        largest = max(rules.largest_slip * check.allowed, _SMALL_SLIP * check.error)
        if check.growth is not None and check.growth > largest:
            where = f"{check.case.event}, {check.case.satellite}"
            return f"{where} slipped by {check.growth:.3g}; no slip may be over {largest:.3g}"
    return ""
