"""The campaign page's filters, and the strip plots whose dots they choose."""

import math
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.numbers import number
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.report.document import Block, Explorer, Gallery
from thermoscore.report.headline import table_title
from thermoscore.report.render import templates
from thermoscore.report.style import SCOPE_TITLES, Palette
from thermoscore.results.campaign import ALL_SATELLITES, Board, Case
from thermoscore.scoring.metrics import METRICS
from thermoscore.verdict.answers import TINY_LOSS
from thermoscore.verdict.campaign import LEADERBOARD_METRICS
from thermoscore.verdict.series_names import series_noun

# The metrics that get a strip plot, and the title of its axis.
_STRIP_AXES = {"std_oc": "Spread: std of ln(O/C)", "r": "Correlation", "mean_oc": "Mean O/C (above 1: model too low)"}
# In the units of templates/strip.svg.
_AXIS_LEFT = 18
_AXIS_WIDTH = 330
_ROW_HEIGHT = 34
_MOST_JITTER = 4
# An axis takes the first of these that suits its values, or else the last.
_RATIO_LIMITS = (1.25, 1.5, 2, 4, 10, 25, 100)
_LINEAR_STEPS = (0.02, 0.05, 0.1, 0.2, 0.5, 1, 5)


@dataclass(frozen=True)
class _Dot:
    """One case in a strip plot. `case` is its index in the explorer's data, and `jitter` moves it up or down."""

    case: int
    x: float
    jitter: int
    title: str


def explorer_blocks(cases: list[Case], boards: list[Board], palette: Palette) -> list[Block]:
    """Make the filters with their leaderboard, and a strip plot for each metric of the first board."""
    headline = boards[0]
    shown = {standing.model: palette[standing.model] for standing in headline.standings}
    strips = [_strip_plot(cases, headline.table, metric, shown) for metric in headline.metrics if metric in _STRIP_AXES]
    noun = series_noun(cases)
    gallery = Gallery(table_title(headline.table), f"One dot for each event and {noun}.", strips, inline=True)
    return [_explorer(cases, boards, palette), gallery]


def _explorer(cases: list[Case], boards: list[Board], palette: Palette) -> Explorer:
    """Collect the data from which templates/explorer.js makes a leaderboard of any cases."""
    tables = []
    for board in boards:
        if board.satellite == ALL_SATELLITES:
            tables.append({"key": board.table, "title": table_title(board.table), "metrics": board.metrics})
    metrics_by_table = {board.table: board.metrics for board in boards}
    data = {
        "leastCoverage": LEAST_COVERAGE,
        "colours": palette,
        "inLog": [name for name in LEADERBOARD_METRICS if METRICS[name].is_ratio or METRICS[name].is_geometric],
        "tinyLoss": TINY_LOSS,
        "seeingObservations": sorted({model for case in cases for model in case.seeing_observations}),
        "seriesNoun": series_noun(cases).capitalize(),
        "labels": SCOPE_TITLES | {name: METRICS[name].title for name in LEADERBOARD_METRICS},
        "tables": tables,
        "satellites": {case.satellite: configs.satellite_title(case.satellite) for case in cases},
        "cases": [_case_data(case, metrics_by_table) for case in cases],
    }
    return Explorer(data)


def _case_data(case: Case, metrics_by_table: dict[str, tuple[str, ...]]) -> dict[str, Any]:
    """Describe a case for the script. A model's values are a list in the metrics' alphabetical order, to six digits."""
    tables: dict[str, dict[str, list[float]]] = {}
    for table, models in case.tables.items():
        tables[table] = {}
        for model, values in models.items():
            tables[table][model] = [float(f"{values[metric]:.6g}") for metric in sorted(metrics_by_table[table])]
    return {
        "event": case.event.id,
        "satellite": case.satellite,
        "ap": case.event.peak_ap,
        "f107": case.event.peak_f107,
        "category": case.event.storm.category if case.event.storm else "none",
        "tables": tables,
    }


def _strip_plot(cases: list[Case], table: str, metric: str, palette: Palette) -> str:
    """Draw one metric as SVG, with a row for each model and a dot for each case, which the script can hide."""
    # By model, then the index of the case.
    values: dict[str, dict[int, float]] = {model: {} for model in palette}
    for index, case in enumerate(cases):
        for model, scores in case.tables.get(table, {}).items():
            if model in palette:
                values[model][index] = scores[metric]
    all_values = [value for by_case in values.values() for value in by_case.values()]
    is_log = METRICS[metric].is_ratio
    ticks = _ratio_ticks(all_values) if is_log else _linear_ticks(all_values)

    rows = []
    for row, (model, colour) in enumerate(palette.items()):
        dots = []
        for index, value in values[model].items():
            case = cases[index]
            title = f"{case.event.id}, {case.satellite}: {number(value)}"
            dots.append(_Dot(case=index, x=_place(value, ticks, is_log), jitter=_jitter(case), title=title))
        rows.append({"model": model, "colour": colour, "y": 14 + _ROW_HEIGHT * row, "dots": dots})
    marks = [(_place(tick, ticks, is_log), f"{round(tick, 2) + 0.0:g}") for tick in ticks]
    return templates.get_template("strip.svg").render(
        rows=rows, ticks=marks, label=_STRIP_AXES[metric], bottom=_ROW_HEIGHT * len(rows) + 6
    )


def _ratio_ticks(values: list[float]) -> list[float]:
    """Choose five ticks that hold the values, evenly spaced in the logarithm and centred on 1."""
    reach = max(abs(math.log(value)) for value in values)
    for limit in _RATIO_LIMITS:
        if math.log(limit) >= reach:
            break
    return (limit ** np.linspace(-1, 1, 5)).tolist()


def _linear_ticks(values: list[float]) -> list[float]:
    """Choose round ticks that hold the values, with a step of at least a fifth of their range."""
    for step in _LINEAR_STEPS:
        if np.ptp(values) / step <= 5:
            break
    return (step * np.arange(min(values) // step, max(values) // step + 2)).tolist()


def _place(value: float, ticks: list[float], is_log: bool) -> float:
    """Return a value's horizontal place on an axis that runs from the first tick to the last."""
    forward = math.log if is_log else float
    low = forward(ticks[0])
    high = forward(ticks[-1])
    return round(_AXIS_LEFT + _AXIS_WIDTH * (forward(value) - low) / (high - low), 1)


def _jitter(case: Case) -> int:
    """Choose a vertical offset that looks random, but is the same for a case in every run."""
    checksum = zlib.crc32(f"{case.event.id}{case.satellite}".encode())
    return checksum % (2 * _MOST_JITTER + 1) - _MOST_JITTER
