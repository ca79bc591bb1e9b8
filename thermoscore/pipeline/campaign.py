"""Several events as one campaign: its leaderboards, index and combined table."""

from dataclasses import dataclass
from pathlib import Path

from thermoscore.errors import InputError
from thermoscore.files import code_digest, digest, file_sha256
from thermoscore.pipeline.csv_output import leaderboard_csv, scores_csv
from thermoscore.pipeline.event_run import read_result
from thermoscore.pipeline.folder import locked_folder
from thermoscore.results import (
    ALL_SATELLITES,
    COMMON_CASES,
    FORMAT_VERSION,
    Board,
    Campaign,
    Case,
    Result,
    from_json,
    to_json,
)
from thermoscore.scoring.leaderboard import CaseValues, leaderboard
from thermoscore.scoring.samples import LEAST_COVERAGE
from thermoscore.scoring.storms import PHASES
from thermoscore.scoring.windows import SCOPES

_RATIO_METRICS = ("std_oc", "r", "mean_oc")
_TABLES = {f"phases/{phase}": _RATIO_METRICS for phase in (PHASES[-1], *PHASES[:-1])}
_TABLES |= {f"timescale/{scope}": _RATIO_METRICS for scope in ("epoch", *SCOPES)}
_TABLE_METRICS: dict[str, tuple[str, ...]] = {**_TABLES, "baseline/sh1": ("nrmse", "pe")}


@dataclass(frozen=True)
class Summary:
    campaign: Campaign
    boards: list[Board]
    paths: list[Path]


def cases_of(results: list[Result], campaign: Campaign) -> list[Case]:
    cases = []
    for result in results:
        for part in result.satellites:
            tables: dict[str, CaseValues] = {}
            # A model that was scored apart saw other samples, so its scores are not comparable.
            comparable = [standing.model for standing in part.standings if standing.coverage >= LEAST_COVERAGE]
            thin = {f"phases/{phase.name}" for phase in part.phases if phase.coverage < LEAST_COVERAGE}
            for table, metrics in _TABLE_METRICS.items():
                protocol, scope = table.split("/")
                for model in comparable if table not in thin else ():
                    scores = [part.by_key.get((model, protocol, scope, metric)) for metric in metrics]
                    values = {
                        score.metric: score.value
                        for score in scores
                        if score and score.value is not None and score.n > 2
                    }
                    if len(values) == len(metrics):
                        tables.setdefault(table, {})[model] = values
            for phase, published in campaign.published.get(result.event.id, {}).get(part.satellite, {}).items():
                if f"phases/{phase}" in tables:
                    tables[f"phases/{phase}"] |= published
            cases.append(Case(result.event, part.satellite, tables))
    return cases


def boards_of(cases: list[Case], published: bool) -> list[Board]:
    """The first is the headline: the total phase if most cases or CCMC's scores have it, else every sample."""
    satellites = sorted({case.satellite for case in cases})
    mostly_storms = sum("phases/total" in case.tables for case in cases) > len(cases) / 2
    headline = "phases/total" if mostly_storms or published else "timescale/epoch"
    boards = []
    for table in sorted(_TABLE_METRICS, key=lambda table: table != headline):
        having = [case for case in cases if table in case.tables]
        subsets = {ALL_SATELLITES: having}
        models = {model for case in having for model in case.tables[table]}
        common = [case for case in having if case.tables[table].keys() == models]
        if table == headline and len(common) < LEAST_COVERAGE * len(having):
            subsets[COMMON_CASES] = common
        for satellite in satellites if len(satellites) > 1 else ():
            subsets[satellite] = [case for case in having if case.satellite == satellite]
        protocol, scope = table.split("/")
        for name, subset in subsets.items():
            if values := [(case.event.id, case.tables[table]) for case in subset]:
                metrics = _TABLE_METRICS[table]
                boards.append(Board(table, name, metrics, leaderboard(values, protocol, scope, metrics)))
    return boards


def write_campaign(campaign: Campaign, results: list[Result], out: Path, formats: tuple[str, ...]) -> Summary:
    cases = cases_of(results, campaign)
    boards = boards_of(cases, bool(campaign.published))
    files = {
        "scores.csv": scores_csv(results).encode(),
        "leaderboard.csv": leaderboard_csv(boards).encode(),
        "campaign.json": to_json(campaign),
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


def stored_results(folder: Path) -> tuple[dict[Path, Result], Campaign | None]:
    """The results in an event's folder or in a folder of those, without the old ones of events that last failed."""
    if (folder / "scores.json").is_file():
        return {folder: read_result(folder / "scores.json")}, None
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    manifest = folder / "campaign.json"
    campaign = from_json(Campaign, manifest, "a campaign.json of thermoscore") if manifest.exists() else None
    stale = {failure.event: failure.stale for failure in campaign.failures} if campaign else {}
    paths = sorted(path for path in folder.glob("[!.]*/scores.json"))
    results = {
        path.parent: read_result(path)
        for path in paths
        if path.parent.name not in stale or stale[path.parent.name] != file_sha256(path)
    }
    if not results and not campaign:
        raise InputError(f"{folder}: holds no results (scores.json), neither itself nor in a folder just below")
    return results, campaign


def new_campaign(title: str | None, results: list[Result]) -> Campaign:
    return Campaign(
        FORMAT_VERSION,
        title or f"Campaign of {len(results)} event{'s' * (len(results) != 1)}",
        [r.event.id for r in results],
        [],
        {},
    )
