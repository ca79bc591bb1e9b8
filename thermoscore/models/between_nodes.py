"""Interpolating along a track from a few of its samples, the nodes, by a polynomial for each interval."""

import numpy as np

from thermoscore.core.times import Floats, Ints

# The nodes that each polynomial goes through. A flaw at one node reaches no further than they do.
POINTS = 8


class BetweenNodes:
    """An interpolator from the nodes of one track to all of its samples.

    The samples are laid out with a column for each node and the samples after it, so that NumPy works on long rows.
    SciPy's splines are as accurate, but importing and evaluating them takes as long as the models that they replace.
    """

    def __init__(self, time: Floats, nodes: Ints, stretch: Ints) -> None:
        """Choose the nodes that each interval's polynomial goes through.

        Args:
            time: The time of every sample, in seconds.
            nodes: The rows of the nodes, rising.
            stretch: For each node, the number of its run of at least POINTS nodes. No polynomial reaches into
                another run.
        """
        index = np.arange(len(nodes))
        stretch_start = np.searchsorted(stretch, stretch)
        stretch_end = np.searchsorted(stretch, stretch, side="right")
        first_node = np.clip(index + 1 - POINTS // 2, stretch_start, stretch_end - POINTS)
        # Both have the shape (POINTS, nodes).
        self._through = first_node + np.arange(POINTS)[:, None]
        self._node_times = time[nodes][self._through]

        # A column that is shorter than the longest repeats its last row. A run's last node stands alone.
        samples_per_node = np.where(index + 1 < stretch_end, np.diff(nodes, append=0), 1)
        self._rows = nodes + np.minimum(np.arange(samples_per_node.max())[:, None], samples_per_node - 1)
        self._since_nodes = time[self._rows] - self._node_times[:, None]
        self._length = len(time)

    def __call__(self, values: Floats) -> Floats:
        """Interpolate one value for each node to every sample, by Newton's formula. Samples in no run get NaN."""
        times = self._node_times
        # Divided differences.
        terms = values[self._through]
        for order in range(1, POINTS):
            terms[order:] = (terms[order:] - terms[order - 1 : -1]) / (times[order:] - times[:-order])

        # Horner's scheme.
        total = np.zeros(self._rows.shape)
        for term, since_node in zip(terms[::-1], self._since_nodes[::-1], strict=True):
            total *= since_node
            total += term

        result = np.full(self._length, np.nan)
        result[self._rows] = total
        return result
