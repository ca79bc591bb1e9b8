"""The method of `thermoscore ensemble`: members are combined with weights that were trained on earlier samples."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from thermoscore.catalog.added_models import BEST, FILTERED_MEMBER, PERSISTENCE
from thermoscore.catalog.schema import Event, Interval
from thermoscore.core.errors import InputError
from thermoscore.core.times import Span, span_text
from thermoscore.methods.base import Addition, EventData, Method, SatelliteData
from thermoscore.methods.training import NAMES, TrainedWeights, make_ensembles
from thermoscore.models.base import Output
from thermoscore.results.storms import Storm

_TITLES = {
    "ensemble-ew": "Equal weights",
    "ensemble-pw": "Performance weights",
    "ensemble-pwb": "Performance weights, bias removed",
    "ensemble-rea": "Reliability ensemble averaging",
    "ensemble-iw": "Independence weights",
    "ensemble-nnls": "Non-negative least squares",
    BEST: "Log-space weights and bias, updated hourly from earlier observations",
    FILTERED_MEMBER: "The member that turns out best alone in the filter of ensemble-best",
    PERSISTENCE: "The observations of an earlier orbit, with no model",
}


class WeightsDestination(Protocol):
    """Where trained weights are stored."""

    @property
    def path(self) -> Path:
        """The file's path."""

    def write(self, weights: TrainedWeights) -> None:
        """Replaces the file."""


@dataclass(frozen=True)
class Ensemble(Method):
    """Trains before `split` or on the event's training interval, unless `saved` weights are given."""

    split: float | None = None
    # The length in seconds of the trailing window on which weights are refitted.
    rolling: float | None = None
    saved: TrainedWeights | None = None
    saved_in: Path | None = None
    save_to: WeightsDestination | None = None
    lead_h: int = 1

    command = "ensemble"
    added_models = tuple(NAMES)

    @property
    def outputs(self) -> list[Path]:
        """The file of --save-weights."""
        return [self.save_to.path] if self.save_to else []

    def adapt(self, event: Event, asked: tuple[str, ...]) -> Event:
        """With a split, what precedes it becomes the training interval."""
        if self.saved and (self.rolling or self.save_to):
            raise InputError(
                "--weights applies saved weights as they are; it cannot go with --rolling or --save-weights"
            )
        if self.split is None:
            if not event.training and not self.saved:
                raise InputError(
                    f"event {event.id} has no training interval; give --split TIME to train on what precedes it"
                )
            return event
        if event.last:
            raise InputError(f"--split must lie inside {event.id}")
        first = event.training.start if event.training else event.start
        if not first < self.split < event.end:
            raise InputError(f"--split must lie inside {event.id}, {span_text(first, event.end)}")
        return event.model_copy(update={"training": Interval(start=first, end=self.split), "start": self.split})

    def further_spans(self, event: Event, storm: Storm | None) -> list[Span]:
        """The training interval."""
        return [(event.training.start, event.training.end)] if event.training else []

    def apply(self, material: EventData) -> dict[str, Addition]:
        """Seven ensembles and two references for each satellite, trained on that satellite."""
        if self.save_to and len(material.scored) > 1:
            raise InputError("--save-weights stores one satellite's weights; choose it with --satellite")
        return {satellite.name: self._combine(satellite, material.event) for satellite in material.scored}

    def _combine(self, satellite: SatelliteData, event: Event) -> Addition:
        warnings = self._check_overlap(satellite.name, event)
        training = (event.training.start, event.training.end) if event.training and not self.saved else None
        made = make_ensembles(
            satellite.comparison,
            event.id,
            satellite.name,
            training,
            (event.start, event.end),
            self.rolling,
            self.saved,
            self.lead_h,
        )
        if self.save_to:
            self.save_to.write(made.trained)
        scored = satellite.comparison.track.between(event.start, event.end)
        models = {}
        for name, density in made.densities.items():
            missing = Counter({"where a member has no value": int(np.isnan(density[scored]).sum())})
            sigma = made.sigmas[name][:, None] if name in made.sigmas else None
            # The references came later than users' models of the same names.
            free = f"{name}-reference" if name in satellite.comparison.models else name
            models[free] = Output(density, _TITLES[name], +missing, uncertainty=sigma)
        return Addition(models, warnings + made.notes, made.summary)

    def _check_overlap(self, satellite: str, event: Event) -> list[str]:
        """Refuses weights that were trained on the scored samples, and warns of those from the same days."""
        saved = self.saved
        if not saved or saved.end <= event.start or event.end <= saved.start:
            return []
        overlap = f"The weights were trained on {saved.satellite} from {span_text(saved.start, saved.end)}"
        if saved.satellite == satellite:
            raise InputError(
                f"{self.saved_in}: {overlap}, so these scores would be in sample; start later with --split"
            )
        return [f"{overlap}, which overlaps this event: the scores are not forecasts."]
