"""The interface that every model has: a track and a `Context` go in, and an `Output` comes out."""

from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats
from thermoscore.core.track import Track
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.store import Drivers
from thermoscore.observations.observed import Observed
from thermoscore.results.provenance import Origin

# The keys of `Output.missing` that several kinds of model share.
OUTSIDE_RUN = "outside the run"
IN_GAP = "in a gap"
ABOVE_TOP = "above the model's top"
INVALID_VALUE = "without a valid value"
MEMBER_MISSING = "where a member has no value"


class OtherSatelliteError(InputError):
    """The model's files are for another satellite, which is an error only if they suit none of the run's."""


@dataclass(frozen=True)
class Context:
    """What a model may need besides the track.

    Attributes:
        satellite: The name of the satellite whose track it is.
        drivers: The solar and geomagnetic indices. In a forecast, they hold only what was known at the issue time.
        executor: Shares work among processes.
        observed: The satellite's observations. If they are means, the track is the points that they average.
        wants_forecasts: Whether a model with files of forecasts is to fill `Output.forecasts`.
        may_interpolate: Whether a built-in model may be run less often than the track is sampled.

    Example:
        >>> from thermoscore.archive.client import Archive
        >>> context = Context("champ", Drivers(Archive(offline=True)), Executor())
        >>> context.may_interpolate
        False
    """

    satellite: str
    drivers: Drivers
    executor: Executor
    observed: Observed | None = None
    wants_forecasts: bool = False
    may_interpolate: bool = False


@dataclass(frozen=True)
class IssuedForecast:
    """One forecast from a model's files.

    Attributes:
        issued: The issue time, in Unix seconds.
        rows: The samples of the track that it covers.
        density: kg/m³ at those samples.
        uncertainty: As in `Output`, at those samples.
    """

    issued: float
    rows: slice
    density: Floats
    uncertainty: Floats | None = None


@dataclass
class Output:
    """A model's density along a track of n samples, and what the user should know about it.

    Attributes:
        density: kg/m³, of shape (n,). NaN where the model has no value.
        description: What the model is, in a few words for the scorecard.
        missing: The number of NaN samples, by reason.
        origins: The files that were read.
        notes: Warnings, shown as they are. Each is a whole sentence that names the model.
        are_means: Whether the model gave means itself, so that there is a density for each observation and not for
            each point that the observations average.
        by_time_alone: Whether the model's files had no positions to check against the track.
        spare_densities: The titles of the files' other columns that could be a density.
        uncertainty: The standard deviation of ln(density), of shape (n, 1); or ln(member / density) for each member
            of an ensemble, of shape (n, members).
        is_interpolated: Whether the model was run less often than the track is sampled.
        forecasts: Each forecast by itself, in order of issue time, if `Context.wants_forecasts` asks for them.

    Example:
        >>> density = np.array([2e-12, np.nan])
        >>> output = Output(density, "My model", missing=count_missing(density, IN_GAP), notes=["mine has a gap."])
        >>> output.missing
        Counter({'in a gap': 1})
    """

    density: Floats
    description: str
    missing: Counter[str] = field(default_factory=Counter)
    origins: list[Origin] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    are_means: bool = False
    by_time_alone: bool = False
    spare_densities: tuple[str, ...] = ()
    uncertainty: Floats | None = None
    is_interpolated: bool = False
    forecasts: list[IssuedForecast] = field(default_factory=list)


class Model(ABC):
    """Anything that gives density along a track. `registry.build` chooses the subclass for a specification.

    Attributes:
        name: The name that the model is scored under.
        needs_positions: Whether it can only be evaluated on a track that has positions.
        takes_drivers: Whether its density follows from the context's drivers, so that a forecast can run it again
            with those that were known earlier.

    Example:
        >>> class Exponential(Model):
        ...     name = "exponential"
        ...
        ...     def evaluate(self, track, context):
        ...         return Output(3e-12 * np.exp((400 - track.altitude) / 60), "An exponential atmosphere")
        >>> track = Track(time=np.zeros(1), latitude=np.zeros(1), longitude=np.zeros(1), altitude=np.array([400.0]))
        >>> Exponential().evaluate(track, context=None).density
        array([3.e-12])
    """

    name: str
    needs_positions = True
    takes_drivers = False

    @abstractmethod
    def evaluate(self, track: Track, context: Context) -> Output:
        """Compute the density at each of the track's samples.

        Args:
            track: The samples in order of time: Unix seconds, geodetic degrees and km.
            context: The satellite's name, the drivers and the executor.

        Returns:
            The density in kg/m³, with NaN where the model has none.

        Raises:
            OtherSatelliteError: The model is not for this satellite. The other satellites are still scored.
            DataUnavailableError: Its drivers or files cannot be had. Some methods go on without the model.
            InputError: Its files, settings or answer are wrong, which ends the event.
        """


def count_missing(density: Floats, reason: str) -> Counter[str]:
    """Count the NaN samples under one reason, for `Output.missing`. The result is empty if there are none."""
    count = int(np.count_nonzero(np.isnan(density)))
    if not count:
        return Counter()
    return Counter({reason: count})


def attributed(model: str, sentences: list[str]) -> list[str]:
    """Put a model's name before each warning about its files or values, for `Output.notes`."""
    return [f"{model}: {sentence}" for sentence in sentences]
