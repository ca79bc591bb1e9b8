"""Running events by any method, as a campaign if there are several."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from thermoscore.archive.cache import prune_arrays
from thermoscore.catalog.events import resolve
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import InputError, ThermoscoreError
from thermoscore.core.executor import Executor
from thermoscore.core.executors import executor_for
from thermoscore.core.files.hashing import file_sha256
from thermoscore.core.progress import log
from thermoscore.core.times import DAY
from thermoscore.models.registry import runs_code
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.plan import plan
from thermoscore.store.campaigns import Failure
from thermoscore.workflows.campaign import Summary, new_campaign, write_campaign
from thermoscore.workflows.event import Finished, run_event
from thermoscore.workflows.published import read_published, with_published

# A short event is one task. A long one stays here, and its files and chunks are the tasks.
_LONGEST_SINGLE_TASK = 45 * DAY
_SECONDS_PER_EVENT = 2.0

Attempt = Finished | ThermoscoreError


@dataclass(frozen=True)
class Outcome:
    """The events that were scored, the error of each other one, and the campaign if there is one."""

    finished: list[Finished]
    failed: dict[str, ThermoscoreError]
    summary: Summary | None = None


def run(names: list[str | Path], options: Options) -> Outcome:
    """Scores the named events and suites. One that fails loses no other; a mistake in the options raises at once."""
    events, suite = resolve(names)
    events = plan(events, options)
    published = read_published(options.published)
    if len(events) > 1 and options.method.outputs:
        raise InputError("--grid and --save-weights write one file, so they take one event")
    with executor_for(options.jobs, options.scheduler) as executor:
        attempts = dict(_attempt_all(events, options, executor))
    prune_arrays()
    finished, failed = [], {}
    for event in events:
        attempt = attempts[event.id]
        if isinstance(attempt, Finished):
            finished.append(attempt)
        else:
            failed[event.id] = attempt
    if len(events) == 1 and not suite and not published:
        return Outcome(finished, failed)
    results = [event.result for event in finished]
    failures = [Failure(name, str(error), _stale(options.out / name)) for name, error in failed.items()]
    campaign = with_published(replace(new_campaign(suite, results), failures=failures), results, published)
    return Outcome(finished, failed, write_campaign(campaign, results, options.out, options.formats))


def _attempt(event: Event, options: Options, executor: Executor | None = None) -> Attempt:
    try:
        return run_event(event, options, executor or Executor())
    except ThermoscoreError as error:
        return error
    except Exception as error:  # Even a fault of ours must not lose the other events.
        if os.environ.get("THERMOSCORE_DEBUG"):
            raise
        return ThermoscoreError.unexpected(error)


def _is_one_task(event: Event) -> bool:
    # The user's own code is started from this process, where Ctrl-C reaches it.
    duration = event.last or event.end - event.start
    return duration <= _LONGEST_SINGLE_TASK and not any(runs_code(spec) for spec in event.models)


def _attempt_all(events: list[Event], options: Options, executor: Executor) -> Iterator[tuple[str, Attempt]]:
    """Each event's id and attempt: first those that are shared out whole, then the others one by one."""
    shared = [event for event in events if _is_one_task(event)]
    if len(shared) < 2 or executor.workers < 2:
        shared = []
    cost = len(shared) * _SECONDS_PER_EVENT
    attempts = executor.map(partial(_attempt, options=options), shared, "Scoring events", cost)
    yield from zip([event.id for event in shared], attempts, strict=True)
    for event in events:
        if event in shared:
            continue
        if len(events) > 1:
            log.info("Scoring %s", event.id)
        yield event.id, _attempt(event, options, executor)


def _stale(folder: Path) -> str | None:
    return file_sha256(folder / "scores.json") if (folder / "scores.json").is_file() else None
