"""One event, from its plan to its folder."""

import importlib
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from thermoscore.catalog.schema import Event
from thermoscore.executor import Executor
from thermoscore.files import code_digest, digest, read_bytes
from thermoscore.pipeline import assessing, combining
from thermoscore.pipeline.csv_output import scores_csv, windows_csv
from thermoscore.pipeline.folder import locked_folder
from thermoscore.pipeline.loading import Loaded, load_observations, run_models
from thermoscore.pipeline.netcdf_output import write_track
from thermoscore.pipeline.options import AssimilationOptions, EnsembleOptions, Options
from thermoscore.results import Result, from_json, to_json


@dataclass(frozen=True)
class Finished:
    result: Result
    paths: list[Path]
    unchanged: bool = False


def read_result(path: Path) -> Result:
    return from_json(Result, path, "a scores.json of thermoscore")


def _import_report() -> None:
    """Matplotlib takes half a second to import, which idle workers can spend while the scores are computed."""
    importlib.import_module("thermoscore.report.scorecard")


def cards(result: Result, formats: tuple[str, ...]) -> dict[str, bytes]:
    """Each card's content by its file name."""
    if not formats:
        return {}
    from thermoscore.report.render import render
    from thermoscore.report.scorecard import scorecard

    document = scorecard(result, narrow="html" in formats)
    return {f"scorecard.{kind}": render(document, kind) for kind in formats}


def _fingerprint(loaded: Loaded, options: Options) -> str:
    """Of the numbers themselves, not of where they came from, so that no change can go unseen."""
    densities = [density for satellite in loaded.satellites for density in satellite.models.values()]
    warnings = [satellite.warnings for satellite in loaded.satellites]
    method = options.method
    weights = read_bytes(method.weights) if isinstance(method, EnsembleOptions) and method.weights else None
    settings = loaded.event, method, weights, options.ballistic_coefficient
    return digest(code_digest(), settings, assessing.provenance(loaded), loaded.absent, warnings, *densities)


def _assess(loaded: Loaded, options: Options, executor: Executor) -> tuple[Result, dict[str, assessing.WindowTables]]:
    method = options.method
    ensembles = combining.add_ensembles(loaded, method) if isinstance(method, EnsembleOptions) else {}
    assimilations = (
        combining.add_assimilation(loaded, method, executor) if isinstance(method, AssimilationOptions) else {}
    )
    parts, windows = [], {}
    for satellite in loaded.satellites[1:] if assimilations else loaded.satellites:
        part, windows[satellite.name] = assessing.assess(satellite, loaded, options)
        part.ensemble, part.assimilation = ensembles.get(satellite.name), assimilations.get(satellite.name)
        parts.append(part)
    return assessing.result_of(loaded, parts, options), windows


def run_event(event: Event, options: Options, executor: Executor) -> Finished:
    loaded = load_observations(event, options, executor)
    run_models(loaded, options, executor)
    fingerprint = _fingerprint(loaded, options)
    scored = loaded.satellites[1:] if isinstance(options.method, AssimilationOptions) else loaded.satellites
    tracks = {f"track-{satellite.name}.nc": satellite for satellite in scored}
    names = [*(f"scorecard.{kind}" for kind in options.formats), "scores.csv", "scores.json", "windows.csv", *tracks]
    writes_elsewhere = getattr(options.method, "grid", None) or getattr(options.method, "save_weights", None)
    with locked_folder(options.out, event.id) as folder:
        paths = [folder.path / name for name in names]
        if set(names) <= set(folder.intact(fingerprint)) and not writes_elsewhere:
            return Finished(read_result(folder.path / "scores.json"), paths, unchanged=True)
        for _ in range(executor.workers if options.formats else 0):
            executor.meanwhile(_import_report)
        result, windows = _assess(loaded, options, executor)
        drawn = executor.meanwhile(partial(cards, result, options.formats))
        with folder.staging(fingerprint, outdated=("scorecard.html", "scorecard.pdf", "track-*.nc")) as stage:
            for name, satellite in tracks.items():
                series = satellite.observed.series
                densities = {"observed": series.density} | satellite.models
                write_track(stage / name, satellite.name, series.track, densities, series.sampling)
            with (stage / "windows.csv").open("w", encoding="utf-8", newline="") as file:
                file.writelines(windows_csv(event.id, windows))
            (stage / "scores.csv").write_bytes(scores_csv([result]).encode())
            (stage / "scores.json").write_bytes(to_json(result))
            for name, content in drawn().items():
                (stage / name).write_bytes(content)
    return Finished(result, paths + ([writes_elsewhere] if writes_elsewhere else []))
