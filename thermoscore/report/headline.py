"""The table under the verdict, and the titles that go with it. The terminal shows them too."""

from collections.abc import Callable

from thermoscore.catalog import configs
from thermoscore.core.numbers import ABSENT, delay_words, level_words, number
from thermoscore.core.times import duration_text
from thermoscore.report.document import Cell, Table
from thermoscore.report.style import SCOPE_TITLES, Palette, grade, level_fill
from thermoscore.results.campaign import ALL_SATELLITES, COMMON_CASES, PEAK_TABLE, Board
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer, Standing
from thermoscore.scoring.metrics import METRICS

# Takes the names of a model and a metric, and returns the score's value.
ValueOf = Callable[[str, str], float | None]

# The columns of one event's headline table.
HEADLINE_METRICS = ("std_oc", "rms_oc", "r", "mean_oc")
HEADLINE_DIGITS = 3
# A model with less coverage than this is said to have gaps.
_FULL_COVERAGE = 0.9995


def data_sentence(result: Result, satellite: str) -> str:
    """Describe a satellite's observations in a sentence: their source, number, cadence and height."""
    record = result.observations(satellite)
    text = f"{configs.satellite_title(satellite)}: {record.description}; {record.samples:,} samples"
    if record.cadence_s:
        text += f" every {duration_text(record.cadence_s)}"
    if record.mean_altitude_km and "global-mean" not in satellite:
        text += f", near {record.mean_altitude_km:.0f} km"
    return f"{text}."


def event_table(part: SatelliteResult, palette: Palette, caption: str = "") -> Table:
    """Make one satellite's headline table: the models by spread, with their scores graded by colour."""
    columns = _columns(HEADLINE_METRICS)
    rows = _rows(part.standings, part.value, part.answers, palette, HEADLINE_METRICS)
    if "peak" in part.answers:
        columns.append(Cell("Peak", "model's error"))
        for row, standing in zip(rows, part.standings, strict=True):
            row.append(_peak_cell(*part.peak(standing.model)))
    return Table(_event_title(part), columns, rows, caption)


def board_table(board: Board, palette: Palette, caption: str = "", folded: bool = False) -> Table:
    """Make a leaderboard's table: the models in order, with their means graded by colour."""
    rows = _rows(board.standings, board.value, board.answers, palette, board.metrics)
    return Table(_board_title(board), _columns(board.metrics), rows, caption, folded=folded)


def table_title(table: str) -> str:
    """Return the title of a table that is named "protocol/scope"."""
    protocol, scope = table.split("/")
    if table == PEAK_TABLE:
        title = "The peak"
    elif protocol == "baseline":
        title = "Storm response"
    else:
        title = SCOPE_TITLES[scope]
    return f"{title} ({protocol}, {scope})"


def _columns(metrics: tuple[str, ...]) -> list[Cell]:
    headings = [Cell(METRICS[name].title, METRICS[name].hint) for name in metrics]
    return [Cell("Model"), *headings]


def _rows(
    standings: list[Standing], lookup: ValueOf, answers: dict[str, Answer], palette: Palette, metrics: tuple[str, ...]
) -> list[list[Cell]]:
    """Make a row for each model. Only the ranked models are graded, and only against each other."""
    ranked = [standing.model for standing in standings if standing.rank]
    rows = []
    for standing in standings:
        model = standing.model
        row = [Cell(model, _remarks(standing, answers.get("calibrated")), swatch=palette[model])]
        for name in metrics:
            metric = METRICS[name]
            value = lookup(model, name)
            words = level_words(value) if metric.is_ratio else ""
            fill = None
            if standing.rank:
                fill = grade(metric, value, [lookup(rival, name) for rival in ranked])
            row.append(Cell(number(value, HEADLINE_DIGITS), words, fill))
        rows.append(row)
    return rows


def _remarks(standing: Standing, by_spread: Answer | None) -> str:
    """Write the small print under a model's name: how its spread compares with the best, and any gaps."""
    model = standing.model
    remarks = []
    if not standing.rank:
        remarks.append("not ranked")
    if by_spread and model in by_spread.equal:
        remarks.append("practically equal")
    elif by_spread and by_spread.contenders and standing.rank and model != by_spread.best:
        remarks.append("not ruled out" if model in by_spread.contenders else "behind")
    if standing.coverage < _FULL_COVERAGE:
        # A model with gaps must not be rounded up to 100%.
        remarks.append(f"covers {min(standing.coverage, 0.99):.0%}")
    return ", ".join(remarks)


def _peak_cell(ratio_max: float | None, delay_h: float | None) -> Cell:
    """Show a peak's error in percent, with its delay beneath. `ratio_max` is the modelled over the observed peak."""
    if not ratio_max:
        return Cell(ABSENT)
    error_pct = 100 * (ratio_max - 1)
    timing = "" if delay_h is None else delay_words(delay_h)
    return Cell(f"{number(error_pct, 0, '+')}%", timing, level_fill(1 / ratio_max))


def _event_title(part: SatelliteResult) -> str:
    """Say which samples the headline table was scored on."""
    samples = 0
    for standing in part.standings:
        score = part.headline(standing.model, "r")
        if score:
            samples = score.n
            break
    span = "Storm onset to post-storm" if part.protocol == "phases" else "The whole event"
    return f"{span}, {samples:,} samples ({part.protocol} protocol, scope {part.scope})"


def _board_title(board: Board) -> str:
    """Name a leaderboard's table, its cases and the number of events that its ranked models share."""
    if board.satellite == ALL_SATELLITES:
        cases = "all satellites"
    elif board.satellite == COMMON_CASES:
        cases = "only the cases that every model has"
    elif board.is_of_one_satellite:
        cases = configs.satellite_title(board.satellite)
    else:
        cases = f"only the cases of {board.cases_of}"
    ranked = board.ranked
    counts = [score.n for score in board.scores if score.model in ranked]
    events = counts[0] if counts else 0
    noun = "event" if events == 1 else "events"
    return f"{table_title(board.table)}, {cases}: {events} shared {noun}"
