"""Density and error by latitude and time, with the northward and southward passes apart."""

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.results.diagnostics import PassMap
from thermoscore.scoring.metrics import quotient
from thermoscore.scoring.samples import Selection, compact, defined

_ROWS, _MOST_COLUMNS, _MOST_SAMPLES = 18, 90, 300_000


def pass_map(selection: Selection, orbits: Floats) -> PassMap | None:
    """Of the ranked models. `orbits` holds the orbits' edges; a column is one orbit, or several if they are many."""
    if not selection.ranked or len(orbits) < 5 or len(selection.track) < 100:
        return None
    rows = np.arange(0, len(selection.track) - 1, len(selection.track) // _MOST_SAMPLES + 1)
    time, latitude = selection.track.time, selection.track.latitude
    rows = rows[selection.valid[selection.ranked[0]][rows] & (time[rows + 1] - time[rows] < 2.5 * selection.cadence)]
    track, descending = selection.track[rows], latitude[rows + 1] < latitude[rows]
    edges = np.append(orbits[: -1 : -(-(len(orbits) - 1) // _MOST_COLUMNS)], orbits[-1])
    # Sparse samples would leave narrow rows empty.
    count = _ROWS if selection.cadence <= 150 else _ROWS // 2
    row = np.minimum((track.latitude + 90) / 180 * count, count - 1).astype(int) + count * descending
    cell = row * (len(edges) - 1) + np.clip(np.searchsorted(edges, track.time, side="right") - 1, 0, len(edges) - 2)
    size, observed = 2 * count * (len(edges) - 1), selection.observed[rows]
    samples = np.bincount(cell, minlength=size).astype(float)

    def mean(values: Floats) -> list[float | None]:
        return compact(np.exp(quotient(np.bincount(cell, np.log(values), size).astype(float), samples)), digits=3)

    hours, is_low = track.local_time(), np.abs(track.latitude) < 30
    return PassMap(
        np.linspace(-90, 90, count + 1).tolist(),
        edges.round().tolist(),
        [_steady_hour(hours[is_low & (descending == kind)]) for kind in (False, True)],
        mean(observed),
        {model: mean(observed / selection.models[model][rows]) for model in selection.ranked},
    )


def _steady_hour(hours: Floats) -> float | None:
    hand = np.exp(2j * np.pi * hours / 24).mean() if len(hours) else 0
    return defined(np.angle(hand) / (2 * np.pi) * 24 % 24) if abs(hand) > 0.9 else None
