"""The campaign page's filters, and the strip plots whose dots they choose."""

import math
import zlib
from typing import Any

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.numbers import number
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.report.document import Block, Explorer, Gallery
from thermoscore.report.headline import table_title
from thermoscore.report.render import templates
from thermoscore.report.style import LABELS
from thermoscore.results.campaign import ALL_SATELLITES, Board, Case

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


def explorer_blocks(cases: list[Case], boards: list[Board], palette: dict[str, str]) -> list[Block]:
    """The filters with their leaderboard, and a strip plot for each metric of the first board."""
    first = boards[0]
    shown = {standing.model: palette[standing.model] for standing in first.standings}
    strips = [_strip(cases, first.table, metric, shown) for metric in first.metrics if metric in _STRIP_AXES]
    caption = "One dot for each event and satellite."
    return [_explorer(cases, boards, palette), Gallery(table_title(first.table), caption, strips, inline=True)]
