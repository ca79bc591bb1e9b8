"""One satellite's densities in order of time, and what is known of how they were read."""

from collections import Counter
from dataclasses import dataclass, field

from thermoscore.core.times import Floats, Ints, Mask
from thermoscore.core.track import Track
from thermoscore.formats.reading import Sampling, WindowLength
from thermoscore.results.provenance import Origin


@dataclass
class Series:
    """Densities on a track, whose positions may be NaN. A daily mean is stamped at its day's start."""

    track: Track
    density: Floats
    sampling: Sampling = "point"
    dropped: Counter[str] = field(default_factory=Counter)
    origins: list[Origin] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    average: WindowLength | None = None
    # The titles of the files' other columns that could be a density.
    spare_densities: tuple[str, ...] = ()
    # As in a Reading.
    uncertainty: Floats | None = None

    def keep(self, rows: slice | Mask | Ints) -> None:
        """Drops all but these rows."""
        self.track, self.density = self.track[rows], self.density[rows]
        self.uncertainty = None if self.uncertainty is None else self.uncertainty[rows]

    def drop(self, rows: Mask, reason: str) -> None:
        """Drops these rows, and counts them."""
        if count := int(rows.sum()):
            self.dropped[reason] += count
            self.keep(~rows)
