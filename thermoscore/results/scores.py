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
class SampleTimes:
    """The times at which some models have a value, and the satellite an observation.

    Attributes:
        models: The models that have exactly these times.
        spans: The start and end of each unbroken run of samples, in Unix seconds.
        table: None for the densities along the track. For the issue times of forecasts, their protocol/scope.
    """

    models: list[str]
    spans: list[tuple[float, float]]
    table: str | None = None


@dataclass(frozen=True)
class Standing:
    """A model's place in a table, by spread.

    Attributes:
        coverage: The share of the samples, or of a campaign's cases, that it has.
        rank: Its place, from 1, among the models with the same `sees_observations`. It is None if it is not ranked.
        versus_leader: How its spread compares with that of the first of those; see `Answer.standing`.
        spread_gap: The 95% interval of its ln(spread) minus that of the model with the least spread.
        correlation_gap: The 95% interval of its correlation's Fisher z minus that model's.
        apart: Whether it was scored apart, because its gaps would have moved the other models' scores.
        sees_observations: Whether it is a method that sees recent observations.
    """

    model: str
    coverage: float
    rank: int | None = None
    versus_leader: Literal["leader", "tie", "behind", "untested"] = "untested"
    spread_gap: tuple[float, float] | None = None
    correlation_gap: tuple[float, float] | None = None
    apart: bool = False
    sees_observations: bool = False

    @property
    def is_comparable(self) -> bool:
        """Whether it was scored on the samples that the ranked models share."""
        return self.coverage >= LEAST_COVERAGE and not self.apart


@dataclass(frozen=True)
class Verdict:
    """The model with the smallest loss for each question, of those that see no recent observations.

    It is None where the question cannot be answered. Releases 0.1 and 0.2 did not store `orbit`.
    """

    as_is: str | None
    calibrated: str | None
    peak: str | None
    orbit: str | None = None


@dataclass(frozen=True)
class Gap:
    """A model's loss over the leader's, as a mean over a campaign's events, and the interval that the test implies."""

    ratio: float
    low: float
    high: float


@dataclass(frozen=True)
class Answer:
    """One question's losses, best first. `equal` holds the other models that are within 5% of the best."""

    losses: dict[str, float]
    equal: list[str]
    # The models that a campaign's test leaves in. Only release 0.2 also tested a single long period.
    contenders: list[str] | None = None
    # In how many of the rounds (such as orbits or events, by `unit`) the best model beats each other one.
    wins: dict[str, int] = field(default_factory=dict)
    rounds: int = 0
    unit: str = ""
    # Who would be clearly closer if the true density were 20% "lower" or "higher" than observed.
    if_scaled: dict[str, str] = field(default_factory=dict)
    # Each other model's gap to the best, if there is a test.
    gaps: dict[str, Gap] = field(default_factory=dict)
    # For an orbit, whose loss is a median: each model's error in km in its worst prediction.
    worst: dict[str, float] = field(default_factory=dict)

    @property
    def best(self) -> str:
        """The model with the smallest loss."""
        return next(iter(self.losses))

    def standing(self, model: str) -> Literal["leader", "tie", "behind", "untested"]:
        """Place a model against the best: a tie if within 5% or left in by the test, behind if dropped by it."""
        if model == self.best:
            return "leader"
        if model in self.equal or model in (self.contenders or ()):
            return "tie"
        if self.contenders and model in self.losses:
            return "behind"
        return "untested"
