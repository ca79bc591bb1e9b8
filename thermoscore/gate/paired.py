"""The gate's verdict over a campaign: each score's change, paired by event."""

from dataclasses import dataclass

import numpy as np

from thermoscore.gate.checks import Check
from thermoscore.gate.rules import Rules
from thermoscore.scoring.uncertainty import t_quantile


@dataclass(frozen=True)
class PairedChange:
    """How one score's error changed over the events. A change under 0 is a gain."""

    model: str
    what: str
    events: int
    better: int
    # The events in which the error grew by more than the rule allows.
    slips: int
    mean: float
    # Student's 95% interval of the mean; None for one event.
    interval: tuple[float, float] | None
    # Why it breaks the campaign's rule; empty if it does not.
    breach: str

    @property
    def direction(self) -> str:
        """'better' or 'worse' if the interval lies to one side of 0, else 'unclear'."""
        low, high = self.interval or (0.0, 0.0)
        if high < 0:
            return "better"
        return "worse" if low > 0 else "unclear"


def paired_changes(checks: list[Check], rules: Rules) -> list[PairedChange]:
    """One for each model and ruled score. An event's satellites are averaged, as they are not independent."""
    groups: dict[tuple[str, str, int], dict[str, list[Check]]] = {}
    for check in checks:
        if check.growth is not None:
            by_event = groups.setdefault((check.subject.model, check.what, check.rule), {})
            by_event.setdefault(check.subject.event, []).append(check)
    return [_change(model, what, list(events.values()), rules) for (model, what, _), events in groups.items()]


def _change(model: str, what: str, events: list[list[Check]], rules: Rules) -> PairedChange:
    growth = np.array([np.mean([check.growth or 0.0 for check in event]) for event in events])
    allowed = float(np.mean([np.mean([check.allowed for check in event]) for event in events]))
    slips = sum(any(check.outcome in ("failed", "slipped") for check in event) for event in events)
    count, mean, interval, breach = len(events), float(growth.mean()), None, ""
    if count > 1:
        half = t_quantile(count - 1) * float(growth.std(ddof=1)) / count**0.5
        interval = mean - half, mean + half
    if mean > allowed:
        breach = f"the mean error grew by {mean:.3g}; {allowed:.3g} is allowed"
    elif slips > rules.slips * count + 1e-9:
        breach = f"{slips} of {count} events slipped; {rules.slips:.0%} may"
    return PairedChange(model, what, count, int(np.count_nonzero(growth < 0)), slips, mean, interval, breach)
