"""One satellite's observations, ready for the models."""

from dataclasses import dataclass
from functools import cached_property

from thermoscore.core.files.hashing import digest
from thermoscore.core.times import DAY
from thermoscore.core.track import Track, cadence
from thermoscore.observations.means import DailyPoints, GlobalWindowPoints, WindowPoints
from thermoscore.observations.series import Series


@dataclass(frozen=True)
class Observed:
    """One satellite's checked series, and the places at which the models must be run to match it.

    Attributes:
        satellite: The satellite's name. That of a global mean ends in its height.
        series: The observed densities.
        description: Where the data came from and what was done to them, in words for the scorecard.
        points: For means, the points at which to run a model and how to average them. None for single samples, and
            for means without an orbit.
        is_bundled: Whether they come from the excerpt that ships with the package.
        orbit: The orbit on which single samples were placed, if they were.
        thinned_to_s: The mean step to which the samples were thinned. It need not be their usual one.
        is_averaged_here: Whether the means were made from the files' single samples.
        sign_of_means: Why values without any positions may be means, if nothing says what they are.
    """

    satellite: str
    series: Series
    description: str
    points: DailyPoints | WindowPoints | None = None
    is_bundled: bool = False
    orbit: Track | None = None
    thinned_to_s: float | None = None
    is_averaged_here: bool = False
    sign_of_means: str | None = None

    @property
    def are_means(self) -> bool:
        """Whether each value is a mean over a window or a day."""
        return self.series.sampling != "point"

    @cached_property
    def cadence(self) -> float:
        """The usual seconds between observations."""
        if self.thinned_to_s:
            return self.thinned_to_s
        if self.series.sampling in ("point", "mean"):
            return cadence(self.series.track.time)
        return DAY

    @cached_property
    def digest(self) -> str:
        """A checksum of the times, places and densities, and of the windows of means."""
        arrays = [*self.series.track.columns, self.series.density]
        if isinstance(self.points, WindowPoints | GlobalWindowPoints):
            arrays += [self.points.start, self.points.end]
        return digest(*arrays)

    @property
    def model_track(self) -> Track:
        """The track along which the models are run. It has no positions if neither the data nor an orbit gave any."""
        if self.points:
            return self.points.track
        return self.series.track
