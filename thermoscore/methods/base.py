"""The interface that every method has: what data it needs, what models it adds, and what is scored."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from thermoscore.catalog.schema import Event
from thermoscore.core.times import Span
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.store import Drivers
from thermoscore.drivers.table import DailyTable
from thermoscore.models.base import Model, Output
from thermoscore.results.scores import SampleTimes, Score
from thermoscore.results.storms import Storm
from thermoscore.results.summaries import Summary
from thermoscore.scoring.forecast import Forecasts
from thermoscore.scoring.probabilistic import Calibration
from thermoscore.scoring.samples import Comparison


@dataclass(frozen=True)
class SatelliteData:
    """One satellite as a method sees it: its observations and every model's density on them.

    Attributes:
        name: The satellite's name.
        comparison: The track, and the observed and modelled densities on it in kg/m³.
        are_means: Whether each observation is a mean over a window or a day, and not a single sample.
        warnings: The warnings about it so far. Those of a source reach the user only if the method passes them on.
        models: The models by name, for a method that runs them again.
        outputs: Each model's whole output, with its uncertainty and its own forecasts.
    """

    name: str
    comparison: Comparison
    are_means: bool
    warnings: tuple[str, ...]
    models: dict[str, Model] = field(default_factory=dict)
    outputs: dict[str, Output] = field(default_factory=dict)


@dataclass(frozen=True)
class EventData:
    """One event as a method sees it.

    Attributes:
        event: The event, as `Method.adapt` returned it. Only samples from its start to its end are scored.
        span: The times that the satellites' data reach over, which take in `Method.further_spans`.
        scored: The satellites that are scored.
        sources: The satellites of `Method.sources`.
        space_weather: F10.7, ap and Kp over the span.
        drivers: All the run's drivers, for other tables or times.
        executor: Shares work among processes.
        ballistic_coefficient: Cd·A/m in m²/kg, for along-track errors.
    """

    event: Event
    span: Span
    scored: list[SatelliteData]
    sources: list[SatelliteData]
    space_weather: DailyTable
    drivers: Drivers
    executor: Executor
    ballistic_coefficient: float = 0.01


@dataclass(frozen=True)
class Addition:
    """What a method made for one satellite.

    Attributes:
        models: New models by name, each with a density for every observation. They are scored like any other.
        warnings: Whole sentences for the user.
        summary: The method's part of scores.json.
        scores: The scores of a protocol of the method's own.
        own_scores: Those scores as they would be if each model had been run alone, for the gate.
        sample_times: The times on which `own_scores` rest.
        forecasts: The rows of forecasts.csv.
        calibrations: For each model that states its uncertainty, its calibration over all forecast leads.
    """

    models: dict[str, Output] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    summary: Summary | None = None
    scores: list[Score] = field(default_factory=list)
    own_scores: list[Score] = field(default_factory=list)
    sample_times: list[SampleTimes] = field(default_factory=list)
    forecasts: list[Forecasts] = field(default_factory=list)
    calibrations: dict[str, Calibration] = field(default_factory=dict)


@dataclass(frozen=True)
class Method:
    """A way of scoring an event. Each default does nothing, so a subclass states only what it changes.

    A subclass is a frozen dataclass whose fields are its options. A result is reused only if its repr is the same.

    Attributes:
        command: The command that uses it.
        added_models: The names of the models that `apply` adds, which no other model of the run may have.
        scores_storms: Whether a storm is also scored by the phases and baseline protocols.
        takes_published_tracks: Whether CCMC's tracks that are in the cache join the default models.
        can_spare_a_model: Whether the others' scores mean the same without a model whose drivers or track are absent.
        wants_forecasts: Whether it scores forecasts. It then runs the models itself, so no earlier result is reused.
        learns_across_events: Whether it needs the `fit_statistics` of all the run's events before any is scored.

    Example:
        >>> @dataclass(frozen=True)
        ... class Scaled(Method):
        ...     factor: float
        ...     added_models = ("scaled",)
        ...
        ...     def apply(self, data):
        ...         additions = {}
        ...         for satellite in data.scored:
        ...             density = self.factor * satellite.comparison.models["jb2008"]
        ...             additions[satellite.name] = Addition(models={"scaled": Output(density, "JB2008, scaled")})
        ...         return additions

        A run takes it as `Options(method=Scaled(2.0))`. Here it is given only what it reads:

        >>> import numpy as np
        >>> from types import SimpleNamespace
        >>> comparison = SimpleNamespace(models={"jb2008": np.array([2e-12])})
        >>> champ = SatelliteData("champ", comparison, are_means=False, warnings=())
        >>> Scaled(2.0).apply(SimpleNamespace(scored=[champ]))["champ"].models["scaled"].density
        array([4.e-12])
    """

    command: ClassVar[str] = "run"
    added_models: ClassVar[tuple[str, ...]] = ()
    scores_storms: ClassVar[bool] = False
    takes_published_tracks: ClassVar[bool] = True
    can_spare_a_model: ClassVar[bool] = False
    wants_forecasts: ClassVar[bool] = False
    learns_across_events: ClassVar[bool] = False

    @property
    def outputs(self) -> list[Path]:
        """The files that `apply` writes outside the event's folder. With any, a run takes one event."""
        return []

    def adapt(self, event: Event, asked: tuple[str, ...]) -> Event:
        """Set the interval and satellites that the method works on, before any data are read.

        Args:
            event: The event as the user gave it.
            asked: The satellites of --satellite.

        Returns:
            The event, or a changed copy.

        Raises:
            InputError: The event does not suit the method's options.
        """
        return event

    def model_names(self, asked: list[str]) -> list[str]:
        """Choose the models to run, given those of --model. An empty list stands for the event's."""
        return asked

    def further_spans(self, event: Event, storm: Storm | None) -> list[Span]:
        """List the spans of time, in Unix seconds, for which data are needed besides the event's own."""
        return []

    def sources(self, event: Event) -> list[str]:
        """List the satellites that feed the method. They must have data, and are not scored."""
        return []

    def runs_on_sources(self, model: str) -> bool:
        """Tell whether this model's density is needed along the sources too."""
        return False

    def fit_statistics(self, data: EventData) -> object:
        """Reduce one event to the sums from which the method is fitted."""
        return None

    def fitted(self, statistics: list[Any]) -> "Method":
        """Return the method that scores the events, given the `fit_statistics` of all that have data."""
        return self

    def apply(self, data: EventData) -> dict[str, Addition]:
        """Make the method's own models and scores, once the event's models have been run.

        Args:
            data: The observations and every model's density on them.

        Returns:
            What is added to each scored satellite, by its name. A satellite may be left out.

        Raises:
            InputError: The data do not suit the method.
            DataUnavailableError: There are too few of them.
        """
        return {}
