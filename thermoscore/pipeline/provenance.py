"""The record of what an evaluation was made from."""

from thermoscore.core.version import __version__, library_versions
from thermoscore.models.base import Output
from thermoscore.observations.observed import Observed
from thermoscore.pipeline.evaluate import Evaluation
from thermoscore.results.provenance import ModelRecord, ObservationRecord, Provenance
from thermoscore.scoring.samples import defined


def provenance(evaluation: Evaluation) -> Provenance:
    """Record the software, observations, models and drivers, also for the satellites that only feed the method."""
    observations = []
    models = []
    for satellite in evaluation.sources + evaluation.scored:
        observations.append(_observation_record(satellite.observed))
        for model, output in satellite.outputs.items():
            models.append(_model_record(satellite.name, model, output))
    conditions = evaluation.conditions
    return Provenance(
        software={"thermoscore": __version__} | library_versions(),
        observations=observations,
        models=models,
        drivers=conditions.drivers.uses(*conditions.span),
    )


def _observation_record(observed: Observed) -> ObservationRecord:
    series = observed.series
    return ObservationRecord(
        satellite=observed.satellite,
        description=observed.description,
        samples=len(series.track),
        cadence_s=observed.cadence,
        mean_altitude_km=defined(series.track.altitude.mean()),
        dropped=dict(series.dropped),
        files=series.origins,
        digest=observed.digest,
        bundled=observed.is_bundled,
    )


def _model_record(satellite: str, model: str, output: Output) -> ModelRecord:
    return ModelRecord(
        satellite=satellite,
        model=model,
        description=output.description,
        missing=dict(output.missing),
        files=output.origins,
        evaluation="interpolated" if output.is_interpolated else "exact",
    )
