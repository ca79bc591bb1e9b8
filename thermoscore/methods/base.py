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
from thermoscore.results.scores import Score
from thermoscore.results.storms import Storm
from thermoscore.results.summaries import Summary
from thermoscore.scoring.forecast import Forecasts
from thermoscore.scoring.probabilistic import Calibration
from thermoscore.scoring.samples import Comparison


@dataclass(frozen=True)
class SatelliteData:
    """One satellite as a method sees it: its observations and every model's density on them."""

    name: str
    comparison: Comparison
    are_means: bool
    warnings: tuple[str, ...]
    models: dict[str, Model] = field(default_factory=dict)
    outputs: dict[str, Output] = field(default_factory=dict)


@dataclass(frozen=True)
class EventData:
    """What a method works on. The satellites' data reach over `span`."""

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
    """What a method made for one satellite."""

    models: dict[str, Output] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    summary: Summary | None = None
    # Of a protocol of its own.
    scores: list[Score] = field(default_factory=list)
    # The rows of forecasts.csv, and the calibration over all leads of each model that states its uncertainty.
    forecasts: list[Forecasts] = field(default_factory=list)
    calibrations: dict[str, Calibration] = field(default_factory=dict)


@dataclass(frozen=True)
class Method:
    """A way of scoring an event. Each default does nothing, so a subclass states only what it changes.

    Its fields are its options. A result is reused only if the method's repr is the same.
    """

    # The command that uses it.
    command: ClassVar[str] = "run"
    # The names of the models that `apply` adds, which no other model of the run may have.
    added_models: ClassVar[tuple[str, ...]] = ()
    # Whether a storm is also scored by the phases and baseline protocols.
    scores_storms: ClassVar[bool] = False
    # Whether CCMC's tracks that are in the cache join the default models.
    takes_published_tracks: ClassVar[bool] = True
    # Whether the other models' scores mean the same without a model whose drivers or track cannot be had.
    can_spare_a_model: ClassVar[bool] = False
    # Whether it scores forecasts. It then runs the models itself, so an earlier result is never reused.
    wants_forecasts: ClassVar[bool] = False
    # Whether it needs the `fit_statistics` of all the run's events before any is scored.
    learns_across_events: ClassVar[bool] = False

    @property
    def outputs(self) -> list[Path]:
        """The files that `apply` writes outside the event's folder. With any, a run takes one event."""
        return []

    def adapt(self, event: Event, asked: tuple[str, ...]) -> Event:
        """The event with the interval and satellites that the method works on. `asked` came with --satellite."""
        return event

    def model_names(self, asked: list[str]) -> list[str]:
        """The models to run, given those of --model. An empty list stands for the event's."""
        return asked

    def further_spans(self, event: Event, storm: Storm | None) -> list[Span]:
        """The times for which data are needed besides the event's own."""
        return []

    def sources(self, event: Event) -> list[str]:
        """The satellites that feed the method. They must have data, and are not scored."""
        return []

    def runs_on_sources(self, model: str) -> bool:
        """Whether this model's density is needed along the sources too."""
        return False

    def fit_statistics(self, material: EventData) -> object:
        """Reduce one event to the sums from which the method is fitted."""
        return None

    def fitted(self, statistics: list[Any]) -> "Method":
        """Return the method that scores the events, given the `fit_statistics` of all that have data."""
        return self

    def apply(self, material: EventData) -> dict[str, Addition]:
        """What the method adds, by scored satellite."""
        return {}
