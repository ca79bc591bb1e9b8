"""The tables of scores and windows."""

import csv
import io
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from thermoscore.core.times import iso_array
from thermoscore.results.campaign import Board
from thermoscore.results.event import Result
from thermoscore.results.scores import Score
from thermoscore.scoring.forecast import Forecasts
from thermoscore.scoring.metrics import FORMULAS
from thermoscore.scoring.moments import MODELLED, OBSERVED
from thermoscore.scoring.protocols import LEADS_H
from thermoscore.scoring.windows import Windows

SCORE_COLUMNS = ["event", "satellite", "model", "protocol", "scope", "metric", "value", "n", "ci_low", "ci_high"]
WINDOW_COLUMNS = [
    "event",
    "satellite",
    "model",
    "scope",
    "start",
    "end",
    "n",
    "coverage",
    "used",
    "mean_observed",
    "mean_model",
    *FORMULAS,
]


def _csv(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _cells(score: Score) -> list[Any]:
    value, low, high = (
        "" if number is None else f"{number + 0.0:.12g}" for number in (score.value, score.ci_low, score.ci_high)
    )
    return [score.model, score.protocol, score.scope, score.metric, value, score.n, low, high]


def scores_csv(results: list[Result]) -> str:
    """The text of scores.csv, with 12 digits."""
    rows = (
        [result.event.id, part.satellite, *_cells(score)]
        for result in results
        for part in result.satellites
        for score in part.scores
    )
    return _csv([SCORE_COLUMNS, *rows])


def leaderboard_csv(boards: list[Board]) -> str:
    """The text of leaderboard.csv. Only the rows whose `cases` are shared can be compared."""
    rows = (
        [board.satellite, *_cells(score), "shared" if score.model in board.ranked else "own"]
        for board in boards
        for score in board.scores
    )
    return _csv([[*SCORE_COLUMNS[1:], "cases"], *rows])


def forecasts_csv(event: str, by_satellite: dict[str, list[Forecasts]]) -> str:
    """The text of forecasts.csv: each orbit mean that was forecast, and the observed one where there is one."""
    rows: list[list[Any]] = [
        ["event", "satellite", "model", "protocol", "issue_time", "lead_h", "forecast", "observed"]
    ]
    for satellite, forecasts in ((name, one) for name, protocols in by_satellite.items() for one in protocols):
        stamps = iso_array(forecasts.issued).tolist()
        for model in forecasts.predictions:
            density = forecasts.table(model)
            for row, lead in np.argwhere(np.isfinite(density)).tolist():
                values = (f"{table[row, lead]:.9g}".replace("nan", "") for table in (density, forecasts.observed))
                rows.append([event, satellite, model, forecasts.protocol, stamps[row], LEADS_H[lead], *values])
    return _csv(rows)


def windows_csv(event: str, tables: dict[str, dict[str, dict[str, Windows]]]) -> Iterator[str]:
    """`tables` is keyed by satellite, scope and model. The text comes in parts, as it can be long."""
    yield _csv([WINDOW_COLUMNS])
    for satellite, scopes in tables.items():
        for scope, models in scopes.items():
            for model, windows in models.items():
                yield _window_rows(_csv([[event, satellite, model, scope]]).rstrip("\n"), windows)


def _window_rows(prefix: str, windows: Windows) -> str:
    moments, stamps = windows.moments, iso_array(np.round(windows.edges)).tolist()
    numbers = np.column_stack(
        [moments.average(OBSERVED), moments.average(MODELLED), *(metric(moments) for metric in FORMULAS.values())]
    )
    template = ",%.9g" * numbers.shape[1]
    rows = zip(
        stamps,
        stamps[1:],
        moments.n.tolist(),
        windows.coverage.tolist(),
        windows.used.tolist(),
        numbers.tolist(),
        strict=False,
    )
    return "".join(
        f"{prefix},{start},{end},{n:.0f},{coverage:.3f},{str(used).lower()}"
        f"{(template % tuple(values)).replace('nan', '')}\n"
        for start, end, n, coverage, used, values in rows
    )
