"""The method of `thermoscore ensemble`: members are combined with weights that were trained on earlier samples."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from thermoscore.catalog.added_models import BEST, FILTERED_MEMBER, PERSISTENCE
from thermoscore.catalog.schema import Event, Interval
from thermoscore.core.errors import InputError
from thermoscore.core.times import Span, span_text
from thermoscore.methods.base import Addition, EventData, Method, SatelliteData
from thermoscore.methods.training import NAMES, Ensembles, TrainedWeights, make_ensembles
from thermoscore.models.base import MEMBER_MISSING, Output, count_missing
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
        """Replace the file."""


@dataclass(frozen=True)
class Ensemble(Method):
    """Scoring ensembles of the event's models, which are trained on each satellite's earlier samples.

    Attributes:
        split: Train before this time and score after it. Without it, the event's training interval is used.
        rolling: The length in seconds of a trailing window on which the weights are refitted.
        saved: Weights to apply in place of training.
        saved_in: The file that they came from.
        save_to: The file of --save-weights.
        lead_h: How many hours ahead ensemble-best, its references and rolling weights forecast.
    """

    split: float | None = None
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
        if self.save_to is None:
            return []
        return [self.save_to.path]

    def adapt(self, event: Event, asked: tuple[str, ...]) -> Event:
        """Make what precedes the split the training interval, and check that there is one."""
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
        """List the training interval."""
        if event.training is None:
            return []
        return [(event.training.start, event.training.end)]

    def apply(self, data: EventData) -> dict[str, Addition]:
        """Add seven ensembles and two references to each satellite, trained on that satellite."""
        if self.save_to and len(data.scored) > 1:
            raise InputError("--save-weights stores one satellite's weights; choose it with --satellite")
        return {satellite.name: self._combine(satellite, data.event) for satellite in data.scored}

    def _combine(self, satellite: SatelliteData, event: Event) -> Addition:
        """Make one satellite's ensembles, and save their weights if that was asked for."""
        warnings = self._check_overlap(satellite.name, event)
        training = None
        if event.training and not self.saved:
            training = (event.training.start, event.training.end)
        ensembles = make_ensembles(
            satellite.comparison,
            event=event.id,
            satellite=satellite.name,
            training=training,
            scored=(event.start, event.end),
            rolling=self.rolling,
            saved=self.saved,
            lead_h=self.lead_h,
        )
        if self.save_to:
            self.save_to.write(ensembles.trained)
        return Addition(
            models=_as_outputs(ensembles, satellite, event),
            warnings=warnings + ensembles.notes,
            summary=ensembles.summary,
        )

    def _check_overlap(self, satellite: str, event: Event) -> list[str]:
        """Refuse weights that were trained on the scored samples, and warn of those from the same days."""
        saved = self.saved
        if not saved or saved.end <= event.start or event.end <= saved.start:
            return []
        overlap = f"The weights were trained on {saved.satellite} from {span_text(saved.start, saved.end)}"
        if saved.satellite == satellite:
            raise InputError(
                f"{self.saved_in}: {overlap}, so these scores would be in sample; start later with --split"
            )
        return [f"{overlap}, which overlaps this event: the scores are not forecasts."]


def _as_outputs(ensembles: Ensembles, satellite: SatelliteData, event: Event) -> dict[str, Output]:
    """Turn each ensemble and reference into a model's output, by the name that it is scored under."""
    scored_rows = satellite.comparison.track.between(event.start, event.end)
    outputs = {}
    for name, density in ensembles.densities.items():
        output = Output(density, _TITLES[name], missing=count_missing(density[scored_rows], MEMBER_MISSING))
        if name in ensembles.sigmas:
            output.uncertainty = ensembles.sigmas[name][:, None]
        # The references came later than users' models of the same names.
        if name in satellite.comparison.models:
            name = f"{name}-reference"
        outputs[name] = output
    return outputs
