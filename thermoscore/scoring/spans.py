"""Sets of times, as sorted spans that do not overlap. Each span is [start, end) in Unix seconds."""

from collections.abc import Sequence

import numpy as np

from thermoscore.core.times import Floats, Mask, Span

# A longer step between samples, in cadences, is a gap.
_LONGEST_STEP = 1.5


def spans_of(time: Floats, cadence: float) -> list[Span]:
    """Join sorted sample times into spans. Each sample stands for one cadence, in seconds, from its time on."""
    if not len(time):
        return []
    # A single sample has no cadence.
    cadence = cadence if cadence > 0 else 1.0
    breaks = np.flatnonzero(np.diff(time) > _LONGEST_STEP * cadence)
    starts = time[np.append(0, breaks + 1)]
    ends = time[np.append(breaks, -1)] + cadence
    return list(zip(starts.tolist(), ends.round(3).tolist(), strict=True))


def duration(spans: Sequence[Span]) -> float:
    """Add up the spans' lengths, in seconds."""
    return sum(end - start for start, end in spans)


def intersection(first: Sequence[Span], second: Sequence[Span]) -> list[Span]:
    """Return the times that are in both sets."""
    shared = []
    row = column = 0
    while row < len(first) and column < len(second):
        start = max(first[row][0], second[column][0])
        end = min(first[row][1], second[column][1])
        if start < end:
            shared.append((start, end))
        if first[row][1] < second[column][1]:
            row += 1
        else:
            column += 1
    return shared


def difference(first: Sequence[Span], second: Sequence[Span]) -> list[Span]:
    """Return the times of the first set that are not in the second."""
    gap_starts = [-np.inf, *(end for _, end in second)]
    gap_ends = [*(start for start, _ in second), np.inf]
    return intersection(first, list(zip(gap_starts, gap_ends, strict=True)))


def is_within(time: Floats, spans: Sequence[Span]) -> Mask:
    """Tell, for each time, whether it lies in one of the spans."""
    return np.searchsorted(np.ravel(spans), time, side="right") % 2 == 1
