"""The record of what an evaluation was made from."""

from thermoscore.core.version import __version__, library_versions
from thermoscore.observations.observed import Observed
from thermoscore.observations.observer import BUNDLED
from thermoscore.pipeline.evaluate import Evaluation
from thermoscore.results.provenance import ModelRecord, ObservationRecord, Provenance
from thermoscore.scoring.samples import defined


def provenance(evaluation: Evaluation) -> Provenance:
    """The software, observations, models and drivers, for the method's sources too."""
    satellites, setting = evaluation.sources + evaluation.scored, evaluation.setting
    models = [
        ModelRecord(
            satellite.name,
            name,
            output.description,
            dict(output.missing),
            (output.origins),
            "interpolated" if output.is_interpolated else "exact",
        )
        for satellite in satellites
        for name, output in satellite.outputs.items()
    ]
    return Provenance(
        {"thermoscore": __version__} | library_versions(),
        [_observation_record(satellite.observed) for satellite in satellites],
        models,
        (setting.drivers.uses(*setting.span)),
    )


def _observation_record(observed: Observed) -> ObservationRecord:
    series = observed.series
    return ObservationRecord(
        observed.satellite,
        observed.description,
        len(series.track),
        observed.cadence,
        defined(series.track.altitude.mean()),
        dict(series.dropped),
        (series.origins),
        observed.digest,
        observed.description.startswith(BUNDLED),
    )
