"""One planned event, through the pipeline's stages to its folder."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from thermoscore.catalog.schema import Event
from thermoscore.core.errors import InputError
from thermoscore.core.files.finding import find_files
from thermoscore.core.files.hashing import code_digest, digest
from thermoscore.core.progress import log
from thermoscore.core.workers.executor import Executor
from thermoscore.pipeline.assess import Assessment, assess
from thermoscore.pipeline.evaluate import Evaluation, evaluate
from thermoscore.pipeline.extend import extend
from thermoscore.pipeline.observe import observe
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.provenance import provenance
from thermoscore.results.event import Result
from thermoscore.store.folder import OutputFolder, locked_folder
from thermoscore.store.json_results import SCORES
from thermoscore.store.netcdf import write_track
from thermoscore.store.tables import forecasts_csv, scores_csv, windows_csv
from thermoscore.verdict.event import with_verdicts
from thermoscore.workflows.published import beside_published, read_published


@dataclass(frozen=True)
class Finished:
    """An event's result and files. They are `unchanged` if an earlier run had made them from the same inputs."""

    result: Result
    paths: list[Path]
    fingerprint: str
    unchanged: bool = False


def run_event(event: Event, options: Options, executor: Executor) -> Finished:
    """Scores the event and replaces its files, unless they are up to date."""
    evaluation = evaluate(observe(event, options, executor), options, executor)
    published = read_published(options.published, options.offline)
    fingerprint = digest(_fingerprint(evaluation, options), [file.checksum for file in published])
    names = output_names([satellite.name for satellite in evaluation.scored], options)
    with locked_folder(options.out, event.id, input_files(event)) as folder:
        if folder.is_current(names, fingerprint) and not (options.method.outputs or options.method.wants_forecasts):
            return Finished(
                SCORES.read(folder.path / "scores.json"), list(map(folder.place, names)), fingerprint, unchanged=True
            )
        evaluation = extend(evaluation, options, executor)
        assessment = assess(evaluation, options)
        assessment = replace(assessment, result=beside_published(assessment.result, published))
        drawing = executor.start(partial(cards, assessment.result, options.formats))
        with folder.staging(fingerprint) as stage:
            _write_numbers(stage, evaluation, assessment)
            for name, content in drawing.result().items():
                (stage / name).write_bytes(content)
            _keep_another_methods_result(folder, options.method.command)
        return Finished(assessment.result, list(map(folder.place, names)) + options.method.outputs, fingerprint)


def output_names(satellites: list[str], options: Options) -> list[str]:
    """The files in an event's folder."""
    names = [f"scorecard.{kind}" for kind in options.formats] + ["scores.csv", "scores.json", "windows.csv"]
    return names + [f"track-{name}.nc" for name in satellites] + ["forecasts.csv"] * options.method.wants_forecasts


def input_files(event: Event) -> list[Path]:
    """The user's files of observations, orbits and models that a planned event reads."""
    patterns = [path for spec in (*event.observations.values(), *event.models) for path in spec.path]
    return find_files(*patterns, *(spec.orbit for spec in event.observations.values() if spec.orbit))


def _keep_another_methods_result(folder: OutputFolder, command: str) -> None:
    """The methods share the event's folder, but the result of one is no newer version of another's."""
    try:
        earlier = SCORES.read(folder.path / "scores.json").made_by
    except InputError:
        return
    if earlier != command:
        kept = folder.keep_copy(earlier)
        log.warning(
            "This replaces the result of 'thermoscore %s' in %s, which is kept in %s", earlier, folder.path, kept
        )


def cards(result: Result, formats: tuple[str, ...]) -> dict[str, bytes]:
    """Each card's content by its file name."""
    if not formats:
        return {}
    from thermoscore.report.render import render
    from thermoscore.report.scorecard import scorecard

    document = scorecard(with_verdicts(result), narrow="html" in formats)
    return {f"scorecard.{kind}": render(document, kind) for kind in formats}


def _fingerprint(evaluation: Evaluation, options: Options) -> str:
    """Of the numbers themselves, not of where they came from, so that no change can go unseen."""
    satellites = evaluation.sources + evaluation.scored
    densities = [
        values
        for satellite in satellites
        for output in satellite.outputs.values()
        for values in (output.density, output.uncertainty)
    ]
    warnings = [satellite.warnings for satellite in satellites]
    lacks = evaluation.absent, evaluation.unscored, evaluation.setting.drivers.stand_ins
    settings = evaluation.setting.event, options.method, options.ballistic_coefficient
    return digest(code_digest(), settings, provenance(evaluation), lacks, warnings, *densities)


def _write_numbers(folder: Path, evaluation: Evaluation, assessment: Assessment) -> None:
    result = assessment.result
    for satellite in evaluation.scored:
        series = satellite.observed.series
        densities = {"observed": series.density} | satellite.comparison.models
        write_track(folder / f"track-{satellite.name}.nc", satellite.name, series.track, densities, series.sampling)
    with (folder / "windows.csv").open("w", encoding="utf-8", newline="") as file:
        file.writelines(windows_csv(result.event.id, assessment.windows))
    if forecasts := {s.name: s.addition.forecasts for s in evaluation.scored if s.addition.forecasts}:
        (folder / "forecasts.csv").write_bytes(forecasts_csv(result.event.id, forecasts).encode())
    (folder / "scores.csv").write_bytes(scores_csv([result]).encode())
    (folder / "scores.json").write_bytes(SCORES.encode(result))
