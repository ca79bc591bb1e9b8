"""One planned event, through the pipeline's stages to its folder."""

from functools import partial
from pathlib import Path

from thermoscore.catalog.schema import Event
from thermoscore.core.errors import InputError
from thermoscore.core.files.hashing import file_sha256
from thermoscore.core.progress import log
from thermoscore.core.workers.executor import Executor
from thermoscore.folder.attempts import note_success
from thermoscore.folder.files import OutputFolder, locked_folder
from thermoscore.folder.unchanged import Finished, input_files, output_names
from thermoscore.pipeline.assess import WindowTables, assess
from thermoscore.pipeline.evaluate import Evaluation, evaluate
from thermoscore.pipeline.extend import extend
from thermoscore.pipeline.observe import observe
from thermoscore.pipeline.options import Options
from thermoscore.results.event import Result
from thermoscore.store.netcdf import write_track
from thermoscore.store.tables import forecasts_csv, scores_csv, windows_csv
from thermoscore.store.versions import SCORES
from thermoscore.verdict.event import with_verdicts
from thermoscore.workflows.published import beside_published, read_published


def run_event(event: Event, options: Options, executor: Executor) -> Finished:
    """Score the event, and replace the files in its folder."""
    evaluation = evaluate(observe(event, options, executor), options, executor)
    evaluation = extend(evaluation, options, executor)
    assessment = assess(evaluation, options)
    result = beside_published(assessment.result, read_published(options.published, options.offline))
    drawing = executor.start(partial(cards, result, options.formats))
    with locked_folder(options.out, event.id, input_files(event)) as folder, folder.staging() as stage:
        _write_numbers(stage, evaluation, result, assessment.windows)
        for name, content in drawing.result().items():
            (stage / name).write_bytes(content)
        _keep_another_methods_result(folder, options.method.command)
        checksum = file_sha256(stage / "scores.json")
        has_changed = folder.move_in(stage)
        note_success(folder.path)
        paths = [folder.place(name) for name in output_names(result, options)]
        outputs = options.method.outputs
        return Finished(result, paths + outputs, checksum, unchanged=not (has_changed or outputs))


def cards(result: Result, formats: tuple[str, ...]) -> dict[str, bytes]:
    """Render the scorecard in each format, and return the content by file name."""
    if not formats:
        return {}
    # Imported here, so that a run without cards does not wait for the templates.
    from thermoscore.report.render import render
    from thermoscore.report.scorecard import scorecard

    document = scorecard(with_verdicts(result), narrow="html" in formats)
    return {f"scorecard.{kind}": render(document, kind) for kind in formats}


def _keep_another_methods_result(folder: OutputFolder, command: str) -> None:
    """Keep a copy of a result that another command made, as ours is no newer version of it."""
    try:
        earlier = SCORES.read(folder.path / "scores.json").made_by
    except InputError:
        return
    if earlier != command:
        kept = folder.keep_copy(earlier)
        log.warning(
            "This replaces the result of 'thermoscore %s' in %s, which is kept in %s", earlier, folder.path, kept
        )


def _write_numbers(stage: Path, evaluation: Evaluation, result: Result, windows: dict[str, WindowTables]) -> None:
    """Write every file of the event but its cards."""
    forecasts = {}
    for satellite in evaluation.scored:
        series = satellite.observed.series
        densities = {"observed": series.density} | satellite.comparison.models
        write_track(stage / f"track-{satellite.name}.nc", satellite.name, series.track, densities, series.sampling)
        if satellite.addition.forecasts:
            forecasts[satellite.name] = satellite.addition.forecasts
    with (stage / "windows.csv").open("w", encoding="utf-8", newline="") as file:
        file.writelines(windows_csv(result.event.id, windows))
    if forecasts:
        (stage / "forecasts.csv").write_bytes(forecasts_csv(result.event.id, forecasts).encode())
    (stage / "scores.csv").write_bytes(scores_csv([result]).encode())
    (stage / "scores.json").write_bytes(SCORES.encode(result))
