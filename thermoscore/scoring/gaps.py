"""Models share their samples, so one model's gaps can change what is said of all. Such a model is scored apart."""

from dataclasses import replace

import numpy as np

from thermoscore.core.times import Floats, Mask, Span
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.scoring.samples import Comparison, true_share

# A change of another model's spread goes unnoticed if it is within this share of the spread, or within this amount.
_SPREAD_SHARE = 0.02
_LEAST_SPREAD_CHANGE = 0.002
# So does a change of its mean ln(O/C) within this amount.
_MEAN_CHANGE = 0.01
# A single phase has few samples, so its scores may move this many times as much.
_PHASE_LENIENCY = 3.0


def set_apart(comparison: Comparison, wholes: list[Span], phases: list[Span]) -> Comparison:
    """Return the comparison with `apart` naming the models whose gaps would move the others' scores.

    The models are admitted one by one, the fullest first, and each is judged against those already admitted.

    Args:
        comparison: The densities, over all the spans.
        wholes: The spans on which the models are ranked: the event, and a storm's phase `total`.
        phases: The single phases of a storm.
    """
    valid = {name: np.isfinite(density) for name, density in comparison.models.items()}
    if all(mask.all() for mask in valid.values()):
        return comparison
    whole_rows = [comparison.track.between(start, end) for start, end in wholes]
    phase_rows = [comparison.track.between(start, end) for start, end in phases]

    shared = np.ones(len(comparison.track), dtype=bool)
    admitted: list[str] = []
    apart = set()
    for name in sorted(valid, key=lambda name: -int(valid[name].sum())):
        # Where a model has too few samples it is not ranked anyway, and moves nothing.
        ranked_rows = [rows for rows in whole_rows if true_share(valid[name][rows]) >= LEAST_COVERAGE]
        if not ranked_rows:
            continue
        narrowed = shared & valid[name]
        checks = [(rows, 1.0) for rows in ranked_rows] + [(rows, _PHASE_LENIENCY) for rows in phase_rows]
        if any(_moves_scores(comparison, admitted, rows, shared, narrowed, leniency) for rows, leniency in checks):
            apart.add(name)
        else:
            admitted.append(name)
            shared = narrowed
    return replace(comparison, apart=frozenset(apart))


def _moves_scores(
    comparison: Comparison, models: list[str], rows: slice, shared: Mask, narrowed: Mask, leniency: float
) -> bool:
    """Tell whether narrowing the shared samples would move the mean or spread of any of the models in these rows."""
    before, after = shared[rows], narrowed[rows]
    if not models or before.sum() == after.sum():
        return False
    if not after.any():
        return True
    for model in models:
        error: Floats = np.log(comparison.observed[rows] / comparison.models[model][rows])
        spread = error[before].std()
        if abs(error[after].std() - spread) > leniency * max(_SPREAD_SHARE * spread, _LEAST_SPREAD_CHANGE):
            return True
        if abs(error[after].mean() - error[before].mean()) > leniency * _MEAN_CHANGE:
            return True
    return False
