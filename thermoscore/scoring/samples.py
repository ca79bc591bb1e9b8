"""Choosing the samples of one table of scores, and turning what is computed from them into values to store."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from thermoscore.core.times import Floats, Mask
from thermoscore.core.track import LEAST_COVERAGE, Track, chunks
from thermoscore.results.scores import Score
from thermoscore.scoring.metrics import quotient
from thermoscore.scoring.moments import Moments

Number = float | np.floating | np.ndarray

# The moments are summed over this many samples at a time, which keeps the temporary arrays small.
_CHUNK = 16_384


def defined(value: Number) -> float | None:
    """Return a single number as a float, or None for NaN and infinity."""
    number = float(np.asarray(value).item())
    return number if np.isfinite(number) else None


def as_scores(model: str, protocol: str, scope: str, values: Mapping[str, Number], n: int) -> list[Score]:
    """Turn one model's values, by metric, into scores without intervals."""
    return [
        Score(model=model, protocol=protocol, scope=scope, metric=metric, value=defined(value), n=n)
        for metric, value in values.items()
    ]


def compact(values: Floats, digits: int = 5) -> list[float | None]:
    """Round values for a picture to a few significant digits, with None where they are undefined."""
    # One format call for all values takes a third of the time of one for each.
    template = f"%.{digits}g " * len(values)
    texts = (template % tuple(values.tolist())).split()
    rounded: list[float | None] = list(map(float, texts))
    for index in np.flatnonzero(~np.isfinite(values)).tolist():
        rounded[index] = None
    return rounded


def geometric_means(log_sums: np.ndarray, counts: np.ndarray, digits: int = 5) -> list[float | None]:
    """Compute each cell's geometric mean for a picture, from the sum of its logarithms; None for an empty cell."""
    return compact(np.exp(quotient(log_sums, counts.astype(float))), digits)


def true_share(mask: Mask) -> float:
    """Return the share of the values that are true; 0 if there are none."""
    return float(mask.mean()) if len(mask) else 0.0


@dataclass(frozen=True)
class Comparison:
    """Observed and modelled densities on one track of n samples.

    Attributes:
        observed: The density in kg/m³, of shape (n,).
        models: Each model's density, likewise. It is NaN where the model has no value.
        cadence: The usual seconds from one sample to the next.
        apart: The models whose gaps would move the others' scores; see `gaps.set_apart`.
    """

    track: Track
    observed: Floats
    models: dict[str, Floats]
    cadence: float
    apart: frozenset[str] = field(default=frozenset(), kw_only=True)

    def select(self, start: float, end: float) -> "Selection":
        """Cut out a span, and choose the samples on which each model is scored in it.

        The ranked models are scored on the samples that they all have. A model that has under 80% of the samples, or
        that is set apart, keeps its own and is not ranked.
        """
        rows = self.track.between(start, end)
        models = {name: density[rows] for name, density in self.models.items()}
        valid = {name: np.isfinite(density) for name, density in models.items()}
        coverage = {name: true_share(mask) for name, mask in valid.items()}
        ranked = [name for name in models if coverage[name] >= LEAST_COVERAGE and name not in self.apart]
        shared = np.ones(rows.stop - rows.start, dtype=bool)
        for name in ranked:
            shared &= valid[name]
        valid |= dict.fromkeys(ranked, shared)
        return Selection(
            track=self.track[rows],
            observed=self.observed[rows],
            models=models,
            cadence=self.cadence,
            valid=valid,
            coverage=coverage,
            ranked=ranked,
        )


@dataclass(frozen=True)
class Selection(Comparison):
    """A comparison over one span, with the samples on which each model is scored.

    Attributes:
        valid: For each model, the samples on which it is scored.
        coverage: For each model, the share of the span's samples at which it has a value.
        ranked: The models that are scored on the same samples, and so can be compared.
    """

    valid: dict[str, Mask]
    coverage: dict[str, float]
    ranked: list[str]

    @property
    def shared(self) -> Mask:
        """The samples on which the ranked models are scored. There must be a ranked model."""
        return self.valid[self.ranked[0]]

    @property
    def groups(self) -> list[list[str]]:
        """The sets of models that are scored on the same samples: the ranked ones, then each other one alone."""
        alone = [[name] for name in self.models if name not in self.ranked]
        if not self.ranked:
            return alone
        return [self.ranked, *alone]

    def binned(self, model: str, *edge_sets: Floats, only: Mask | None = None) -> list[Moments]:
        """Compute a model's moments from each edge to the next, for each set of edges, in one pass over the samples.

        The edges are times. `only` narrows the model's samples further.
        """
        # The samples are cut into pieces at the edges of all sets, and each set's bins are then merged from those.
        edges = np.unique(np.concatenate(edge_sets))
        pieces = [Moments.of_samples(np.empty(0), np.empty(0))]
        piece_starts = [np.empty(0)]
        for rows in chunks(len(self.track), _CHUNK):
            keep = self.valid[model][rows]
            if only is not None:
                keep = keep & only[rows]
            time = self.track.time[rows][keep]
            if not len(time):
                continue
            first, last = np.searchsorted(edges, [time[0], time[-1]], side="right")
            inner_edges = edges[first:last]
            bounds = np.concatenate([[0], np.searchsorted(time, inner_edges), [len(time)]])
            pieces.append(Moments.of_groups(self.observed[rows][keep], self.models[model][rows][keep], bounds))
            piece_starts.append(np.concatenate([time[:1], inner_edges]))
        moments = Moments.joined(pieces)
        starts = np.concatenate(piece_starts)
        return [moments.merged(np.searchsorted(starts, edge_set)) for edge_set in edge_sets]


def coverage_scores(selection: Selection, protocol: str, scope: str) -> list[Score]:
    """Score the share of the samples that each model has, if any lacks some. No score on shared samples shows it."""
    count = len(selection.track)
    if not count or min(selection.coverage.values()) == 1:
        return []
    scores = []
    for model, share in selection.coverage.items():
        scores += as_scores(model, protocol, scope, {"coverage": share}, count)
    return scores
