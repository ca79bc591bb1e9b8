"""The interface that every model has."""

from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass, field

from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats
from thermoscore.core.track import Track
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.store import Drivers
from thermoscore.observations.observed import Observed
from thermoscore.results.provenance import Origin


class OtherSatelliteError(InputError):
    """The model's files are for another satellite, which is an error only if they suit none of the run's."""


@dataclass(frozen=True)
class Context:
    """What a model may need besides the track."""

    satellite: str
    drivers: Drivers
    executor: Executor
    # If the observations are means, the track is the points that they average.
    observed: Observed | None = None
    # Whether files of forecasts are to give each one, and not only the latest for each time.
    wants_forecasts: bool = False
    # Whether a built-in model may be run less often than the track is sampled.
    may_interpolate: bool = False


@dataclass(frozen=True)
class IssuedForecast:
    """One forecast, on a run of the track's samples."""

    issued: float
    rows: slice
    density: Floats
    uncertainty: Floats | None = None


@dataclass
class Output:
    """Density in kg/m³ for each sample: NaN where the model has none, with those counted by reason."""

    density: Floats
    description: str
    missing: Counter[str] = field(default_factory=Counter)
    origins: list[Origin] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # True if the model gave means itself, so that there is a density for each observation and not for each point.
    are_means: bool = False
    by_time_alone: bool = False
    # The titles of the files' other columns that could be a density.
    spare_densities: tuple[str, ...] = ()
    # A row per sample: the standard deviation of ln(density) alone, or ln(member / density) for each member.
    uncertainty: Floats | None = None
    is_interpolated: bool = False
    forecasts: list[IssuedForecast] = field(default_factory=list)


class Model(ABC):
    """Anything that gives density along a track."""

    name: str
    needs_positions = True
    # Whether its density follows from the context's drivers, so that it can be run again with others.
    takes_drivers = False

    @abstractmethod
    def evaluate(self, track: Track, context: Context) -> Output:
        """The density at each of the track's samples."""
