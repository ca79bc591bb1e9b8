"""Running events by any method, as a campaign if there are several."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from loky import cpu_count

from thermoscore.archive.cache import prune_arrays
from thermoscore.archive.client import Archive
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import DataUnavailableError, InputError, ThermoscoreError
from thermoscore.core.files.writing import check_not_input
from thermoscore.core.progress import log, quietly
from thermoscore.core.times import DAY
from thermoscore.core.workers.cluster import DaskCluster
from thermoscore.core.workers.executor import Executor
from thermoscore.core.workers.local_pool import LocalPool
from thermoscore.folder.attempts import note_attempt, scores_checksum
from thermoscore.folder.unchanged import Finished, RunInputs, input_files
from thermoscore.models.registry import runs_code
from thermoscore.pipeline.assess import assess
from thermoscore.pipeline.evaluate import evaluate
from thermoscore.pipeline.extend import event_data, extend
from thermoscore.pipeline.observe import NoObservationsError, observe
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.plan import plan
from thermoscore.results.campaign import Failure
from thermoscore.results.event import Result
from thermoscore.workflows.campaign import CampaignOutcome, RunRecord, update_campaign, write_campaign
from thermoscore.workflows.choose_events import chosen_events, ids_from_dates
from thermoscore.workflows.download_size import run_notice
from thermoscore.workflows.event import run_event
from thermoscore.workflows.named_events import campaigns_of, named_ids
from thermoscore.workflows.published import beside_published, read_published, warn_if_none_match

# A short event is one task for a worker. A long one stays here, and its files and chunks are the tasks.
_LONGEST_SINGLE_TASK = 45 * DAY
_SECONDS_PER_EVENT = 2.0

EventOutcome = Finished | ThermoscoreError


@dataclass(frozen=True)
class RunOutcome:
    """What a run made.

    Attributes:
        finished: The events that were scored.
        failed: The error of each other event, by its id.
        summary: The folder's leaderboards and files, if the run was a campaign.
        updated: The folder's tables, if the run was of one event and brought them up to date.
    """

    finished: list[Finished]
    failed: dict[str, ThermoscoreError]
    summary: CampaignOutcome | None = None
    updated: tuple[Path, ...] = ()

    @property
    def errors(self) -> list[tuple[str, ThermoscoreError]]:
        """Each event that failed, or that lacks a model, with the reason."""
        errors = list(self.failed.items())
        for finished in self.finished:
            errors += [(finished.result.event.id, error) for error in _unscored_models(finished.result)]
        return errors


def run(names: list[str | Path], options: Options) -> RunOutcome:
    """Score the named events and suites. One that fails loses no other; a mistake in the options raises at once.

    Until an event's new result is written, its old one is marked as outdated, so that the gate cannot pass on it.
    """
    with _outdating_on_error(options.out, lambda: named_ids(names, options.out) if names else ids_from_dates(options)):
        events = chosen_events(names, options)
        groups = campaigns_of(names, events, options.out)
    ids = [event.id for event in events]
    for event_id in ids:
        note_attempt(options.out / event_id)
    outcomes = _score_events(events, options)
    prune_arrays()

    finished = []
    failed = {}
    failures = []
    for event_id in ids:
        outcome = outcomes[event_id]
        if isinstance(outcome, Finished):
            finished.append(outcome)
            continue
        failed[event_id] = outcome
        stale = scores_checksum(options.out / event_id)
        failures.append(Failure(event_id, str(outcome), stale, isinstance(outcome, NoObservationsError)))
        note_attempt(options.out / event_id, str(outcome))

    record = RunRecord(ids, groups, finished, failures)
    if groups or options.published:
        return RunOutcome(finished, failed, summary=write_campaign(options.out, record, options.formats))
    return RunOutcome(finished, failed, updated=tuple(update_campaign(options.out, record)))


def results_only(names: list[str | Path], options: Options) -> list[Result]:
    """Score the events as `run` does, but write nothing. The first event that fails raises its error."""
    events = chosen_events(names, options)
    events = plan(events, options)
    _tell_download_size(events, options)
    results = []
    with _executor_for(options) as executor:
        for event in events:
            evaluation = evaluate(observe(event, options, executor), options, executor)
            result = assess(extend(evaluation, options, executor), options).result
            if errors := _unscored_models(result):
                raise errors[0]
            results.append(result)
    prune_arrays()
    return results


def _score_events(events: list[Event], options: Options) -> dict[str, EventOutcome]:
    """Plan the events, and score those that are not up to date. Return each one's outcome by its id."""
    ids = [event.id for event in events]
    with ExitStack() as stack:
        with _outdating_on_error(options.out, lambda: ids):
            events = plan(events, options)
            published = read_published(options.published, options.offline)
            _check_outputs(events, options)
            _tell_download_size(events, options)
            executor = stack.enter_context(_executor_for(options))
            inputs = RunInputs(events, options, published)
            options = _with_fitted_method(events, options, executor)
            unchanged = inputs.unchanged(options)
        pending = [event for event in events if event.id not in unchanged]
        outcomes = dict(_try_events(pending, options, executor))
    scored = [outcome for outcome in outcomes.values() if isinstance(outcome, Finished)]
    # Each event read the published scores for itself, and they may have been edited in between.
    inputs.remember(
        [finished for finished in scored if beside_published(finished.result, published) == finished.result]
    )
    warn_if_none_match([finished.result for finished in [*scored, *unchanged.values()]], published)
    return outcomes | unchanged


@contextmanager
def _outdating_on_error(out: Path, ids: Callable[[], list[str]]) -> Iterator[None]:
    """Note an error of the block beside the results of the events that `ids` then lists."""
    try:
        yield
    except ThermoscoreError as error:
        for event_id in ids():
            note_attempt(out / event_id, str(error))
        raise


def _tell_download_size(events: list[Event], options: Options) -> None:
    if notice := run_notice(events, Archive(options.offline)):
        log.info("%s", notice)


def _unscored_models(result: Result) -> list[DataUnavailableError]:
    return [DataUnavailableError(f"{model} is not scored: {why}") for model, why in result.unscored.items()]


def _check_outputs(events: list[Event], options: Options) -> None:
    """Refuse a method's own output file if several events would write it, or if it is an input too."""
    for output in options.method.outputs:
        if len(events) > 1:
            raise InputError("--grid and --save-weights write one file, so they take one event")
        check_not_input(output, input_files(events[0]))


def _with_fitted_method(events: list[Event], options: Options, executor: Executor) -> Options:
    """Fit the method on all the events, if it is one that learns across them."""
    if not options.method.learns_across_events:
        return options
    if not all(_is_one_task(event) for event in events):
        executor = Executor()
    reduce_event = partial(_fit_statistics, options=options)
    statistics = executor.map(reduce_event, events, "Studying events", len(events) * _SECONDS_PER_EVENT)
    return replace(options, method=options.method.fitted([found for found in statistics if found is not None]))


def _fit_statistics(event: Event, options: Options) -> object:
    """Reduce one event to the sums from which the method is fitted. Return None if it fails; scoring it says why."""
    executor = Executor()
    try:
        with quietly():
            evaluation = evaluate(observe(event, options, executor), options, executor)
            return options.method.fit_statistics(event_data(evaluation, options, executor))
    except ThermoscoreError:
        return None


def _try_events(events: list[Event], options: Options, executor: Executor) -> Iterator[tuple[str, EventOutcome]]:
    """Yield each event's id and outcome: first of those that go to workers whole, then of the others one by one."""
    shared = [event for event in events if _is_one_task(event)]
    if len(shared) < 2 or executor.workers < 2:
        shared = []
    on_a_worker = partial(_try_event, options=options, executor=Executor())
    outcomes = executor.map(on_a_worker, shared, "Scoring events", len(shared) * _SECONDS_PER_EVENT)
    yield from zip([event.id for event in shared], outcomes, strict=True)
    for event in events:
        if event in shared:
            continue
        if len(events) > 1:
            log.info("Scoring %s", event.id)
        yield event.id, _try_event(event, options, executor)


def _try_event(event: Event, options: Options, executor: Executor) -> EventOutcome:
    try:
        return run_event(event, options, executor)
    except ThermoscoreError as error:
        return error
    except Exception as error:  # Even a fault of ours must not lose the other events.
        if os.environ.get("THERMOSCORE_DEBUG"):
            raise
        return ThermoscoreError.unexpected(error)


def _is_one_task(event: Event) -> bool:
    """Tell whether a worker may score the whole event. The user's own code starts here, where Ctrl-C reaches it."""
    duration = event.last if event.last else event.end - event.start
    return duration <= _LONGEST_SINGLE_TASK and not any(runs_code(spec) for spec in event.models)


@contextmanager
def _executor_for(options: Options) -> Iterator[Executor]:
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
