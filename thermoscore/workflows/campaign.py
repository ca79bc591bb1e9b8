"""Writing several events as one campaign: its index, leaderboards and combined table."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from thermoscore.core.wording import counted
from thermoscore.folder.current import Stored, note_success, stored_results
from thermoscore.folder.files import OutputFolder, locked_folder
from thermoscore.results.campaign import Board, Campaign, Failure
from thermoscore.results.event import Result
from thermoscore.store.tables import leaderboard_csv, scores_csv
from thermoscore.store.versions import CAMPAIGN
from thermoscore.verdict.campaign import answers_of, boards_of, cases_of
from thermoscore.verdict.event import with_verdicts


@dataclass(frozen=True)
class CampaignOutcome:
    """A campaign, its leaderboards with the headline first, and its files."""

    campaign: Campaign
    boards: list[Board]
    paths: list[Path]


def new_campaign(title: str | None, results: list[Result], failures: list[Failure]) -> Campaign:
    """A campaign of these results, without published scores."""
    title = title or f"Campaign of {counted(len(results), 'event')}"
    return Campaign(title, [result.event.id for result in results], failures, {})


def stored_campaign(stored: Stored) -> Campaign:
    """The folder's campaign, or a new one, with the results and failures that are current."""
    earlier = stored.campaign
    title = earlier.title if earlier and not re.fullmatch(r"Campaign of [\d,]+ events?", earlier.title) else None
    campaign = new_campaign(title, list(stored.results.values()), stored.failures)
    return replace(campaign, published=earlier.published) if earlier else campaign


def write_campaign(campaign: Campaign, results: list[Result], out: Path, formats: tuple[str, ...]) -> CampaignOutcome:
    """Replaces the campaign's files in `out`, unless they are up to date."""
    with locked_folder(out) as folder:
        return _write(campaign, results, folder, formats)


def update_campaign(out: Path, event: str, failure: Failure | None) -> list[Path]:
    """After one event was run by itself, brings the campaign in `out` up to date with it. Returns the files."""
    with locked_folder(out) as folder:
        earlier = CAMPAIGN.read(out / "campaign.json")
        members = [*earlier.events, *(other.event for other in earlier.failures)]
        if failure and event not in members:
            return []
        failures = [other for other in earlier.failures if other.event != event]
        if failure:
            listing = replace(earlier, failures=[*failures, failure])
        else:
            listing = replace(earlier, events=list(dict.fromkeys([*earlier.events, event])), failures=failures)
        stored = stored_results(out, listing, judged=event)
        formats = tuple(kind for kind in ("html", "pdf") if folder.place(f"index.{kind}").exists())
        summary = _write(stored_campaign(stored), list(stored.results.values()), folder, formats)
        if not failure:
            # Under the lock, or an overlapping run would record this event as unfinished.
            note_success(out / event)
        return summary.paths


def _write(
    campaign: Campaign, results: list[Result], folder: OutputFolder, formats: tuple[str, ...]
) -> CampaignOutcome:
    table, results = scores_csv(results), [with_verdicts(result) for result in results]
    cases = cases_of(results, campaign)
    boards = boards_of(cases, bool(campaign.published))
    campaign = replace(campaign, answers=answers_of(boards))
    files = {
        "scores.csv": table.encode(),
        "leaderboard.csv": leaderboard_csv(boards).encode(),
        "campaign.json": CAMPAIGN.encode(campaign),
    }
    names = [*(f"index.{kind}" for kind in formats), *files]
    if formats:
        from thermoscore.report.index import campaign_index
        from thermoscore.report.render import render

        document = campaign_index(campaign, results, cases, boards)
        files |= {f"index.{kind}": render(document, kind) for kind in formats}
    with folder.staging() as stage:
        for name, content in files.items():
            (stage / name).write_bytes(content)
        folder.move_in(stage)
    return CampaignOutcome(campaign, boards, [folder.place(name) for name in names])
