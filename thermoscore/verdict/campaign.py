"""From a campaign's results to its cases and leaderboards."""

from dataclasses import replace

from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.campaign import (
    ALL_SATELLITES,
    CASES_OF,
    COMMON_CASES,
    PEAK_TABLE,
    Board,
    Campaign,
    Case,
    CaseValues,
)
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer
from thermoscore.results.storms import PHASES
from thermoscore.scoring.metrics import rms_from_mean_and_spread
from thermoscore.scoring.protocols import BY_LEAD, FORECAST, PROTOCOLS
from thermoscore.scoring.windows import SCOPES
from thermoscore.verdict.leaderboard import leaderboard

_RATIO_METRICS = ("std_oc", "rms_oc", "r", "mean_oc")
# A case has these where it can.
_FURTHER_METRICS = ("debiased_mean_oc",)
# Each protocol/scope that gets a leaderboard, and its metrics.
_TABLES: dict[str, tuple[str, ...]] = {
    **{f"phases/{phase}": _RATIO_METRICS for phase in (PHASES[-1], *PHASES[:-1])},
    **{f"timescale/{scope}": _RATIO_METRICS for scope in ("epoch", *SCOPES)},
    "baseline/sh1": ("nrmse", "pe"),
    PEAK_TABLE: ("peak_error",),
    **{f"{protocol}/{scope}": ("rms_oc", "mean_oc") for protocol in BY_LEAD for scope in PROTOCOLS[protocol].scopes},
}


def cases_of(results: list[Result], campaign: Campaign) -> list[Case]:
    """One case for each satellite of each event, with CCMC's scores in the tables that we have too."""
    cases = []
    for result in results:
        for part in result.satellites:
            tables = {table: values for table in _TABLES if (values := _case_values(part, table))}
            for phase, published in campaign.published.get(result.event.id, {}).get(part.satellite, {}).items():
                if f"phases/{phase}" in tables:
                    tables[f"phases/{phase}"] |= {model: _with_rms(values) for model, values in published.items()}
            cases.append(Case(result.event, part.satellite, tables))
    return cases


def _with_rms(values: dict[str, float]) -> dict[str, float]:
    return values | {"rms_oc": float(rms_from_mean_and_spread(values["mean_oc"], values["std_oc"]))}


def _case_values(part: SatelliteResult, table: str) -> CaseValues:
    """The models that have all the table's metrics. A thinly covered phase has none."""
    protocol, scope = table.split("/")
    if any(table == f"phases/{phase.name}" and phase.coverage < LEAST_COVERAGE for phase in part.phases):
        return {}
    if table == PEAK_TABLE and "peak" not in part.answers:
        return {}
    if protocol in BY_LEAD:
        columns = {metric: part.at_lead(protocol, scope, metric) for metric in _TABLES[table]} if part.forecast else {}
        return {model: {metric: own[model] for metric, own in columns.items()} for model in columns.get("rms_oc", ())}
    found = {}
    # A model that was scored apart saw other samples, so its scores are not comparable.
    for model in (standing.model for standing in part.standings if standing.is_comparable):
        scores = [part.by_key.get((model, protocol, scope, metric)) for metric in _TABLES[table]]
        values = {
            score.metric: score.value
            for score in scores
            if score and score.value is not None and (score.n > 2 or table == PEAK_TABLE)
        }
        if len(values) == len(scores):
            others = (part.by_key.get((model, protocol, scope, metric)) for metric in _FURTHER_METRICS)
            found[model] = values | {score.metric: score.value for score in others if score and score.value is not None}
    return found


def boards_of(cases: list[Case], published: bool) -> list[Board]:
    """The first is the headline: the total phase if most cases or CCMC's scores have it, else every sample."""
    satellites = sorted({case.satellite for case in cases})
    mostly_storms = sum("phases/total" in case.tables for case in cases) > len(cases) / 2
    headline = "phases/total" if mostly_storms or published else "timescale/epoch"
    boards = []
    for table in sorted(_TABLES, key=lambda table: table != headline):
        having = [case for case in cases if table in case.tables]
        subsets = {ALL_SATELLITES: having}
        models = {model for case in having for model in case.tables[table]}
        common = [case for case in having if case.tables[table].keys() == models]
        if table == headline and len(common) < LEAST_COVERAGE * len(having):
            subsets[COMMON_CASES] = common
        if table == headline:
            subsets |= _cases_of_partial_models(having, table, len(subsets.get(COMMON_CASES, [])))
        if len(satellites) > 1:
            subsets |= {name: [case for case in having if case.satellite == name] for name in satellites}
        boards += [_board(table, name, subset) for name, subset in subsets.items() if subset]
    return boards


def _cases_of_partial_models(cases: list[Case], table: str, common: int) -> dict[str, list[Case]]:
    """A model with too few cases to be ranked meets the others in a table of those cases alone."""
    subsets: dict[tuple[int, ...], str] = {}
    for model in dict.fromkeys(model for case in cases for model in case.tables[table]):
        own = tuple(index for index, case in enumerate(cases) if model in case.tables[table])
        if common < len(own) < LEAST_COVERAGE * len(cases):
            subsets.setdefault(own, f"{CASES_OF}{model})")
    return {name: [cases[index] for index in own] for own, name in subsets.items()}


def _board(table: str, name: str, cases: list[Case]) -> Board:
    protocol, scope = table.split("/")
    board = leaderboard([(case.event.id, case.tables[table]) for case in cases], protocol, scope, _TABLES[table])
    answers, standings = (board.answers), (board.standings)
    if by_spread := answers.get("calibrated"):
        standings = [replace(standing, versus_leader=by_spread.standing(standing.model)) for standing in standings]
    return Board(table, name, _TABLES[table], (board.scores), standings, answers, board.wins)


def answers_of(boards: list[Board]) -> dict[str, Answer]:
    """The campaign's answers: two from the headline leaderboard, one from the storms' peaks, and any by lead."""
    peaks = [board for board in boards if (board.table, board.satellite) == (PEAK_TABLE, ALL_SATELLITES)]
    leads = [board for board in boards if board.table.startswith(FORECAST) and board.satellite == ALL_SATELLITES]
    answers = {question: answer for board in boards[:1] + peaks for question, answer in board.answers.items()}
    return answers | {board.table.partition("/")[2]: board.answers["as_is"] for board in leads if board.answers}
