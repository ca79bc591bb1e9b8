"""One scope's scores with their intervals, and the order of the models."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from thermoscore.scoring.metrics import METRICS
from thermoscore.scoring.moments import Moments
from thermoscore.scoring.samples import Score, defined
from thermoscore.scoring.uncertainty import BELOW_ONE, FISHER, LOG, Bootstrap, as_units
from thermoscore.times import Floats

_SCALES = {
    "mean_oc": LOG,
    "std_oc": LOG,
    "std_oc_pct": LOG,
    "r": FISHER,
    "rmse": LOG,
    "nrmse": LOG,
    "pe": BELOW_ONE,
}

# The value, as an array of one, and its bootstrap replicates.
Estimate = tuple[Floats, Floats]


@dataclass(frozen=True)
class Standing:
    """A model's place. The gaps are intervals of its spread and correlation minus the leader's."""

    model: str
    coverage: float
    rank: int | None = None
    versus_leader: Literal["leader", "tie", "behind", "untested"] = "untested"
    spread_gap: tuple[float, float] | None = None
    correlation_gap: tuple[float, float] | None = None


@dataclass(frozen=True)
class Estimates:
    """The metrics of models that were scored on the same samples."""

    values: dict[str, dict[str, Estimate]]
    n: int
    bootstrap: Bootstrap | None

    @classmethod
    def of(cls, groups: dict[str, Moments], metrics: Iterable[str] = METRICS) -> "Estimates":
        """`groups` holds each model's moments in the same short stretches of time."""
        units = {model: as_units(moments) for model, moments in groups.items()}
        bootstrap = Bootstrap.for_errors(list(units.values()))
        values, n = {}, 0
        for model, moments in units.items():
            whole, drawn = moments.merged(), moments.resampled(bootstrap.counts) if bootstrap else moments[:0]
            values[model] = {name: (METRICS[name](whole), METRICS[name](drawn)) for name in metrics}
            n = int(whole.n[0])
        return cls(values, n, bootstrap)

    def scores(self, protocol: str, scope: str) -> list[Score]:
        scores = []
        for model, estimates in self.values.items():
            for metric, (value, drawn) in estimates.items():
                interval = (
                    self.bootstrap.interval(value, drawn, _SCALES[metric])
                    if self.bootstrap and metric in _SCALES
                    else None
                )
                scores.append(
                    Score(model, protocol, scope, metric, defined(value), self.n, *(interval or (None, None)))
                )
        return scores

    def _gap(self, model: str, leader: str, metric: str) -> tuple[float, float] | None:
        (value, drawn), (leading, leading_drawn) = self.values[model][metric], self.values[leader][metric]
        return self.bootstrap.interval(value - leading, drawn - leading_drawn) if self.bootstrap else None

    def standings(self, coverage: dict[str, float]) -> list[Standing]:
        """Best first, by the mean of the places in spread and in correlation; the smaller spread breaks a draw."""
        spread = {
            m: v["std_oc"][0].item() for m, v in self.values.items() if np.isfinite(v["std_oc"][0].item())
        }
        correlation = {model: np.nan_to_num(self.values[model]["r"][0].item(), nan=-2) for model in spread}

        def key(model: str) -> tuple[int, float]:
            places = sum(other < spread[model] - 1e-12 for other in spread.values())
            return places + sum(other > correlation[model] + 1e-12 for other in correlation.values()), round(
                spread[model], 12
            )

        order = sorted(spread, key=key)
        standings = [Standing(model, coverage[model], 1, "leader") for model in order[:1]]
        for model in order[1:]:
            rank = 1 + sum(key(other) < key(model) for other in order)
            gaps = self._gap(model, order[0], "std_oc"), self._gap(model, order[0], "r")
            standings.append(
                Standing(model, coverage[model], rank, "tie" if rank == 1 else _versus(*gaps), *gaps)
            )
        return standings + [Standing(model, share) for model, share in coverage.items() if model not in order]


def _versus(
    spread: tuple[float, float] | None, correlation: tuple[float, float] | None
) -> Literal["tie", "behind", "untested"]:
    """Behind means clearly worse in one of the two, and not clearly better in the other."""
    if spread is None:
        return "untested"
    low, high = correlation or (0.0, 0.0)
    return "behind" if (spread[0] > 1e-12 or high < -1e-12) and not (spread[1] < 0 or low > 0) else "tie"


def unranked(coverage: dict[str, float]) -> list[Standing]:
    return [Standing(model, share) for model, share in coverage.items()]
