"""Interpolating along a track from a few of its samples, the nodes, by a polynomial for each interval."""

import numpy as np

from thermoscore.core.times import Floats, Ints

# The nodes that each polynomial goes through. A flaw at one node reaches no further than they do.
POINTS = 8


class BetweenNodes:
    """The samples are laid out with a column for each node and the samples after it, so that NumPy works on long rows.

    SciPy's splines are as accurate, but importing and evaluating them takes as long as the models that they replace.
    """

    def __init__(self, time: Floats, nodes: Ints, stretch: Ints) -> None:
        """`stretch` numbers each node's run of at least POINTS nodes. No polynomial reaches into another run."""
        first, end = np.searchsorted(stretch, stretch), np.searchsorted(stretch, stretch, side="right")
        own = np.arange(len(nodes))
        self._through = np.clip(own + 1 - POINTS // 2, first, end - POINTS) + np.arange(POINTS)[:, None]
        self._node_times = time[nodes][self._through]
        counts = np.where(own + 1 < end, np.diff(nodes, append=0), 1)
        self._rows = nodes + np.minimum(np.arange(counts.max())[:, None], counts - 1)
        self._since_nodes = time[self._rows] - self._node_times[:, None]
        self._length = len(time)

    def __call__(self, values: Floats) -> Floats:
        """A value for each sample from one for each node, by Newton's formula. It is NaN outside the runs."""
        terms, times = values[self._through], self._node_times
        for order in range(1, POINTS):
            terms[order:] = (terms[order:] - terms[order - 1 : -1]) / (times[order:] - times[:-order])
        total = np.zeros(self._rows.shape)
        for term, since_node in zip(terms[::-1], self._since_nodes[::-1], strict=True):
            total *= since_node
            total += term
        result = np.full(self._length, np.nan)
        result[self._rows] = total
        return result
