"""What a run prints."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from thermoscore.cli.terminal import say, show_block, show_error, show_table
from thermoscore.cli.warnings import show_warnings
from thermoscore.core.times import span_text
from thermoscore.core.wording import counted
from thermoscore.report import forecasts, headline
from thermoscore.report.conditions import condition_tables
from thermoscore.report.document import Block, Table
from thermoscore.report.published import published_table
from thermoscore.report.style import colours
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.verdict import sentences
from thermoscore.verdict.campaign import only_event, verdict_boards
from thermoscore.verdict.campaign_sentences import of_campaign
from thermoscore.verdict.findings import Findings
from thermoscore.verdict.series_names import series_noun
from thermoscore.workflows.campaign import CampaignOutcome
from thermoscore.workflows.run import RunOutcome


def show_outcome(outcome: RunOutcome) -> None:
    """Print the warnings, results and errors, and exit with 2 or 3 if an event failed or lacks a model."""
    summary = outcome.summary
    only = outcome.finished[0] if len(outcome.finished) == 1 else None
    show_warnings([finished.result for finished in outcome.finished], is_campaign=summary is not None)

    # One event with --published makes a campaign too, but its own table says more.
    is_one_beside_published = only and not outcome.failed and summary and summary.campaign.published
    if summary and not is_one_beside_published:
        _show_campaign(outcome, summary)
    elif only:
        _show_event(only.result)

    if only:
        _show_paths("Up to date:" if only.unchanged else "Written:", only.paths)
    if summary:
        _show_paths("Written:", summary.paths)
    if outcome.updated:
        _show_paths("The folder's campaign is updated:", outcome.updated)

    for event, error in outcome.errors:
        show_error(f"{event}: {error}" if summary else error)
    if outcome.errors:
        # Bad input outranks missing data: trying again later will not mend it.
        sys.exit(min(error.exit_status for _, error in outcome.errors))


def _show_event(result: Result) -> None:
    event = result.event
    say(event.id if event.title == event.id else f"{event.id}: {event.title}", "bold")
    say(span_text(event.start, event.end))
    for part in result.satellites:
        say(f"\n{headline.data_sentence(result, part.satellite)}")
        if part.forecast:
            _show_tables(forecasts.main_tables([replace(result, satellites=[part])]))
            continue
        _show_scores(part)
        if len(result.satellites) > 1:
            _show_short_verdict(sentences.of_satellite(result, part))
    if len(result.satellites) > 1:
        say(f"\nOver all {series_noun(result.satellites)}s", "bold")
    _show_verdict(sentences.of_event(result, by_lead=any(part.forecast for part in result.satellites)))


def _show_scores(part: SatelliteResult) -> None:
    palette = colours(standing.model for standing in part.standings)
    _show_tables(headline.event_tables(part, palette, with_hints=False))
    _show_tables(forecasts.uncertainty_blocks(part, colours(part.calibration)))
    if published := published_table(part):
        show_block(published)


def _show_campaign(outcome: RunOutcome, summary: CampaignOutcome) -> None:
    say(summary.campaign.title, "bold")
    rows = []
    for finished in outcome.finished:
        result = finished.result
        state = "unchanged" if finished.unchanged else "scored"
        for part in result.satellites:
            least_spread = part.verdict.calibrated if part.verdict else None
            data = result.observations(part.satellite).description
            rows.append([result.event.id, part.satellite, least_spread or "-", data, state])
    rows += [[event, "", "", "", "failed"] for event in outcome.failed]
    noun = series_noun(summary.cases)
    show_table(["Event", noun.capitalize(), "Least spread", "Data", ""], rows)
    in_run = {finished.result.event.id for finished in outcome.finished}
    if earlier := [event for event in summary.campaign.events if event not in in_run]:
        say(f"\nThe folder also holds {counted(len(earlier), 'event')} of earlier runs. What follows counts them too.")
    if summary.dropped:
        title = "Left out, as their campaign was run again without them. Run one by itself to bring it back:"
        _show_paths(title, summary.dropped)
    if only := only_event(summary.campaign, summary.results):
        say()
        _show_event(only)
    elif summary.boards:
        _show_leaderboards(summary)


def _show_leaderboards(summary: CampaignOutcome) -> None:
    """Print a campaign's main tables and its verdict."""
    by_lead = forecasts.main_tables(summary.results)
    if by_lead:
        _show_tables(by_lead)
    else:
        palette = colours(standing.model for board in summary.boards for standing in board.standings)
        for board in verdict_boards(summary.boards):
            show_block(headline.board_table(board, palette, cases=summary.cases))
        for table in condition_tables(summary.cases, summary.boards, palette):
            show_block(table)
            if table.caption:
                say(f"\n{table.caption}")
    _show_verdict(of_campaign(summary.campaign, summary.results, summary.cases, summary.boards, bool(by_lead)))


def _show_tables(blocks: Iterable[Block]) -> None:
    for block in blocks:
        if isinstance(block, Table):
            show_block(block)


def _show_verdict(findings: Findings) -> None:
    for line in findings.before:
        say(f"\n{line}", "bold")
    for group in findings.groups:
        if group.title:
            say(f"\n{group.title}", "underline")
        for finding in group.findings:
            say(f"\n{finding.line}", "bold")
            say(finding.evidence)
    for line in findings.after:
        say(f"\n{line}")


def _show_short_verdict(findings: Findings) -> None:
    """Print a verdict as one paragraph, without its evidence."""
    answers = []
    for group in findings.groups:
        if group.title:
            answers.append(f"{group.title}.")
        answers += [f"{finding.line}." for finding in group.findings]
    say("\n" + " ".join([*findings.before, *answers, *findings.after]))


def _show_paths(title: str, paths: Iterable[Path]) -> None:
    say(f"\n{title}")
    say("\n".join(f"  {path}" for path in paths), wrap=False)
