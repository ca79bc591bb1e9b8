"""The interface that every model has."""

from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass, field

from thermoscore.core.errors import InputError
from thermoscore.core.executor import Executor
from thermoscore.core.files.hashing import Origin
from thermoscore.core.times import Floats
from thermoscore.core.track import Track
from thermoscore.drivers.store import Drivers
from thermoscore.formats.reading import Sampling


class OtherSatelliteError(InputError):
    """The model's files are for another satellite, which is an error only if they suit none of the run's."""


@dataclass(frozen=True)
class Context:
    """What a model may need besides the track."""

    satellite: str
    drivers: Drivers
    executor: Executor
    # What the observations are. For daily means, the track is the points that they average.
    sampling: Sampling = "point"


@dataclass
class Output:
    """Density in kg/m³ for each sample: NaN where the model has none, with those counted by reason."""

    density: Floats
    description: str
    missing: Counter[str] = field(default_factory=Counter)
    origins: list[Origin] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Model(ABC):
    """Anything that gives density along a track."""

    name: str

    @abstractmethod
    def evaluate(self, track: Track, context: Context) -> Output:
        """The density at each of the track's samples."""
