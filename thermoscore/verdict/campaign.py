"""From a campaign's results to its cases, leaderboards and answers. A table is named `protocol/scope`."""

from dataclasses import replace

from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.campaign import (
    ALL_SATELLITES,
    COMMON_CASES,
    ORBIT_TABLE,
    PEAK_TABLE,
    Board,
    Campaign,
    Case,
    CaseValues,
    protocol_and_scope,
)
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer
from thermoscore.scoring.metrics import WORST_DRAG_METRIC, rms_from_mean_and_spread
from thermoscore.scoring.protocols import BY_LEAD, FORECAST, HINDCAST, PROTOCOLS
from thermoscore.verdict import leads
from thermoscore.verdict.leaderboard import answer_over_events, leaderboard, models_in
from thermoscore.verdict.peaks import never_peaks
from thermoscore.verdict.questions import AT_THE_PEAK, FOR_AN_ORBIT, QUESTIONS

_STORM_HEADLINE = "phases/total"
_PERIOD_HEADLINE = "timescale/epoch"
# A score from fewer samples, windows or orbits does not count, except that of the peak.
_LEAST_N = 3


def _tables_of(protocol: str, metrics: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    """Give every scope of a protocol the same metrics."""
    return {f"{protocol}/{scope}": metrics for scope in PROTOCOLS[protocol].scopes}


_MAIN_METRICS = ("std_oc", "rms_oc", "r", "mean_oc")
_LEAD_METRICS = ("along_track_km", "rms_oc", "mean_oc")
# Each table that gets a leaderboard, and its metrics, of which the first ranks the models. The order is the boards'.
_TABLES: dict[str, tuple[str, ...]] = {
    _STORM_HEADLINE: _MAIN_METRICS,
    **_tables_of("phases", _MAIN_METRICS),
    **_tables_of("timescale", _MAIN_METRICS),
    "baseline/sh1": ("nrmse", "pe"),
    PEAK_TABLE: (AT_THE_PEAK.metric,),
    ORBIT_TABLE: (FOR_AN_ORBIT.metric,),
    **_tables_of(FORECAST, _LEAD_METRICS),
    **_tables_of(HINDCAST, _LEAD_METRICS),
}
# A case also holds these where it can, but a model need not have them.
_FURTHER_METRICS = ("debiased_mean_oc",)
# Every metric that a case can hold.
LEADERBOARD_METRICS = (
    *dict.fromkeys(name for names in _TABLES.values() for name in names + _FURTHER_METRICS),
    WORST_DRAG_METRIC,
)


def cases_of(results: list[Result], campaign: Campaign) -> list[Case]:
    """Make one case for each satellite of each event, with CCMC's scores in the tables that we have too."""
    cases = []
    for result in results:
        published = campaign.published.get(result.event.id, {})
        for part in result.satellites:
            tables = {}
            for table in _TABLES:
                if values := _case_values(part, table):
                    tables[table] = values
            _add_published(tables, published.get(part.satellite, {}))
            case = Case(
                event=result.event,
                satellite=part.satellite,
                tables=tables,
                headline=f"{part.protocol}/{part.scope}",
                altitude_km=result.observations(part.satellite).mean_altitude_km,
                seeing_observations=frozenset(one.model for one in part.standings if one.sees_observations),
                is_global_mean=part.is_global_mean,
            )
            cases.append(case)
    return cases


def _add_published(tables: dict[str, CaseValues], by_phase: dict[str, CaseValues]) -> None:
    """Add CCMC's scores to the tables of the phases, with the `rms_oc` that follows from them."""
    for phase, published in by_phase.items():
        table = f"phases/{phase}"
        if table not in tables:
            continue
        for model, values in published.items():
            rms_oc = float(rms_from_mean_and_spread(values["mean_oc"], values["std_oc"]))
            tables[table][model] = values | {"rms_oc": rms_oc}


def _case_values(part: SatelliteResult, table: str) -> CaseValues:
    """Collect the values of the comparable models that have all the table's metrics. A thin phase has none."""
    protocol, scope = protocol_and_scope(table)
    if protocol in BY_LEAD:
        return _values_at_lead(part, protocol, scope)
    if protocol == "phases" and any(phase.name == scope and phase.coverage < LEAST_COVERAGE for phase in part.phases):
        return {}
    if table == PEAK_TABLE and part.caveats:
        return {}
    found = {}
    for model in part.on_same_samples(protocol):
        if values := _model_values(part, model, table):
            found[model] = values
    return found


def _model_values(part: SatelliteResult, model: str, table: str) -> dict[str, float]:
    """Collect one model's values in a table, by metric; none if it lacks any of the table's metrics."""
    protocol, scope = protocol_and_scope(table)
    values = {}
    for metric in _TABLES[table]:
        score = part.by_key.get((model, protocol, scope, metric))
        if score is None or score.value is None or (score.n < _LEAST_N and table != PEAK_TABLE):
            return {}
        values[metric] = score.value
    further = (WORST_DRAG_METRIC,) if table == ORBIT_TABLE else _FURTHER_METRICS
    for metric in further:
        score = part.by_key.get((model, protocol, scope, metric))
        if score and score.value is not None:
            values[metric] = score.value
    return values


def _values_at_lead(part: SatelliteResult, protocol: str, scope: str) -> CaseValues:
    """Collect the values of the forecasts that share their issue times at one lead."""
    if not part.forecast:
        return {}
    by_metric = {metric: part.at_lead(protocol, scope, metric) for metric in _LEAD_METRICS}
    found = {}
    for model in by_metric[_LEAD_METRICS[0]]:
        if all(model in values for values in by_metric.values()):
            found[model] = {metric: values[model] for metric, values in by_metric.items()}
    return found


def boards_of(cases: list[Case], published: bool) -> list[Board]:
    """Make each table's leaderboards: over all its cases, and for each satellite if there are several.

    The first board is the headline. That is the phase `total` if most cases are judged on it or CCMC's scores are
    `published` beside ours, and else the table of every sample.
    """
    mostly_storms = sum(case.headline == _STORM_HEADLINE for case in cases) > len(cases) / 2
    headline = _STORM_HEADLINE if mostly_storms or published else _PERIOD_HEADLINE
    other_tables = [table for table in _TABLES if table != headline]
    satellites = sorted({case.satellite for case in cases})

    boards = []
    for table in [headline, *other_tables]:
        with_table = [case for case in cases if table in case.tables]
        if not with_table:
            continue
        boards.append(_board(table, ALL_SATELLITES, with_table))
        if table == headline:
            boards += _boards_for_partial_models(with_table, table)
        if len(satellites) > 1:
            for satellite in satellites:
                if of_satellite := [case for case in with_table if case.satellite == satellite]:
                    boards.append(_board(table, satellite, of_satellite))
    return boards


def _boards_for_partial_models(cases: list[Case], table: str) -> list[Board]:
    """Make the leaderboards on which a model with too few cases to be ranked can still meet the others.

    They hold the cases that every model has, and each such model's own if those are more. No set is given twice.
    """
    models = models_in([case.tables[table] for case in cases])
    enough_to_rank = LEAST_COVERAGE * len(cases)
    common = [case for case in cases if case.tables[table].keys() == set(models)]
    if len(common) >= enough_to_rank:
        return []
    boards = [_board(table, COMMON_CASES, common)] if common else []
    given = []
    for model in models:
        own = [case for case in cases if model in case.tables[table]]
        if len(common) < len(own) < enough_to_rank and own not in given:
            given.append(own)
            boards.append(replace(_board(table, f"(cases of {model})", own), cases_of=model))
    return boards


def _board(table: str, satellite: str, cases: list[Case]) -> Board:
    protocol, scope = protocol_and_scope(table)
    values = [(case.event.id, case.tables[table]) for case in cases]
    seeing_observations = {model for case in cases for model in case.seeing_observations}
    events = {case.event.id: case.event for case in cases}
    board = leaderboard(values, protocol, scope, _TABLES[table], satellite, seeing_observations, events)
    return replace(board, table=table)


def verdict_boards(boards: list[Board]) -> list[Board]:
    """Pick the leaderboards that answer the main questions: the headline, and those of the orbit and the peak."""
    over_all = {board.table: board for board in boards[1:] if board.satellite == ALL_SATELLITES}
    return boards[:1] + [over_all[table] for table in (ORBIT_TABLE, PEAK_TABLE) if table in over_all]


def verdict_boards_of(cases: list[Case], headline: str) -> list[Board]:
    """Make those leaderboards alone for some of a campaign's cases. `headline` names the campaign's first table."""
    boards = []
    for table in (headline, ORBIT_TABLE, PEAK_TABLE):
        if with_table := [case for case in cases if table in case.tables]:
            boards.append(_board(table, ALL_SATELLITES, with_table))
    return boards


def only_event(campaign: Campaign, results: list[Result]) -> Result | None:
    """Return the result whose verdict is the campaign's: its only one, unless CCMC's scores stand beside it."""
    if len(results) == 1 and not campaign.published:
        return results[0]
    return None


def with_answers(campaign: Campaign, results: list[Result], boards: list[Board]) -> Campaign:
    """Add the campaign's answers: those of its only event, or else those of its leaderboards and any by lead."""
    if result := only_event(campaign, results):
        judged = result.satellites[0] if len(result.satellites) == 1 else result
        return replace(campaign, answers=judged.answers, answers_with_observations=judged.answers_with_observations)

    answers: dict[str, Answer] = {}
    with_observations: dict[str, Answer] = {}
    for board in verdict_boards(boards):
        answers |= board.answers
        with_observations |= board.answers_with_observations
    for by_question in (answers, with_observations):
        if AT_THE_PEAK.key in by_question and never_peaks(results, by_question[AT_THE_PEAK.key].best):
            del by_question[AT_THE_PEAK.key]
    events = {result.event.id: result.event for result in results}
    for key, cases in leads.campaign_cases(results).items():
        answers[key] = answer_over_events(QUESTIONS[key], cases, events)
    return replace(campaign, answers=answers, answers_with_observations=with_observations)
