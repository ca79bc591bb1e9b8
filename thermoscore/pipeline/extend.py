"""The fourth stage: the method adds its own models."""

from dataclasses import replace

from thermoscore.core.executor import Executor
from thermoscore.methods.base import Addition, Material, Method, Subject
from thermoscore.pipeline.evaluate import Evaluation, Modelled


def extend(evaluation: Evaluation, method: Method, executor: Executor) -> Evaluation:
    """The evaluation with the method's models, warnings and summary on each scored satellite."""
    setting = evaluation.setting
    material = Material(
        setting.event,
        setting.span,
        [_subject(satellite) for satellite in evaluation.scored],
        [_subject(satellite) for satellite in evaluation.sources],
        setting.space_weather,
        setting.drivers,
        executor,
    )
    additions = method.apply(material)
    scored = [_extended(satellite, additions.get(satellite.name, Addition())) for satellite in evaluation.scored]
    return replace(evaluation, scored=scored)


def _subject(satellite: Modelled) -> Subject:
    return Subject(satellite.name, satellite.comparison, satellite.observed.are_means, satellite.warnings)


def _extended(satellite: Modelled, addition: Addition) -> Modelled:
    for name, output in addition.models.items():
        satellite = satellite.with_model(name, output)
    return replace(satellite.with_warnings(*addition.warnings), summary=addition.summary)
