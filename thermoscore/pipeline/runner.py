"""Running events, and rendering stored results again."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from thermoscore.archive.cache import prune_arrays
from thermoscore.catalog.events import resolve
from thermoscore.catalog.schema import Event
from thermoscore.errors import InputError, ThermoscoreError
from thermoscore.executor import Executor
from thermoscore.files import file_sha256
from thermoscore.models.registry import runs_code
from thermoscore.pipeline.campaign import Summary, new_campaign, stored_results, write_campaign
from thermoscore.pipeline.event_run import Finished, cards, run_event
from thermoscore.pipeline.executors import executor_for
from thermoscore.pipeline.folder import locked_folder
from thermoscore.pipeline.options import Options, plan
from thermoscore.pipeline.published import ScoreFile, published_for, read_published
from thermoscore.progress import log
from thermoscore.results import Campaign, Failure, Result
from thermoscore.times import DAY

# A short event is one task. A long one stays here, and its files and chunks are the tasks.
_LONGEST_SINGLE_TASK = 45 * DAY
_SECONDS_PER_EVENT = 2.0


@dataclass
class Outcome:
    finished: list[Finished] = field(default_factory=list)
    failed: dict[str, ThermoscoreError] = field(default_factory=dict)
    summary: Summary | None = None


def _attempt(event: Event, options: Options, executor: Executor | None = None) -> Finished | ThermoscoreError:
    try:
        return run_event(event, options, executor or Executor())
    except ThermoscoreError as error:
        return error
    except Exception as error:  # Even a fault of ours must not lose the other events.
        if os.environ.get("THERMOSCORE_DEBUG"):
            raise
        return ThermoscoreError.unexpected(error)


def _attempt_all(
    events: list[Event], options: Options, executor: Executor
) -> Iterator[tuple[Event, Finished | ThermoscoreError]]:
    # The user's own code stays in this process, where Ctrl-C reaches it.
    short = [
        e for e in events if (e.last or e.end - e.start) <= _LONGEST_SINGLE_TASK and not any(map(runs_code, e.models))
    ]
    short = short if len(short) > 1 and executor.workers > 1 else []
    yield from zip(
        short,
        executor.map(partial(_attempt, options=options), short, "Scoring events", len(short) * _SECONDS_PER_EVENT),
        strict=True,
    )
    for event in (event for event in events if event not in short):
        if len(events) > 1:
            log.info("Scoring %s", event.id)
        yield event, _attempt(event, options, executor)


def run(names: list[str | Path], options: Options) -> Outcome:
    events, suite = resolve(names)
    events = plan(events, options)
    published = read_published(options.published)
    if len(events) > 1 and (getattr(options.method, "grid", None) or getattr(options.method, "save_weights", None)):
        raise InputError("--grid and --save-weights write one file, so they take one event")
    with executor_for(options.jobs, options.scheduler) as executor:
        attempts = {event.id: attempt for event, attempt in _attempt_all(events, options, executor)}
    prune_arrays()
    outcome = Outcome()
    for event in events:
        if isinstance(attempt := attempts[event.id], Finished):
            outcome.finished.append(attempt)
        else:
            outcome.failed[event.id] = attempt
    if len(events) > 1 or suite or published:
        results = [finished.result for finished in outcome.finished]
        failures = [Failure(name, str(error), _stale(options.out / name)) for name, error in outcome.failed.items()]
        campaign = _with_published(replace(new_campaign(suite, results), failures=failures), results, published)
        outcome.summary = write_campaign(campaign, results, options.out, options.formats)
    return outcome


def _stale(folder: Path) -> str | None:
    return file_sha256(folder / "scores.json") if (folder / "scores.json").is_file() else None


def _with_published(campaign: Campaign, results: list[Result], files: list[ScoreFile]) -> Campaign:
    if not files:
        return campaign
    published = {result.event.id: found for result in results if (found := published_for(result, files))}
    if not published:
        log.warning("CCMC's files have no scores for these storms and satellites.")
    return replace(campaign, published=published)


def report(folder: Path, formats: tuple[str, ...], published: tuple[str, ...]) -> list[Path]:
    """Renders every card again, and the index if there are several or were before."""
    stored, campaign = stored_results(folder)
    files, paths = read_published(published), []
    for place, result in stored.items():
        absolute = place.absolute()
        with locked_folder(absolute.parent, absolute.name) as output, output.staging(None) as stage:
            for name, content in cards(result, formats).items():
                (stage / name).write_bytes(content)
        paths += [place / f"scorecard.{kind}" for kind in formats]
    if folder in stored and files:
        raise InputError(f"--published adds to a campaign's index; give the folder above {folder}")
    if campaign or files or len(stored) > 1:
        results = sorted(
            stored.values(),
            key=lambda result: (
                campaign.events.index(result.event.id)
                if campaign and result.event.id in campaign.events
                else len(stored)
            ),
        )
        scored = [result.event.id for result in results]
        campaign = campaign or new_campaign(None, results)
        campaign = replace(campaign, events=scored, failures=[f for f in campaign.failures if f.event not in scored])
        paths += write_campaign(_with_published(campaign, results, files), results, folder, formats).paths
    return paths
