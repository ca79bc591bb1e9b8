"""One scope's scores with their intervals, and the order of the models."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.results.scores import Score, Standing
from thermoscore.scoring.metrics import FORMULAS, METRICS, Formula
from thermoscore.scoring.moments import LOG_RATIO, Moments
from thermoscore.scoring.samples import as_scores
from thermoscore.scoring.uncertainty import LINEAR, Draw, Statistic, as_units, correlation_length, interval

# Losses that agree to this many decimals differ by rounding alone, as do the spreads of a model and of its double.
_TIE_DECIMALS = 12


def ranks(losses: Mapping[str, float]) -> dict[str, int]:
    """Rank the models by a loss, and list them best first. Tied ones share a rank and keep their order.

    Example:
        >>> ranks({"a": 0.3, "b": 0.1, "c": 0.1})
        {'b': 1, 'c': 1, 'a': 3}
    """
    rounded = {model: round(loss, _TIE_DECIMALS) for model, loss in losses.items()}
    found = {}
    for model in sorted(rounded, key=lambda model: rounded[model]):
        found[model] = 1 + sum(other < rounded[model] for other in rounded.values())
    return found


def in_order_of_rank(standings: list[Standing]) -> list[Standing]:
    """Sort standings by rank, with the methods that see recent observations after the rest, and the unranked last."""
    ranked = [standing for standing in standings if standing.rank]
    ranked.sort(key=lambda standing: (standing.sees_observations, standing.rank))
    return ranked + [standing for standing in standings if not standing.rank]


def unranked(coverage: dict[str, float]) -> list[Standing]:
    """Give every model a standing without a rank."""
    return [Standing(model, share) for model, share in coverage.items()]


@dataclass(frozen=True)
class Estimates:
    """The metrics of models that were scored on the same samples, in a form that can be resampled.

    Attributes:
        statistics: By model and metric, the function that computes the score in each replicate of a draw.
        n: The count that the scores state: of samples, windows or events.
        units: How many units there are to resample.
        memory: Each model's correlation length, in units. It is empty if the units are independent.
    """

    statistics: dict[str, dict[str, Statistic]]
    n: int
    units: int
    memory: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(
        cls, groups: dict[str, Moments], metrics: Mapping[str, Formula] = FORMULAS, error: int = LOG_RATIO
    ) -> "Estimates":
        """Prepare the estimates from moments.

        Args:
            groups: Each model's moments in the same short stretches of time, in order.
            metrics: The formulas, by the metric's name.
            error: The row of the moments from which the correlation length is found.
        """
        statistics = {}
        memory = {}
        for model, moments in groups.items():
            units = as_units(moments)
            statistics[model] = _statistics(units, metrics)
            memory[model] = correlation_length(units.mean[error])
        return cls(statistics=statistics, n=int(units.n.sum()), units=len(units), memory=memory)

    def value(self, model: str, metric: str) -> float:
        """Return the score on all the samples; NaN if it is undefined."""
        return float(self.statistics[model][metric](Draw(self.units, "whole")).item())

    def scores(self, protocol: str, scope: str, with_intervals: bool = True) -> list[Score]:
        """Return every model's scores, with 95% intervals for the metrics that have a scale."""
        scores = []
        for model, statistics in self.statistics.items():
            values = {metric: self.value(model, metric) for metric in statistics}
            scores += as_scores(model, protocol, scope, values, self.n)
        if with_intervals:
            return [self._with_interval(score) for score in scores]
        return scores

    def _with_interval(self, score: Score) -> Score:
        scale = METRICS[score.metric].scale
        if scale is None:
            return score
        ends = interval(self.statistics[score.model][score.metric], self.units, self.memory.get(score.model), scale)
        if ends is None:
            return score
        return replace(score, ci_low=ends[0], ci_high=ends[1])

    def standings(self, coverage: dict[str, float]) -> list[Standing]:
        """Rank the models by spread alone, and list the others of `coverage` last. The verdict says what matters."""
        spreads = {model: self.value(model, "std_oc") for model in self.statistics}
        places = ranks({model: spread for model, spread in spreads.items() if np.isfinite(spread)})
        standings: list[Standing] = []
        for model, rank in places.items():
            standing = Standing(model, coverage[model], rank)
            if standings:
                leader = standings[0].model
                standing = replace(
                    standing,
                    spread_gap=self._gap(model, leader, "std_oc"),
                    correlation_gap=self._gap(model, leader, "r"),
                )
            standings.append(standing)
        return standings + unranked({model: share for model, share in coverage.items() if model not in places})

    def _gap(self, model: str, leader: str, metric: str) -> tuple[float, float] | None:
        """Compute the 95% interval of a model's score minus the leader's, on the metric's scale.

        Both see the same draws, so what their errors share cancels.
        """
        forward, _ = METRICS[metric].scale or LINEAR

        def scaled(name: str, draw: Draw) -> Floats:
            # The margins keep a perfect model's scores finite.
            return forward(self.statistics[name][metric](draw) * (1 - 1e-12) + 1e-13)

        def gap(draw: Draw) -> Floats:
            # Rounding makes the gap between twins exactly 0.
            return np.round(scaled(model, draw) - scaled(leader, draw), 9)

        memory = None
        if self.memory:
            # The part of the error that persists longest is mostly the shared one.
            memory = min(self.memory[model], self.memory[leader]) / 2
        return interval(gap, self.units, memory)


def _statistics(units: Moments, formulas: Mapping[str, Formula]) -> dict[str, Statistic]:
    """Turn formulas of moments into functions of a draw. Each draw is made once, and serves all formulas."""

    @cache
    def drawn(draw: Draw) -> Moments:
        if draw.block == "whole":
            return units.merged()
        return units.resampled(draw.counts)

    def evaluate(formula: Formula, draw: Draw) -> Floats:
        return formula(drawn(draw))

    return {name: cache(partial(evaluate, formula)) for name, formula in formulas.items()}
