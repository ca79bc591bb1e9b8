"""What a grid format has to provide."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.formats.netcdf import as_floats
from thermoscore.results.provenance import Column


@dataclass(frozen=True)
class Field:
    """One snapshot. Arrays are (level, latitude, longitude), with all three rising; heights may be (level,).

    Values stay in the file's own type and unit, so that only those near the track are ever converted.
    """

    longitude: Floats
    latitude: Floats
    height: np.ndarray
    density: np.ndarray
    km_per_unit: float = 1.0
    kg_m3_per_unit: float = 1.0
    # True for a grid in local time, which turns with the Sun between snapshots.
    follows_sun: bool = False
    # In kg/m³, the difference between neighbouring values that a packed file can hold.
    packing_step: float = 0.0

    @cached_property
    def column(self) -> Floats:
        """The heights of one column in km, with NaN for fills."""
        heights = self.height if self.height.ndim == 1 else self.height[:, self.height.shape[1] // 2, 0]
        return as_floats(heights) * self.km_per_unit


@dataclass(frozen=True)
class GridFile:
    """`snapshots` yields the fields at the given positions in `times`, one at a time.

    It is also told the lowest height wanted in km, and may leave out the levels that lie wholly below.
    """

    path: Path
    format: str
    times: Floats
    snapshots: Callable[[list[int], float], Iterator[Field]]
    # Files of different streams are never merged.
    stream: str = ""
    # Of two files that hold the same time, the one that sorts last here is used.
    priority: float = 0.0
    notes: list[str] = field(default_factory=list)
    # True for vertical profiles along a satellite's track.
    columns: bool = False
    choices: tuple[Column, ...] = ()
    # The levels, latitudes and longitudes that it covers, where files of its format can be cut.
    extent: tuple[frozenset[float], ...] = ()
    # When the forecast began, if it is one and says so.
    issued: float | None = None
