"""The fourth stage: the method adds its own models and scores."""

from dataclasses import replace

from thermoscore.core.workers.executor import Executor
from thermoscore.methods.base import Addition, EventData, SatelliteData
from thermoscore.pipeline.evaluate import Evaluation, Modelled
from thermoscore.pipeline.options import Options


def event_data(evaluation: Evaluation, options: Options, executor: Executor) -> EventData:
    """Gather from an evaluation what a method works on."""
    conditions = evaluation.conditions
    return EventData(
        event=conditions.event,
        span=conditions.span,
        scored=[_satellite_data(satellite) for satellite in evaluation.scored],
        sources=[_satellite_data(satellite) for satellite in evaluation.sources],
        space_weather=conditions.space_weather,
        drivers=conditions.drivers,
        executor=executor,
        ballistic_coefficient=options.ballistic_coefficient,
    )


def extend(evaluation: Evaluation, options: Options, executor: Executor) -> Evaluation:
    """Apply the method, and add its models, warnings, scores and summary to each scored satellite."""
    additions = options.method.apply(event_data(evaluation, options, executor))
    scored = [_with_addition(satellite, additions.get(satellite.name, Addition())) for satellite in evaluation.scored]
    return replace(evaluation, scored=scored)


def _satellite_data(satellite: Modelled) -> SatelliteData:
    return SatelliteData(
        name=satellite.name,
        comparison=satellite.comparison,
        are_means=satellite.observed.are_means,
        warnings=satellite.warnings,
        models=satellite.models,
        outputs=satellite.outputs,
    )


def _with_addition(satellite: Modelled, addition: Addition) -> Modelled:
    for name, output in addition.models.items():
        satellite = satellite.with_model(name, output)
    return replace(satellite.with_warnings(*addition.warnings), addition=addition)
