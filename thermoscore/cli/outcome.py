"""What a run prints."""

import re
import sys

import click

from thermoscore.cli.terminal import printable, say, show_block, show_table
from thermoscore.core.progress import log
from thermoscore.core.times import span_text
from thermoscore.core.wording import counted
from thermoscore.report import forecasts, headline
from thermoscore.report.document import Block, Table
from thermoscore.report.published import published_table
from thermoscore.report.style import colours
from thermoscore.results.event import Result
from thermoscore.verdict import sentences
from thermoscore.verdict.sentences import Findings
from thermoscore.workflows.campaign import CampaignOutcome
from thermoscore.workflows.event import Finished
from thermoscore.workflows.run import RunOutcome

# A campaign with more warnings prints each kind once.
_MOST_WARNINGS = 6


def _show_tables(blocks: list[Block]) -> None:
    for block in blocks:
        if isinstance(block, Table):
            show_block(block)


def _show_verdict(findings: Findings) -> None:
    for line in findings.before:
        say(f"\n{line}", "bold")
    for finding in findings.findings:
        say(f"\n{finding.question}: {finding.answer}", "bold")
        say(finding.evidence)
    for line in findings.after:
        say(f"\n{line}")


def _show_event(result: Result) -> None:
    event = result.event
    say(f"{event.id}: {event.title}" if event.title != event.id else event.id, "bold")
    say(span_text(event.start, event.end))
    for part in result.satellites:
        say(f"\n{headline.data_sentence(result, part.satellite)}")
        if part.forecast:
            _show_tables(forecasts.of_satellite(part, result.ballistic_coefficient)[:3])
            continue
        show_block(headline.event_table(part, colours(standing.model for standing in part.standings)))
        palette = colours(part.calibration)
        _show_tables([*forecasts.uncertainty_blocks(part, palette), *filter(None, [published_table(part)])])
        if len(result.satellites) > 1:
            own = sentences.of_satellite(part, with_reach=False)
            say(
                "\n"
                + " ".join([*own.before, *(f"{item.question}: {item.answer}." for item in own.findings), *own.after])
            )
    if len(result.satellites) > 1:
        say("\nOver all satellites", "bold")
    _show_verdict(sentences.of_event(result, by_lead=any(part.forecast for part in result.satellites)))


def _show_campaign(outcome: RunOutcome, summary: CampaignOutcome) -> None:
    say(summary.campaign.title, "bold")
    rows = [
        [
            finished.result.event.id,
            part.satellite,
            (part.verdict and part.verdict.calibrated) or "-",
            finished.result.observations(part.satellite).description,
            "unchanged" if finished.unchanged else "scored",
        ]
        for finished in outcome.finished
        for part in finished.result.satellites
    ]
    failed = [[event, "", "", "", "failed"] for event in outcome.failed]
    show_table(["Event", "Satellite", "Least spread", "Data", ""], rows + failed)
    by_lead = forecasts.of_campaign(summary.boards)
    for board in summary.boards[:1]:
        _show_tables(by_lead or [headline.board_table(board, colours(standing.model for standing in board.standings))])
        _show_verdict(sentences.of_campaign(summary.campaign.answers, summary.boards, bool(by_lead)))


def _kind_of(warning: str) -> str:
    """The warning without its satellite, its figures and its list of particulars."""
    text = re.sub(r"^\S+(:| is not scored:) ", lambda match: match[1], warning)
    return re.sub(r"[\d,.]+", "", re.split(r"(?<=\w): | \(", text)[0])


def _warn(results: list[Result], is_campaign: bool) -> None:
    warnings = [(result.event.id, warning) for result in results for warning in result.warnings]
    kinds: dict[object, list[tuple[str, str]]] = {}
    for event, warning in warnings:
        is_grouped = len(results) > 1 and len(warnings) > _MOST_WARNINGS
        kinds.setdefault(_kind_of(warning) if is_grouped else (event, warning), []).append((event, warning))
    for (event, warning), *alike in kinds.values():
        more = f" ({counted(len(alike), 'more warning')} of this kind; see the cards or scores.json.)" * bool(alike)
        log.warning("%s%s%s", f"{event}, " * is_campaign, warning, more)


def show_outcome(outcome: RunOutcome) -> None:
    """Prints warnings, results and errors, and exits with 2 or 3 if an event failed or lacks a model."""
    summary, single = outcome.summary, outcome.finished if len(outcome.finished) == 1 else []
    _warn([finished.result for finished in outcome.finished], bool(summary))
    if summary and (not single or outcome.failed or not summary.campaign.published):
        _show_campaign(outcome, summary)
    elif single:
        _show_event(single[0].result)
    shown: list[Finished | CampaignOutcome] = [*single, *filter(None, [summary])]
    for written in shown:
        say("\nUp to date:" if isinstance(written, Finished) and written.unchanged else "\nWritten:")
        say("\n".join(f"  {path}" for path in written.paths), wrap=False)
    if outcome.updated:
        say("\nThe folder's campaign is updated:")
        say("\n".join(f"  {path}" for path in outcome.updated), wrap=False)
    for event, error in outcome.errors:
        click.echo(f"Error: {f'{event}: ' * bool(summary)}{printable(str(error))}", err=True)
    if outcome.errors:
        # Bad input outranks missing data: trying again later will not mend it.
        sys.exit(min(error.exit_status for _, error in outcome.errors))
