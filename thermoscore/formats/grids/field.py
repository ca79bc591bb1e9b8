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
    """One snapshot of a model's density, with levels, latitudes and longitudes all rising.

    Values stay in the file's own type and unit, so that only those near the track are ever converted.

    Attributes:
        longitude: In degrees east.
        latitude: In degrees north.
        height: Geometric heights, of shape (level, latitude, longitude), or (level,) if all columns share them.
        density: Mass densities, of shape (level, latitude, longitude).
        km_per_unit: The factor from `height` to km.
        kg_m3_per_unit: The factor from `density` to kg/m³.
        follows_sun: Whether the grid is one of local time, which turns with the Sun between snapshots.
        packing_step: The smallest change of density that a file of packed integers can hold, in kg/m³; else 0.
    """

    longitude: Floats
    latitude: Floats
    height: np.ndarray
    density: np.ndarray
    km_per_unit: float = 1.0
    kg_m3_per_unit: float = 1.0
    follows_sun: bool = False
    packing_step: float = 0.0

    @cached_property
    def column(self) -> Floats:
        """The heights of one column at the middle latitude, in km, with NaN for fills."""
        heights = self.height
        if heights.ndim != 1:
            heights = heights[:, heights.shape[1] // 2, 0]
        return as_floats(heights) * self.km_per_unit


@dataclass(frozen=True)
class GridFile:
    """A file of gridded model output: what it holds, and how to read its snapshots later.

    Attributes:
        path: The file, or the folder of a Zarr store.
        format: The format's name, as the user sees it.
        times: The valid time of each snapshot, in UTC seconds and in the file's order.
        snapshots: Takes positions in `times` and the lowest height wanted in km, and yields those fields one at a
            time. It may leave out the levels that lie wholly below that height.
        stream: The name of the model's output stream. Files of different streams are never merged.
        priority: Of two files that hold the same time, the one with the higher priority is used.
        notes: What the user should know. Each is a sentence without its subject, such as "has no helium."
        has_profiles: Whether it holds vertical profiles along a satellite's track in place of a grid.
        choices: The variables that were taken for density and altitude.
        extent: The levels, latitudes and longitudes that it covers, where files of its format can be cut.
        issued: When the forecast began, in UTC seconds, if it is one and says so.
        settings_used: The keys of the settings that its reader obeys, as in `Reading`.
    """

    path: Path
    format: str
    times: Floats
    snapshots: Callable[[list[int], float], Iterator[Field]]
    stream: str = ""
    priority: float = 0.0
    notes: list[str] = field(default_factory=list)
    has_profiles: bool = False
    choices: tuple[Column, ...] = ()
    extent: tuple[frozenset[float], ...] = ()
    issued: float | None = None
    settings_used: frozenset[str] = frozenset()
