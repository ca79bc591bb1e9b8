"""One scope's scores with their intervals, and the order of the models."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.results.scores import Score, Standing
from thermoscore.scoring.metrics import FORMULAS, METRICS, Formula
from thermoscore.scoring.moments import LOG_RATIO, Moments
from thermoscore.scoring.samples import defined
from thermoscore.scoring.uncertainty import (
    Draw,
    Statistic,
    as_units,
    correlation_length,
    drawing,
    interval,
)


@dataclass(frozen=True)
class Estimates:
    """The metrics of models that were scored on the same samples."""

    statistics: dict[str, dict[str, Statistic]]
    n: int
    units: int
    # Each model's correlation length in units; absent where the units are independent.
    memory: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(
        cls, groups: dict[str, Moments], metrics: Mapping[str, Formula] = FORMULAS, error: int = LOG_RATIO
    ) -> "Estimates":
        """`groups` holds each model's moments in the same short stretches of time."""
        statistics, memory = {}, {}
        for model, moments in groups.items():
            drawn = drawing(units := as_units(moments))
            statistics[model] = {name: _of_draws(metric, drawn) for name, metric in metrics.items()}
            memory[model] = correlation_length(units.mean[error])
        return cls(statistics, int(units.n.sum()), len(units), memory)

    def value(self, model: str, metric: str) -> float:
        """The score on all the samples; NaN if it is undefined."""
        return float(self.statistics[model][metric](Draw(self.units, "whole")).item())

    def scores(self, protocol: str, scope: str, with_intervals: bool = True) -> list[Score]:
        """Every model's metrics, with 95% intervals for those that have one."""
        scores = []
        for model, statistics in self.statistics.items():
            for metric, statistic in statistics.items():
                scale = METRICS[metric].scale
                ends = None
                if with_intervals and scale:
                    ends = interval(statistic, self.units, self.memory.get(model), scale)
                value = defined(self.value(model, metric))
                scores.append(Score(model, protocol, scope, metric, value, self.n, *(ends or (None, None))))
        return scores

    def _gap(self, model: str, leader: str, metric: str) -> tuple[float, float] | None:
        """The models see the same draws, so what their errors share cancels."""
        forward = np.log if metric == "std_oc" else np.arctanh
        own, leading = self.statistics[model][metric], self.statistics[leader][metric]

        def gap(draw: Draw) -> Floats:
            # The margins keep a perfect model's scores finite.
            first, second = (statistic(draw) * (1 - 1e-12) + 1e-13 for statistic in (own, leading))
            return np.round(forward(first) - forward(second), 9)

        # The part of the error that persists longest is mostly the shared one.
        memory = min(self.memory[model], self.memory[leader]) / 2 if self.memory else None
        return interval(gap, self.units, memory)

    def standings(self, coverage: dict[str, float]) -> list[Standing]:
        """In order of spread alone. Whether a gap matters is for the verdict to say."""
        spread = {m: round(value, 12) for m in self.statistics if np.isfinite(value := self.value(m, "std_oc"))}
        order = sorted(spread, key=spread.__getitem__)
        standings = [Standing(model, coverage[model], 1) for model in order[:1]]
        for model in order[1:]:
            rank = 1 + sum(other < spread[model] for other in spread.values())
            gaps = self._gap(model, order[0], "std_oc"), self._gap(model, order[0], "r")
            standings.append(Standing(model, coverage[model], rank, spread_gap=gaps[0], correlation_gap=gaps[1]))
        return standings + [Standing(model, share) for model, share in coverage.items() if model not in order]


def _of_draws(metric: Formula, drawn: Callable[[Draw], Moments]) -> Statistic:
    return cache(lambda draw: metric(drawn(draw)))


def unranked(coverage: dict[str, float]) -> list[Standing]:
    """Every model without a place."""
    return [Standing(model, share) for model, share in coverage.items()]
