"""Scores, the models' places, and the answers of a verdict."""

from dataclasses import dataclass, field
from typing import Literal

from thermoscore.core.track import LEAST_COVERAGE


@dataclass(frozen=True)
class Score:
    """One row of scores.csv. An undefined value is None."""

    model: str
    protocol: str
    scope: str
    metric: str
    value: float | None
    n: int
    ci_low: float | None = None
    ci_high: float | None = None


@dataclass(frozen=True)
class Standing:
    """A model's place by spread. The gaps are intervals of its ln(spread) and its Fisher z, each minus the leader's."""

    model: str
    coverage: float
    rank: int | None = None
    versus_leader: Literal["leader", "tie", "behind", "untested"] = "untested"
    spread_gap: tuple[float, float] | None = None
    correlation_gap: tuple[float, float] | None = None
    # True if its gaps would have moved the other models' scores.
    apart: bool = False

    @property
    def is_comparable(self) -> bool:
        """Whether it was scored on the samples that the ranked models share."""
        return self.coverage >= LEAST_COVERAGE and not self.apart


@dataclass(frozen=True)
class Verdict:
    """The model with the smallest loss for each question; None where it cannot be answered."""

    as_is: str | None
    calibrated: str | None
    peak: str | None


@dataclass(frozen=True)
class Answer:
    """One question's losses, best first. `equal` holds the models that are practically as good as the best."""

    losses: dict[str, float]
    equal: list[str]
    # The 95% confidence set; None for a single storm or short period.
    contenders: list[str] | None = None
    # In how many of the rounds (orbits, days, satellites or events, by `unit`) the best model beats each other one.
    wins: dict[str, int] = field(default_factory=dict)
    rounds: int = 0
    unit: str = ""
    # Who would be clearly closer if the true density were 20% "lower" or "higher" than observed.
    if_scaled: dict[str, str] = field(default_factory=dict)

    @property
    def best(self) -> str:
        """The model with the smallest loss."""
        return next(iter(self.losses))

    def standing(self, model: str) -> Literal["leader", "tie", "behind", "untested"]:
        """Behind means outside the confidence set, and a tie inside it or practically equal."""
        if model == self.best:
            return "leader"
        if model in self.equal or model in (self.contenders or ()):
            return "tie"
        return "behind" if self.contenders and model in self.losses else "untested"
