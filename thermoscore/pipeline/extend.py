"""The fourth stage: the method adds its own models and scores."""

from dataclasses import replace

from thermoscore.core.workers.executor import Executor
from thermoscore.methods.base import Addition, EventData, SatelliteData
from thermoscore.pipeline.evaluate import Evaluation, Modelled
from thermoscore.pipeline.options import Options


def material_of(evaluation: Evaluation, options: Options, executor: Executor) -> EventData:
    """The evaluation as a method sees it."""
    setting = evaluation.setting
    return EventData(
        setting.event,
        setting.span,
        [_subject(satellite) for satellite in evaluation.scored],
        [_subject(satellite) for satellite in evaluation.sources],
        setting.space_weather,
        setting.drivers,
        executor,
        options.ballistic_coefficient,
    )


def extend(evaluation: Evaluation, options: Options, executor: Executor) -> Evaluation:
    """The evaluation with the method's models, warnings, scores and summary on each scored satellite."""
    additions = options.method.apply(material_of(evaluation, options, executor))
    scored = [_extended(satellite, additions.get(satellite.name, Addition())) for satellite in evaluation.scored]
    return replace(evaluation, scored=scored)


def _subject(one: Modelled) -> SatelliteData:
    return SatelliteData(one.name, one.comparison, one.observed.are_means, one.warnings, one.models, one.outputs)


def _extended(satellite: Modelled, addition: Addition) -> Modelled:
    for name, output in addition.models.items():
        satellite = satellite.with_model(name, output)
    return replace(satellite.with_warnings(*addition.warnings), addition=addition)
