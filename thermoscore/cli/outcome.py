"""What a run prints."""

import sys

import click

from thermoscore.cli.terminal import printable, say, show_block, show_table
from thermoscore.core.progress import log
from thermoscore.core.times import span_text
from thermoscore.report import verdict
from thermoscore.report.published import published_table
from thermoscore.report.style import LABELS, level_words, number
from thermoscore.store.scores import Standing
from thermoscore.workflows.campaign import Summary
from thermoscore.workflows.event import Finished
from thermoscore.workflows.run import Outcome


def _show_ranking(standings: list[Standing], lookup: verdict.Lookup) -> None:
    metrics, rows = ("std_oc", "r", "mean_oc"), []
    for standing in standings:
        values = [verdict.value_of(lookup, standing.model, metric) for metric in metrics]
        remark = (
            "tie with first"
            if standing.versus_leader == "tie"
            else ""
            if standing.rank
            else f"covers {standing.coverage:.0%}"
        )
        rows.append([str(standing.rank or "-"), standing.model, *map(number, values), level_words(values[2]), remark])
    show_table(["#", "Model", *(LABELS[metric] for metric in metrics), "Level", ""], rows, numbers=(0, 2, 3, 4))
    say()


def _show_event(finished: Finished) -> None:
    result = finished.result
    say(
        f"{result.event.id}: {result.event.title}" if result.event.title != result.event.id else result.event.id, "bold"
    )
    say(span_text(result.event.start, result.event.end))
    for part in result.satellites:
        say(f"\n{verdict.data_sentence(result, part.satellite)}\n{verdict.headline_title(part)}\n")
        _show_ranking(part.standings, part.headline)
        say(" ".join(verdict.verdict(part)))
        if table := published_table(part):
            show_block(table)


def _show_campaign(outcome: Outcome) -> None:
    assert outcome.summary is not None
    say(outcome.summary.campaign.title, "bold")
    rows = []
    for finished in outcome.finished:
        for part in finished.result.satellites:
            data = finished.result.observations(part.satellite).description
            first = next((standing.model for standing in part.standings if standing.rank), "-")
            rows.append(
                [finished.result.event.id, part.satellite, first, data, "unchanged" if finished.unchanged else "scored"]
            )
    show_table(
        ["Event", "Satellite", "Ranks first", "Data", ""],
        rows + [[event, "", "", "", "failed"] for event in outcome.failed],
    )
    for board in outcome.summary.boards[:1]:
        say(f"\n{verdict.board_title(board)}\n")
        _show_ranking(board.standings, verdict.board_lookup(board))
        say(" ".join(verdict.ranking_sentences(board.standings, verdict.board_lookup(board))))


def show_outcome(outcome: Outcome) -> None:
    """Prints warnings, results and errors, and exits with 2 or 3 if an event failed."""
    for finished in outcome.finished:
        for warning in finished.result.warnings:
            log.warning("%s%s", f"{finished.result.event.id}, " * bool(outcome.summary), warning)
    if outcome.summary and (len(outcome.finished) != 1 or outcome.failed or not outcome.summary.campaign.published):
        _show_campaign(outcome)
    elif outcome.finished:
        _show_event(outcome.finished[0])
    single = outcome.finished if len(outcome.finished) == 1 else []
    shown: list[Finished | Summary] = [*single, *filter(None, [outcome.summary])]
    for written in shown:
        say("\nUp to date:" if isinstance(written, Finished) and written.unchanged else "\nWritten:")
        say("\n".join(f"  {path}" for path in written.paths), wrap=False)
    if outcome.updated:
        say("\nThe folder's campaign is updated:")
        say("\n".join(f"  {path}" for path in outcome.updated), wrap=False)
    for event, error in outcome.errors:
        click.echo(f"Error: {f'{event}: ' * bool(outcome.summary)}{printable(str(error))}", err=True)
    if outcome.errors:
        # Bad input outranks missing data: trying again later will not mend it.
        sys.exit(min(error.exit_status for _, error in outcome.errors))
