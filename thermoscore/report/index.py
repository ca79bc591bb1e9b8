"""A campaign's index: the verdict, the evidence for it, and links to the cards."""

from urllib.parse import quote

from thermoscore.catalog import configs
from thermoscore.core.numbers import number
from thermoscore.core.times import iso_date
from thermoscore.core.version import __version__
from thermoscore.core.wording import counted
from thermoscore.report import campaign_figures, forecasts
from thermoscore.report.document import Block, Cell, Document, Heading, Table, Text
from thermoscore.report.explorer import explorer_blocks
from thermoscore.report.headline import board_table
from thermoscore.report.published import OTHER_DATA, ccmc_means_table
from thermoscore.report.style import DIVERGING, GRADE_KEY, colours, grade
from thermoscore.results.campaign import ALL_SATELLITES, PUBLISHED, Board, Campaign, Case
from thermoscore.results.event import Result
from thermoscore.verdict import sentences

_HOW_AVERAGED = (
    "Means over the events that the ranked models share, by spread; an event's satellites are averaged first. A model "
    f"with under 80% of the cases is compared in a table of its own cases. {GRADE_KEY}"
)
# With more, the columns are numbered.
_MOST_NAMED_COLUMNS = 5


def _model_columns(models: list[str], palette: dict[str, str]) -> list[Cell]:
    if len(models) > _MOST_NAMED_COLUMNS:
        return [Cell(str(place)) for place in range(1, len(models) + 1)]
    return [Cell(model, swatch=palette[model]) for model in models]


def _head_to_head(board: Board, palette: dict[str, str]) -> Table:
    models, wins, events = board.ranked, board.wins["calibrated"], board.answers["calibrated"].rounds

    def cell(model: str, rival: str) -> Cell:
        share = wins[model].get(rival, 0) / events
        fill = "#9ecae1" if share >= 0.8 else "#dbe9f6" if share > 0.5 else DIVERGING[3] if share <= 0.2 else None
        return Cell("") if model == rival else Cell(str(wins[model][rival]), fill=fill)

    rows = [
        [
            Cell(f"{place} " * (len(models) > _MOST_NAMED_COLUMNS) + model, swatch=palette[model]),
            *(cell(model, rival) for rival in models),
        ]
        for place, model in enumerate(models, 1)
    ]
    caption = f"In how many of the {counted(events, 'event')} the row's model has a smaller spread than the column's."
    return Table("Head to head", [Cell("Model"), *_model_columns(models, palette)], rows, caption)


def _heat_map(cases: list[Case], board: Board | None, palette: dict[str, str]) -> Table:
    models, rows = board.ranked if board else [], []
    for case in cases:
        event, values = case.event, case.tables.get(board.table, {}) if board else {}
        spreads = [values.get(model, {}).get("std_oc") for model in models]
        link = Cell(
            event.id,
            f"{configs.satellite_title(case.satellite)}, {iso_date(event.start)}",
            link=f"{quote(event.id)}/scorecard.html",
        )
        cells = [
            Cell(number(spread, 3 if len(models) < 9 else 2), fill=grade("std_oc", spread, spreads))
            for spread in spreads
        ]
        rows.append([link, Cell(number(event.peak_ap, 0)), *cells])
    caption = "Darker blue is closer to the row's best. A dash marks too few data. Each event links to its scorecard."
    caption += " The models are numbered as in the table above." * (len(models) > _MOST_NAMED_COLUMNS)
    return Table(
        "Spread in each event", [Cell("Event"), Cell("Peak ap"), *_model_columns(models, palette)], rows, caption
    )


def _evidence(results: list[Result], cases: list[Case], first: Board, palette: dict[str, str]) -> list[Block]:
    ranked = {model: palette[model] for model in first.ranked}
    own = {model: colour for model, colour in ranked.items() if not model.endswith(PUBLISHED)}
    blocks: list[Block] = [Heading("Event by event")]
    blocks += [_head_to_head(first, palette)] if len(ranked) > 1 else []
    blocks.append(_heat_map(cases, first, palette))
    storms = [case for case in cases if case.event.kind == "storm"]
    figures = [
        campaign_figures.strength_gallery(storms, first.table, ranked),
        campaign_figures.epoch_picture(results, own),
    ]
    blocks += [Heading("Across the storms"), *filter(None, figures)] if any(figures) else []
    response = campaign_figures.response_blocks(results, own)
    return blocks + ([Heading("Storm response"), *response] if response else [])


def _leaderboards(cases: list[Case], boards: list[Board], palette: dict[str, str]) -> list[Block]:
    blocks: list[Block] = [Heading("Filter the events", folded=True), *explorer_blocks(cases, boards, palette)]
    blocks += [Heading("By protocol and phase", folded=True), *filter(None, [ccmc_means_table(boards[0], palette)])]
    blocks += [
        board_table(board, palette)
        for board in boards[1:]
        if board.satellite == ALL_SATELLITES and "/lead_" not in board.table
    ]
    by_satellite = [b for b in boards if not b.satellite.startswith("(") and b.table == boards[0].table]
    return blocks + (
        [Heading("By satellite", folded=True), *(board_table(b, palette) for b in by_satellite)] if by_satellite else []
    )


def campaign_index(campaign: Campaign, results: list[Result], cases: list[Case], boards: list[Board]) -> Document:
    """The campaign's page. The first board is its headline."""
    models = [standing.model for board in boards for standing in board.standings]
    palette = colours([*models, *(s.model for result in results for part in result.satellites for s in part.standings)])
    blocks: list[Block] = [Text(["No event was scored."], "verdict")]
    problems = [f"{failure.event} failed: {failure.message}" for failure in campaign.failures]
    if boards:
        first = boards[0]
        blocks = forecasts.of_campaign(boards)
        if blocks:
            blocks = [sentences.of_campaign(campaign.answers, boards, by_lead=True), *blocks, Heading("In hindsight")]
        blocks += [sentences.of_campaign(campaign.answers, boards), board_table(first, palette, _HOW_AVERAGED)]
        subsets = (board for board in boards if board.satellite.startswith("(") and board.satellite != ALL_SATELLITES)
        blocks += [board_table(board, palette) for board in subsets]
        warnings = [OTHER_DATA] * any(model.endswith(PUBLISHED) for model in models)
        warnings += dict.fromkeys(filter(None, (result.release_sentence for result in results)))
        warnings += [f"{len(problems)} of the events failed; see the list at the end."] * bool(problems)
        blocks += [Text(warnings, "warning")] * bool(warnings)
        blocks += _evidence(results, cases, first, palette) + _leaderboards(cases, boards, palette)
    elif results:
        blocks = [Text(["No model has enough data for a leaderboard."], "verdict"), _heat_map(cases, None, palette)]
    for result in results:
        lacking = result.absent | result.unscored
        problems += [f"{result.event.id}: {name} is not scored: {why}." for name, why in lacking.items()]
    blocks += [Heading("Not scored", folded=not campaign.failures), Text(problems, "small")] if problems else []
    subtitle = [f"{counted(len(results), 'event')}, {counted(len(cases), 'case')} (one satellite in one event)."]
    return Document("Density model campaign", campaign.title, subtitle, blocks, f"thermoscore {__version__}")
