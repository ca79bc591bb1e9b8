"""One satellite's observations, ready for the models."""

from dataclasses import dataclass
from functools import cached_property

from thermoscore.core.files.hashing import digest
from thermoscore.core.times import DAY
from thermoscore.core.track import Track, cadence
from thermoscore.observations.means import DailyPoints, WindowPoints
from thermoscore.observations.series import Series


@dataclass(frozen=True)
class Observed:
    """If the observations are means, `points` is where the models must be run for them."""

    satellite: str
    series: Series
    description: str
    points: DailyPoints | WindowPoints | None = None

    @property
    def are_means(self) -> bool:
        """Whether each value is a mean over a window or a day."""
        return self.series.sampling != "point"

    @cached_property
    def cadence(self) -> float:
        """The usual seconds between observations."""
        return cadence(self.series.track.time) if self.series.sampling in ("point", "mean") else DAY

    @cached_property
    def digest(self) -> str:
        """A checksum of the times, places and densities, and of the windows of means."""
        windows = (self.points.start, self.points.end) if isinstance(self.points, WindowPoints) else ()
        return digest(*self.series.track.columns, self.series.density, *windows)

    @property
    def model_track(self) -> Track:
        """Where the models are run. It has no positions if the observations have neither any nor an orbit."""
        return self.points.track if self.points else self.series.track
