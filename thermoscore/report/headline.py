"""The table under the verdict, and the titles that go with it. The terminal shows them too."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from thermoscore.catalog import configs
from thermoscore.core.numbers import ABSENT, delay_words, number
from thermoscore.core.times import duration_text
from thermoscore.core.wording import counted, listed
from thermoscore.report.document import Cell, Table
from thermoscore.report.style import SCOPE_TITLES, Palette, grade, level_fill
from thermoscore.results.campaign import (
    ALL_SATELLITES,
    COMMON_CASES,
    ORBIT_TABLE,
    PEAK_TABLE,
    Board,
    Case,
    protocol_and_scope,
)
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Standing
from thermoscore.scoring.metrics import METRICS, PEAK_LOSS_PER_HOUR
from thermoscore.verdict.advantages import fitted_satellites
from thermoscore.verdict.evidence import interval_text, level_text
from thermoscore.verdict.leads import km_decimals
from thermoscore.verdict.questions import AT_THE_PEAK, FOR_AN_ORBIT, QUESTIONS

# Takes the names of a model and a metric, and returns the score's value.
ValueOf = Callable[[str, str], float | None]

# The columns of one event's headline table.
HEADLINE_METRICS = ("std_oc", "rms_oc", "r", "mean_oc")
HEADLINE_DIGITS = 3
PEAK_ERROR_KEY = f"The peak error joins height and time, with an hour counted as {PEAK_LOSS_PER_HOUR:.0%}."
# A model with less coverage than this is said to have gaps.
_FULL_COVERAGE = 0.9995
# The along-track error's heading in a table whose other columns are on the storm's phases.
_ALONG_TRACK_WITH_HINT = Cell("Along-track (km)", "on the event's dates")
_ALONG_TRACK_IN_FULL = Cell("Along-track (km, event's dates)")


def data_sentence(result: Result, satellite: str) -> str:
    """Describe a satellite's observations in a sentence: their source, number, cadence and height."""
    record = result.observations(satellite)
    text = f"{configs.satellite_title(satellite)}: {record.description}; {record.samples:,} samples"
    if record.cadence_s:
        text += f" every {duration_text(record.cadence_s)}"
    is_global_mean = any(part.is_global_mean for part in result.satellites if part.satellite == satellite)
    if record.mean_altitude_km and not is_global_mean:
        text += f", near {record.mean_altitude_km:.0f} km"
    return f"{text}."


def event_tables(part: SatelliteResult, palette: Palette, caption: str = "", with_hints: bool = True) -> list[Table]:
    """Make one satellite's headline table, with the models by spread, and that of its storm if the event is longer.

    `with_hints` tells whether the small print under the headings will be shown, which it is not in a terminal.
    """
    metrics: tuple[str, ...] = HEADLINE_METRICS
    if FOR_AN_ORBIT.key in part.answers:
        metrics = (*HEADLINE_METRICS, FOR_AN_ORBIT.metric)

    def value_of(model: str, metric: str) -> float | None:
        if metric != FOR_AN_ORBIT.metric:
            return part.value(model, metric)
        if part.protocol == "phases" and model not in part.on_same_samples("timescale"):
            return None
        return part.value_in("timescale", "epoch", model, metric)

    columns = metric_columns(metrics)
    if FOR_AN_ORBIT.metric in metrics and part.protocol == "phases":
        columns[-1] = _ALONG_TRACK_WITH_HINT if with_hints else _ALONG_TRACK_IN_FULL

    rows = model_rows(part.standings, value_of, metrics, palette, [part.satellite])
    headline = Table(_event_title(part, part.protocol, part.scope), columns, rows, caption)
    if not part.storm_beside:
        return [_with_peaks(headline, part)]

    standings = [standing for standing in part.standings if standing.model in part.storm_beside]
    rows = model_rows(standings, partial(part.value_in, "phases", "total"), HEADLINE_METRICS, palette, satellites=[])
    storm = Table(_event_title(part, "phases", "total"), metric_columns(HEADLINE_METRICS), rows)
    return [headline, _with_peaks(storm, part)]


def board_table(board: Board, palette: Palette, caption: str = "", cases: Sequence[Case] = ()) -> Table:
    """Make a leaderboard's table: the models in order, with their means graded by colour, and their gaps.

    A model is marked if it was fitted to a satellite of `cases`.
    """
    gaps = {}
    for key, answer in board.all_answers:
        for model, gap in answer.gaps.items():
            gaps[model, QUESTIONS[key].metric] = f"gap {interval_text(gap)}"
    satellites = [case.satellite for case in cases if board.table in case.tables]
    rows = model_rows(board.standings, board.value, board.metrics, palette, satellites, gaps)
    return Table(_board_title(board), metric_columns(board.metrics), rows, caption)


def table_title(table: str) -> str:
    """Return the title of a table that is named "protocol/scope"."""
    protocol, scope = protocol_and_scope(table)
    if table == PEAK_TABLE:
        title = "The peak"
    elif table == ORBIT_TABLE:
        title = "In orbit after 24 h"
    elif protocol == "baseline":
        title = "Storm response"
    else:
        title = SCOPE_TITLES[scope]
    return f"{title} ({protocol}, {scope})"


def metric_columns(metrics: tuple[str, ...]) -> list[Cell]:
    """Make the headings of a table with a row for each model and a column for each metric."""
    headings = [Cell(METRICS[name].title, METRICS[name].hint) for name in metrics]
    return [Cell("Model"), *headings]


def model_rows(
    standings: list[Standing],
    value_of: ValueOf,
    metrics: tuple[str, ...],
    palette: Palette,
    satellites: list[str],
    details: dict[tuple[str, str], str] | None = None,
) -> list[list[Cell]]:
    """Make a row for each model. A ranked model is graded against those that it is ranked with.

    Args:
        standings: The models in order.
        value_of: Looks their scores up.
        metrics: The columns.
        palette: The models' colours.
        satellites: A model is marked if it was fitted to any of these.
        details: The small print under some of the values, by model and metric.
    """
    rows = []
    for standing in standings:
        model = standing.model
        rivals = [one.model for one in standings if one.rank and one.sees_observations == standing.sees_observations]
        row = [Cell(model, _remarks(standing, satellites), swatch=palette[model])]
        for name in metrics:
            metric = METRICS[name]
            value = value_of(model, name)
            words = level_text(value) if metric.is_ratio else ""
            if details:
                words = details.get((model, name), words)
            fill = None
            if standing.rank:
                fill = grade(metric, value, [value_of(rival, name) for rival in rivals])
            digits = HEADLINE_DIGITS
            if metric.is_distance and value:
                # A high orbit drifts by under a metre in a day.
                digits = max(digits, km_decimals(value) - 1)
            row.append(Cell(number(value, digits), words, fill))
        rows.append(row)
    return rows


def _remarks(standing: Standing, satellites: list[str]) -> str:
    """Write the small print under a model's name: its advantages, and any gaps in its samples."""
    remarks = []
    if not standing.rank:
        remarks.append("not ranked")
    if standing.sees_observations:
        remarks.append("sees observations")
    if fitted := fitted_satellites(standing.model, satellites):
        remarks.append(f"fitted or checked on {listed(configs.satellite_title(name) for name in fitted)}")
    if standing.coverage < _FULL_COVERAGE:
        # A model with gaps must not be rounded up to 100%.
        remarks.append(f"covers {min(standing.coverage, 0.99):.0%}")
    return ", ".join(remarks)


def _with_peaks(table: Table, part: SatelliteResult) -> Table:
    """Add a column of the errors at the peak to a table whose rows begin with a model, if the peak was judged."""
    if AT_THE_PEAK.key not in part.answers:
        return table
    rows = [[*row, _peak_cell(*part.peak(row[0].text))] for row in table.rows]
    return replace(table, columns=[*table.columns, Cell("Peak", "model's error")], rows=rows)


def _peak_cell(ratio_max: float | None, delay_h: float | None) -> Cell:
    """Show a peak's error in percent, with its delay beneath. `ratio_max` is the modelled over the observed peak."""
    if not ratio_max:
        return Cell(ABSENT)
    error_pct = 100 * (ratio_max - 1)
    timing = "no peak" if delay_h is None else delay_words(delay_h)
    return Cell(f"{number(error_pct, 0, '+')}%", timing, level_fill(1 / ratio_max))


def _event_title(part: SatelliteResult, protocol: str, scope: str) -> str:
    """Say which samples a table was scored on."""
    samples = 0
    for standing in part.standings:
        score = part.by_key.get((standing.model, protocol, scope, "r"))
        if score:
            samples = score.n
            break
    span = "Storm onset to post-storm" if protocol == "phases" else "The whole event"
    return f"{span}, {samples:,} samples ({protocol} protocol, scope {scope})"


def _board_title(board: Board) -> str:
    """Name a leaderboard's table, its cases and the number of events that its ranked models share."""
    if board.satellite == ALL_SATELLITES:
        cases = ""
    elif board.satellite == COMMON_CASES:
        cases = ", only the cases that every model has"
    elif board.is_of_one_satellite:
        cases = f", {configs.satellite_title(board.satellite)}"
    else:
        cases = f", only the cases of {board.cases_of}"
    return f"{table_title(board.table)}{cases}: {counted(board.events, 'shared event')}"
