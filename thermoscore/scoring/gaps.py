"""Models share their samples, so one model's gaps can change what is said of all. Such a model is scored apart."""

from dataclasses import replace

import numpy as np

from thermoscore.core.times import Floats, Mask, Span
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.scoring.samples import Comparison

# The largest change that goes unnoticed in a spread, as a share of it, and in a mean of ln(O/C).
_SPREAD_SHARE, _LEAST_SPREAD_CHANGE, _MEAN_CHANGE = 0.02, 0.002, 0.01
# A single phase has few samples, so its scores may move this many times as much.
_PHASE_LENIENCY = 3.0


def setting_apart(comparison: Comparison, wholes: list[Span], phases: list[Span]) -> Comparison:
    """The comparison with `apart` filled in, judged over each of these spans. Fuller models go first."""
    valid = {name: np.isfinite(density) for name, density in comparison.models.items()}
    if all(mask.all() for mask in valid.values()):
        return comparison
    spans = [(comparison.track.between(*span), 1.0) for span in wholes]
    spans += [(comparison.track.between(*span), _PHASE_LENIENCY) for span in phases]
    shared = np.ones(len(comparison.track), dtype=bool)
    kept: list[str] = []
    apart = set()
    for name in sorted(valid, key=lambda name: -int(valid[name].sum())):
        # Where a model has too few samples it is scored apart anyway, and moves nothing.
        ranked = [
            (rows, lenient) for rows, lenient in spans if _share(valid[name][rows]) >= LEAST_COVERAGE or lenient > 1
        ]
        if not any(lenient == 1 for _, lenient in ranked):
            continue
        if any(
            _moves(comparison, other, rows, shared, valid[name], lenient) for other in kept for rows, lenient in ranked
        ):
            apart.add(name)
        else:
            kept.append(name)
            shared &= valid[name]
    return replace(comparison, apart=frozenset(apart))


def _share(mask: Mask) -> float:
    return float(mask.mean()) if len(mask) else 0.0


def _moves(comparison: Comparison, model: str, rows: slice, shared: Mask, valid: Mask, lenient: float) -> bool:
    before, after = shared[rows], shared[rows] & valid[rows]
    if before.sum() == after.sum():
        return False
    if not after.any():
        return True
    error: Floats = np.log(comparison.observed[rows] / comparison.models[model][rows])
    spread = error[before].std()
    spread_moves = abs(error[after].std() - spread) > lenient * max(_SPREAD_SHARE * spread, _LEAST_SPREAD_CHANGE)
    return bool(spread_moves or abs(error[after].mean() - error[before].mean()) > lenient * _MEAN_CHANGE)
