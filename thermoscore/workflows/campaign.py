"""A folder's tables over all its events: its combined scores, its leaderboards and its index."""

from dataclasses import dataclass, replace
from pathlib import Path

from thermoscore.core.wording import counted
from thermoscore.folder.current import FolderContents, after_run, holds_campaign, read_for_tables
from thermoscore.folder.files import OutputFolder, locked_folder
from thermoscore.folder.unchanged import Finished
from thermoscore.formats.ccmc_scores import ScoreFile
from thermoscore.results.campaign import Board, Campaign, Case, EventGroup, Failure
from thermoscore.results.event import Result
from thermoscore.store.tables import leaderboard_csv, scores_csv
from thermoscore.store.versions import CAMPAIGN
from thermoscore.verdict.campaign import boards_of, cases_of, with_answers
from thermoscore.verdict.event import with_verdicts
from thermoscore.workflows.published import beside_published, published_by_event

_NO_CAMPAIGN = Campaign(title="", events=[], failures=[], published={})


@dataclass(frozen=True)
class CampaignOutcome:
    """What a folder's tables were made from, and where they are.

    Attributes:
        campaign: Its campaign.json.
        results: Its current results, with their verdicts.
        cases: Their cases.
        boards: Its leaderboards, with the headline first.
        paths: The files that were written.
        dropped: The folders of the results that were dropped.
    """

    campaign: Campaign
    results: list[Result]
    cases: list[Case]
    boards: list[Board]
    paths: list[Path]
    dropped: list[Path]


@dataclass(frozen=True)
class RunRecord:
    """What a run did: its events' ids in order, its campaigns, and the events that it finished and that failed."""

    events: list[str]
    groups: list[EventGroup]
    finished: list[Finished]
    failures: list[Failure]


def write_campaign(out: Path, run: RunRecord, formats: tuple[str, ...]) -> CampaignOutcome:
    """Enter a run in the folder's campaign.json, and write the tables and the index over all its current results."""
    with locked_folder(out) as folder:
        return _write(folder, _contents_after(out, run), formats)


def update_campaign(out: Path, run: RunRecord) -> list[Path]:
    """After one event was run by itself, bring the folder's tables up to date, if it has any. Return their paths."""
    with locked_folder(out) as folder:
        if not holds_campaign(out):
            return []
        earlier = CAMPAIGN.read(out / "campaign.json")
        known = [*earlier.events, *(failure.event for failure in earlier.failures)]
        # A failed event that the folder never had does not join it.
        if any(failure.stale is None and failure.event not in known for failure in run.failures):
            return []
        formats = tuple(kind for kind in ("html", "pdf") if folder.place(f"index.{kind}").exists())
        return _write(folder, _contents_after(out, run), formats).paths


def rewrite_campaign(out: Path, formats: tuple[str, ...], published: list[ScoreFile]) -> list[Path]:
    """Write the folder's tables and index again, with these published scores if any are given. Return their paths."""
    with locked_folder(out) as folder:
        contents = _contents_after(out, RunRecord(events=[], groups=[], finished=[], failures=[]))
        results = [replace(stored, result=beside_published(stored.result, published)) for stored in contents.results]
        return _write(folder, replace(contents, results=results), formats).paths


def _contents_after(out: Path, run: RunRecord) -> FolderContents:
    """Read the results from the disk. Of overlapping runs, the last thus writes tables that fit the events' files."""
    earlier = CAMPAIGN.read(out / "campaign.json") if holds_campaign(out) else _NO_CAMPAIGN
    known = {finished.checksum: finished.result for finished in run.finished}
    return read_for_tables(out, after_run(earlier, run.events, run.groups, run.failures), known)


def _write(folder: OutputFolder, contents: FolderContents, formats: tuple[str, ...]) -> CampaignOutcome:
    earlier = contents.campaign or _NO_CAMPAIGN
    results = [stored.result for stored in contents.current]
    table = scores_csv(results)
    results = [with_verdicts(result) for result in results]
    # Deleting an outdated result removes its event for good.
    on_disk = {stored.event for stored in contents.results}
    failures = [failure for failure in contents.failures if failure.stale is None or failure.event in on_disk]
    campaign = replace(
        earlier,
        title=_title(earlier.groups, results),
        events=[stored.event for stored in contents.current],
        failures=failures,
        published=published_by_event(results, earlier),
        checksums={stored.event: stored.checksum for stored in contents.current},
    )
    cases = cases_of(results, campaign)
    boards = boards_of(cases, bool(campaign.published))
    campaign = with_answers(campaign, results, boards)
    files = {}
    if formats:
        # Imported here, so that a run without cards does not wait for the templates.
        from thermoscore.report.index import campaign_index
        from thermoscore.report.render import render

        document = campaign_index(campaign, results, cases, boards)
        files = {f"index.{kind}": render(document, kind) for kind in formats}
    files["scores.csv"] = table.encode()
    files["leaderboard.csv"] = leaderboard_csv(boards).encode()
    files["campaign.json"] = CAMPAIGN.encode(campaign)
    folder.write(files)
    paths = [folder.place(name) for name in files]
    dropped = [stored.place for stored in contents.results if stored.is_dropped]
    return CampaignOutcome(campaign=campaign, results=results, cases=cases, boards=boards, paths=paths, dropped=dropped)


def _title(groups: list[EventGroup], results: list[Result]) -> str:
    """Name the folder's suites, and count the events that belong to none."""
    suites = [group for group in groups if group.title]
    if not suites:
        return f"Campaign of {counted(len(results), 'event')}"
    parts = list(dict.fromkeys(str(suite.title) for suite in suites))
    in_suites = {event for suite in suites for event in suite.events}
    others = [result for result in results if result.event.id not in in_suites]
    if others:
        parts.append(counted(len(others), "other event"))
    return " + ".join(parts)
