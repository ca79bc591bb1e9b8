"""The text of our CSV files: scores, leaderboards, forecasts and windows."""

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

LABEL_COLUMNS = ["event", "satellite", "model", "protocol", "scope", "metric"]
SCORE_COLUMNS = [*LABEL_COLUMNS, "value", "n", "ci_low", "ci_high"]
_LEADERBOARD_COLUMNS = [*SCORE_COLUMNS[1:], "cases"]
_FORECAST_COLUMNS = ["event", "satellite", "model", "protocol", "issue_time", "lead_h", "forecast", "observed"]
_WINDOW_COLUMNS = ["event", "satellite", "model", "scope", "start", "end", "n", "coverage", "used"]
_WINDOW_COLUMNS += ["mean_observed", "mean_model", *FORMULAS]


def scores_csv(results: list[Result]) -> str:
    """Return the text of scores.csv, with 12 digits."""
    rows: list[list[Any]] = [SCORE_COLUMNS]
    for result in results:
        for part in result.satellites:
            rows += [[result.event.id, part.satellite, *_score_cells(score)] for score in part.scores]
    return _csv(rows)


def leaderboard_csv(boards: list[Board]) -> str:
    """Return the text of leaderboard.csv. Only the rows whose `cases` are shared can be compared."""
    rows: list[list[Any]] = [_LEADERBOARD_COLUMNS]
    for board in boards:
        for score in board.scores:
            cases = "shared" if score.model in board.ranked else "own"
            rows.append([board.satellite, *_score_cells(score), cases])
    return _csv(rows)


def forecasts_csv(event: str, by_satellite: dict[str, list[Forecasts]]) -> str:
    """Return the text of forecasts.csv: each orbit mean that was forecast, and the observed one, in kg/m³."""
    rows: list[list[Any]] = [_FORECAST_COLUMNS]
    for satellite, protocols in by_satellite.items():
        for forecasts in protocols:
            rows += [[event, satellite, *cells] for cells in _forecast_cells(forecasts)]
    return _csv(rows)


def windows_csv(event: str, tables: dict[str, dict[str, dict[str, Windows]]]) -> Iterator[str]:
    """Yield the text of windows.csv in parts, as it can be long. `tables` is keyed by satellite, scope and model."""
    yield _csv([_WINDOW_COLUMNS])
    for satellite, scopes in tables.items():
        for scope, models in scopes.items():
            for model, windows in models.items():
                labels = _csv([[event, satellite, model, scope]]).rstrip("\n")
                yield "".join(f"{labels},{numbers}\n" for numbers in _window_lines(windows))


def rounded_as_in_csv(value: float | None) -> float | None:
    """Round a score to the digits that scores.csv has."""
    return None if value is None else float(_number(value))


def _csv(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _score_cells(score: Score) -> list[Any]:
    labels = [_as_text(score.model), score.protocol, score.scope, score.metric]
    return [*labels, _number(score.value), score.n, _number(score.ci_low), _number(score.ci_high)]


def _as_text(name: str) -> str:
    """Keep a spreadsheet from taking a name for a formula. Only a published model's name can look like one."""
    if name.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{name}"
    return name


def _number(value: float | None) -> str:
    if value is None:
        return ""
    # Adding zero turns -0.0 into 0.0.
    return f"{value + 0.0:.12g}"


def _forecast_cells(forecasts: Forecasts) -> Iterator[list[Any]]:
    issue_times = iso_array(forecasts.issued).tolist()
    for model in forecasts.predictions:
        density = forecasts.table(model)
        for issue, lead in np.argwhere(np.isfinite(density)).tolist():
            observed = forecasts.observed[issue, lead]
            values = [f"{density[issue, lead]:.9g}", "" if np.isnan(observed) else f"{observed:.9g}"]
            yield [model, forecasts.protocol, issue_times[issue], LEADS_H[lead], *values]


def _window_lines(windows: Windows) -> Iterator[str]:
    """Yield each window's cells from `start` on, joined by commas."""
    moments = windows.moments
    edges = iso_array(np.round(windows.edges)).tolist()
    columns = [moments.average(OBSERVED), moments.average(MODELLED)]
    columns += [formula(moments) for formula in FORMULAS.values()]
    template = ",".join(["%.9g"] * len(columns))
    counts, coverage, used = moments.n.tolist(), windows.coverage.tolist(), windows.used.tolist()
    for row, values in enumerate(np.column_stack(columns).tolist()):
        metrics = (template % tuple(values)).replace("nan", "")
        yield f"{edges[row]},{edges[row + 1]},{counts[row]:.0f},{coverage[row]:.3f},{str(used[row]).lower()},{metrics}"
