"""One satellite's densities in order of time, and what is known of how they were read."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from thermoscore.core.times import Floats, Ints, Mask
from thermoscore.core.track import Track
from thermoscore.formats.reading import Sampling, WindowLength
from thermoscore.results.provenance import Origin


@dataclass
class Series:
    """Densities on a track, whose positions may be NaN. A daily mean is stamped at its day's start.

    Attributes:
        track: The n samples' times and positions.
        density: In kg/m³, of shape (n,).
        sampling: Whether the values are single samples, or which kind of mean.
        dropped: The number of rows that were dropped, by reason.
        origins: The files that were read, for the provenance.
        notes: Warnings for the user.
        average: The window of each value, if `sampling` is "mean", or of global means over several days.
        spare_densities: The titles of the files' other columns that could be a density.
        uncertainty: Of shape (n, 1), the standard deviation of ln(density); or of shape (n, members),
            ln(member / density) for each member of an ensemble.
        states_clock: Whether the format of the first file leaves no doubt about its clock.
        claims_orbit: Whether the positions in any of the files are meant to be an orbit.
        label: The satellite that the files name, if they name any.
        normalised_km: The fixed height to which the densities were normalised, if they are not the satellite's own.
        settings_used: The keys of the settings that have been obeyed so far.
    """

    track: Track
    density: Floats
    sampling: Sampling = "point"
    dropped: Counter[str] = field(default_factory=Counter)
    origins: list[Origin] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    average: WindowLength | None = None
    spare_densities: tuple[str, ...] = ()
    uncertainty: Floats | None = None
    states_clock: bool = False
    claims_orbit: bool = False
    label: str | None = None
    normalised_km: float | None = None
    settings_used: frozenset[str] = frozenset()

    @classmethod
    def empty(cls) -> "Series":
        """Make a series without samples."""
        return cls(Track(np.empty(0), np.empty(0), np.empty(0), np.empty(0)), density=np.empty(0))

    def density_track(self) -> Track:
        """Return the places that the densities are for: the track, at the fixed height if they are normalised."""
        return at_height(self.track, self.normalised_km)

    def keep(self, rows: slice | Mask | Ints) -> None:
        """Keep only these rows, without counting the others as dropped."""
        self.track = self.track[rows]
        self.density = self.density[rows]
        if self.uncertainty is not None:
            self.uncertainty = self.uncertainty[rows]

    def drop(self, rows: Mask, reason: str) -> None:
        """Drop these rows, and count them under the reason."""
        if count := int(rows.sum()):
            self.dropped[reason] += count
            self.keep(~rows)

    def count_between(self, start: float, end: float) -> int:
        """Count the samples from `start` up to, but without, `end`."""
        return len(self.density[self.track.between(start, end)])


def at_height(track: Track, height_km: float | None) -> Track:
    """Move a track to a fixed height. Without one, it stays as it is."""
    if height_km is None:
        return track
    return replace(track, altitude=np.full(len(track), height_km))
