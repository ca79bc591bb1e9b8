"""Writing several events as one campaign: its index, leaderboards and combined table."""

from dataclasses import dataclass
from pathlib import Path

from thermoscore.core.files.hashing import code_digest, digest
from thermoscore.store.campaigns import CAMPAIGN, Board, Campaign
from thermoscore.store.folder import locked_folder
from thermoscore.store.scores import Result
from thermoscore.store.tables import leaderboard_csv, scores_csv
from thermoscore.workflows.leaderboards import boards_of, cases_of


@dataclass(frozen=True)
class Summary:
    """A campaign, its leaderboards with the headline first, and its files."""

    campaign: Campaign
    boards: list[Board]
    paths: list[Path]


def new_campaign(title: str | None, results: list[Result]) -> Campaign:
    """A campaign of these results, without failures or published scores."""
    count = "1 event" if len(results) == 1 else f"{len(results)} events"
    return Campaign(title or f"Campaign of {count}", [result.event.id for result in results], [], {})


def write_campaign(campaign: Campaign, results: list[Result], out: Path, formats: tuple[str, ...]) -> Summary:
    """Replaces the campaign's files in `out`, unless they are up to date."""
    cases = cases_of(results, campaign)
    boards = boards_of(cases, bool(campaign.published))
    files = {
        "scores.csv": scores_csv(results).encode(),
        "leaderboard.csv": leaderboard_csv(boards).encode(),
        "campaign.json": CAMPAIGN.encode(campaign),
    }
    names = [*(f"index.{kind}" for kind in formats), *files]
    fingerprint = digest(code_digest(), files, cases, [result.absent for result in results])
    with locked_folder(out) as folder:
        if not set(names) <= set(folder.intact(fingerprint)):
            # Only an index that a campaign wrote is ours to remove.
            ours = ("index.html", "index.pdf") if (out / "campaign.json").exists() else ()
            with folder.staging(fingerprint, ours) as stage:
                if formats:
                    from thermoscore.report.index import campaign_index
                    from thermoscore.report.render import render

                    document = campaign_index(campaign, results, cases, boards)
                    files |= {f"index.{kind}": render(document, kind) for kind in formats}
                for name, content in files.items():
                    (stage / name).write_bytes(content)
    return Summary(campaign, boards, [out / name for name in names])
