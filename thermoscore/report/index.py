"""A campaign's index: the verdict, the evidence for it, and links to the cards."""

from urllib.parse import quote

from thermoscore.catalog import configs
from thermoscore.core.numbers import number
from thermoscore.core.times import iso_date
from thermoscore.core.version import __version__
from thermoscore.core.wording import counted
from thermoscore.report import campaign_figures, forecasts
from thermoscore.report.conditions import condition_tables
from thermoscore.report.document import Block, Cell, Document, Heading, Table, Text
from thermoscore.report.explorer import explorer_blocks
from thermoscore.report.gap_figure import gap_blocks
from thermoscore.report.headline import PEAK_ERROR_KEY, board_table, data_sentence, event_tables
from thermoscore.report.published import OTHER_DATA, ccmc_means_table
from thermoscore.report.style import DARK_BLUE, GRADE_KEY, Palette, colours, grade
from thermoscore.results.campaign import (
    ALL_SATELLITES,
    ORBIT_TABLE,
    PEAK_TABLE,
    PUBLISHED,
    Board,
    Campaign,
    Case,
    protocol_and_scope,
)
from thermoscore.results.event import Result
from thermoscore.scoring.metrics import METRICS
from thermoscore.scoring.protocols import BY_LEAD
from thermoscore.verdict.campaign import only_event, verdict_boards
from thermoscore.verdict.campaign_sentences import of_campaign
from thermoscore.verdict.series_names import series_noun

_HOW_AVERAGED = (
    "Means over the events that the ranked models share, by spread; an event's cases are averaged first. A model "
    f"with under 80% of the cases is compared in a table of its own cases. {GRADE_KEY}"
)
_BOARD_CAPTIONS = {
    ORBIT_TABLE: (
        "The geometric mean over the events of the median error in predictions over 24 h, once each model is scaled "
        "to that event's observations."
    ),
    PEAK_TABLE: PEAK_ERROR_KEY,
}
# With more models than these, a table's columns are numbered, and then its values lose a digit.
_MOST_NAMED_COLUMNS = 5
_MOST_WIDE_COLUMNS = 8
_MOSTLY_WINS_FILL = "#dbe9f6"
_SELDOM_WINS_FILL = "#fee0b6"


def campaign_index(campaign: Campaign, results: list[Result], cases: list[Case], boards: list[Board]) -> Document:
    """Lay out a campaign's page. The first board is its headline."""
    models = [standing.model for board in boards for standing in board.standings]
    for result in results:
        models += [standing.model for part in result.satellites for standing in part.standings]
    palette = colours(models)

    blocks: list[Block] = []
    if boards:
        blocks += _verdict(campaign, results, cases, boards, palette)
        warnings = _warnings(campaign, results, boards)
        if warnings:
            blocks.append(Text(warnings, "warning"))
        if by_condition := condition_tables(cases, boards, palette):
            blocks += [Heading("Under which conditions"), *by_condition]
        blocks += _evidence(results, cases, boards[0], palette)
        blocks += _further_leaderboards(cases, boards, palette)
    elif results:
        blocks.append(Text(["No model has enough data for a leaderboard."], "verdict"))
        blocks.append(_spread_by_event(cases, None, palette))
    else:
        blocks.append(Text(["No event was scored."], "verdict"))
    blocks += _not_scored(campaign, results)
    noun = series_noun(cases)
    return Document(
        kicker="Density model campaign",
        title=campaign.title,
        subtitle=[f"{counted(len(results), 'event')}, {counted(len(cases), 'case')} (one {noun} in one event)."],
        blocks=blocks,
        footer=f"thermoscore {__version__}",
    )


def _verdict(
    campaign: Campaign, results: list[Result], cases: list[Case], boards: list[Board], palette: Palette
) -> list[Block]:
    """Show the verdict and the headline tables, after those by lead if the campaign is one of forecasts."""
    blocks: list[Block] = []
    by_lead = forecasts.of_events(results)
    if by_lead:
        blocks.append(of_campaign(campaign, results, cases, boards, by_lead=True))
        blocks += by_lead
        blocks.append(Heading("In hindsight"))
    blocks.append(of_campaign(campaign, results, cases, boards))
    if result := only_event(campaign, results):
        for part in result.satellites:
            blocks.append(Text([data_sentence(result, part.satellite)], "small"))
            blocks += event_tables(part, palette)
        return blocks

    blocks += gap_blocks(campaign.answers, palette, "Gaps to the leader")
    blocks += gap_blocks(campaign.answers_with_observations, palette, "Gaps among the methods that see observations")
    headline, *further = verdict_boards(boards)
    blocks.append(board_table(headline, palette, _HOW_AVERAGED, cases))
    # The boards of chosen cases, in which models with few cases meet the others.
    for board in boards:
        if not board.is_of_one_satellite and board.satellite != ALL_SATELLITES:
            blocks.append(board_table(board, palette))
    blocks += [board_table(board, palette, _BOARD_CAPTIONS[board.table]) for board in further]
    return blocks


def _warnings(campaign: Campaign, results: list[Result], boards: list[Board]) -> list[str]:
    warnings = []
    if any(standing.model.endswith(PUBLISHED) for board in boards for standing in board.standings):
        warnings.append(OTHER_DATA)
    for result in results:
        sentence = result.release_sentence
        if sentence and sentence not in warnings:
            warnings.append(sentence)
    if campaign.failures:
        warnings.append(f"{len(campaign.failures)} of the events failed; see the list at the end.")
    return warnings


def _evidence(results: list[Result], cases: list[Case], headline: Board, palette: Palette) -> list[Block]:
    """Show how the ranked models do in each event, and across the storms."""
    ranked = {model: palette[model] for model in headline.ranked}
    # CCMC's scores come without the series that some figures need.
    scored_here = {model: colour for model, colour in ranked.items() if not model.endswith(PUBLISHED)}

    blocks: list[Block] = [Heading("Event by event")]
    if len(ranked) > 1:
        blocks.append(_head_to_head(headline, palette))
    blocks.append(_spread_by_event(cases, headline, palette))

    storms = [case for case in cases if case.event.kind == "storm"]
    figures = campaign_figures.strength_blocks(storms, headline.table, ranked)
    figures += campaign_figures.onset_blocks(results, scored_here)
    if figures:
        blocks += [Heading("Across the storms"), *figures]
    response = campaign_figures.response_blocks(results, scored_here)
    if response:
        blocks += [Heading("Storm response"), *response]
    return blocks


def _model_columns(models: list[str], palette: Palette) -> list[Cell]:
    if len(models) > _MOST_NAMED_COLUMNS:
        return [Cell(str(place)) for place in range(1, len(models) + 1)]
    return [Cell(model, swatch=palette[model]) for model in models]


def _head_to_head(board: Board, palette: Palette) -> Table:
    """Tabulate in how many events each ranked model has a smaller spread than each other one."""
    models = board.ranked
    wins = board.wins["calibrated"]
    events = board.events
    rows = []
    for place, model in enumerate(models, 1):
        name = f"{place} {model}" if len(models) > _MOST_NAMED_COLUMNS else model
        row = [Cell(name, swatch=palette[model])]
        for rival in models:
            if rival == model:
                row.append(Cell(""))
            else:
                count = wins[model][rival]
                row.append(Cell(str(count), fill=_wins_fill(count / events)))
        rows.append(row)
    caption = f"In how many of the {counted(events, 'event')} the row's model has a smaller spread than the column's."
    return Table("Head to head", [Cell("Model"), *_model_columns(models, palette)], rows, caption)


def _wins_fill(share_won: float) -> str | None:
    if share_won >= 0.8:
        return DARK_BLUE
    if share_won > 0.5:
        return _MOSTLY_WINS_FILL
    if share_won <= 0.2:
        return _SELDOM_WINS_FILL
    return None


def _spread_by_event(cases: list[Case], board: Board | None, palette: Palette) -> Table:
    """Tabulate each case with a link to its card, and with the spreads of the board's ranked models if there is one."""
    models = board.ranked if board else []
    metric = METRICS["std_oc"]
    digits = metric.digits
    if len(models) > _MOST_WIDE_COLUMNS:
        digits -= 1
    rows = []
    for case in cases:
        event = case.event
        where_and_when = f"{configs.satellite_title(case.satellite)}, {iso_date(event.start)}"
        row = [Cell(event.id, where_and_when, link=f"{quote(event.id)}/scorecard.html"), Cell(number(event.peak_ap, 0))]
        if board:
            values = case.tables.get(board.table, {})
            spreads = [values.get(model, {}).get(metric.name) for model in models]
            row += [Cell(number(spread, digits), fill=grade(metric, spread, spreads)) for spread in spreads]
        rows.append(row)
    caption = "Darker blue is closer to the row's best. A dash marks too few data. Each event links to its scorecard."
    if len(models) > _MOST_NAMED_COLUMNS:
        caption += " The models are numbered as in the table above."
    columns = [Cell("Event"), Cell("Peak ap"), *_model_columns(models, palette)]
    return Table("Spread in each event", columns, rows, caption)


def _further_leaderboards(cases: list[Case], boards: list[Board], palette: Palette) -> list[Block]:
    """Make the folded sections: the filters, the other protocols and phases, and each satellite's headline table."""
    headline = boards[0]
    blocks: list[Block] = [Heading("Filter the events", folded=True), *explorer_blocks(cases, boards, palette)]

    blocks.append(Heading("By protocol and phase", folded=True))
    as_ccmc_does = ccmc_means_table(headline, palette)
    if as_ccmc_does:
        blocks.append(as_ccmc_does)
    for board in boards[1:]:
        protocol, _scope = protocol_and_scope(board.table)
        if board.satellite == ALL_SATELLITES and protocol not in BY_LEAD and board.table not in _BOARD_CAPTIONS:
            blocks.append(board_table(board, palette))

    by_satellite = [board for board in boards if board.is_of_one_satellite and board.table == headline.table]
    if by_satellite:
        blocks.append(Heading(f"Each {series_noun(cases)}", folded=True))
        blocks += [board_table(board, palette) for board in by_satellite]
    return blocks


def _not_scored(campaign: Campaign, results: list[Result]) -> list[Block]:
    """List the events that failed, and the satellites and models that an event lacks."""
    lines = [f"{failure.event} failed: {failure.message}" for failure in campaign.failures]
    for result in results:
        reasons = result.absent | result.unscored
        lines += [f"{result.event.id}: {name} is not scored: {why}." for name, why in reasons.items()]
    if not lines:
        return []
    return [Heading("Not scored", folded=not campaign.failures), Text(lines, "small")]
