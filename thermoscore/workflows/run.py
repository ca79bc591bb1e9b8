"""Running events by any method, as a campaign if there are several."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from loky import cpu_count

from thermoscore.archive.cache import prune_arrays
from thermoscore.catalog.events import catalog_id
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import DataUnavailableError, InputError, ThermoscoreError
from thermoscore.core.files.writing import check_not_input
from thermoscore.core.progress import log, quietly
from thermoscore.core.times import DAY
from thermoscore.core.workers.cluster import DaskCluster
from thermoscore.core.workers.executor import Executor
from thermoscore.core.workers.local_pool import LocalPool
from thermoscore.folder.current import Finished, holds_campaign, note_attempt, note_success, scores_checksum
from thermoscore.folder.unchanged import RunInputs, input_files
from thermoscore.models.registry import runs_code
from thermoscore.pipeline.assess import assess
from thermoscore.pipeline.evaluate import evaluate
from thermoscore.pipeline.extend import event_data, extend
from thermoscore.pipeline.observe import NoObservationsError, observe
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.plan import plan
from thermoscore.results.campaign import Failure
from thermoscore.results.event import Result
from thermoscore.workflows.campaign import CampaignOutcome, new_campaign, update_campaign, write_campaign
from thermoscore.workflows.choose_events import chosen_events
from thermoscore.workflows.event import run_event
from thermoscore.workflows.published import read_published, with_published

# A short event is one task. A long one stays here, and its files and chunks are the tasks.
_LONGEST_SINGLE_TASK = 45 * DAY
_SECONDS_PER_EVENT = 2.0

Attempt = Finished | ThermoscoreError


@dataclass(frozen=True)
class RunOutcome:
    """The events that were scored, the error of each other one, and the campaign if there is one."""

    finished: list[Finished]
    failed: dict[str, ThermoscoreError]
    summary: CampaignOutcome | None = None
    # The files of an earlier campaign that a single event brought up to date.
    updated: tuple[Path, ...] = ()

    @property
    def errors(self) -> list[tuple[str, ThermoscoreError]]:
        """Each event that failed, or that lacks a model, with the reason."""
        lacking = [(event.result.event.id, error) for event in self.finished for error in _lacking(event.result)]
        return [*self.failed.items(), *lacking]


def _lacking(result: Result) -> list[DataUnavailableError]:
    return [DataUnavailableError(f"{model} is not scored: {why}") for model, why in result.unscored.items()]


def run(names: list[str | Path], options: Options) -> RunOutcome:
    """Scores the named events and suites. One that fails loses no other; a mistake in the options raises at once.

    Until an event's new result is written, its old one is marked as outdated, so that the gate cannot pass on it.
    """
    with _outdating_on_error(options.out, _possible_ids(names, options.out)):
        events, suite = chosen_events(names, options)
    for event in events:
        note_attempt(options.out / event.id)
    with _outdating_on_error(options.out, [event.id for event in events]):
        events = plan(events, options)
        published = read_published(options.published, options.offline)
        _check_outputs(events, options)
    with executor_for(options) as executor:
        with _outdating_on_error(options.out, [event.id for event in events]):
            options = _taught(events, options, executor)
            inputs = RunInputs(options, published)
            unchanged = {event.id: found for event in events if (found := inputs.unchanged(event))}
        attempts = dict(_attempt_all([event for event in events if event.id not in unchanged], options, executor))
    for done in attempts.values():
        if isinstance(done, Finished):
            inputs.remember(done)
    attempts |= unchanged
    prune_arrays()
    finished, failed = [], {}
    for event in events:
        attempt = attempts[event.id]
        if isinstance(attempt, Finished):
            finished.append(attempt)
        else:
            failed[event.id] = attempt
            note_attempt(options.out / event.id, str(attempt))
    results = [event.result for event in finished]
    failures = [
        Failure(name, str(error), scores_checksum(options.out / name), isinstance(error, NoObservationsError))
        for name, error in failed.items()
    ]
    outcome = RunOutcome(finished, failed)
    if len(events) > 1 or suite or published:
        campaign = with_published(new_campaign(suite, results, failures), results, published)
        outcome = replace(outcome, summary=write_campaign(campaign, results, options.out, options.formats))
    elif holds_campaign(options.out):
        updated = update_campaign(options.out, events[0].id, failures[0] if failures else None)
        outcome = replace(outcome, updated=tuple(updated))
    for result in results:
        note_success(options.out / result.event.id)
    return outcome


@contextmanager
def _outdating_on_error(out: Path, ids: list[str]) -> Iterator[None]:
    try:
        yield
    except ThermoscoreError as error:
        for name in ids:
            note_attempt(out / name, str(error))
        raise


def _possible_ids(names: list[str | Path], out: Path) -> list[str]:
    """The events that files which cannot be read may have stood for: their own names, or any at all."""
    files = [Path(name) for name in names if Path(name).suffix.lower() in (".yaml", ".yml")]
    ids = [known for name in names if (known := catalog_id(str(name)))] + [file.stem for file in files]
    if not names or any(not (out / file.stem).is_dir() for file in files if file.is_file()):
        ids += [path.parent.name for path in out.glob("[!.]*/scores.json")]
    return ids


def _check_outputs(events: list[Event], options: Options) -> None:
    for output in options.method.outputs:
        if len(events) > 1:
            raise InputError("--grid and --save-weights write one file, so they take one event")
        check_not_input(output, input_files(events[0]))


def _study(event: Event, options: Options) -> object:
    """None for an event that cannot be had; its error is reported when it is scored."""
    with suppress(ThermoscoreError), quietly():
        evaluation = evaluate(observe(event, options, Executor()), options, Executor())
        return options.method.fit_statistics(event_data(evaluation, options, Executor()))
    return None


def _taught(events: list[Event], options: Options, executor: Executor) -> Options:
    """The options with a method that has studied all events, if it needs to."""
    if not options.method.learns_across_events:
        return options
    sharing = executor if all(map(_is_one_task, events)) else Executor()
    studies = sharing.map(partial(_study, options=options), events, "Studying events", len(events) * _SECONDS_PER_EVENT)
    return replace(options, method=options.method.fitted([study for study in studies if study is not None]))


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


def results_only(names: list[str | Path], options: Options) -> list[Result]:
    """Scores the events as `run` does, but writes nothing. The first event that fails raises its error."""
    events, results = plan(chosen_events(names, options)[0], options), []
    with executor_for(options) as executor:
        for event in events:
            evaluation = evaluate(observe(event, options, executor), options, executor)
            results.append(assess(extend(evaluation, options, executor), options).result)
            for error in _lacking(results[-1]):
                raise error
    prune_arrays()
    return results


@contextmanager
def executor_for(options: Options) -> Iterator[Executor]:
    """Yield a cluster if there is an address, else --jobs workers or one for each core. They stop after the block."""
    workers = options.jobs or cpu_count()
    if options.scheduler:
        executor: Executor = DaskCluster(options.scheduler)
    elif workers > 1:
        executor = LocalPool(workers)
    else:
        executor = Executor()
    try:
        yield executor
    finally:
        executor.close()
