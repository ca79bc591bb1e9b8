"""Choosing the samples of one table of scores, and the record of one score."""

from dataclasses import dataclass, field

import numpy as np

from thermoscore.core.times import Floats, Mask
from thermoscore.core.track import LEAST_COVERAGE, Track, chunks
from thermoscore.results.scores import Score
from thermoscore.scoring.moments import Moments


def defined(value: float | np.floating | np.ndarray) -> float | None:
    """The number, or None for NaN and infinity."""
    number = float(np.asarray(value).item())
    return number if np.isfinite(number) else None


def compact(values: Floats, digits: int = 5) -> list[float | None]:
    """Values for a picture: a few digits, and None where undefined."""
    # One format call for all values takes a third of the time of one for each.
    texts = (f"%.{digits}g " * len(values) % tuple(values.tolist())).split()
    rounded: list[float | None] = list(map(float, texts))
    for index in np.flatnonzero(~np.isfinite(values)).tolist():
        rounded[index] = None
    return rounded


@dataclass(frozen=True)
class Comparison:
    """Observed and modelled densities on one track. A model is NaN where it has no value."""

    track: Track
    observed: Floats
    models: dict[str, Floats]
    cadence: float
    # The models whose gaps would move the others' scores; see `setting_apart`.
    apart: frozenset[str] = field(default=frozenset(), kw_only=True)

    def select(self, start: float, end: float) -> "Selection":
        """The ranked models share their samples; one that covers too few keeps its own and is not ranked."""
        rows = self.track.between(start, end)
        models = {name: density[rows] for name, density in self.models.items()}
        valid = {name: np.isfinite(density) for name, density in models.items()}
        coverage = {name: float(mask.mean()) if len(mask) else 0.0 for name, mask in valid.items()}
        ranked = [name for name in models if coverage[name] >= LEAST_COVERAGE and name not in self.apart]
        shared = np.ones(rows.stop - rows.start, dtype=bool)
        for name in ranked:
            shared &= valid[name]
        valid |= dict.fromkeys(ranked, shared)
        return Selection(self.track[rows], self.observed[rows], models, self.cadence, valid, coverage, ranked)


@dataclass(frozen=True)
class Selection(Comparison):
    """A comparison over one span, with the samples on which each model is scored and the share that it has."""

    valid: dict[str, Mask]
    coverage: dict[str, float]
    ranked: list[str]

    @property
    def groups(self) -> list[list[str]]:
        """The sets of models that are scored on the same samples."""
        return ([self.ranked] if self.ranked else []) + [[name] for name in self.models if name not in self.ranked]

    def binned(self, model: str, *edge_sets: Floats, only: Mask | None = None) -> list[Moments]:
        """For each set of edges, the moments between each edge and the next, from one pass over the samples."""
        edges = np.unique(np.concatenate(edge_sets))
        parts, starts = [Moments.of_samples(np.empty(0), np.empty(0))], [np.empty(0)]
        for rows in chunks(len(self.track), 1 << 14):
            keep = self.valid[model][rows] if only is None else self.valid[model][rows] & only[rows]
            time = self.track.time[rows][keep]
            if not len(time):
                continue
            inner = edges[
                np.searchsorted(edges, time[0], side="right") : np.searchsorted(edges, time[-1], side="right")
            ]
            bounds = np.concatenate([[0], np.searchsorted(time, inner), [len(time)]])
            parts.append(Moments.of_groups(self.observed[rows][keep], self.models[model][rows][keep], bounds))
            starts.append(np.concatenate([time[:1], inner]))
        pieces, start = Moments.joined(parts), np.concatenate(starts)
        return [pieces.merged(np.searchsorted(start, edge_set)) for edge_set in edge_sets]


def coverage_scores(selection: Selection, protocol: str, scope: str) -> list[Score]:
    """The share of the samples that each model has, if any lacks some. Scores on shared samples cannot show it."""
    count = len(selection.track)
    if not count or min(selection.coverage.values()) == 1:
        return []
    return [Score(model, protocol, scope, "coverage", share, count) for model, share in selection.coverage.items()]
