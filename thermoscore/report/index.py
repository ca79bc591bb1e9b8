"""A campaign's index: leaderboards, strip plots of single storms, and links to the cards."""

import math
import zlib
from dataclasses import replace
from typing import Any
from urllib.parse import quote

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.times import iso_date
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.core.version import __version__
from thermoscore.report.document import Block, Cell, Document, Explorer, Gallery, Heading, Table, Text
from thermoscore.report.published import OTHER_DATA, ccmc_means_table
from thermoscore.report.render import templates
from thermoscore.report.style import GRADE_KEY, LABELS, colours, number
from thermoscore.report.verdict import board_lookup, board_title, ranked_table, ranking_sentences, table_title
from thermoscore.store.campaigns import ALL_SATELLITES, PUBLISHED, Board, Campaign, Case
from thermoscore.store.scores import Result

_STRIP_LEFT, _STRIP_WIDTH, _STRIP_ROW = 12, 342, 34
_STRIP_AXES = {"std_oc": "Spread: std of ln(O/C)", "r": "Correlation", "mean_oc": "Mean O/C (above 1: model too low)"}


def _strip(cases: list[Case], table: str, metric: str, palette: dict[str, str]) -> str:
    """One dot per case, which the page's script can hide."""
    forward = math.log if metric == "mean_oc" else float
    values = {
        m: {i: case.tables[table][m][metric] for i, case in enumerate(cases) if m in case.tables.get(table, {})}
        for m in palette
    }
    everything = [value for row in values.values() for value in row.values()]
    if metric == "mean_oc":
        reach = max(abs(math.log(value)) for value in everything)
        top = next((top for top in (1.25, 1.5, 2, 4, 10, 25) if math.log(top) >= reach), 100)
        ticks = (top ** np.linspace(-1, 1, 5)).tolist()
    else:
        step = next(step for step in (0.02, 0.05, 0.1, 0.2, 0.5, 1, 5) if np.ptp(everything) / step <= 5)
        ticks = (step * np.arange(min(everything) // step, max(everything) // step + 2)).tolist()

    def place(value: float) -> float:
        return round(
            _STRIP_LEFT
            + 6
            + (_STRIP_WIDTH - 12) * (forward(value) - forward(ticks[0])) / (forward(ticks[-1]) - forward(ticks[0])),
            1,
        )

    def jitter(case: Case) -> int:
        return zlib.crc32(f"{case.event.id}{case.satellite}".encode()) % 9 - 4

    rows = [
        {
            "model": model,
            "colour": palette[model],
            "y": 14 + _STRIP_ROW * row,
            "dots": [
                (i, place(v), jitter(cases[i]), f"{cases[i].event.id}, {cases[i].satellite}: {number(v)}")
                for i, v in values[model].items()
            ],
        }
        for row, model in enumerate(palette)
    ]
    marks = [(place(tick), f"{round(tick, 2) + 0.0:g}") for tick in ticks]
    return templates.get_template("strip.svg").render(
        rows=rows, ticks=marks, label=_STRIP_AXES[metric], bottom=_STRIP_ROW * len(rows) + 6
    )


def _explorer(cases: list[Case], boards: list[Board], palette: dict[str, str]) -> Explorer:
    metrics = {board.table: board.metrics for board in boards}
    data: dict[str, Any] = {
        "leastCoverage": LEAST_COVERAGE,
        "colours": palette,
        "labels": LABELS,
        "tables": [
            {"key": b.table, "title": table_title(b.table), "metrics": b.metrics}
            for b in boards
            if b.satellite == ALL_SATELLITES
        ],
        "satellites": {case.satellite: configs.satellite_title(case.satellite) for case in cases},
        "cases": [
            {
                "event": case.event.id,
                "satellite": case.satellite,
                "ap": case.event.peak_ap,
                "f107": case.event.peak_f107,
                "category": case.event.storm.category if case.event.storm else "none",
                "tables": {
                    t: {m: [float(f"{v[k]:.6g}") for k in sorted(metrics[t])] for m, v in models.items()}
                    for t, models in case.tables.items()
                },
            }
            for case in cases
        ],
    }
    return Explorer(data)


def _event_table(results: list[Result], palette: dict[str, str]) -> Table:
    rows = []
    for result in results:
        event = result.event
        for part in result.satellites:
            first = next((standing.model for standing in part.standings if standing.rank), None)
            ties = sum(standing.versus_leader == "tie" for standing in part.standings)
            rows.append(
                [
                    Cell(event.id, iso_date(event.start), link=f"{quote(event.id)}/scorecard.html"),
                    Cell(configs.satellite_title(part.satellite)),
                    Cell(first or "–", f"tied with {ties}" * bool(ties), swatch=palette.get(first or "")),
                    Cell(event.storm.category.replace("_", " ") if event.storm else "–"),
                    Cell(number(event.peak_ap, 0)),
                    Cell(number(event.peak_f107, 0)),
                ]
            )
    columns = [
        Cell("Event"),
        Cell("Satellite"),
        Cell("Ranks first"),
        Cell("Class"),
        Cell("Peak ap"),
        Cell("Peak F10.7", "sfu"),
    ]
    return Table("Events and their scorecards", columns, rows, labels=4)


def _board_table(board: Board, palette: dict[str, str], caption: str = "", folded: bool = False) -> Table:
    table = ranked_table(board_title(board), board.standings, board_lookup(board), palette, board.metrics, caption)
    return replace(table, folded=folded)


def _is_subset(board: Board) -> bool:
    return board.satellite.startswith("(") and board.satellite != ALL_SATELLITES


def campaign_index(campaign: Campaign, results: list[Result], cases: list[Case], boards: list[Board]) -> Document:
    """The campaign's page. The first board is its headline."""
    models = [standing.model for board in boards for standing in board.standings]
    palette = colours(
        [*models, *(standing.model for result in results for part in result.satellites for standing in part.standings)]
    )
    blocks: list[Block] = [Text(["No event was scored."], "verdict")]
    problems = [f"{failure.event} failed: {failure.message}" for failure in campaign.failures]
    if boards:
        first = boards[0]
        caption = (
            "Means over the events that the ranked models share; an event's satellites are averaged first. A model "
            "with under 80% of the cases is compared in a table of its own cases. "
            "Small figures are 95% intervals from resampling whole "
            f"events. {GRADE_KEY}"
        )
        blocks = [
            Text(ranking_sentences(first.standings, board_lookup(first)), "verdict"),
            _board_table(first, palette, caption),
        ]
        blocks += [_board_table(board, palette) for board in boards[1:] if _is_subset(board)]
        blocks += filter(None, [ccmc_means_table(first, palette)])
        if any(model.endswith(PUBLISHED) for model in models):
            releases = dict.fromkeys(filter(None, (result.release_sentence for result in results)))
            blocks.append(Text([OTHER_DATA, *releases], "warning"))
        shown = {standing.model: palette[standing.model] for standing in first.standings}
        strips = [_strip(cases, first.table, metric, shown) for metric in first.metrics if metric in _STRIP_AXES]
        blocks += [Text([f"{len(problems)} of the events failed; see the list at the end."], "warning")] * bool(
            problems
        )
        blocks += [Heading("Event by event"), _explorer(cases, boards, palette)]
        blocks += [
            Gallery(table_title(first.table), "One dot for each event and satellite.", strips),
            _event_table(results, palette),
        ]
        blocks += [
            Heading("Leaderboards by protocol and phase"),
            *(_board_table(b, palette) for b in boards[1:] if b.satellite == ALL_SATELLITES),
        ]
        by_satellite = [
            _board_table(board, palette, folded=board.table != first.table)
            for board in boards
            if not board.satellite.startswith("(")
        ]
        blocks += [Heading("Leaderboards by satellite"), *by_satellite] if by_satellite else []
    elif results:
        blocks = [Text(["No model has enough data for a leaderboard."], "verdict"), _event_table(results, palette)]
    problems += [
        f"{result.event.id}: {name} is not scored: {why}." for result in results for name, why in result.absent.items()
    ]
    blocks += [Heading("Not scored"), Text(problems, "small")] if problems else []
    subtitle = [
        f"{len(results)} event{'s' * (len(results) != 1)}, {len(cases)} case{'s' * (len(cases) != 1)} (one satellite "
        "in one event)."
    ]
    return Document("Density model campaign", campaign.title, subtitle, blocks, f"thermoscore {__version__}")
