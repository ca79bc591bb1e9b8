"""The table under the verdict, and the titles that go with it. The terminal shows them too."""

from collections.abc import Callable

from thermoscore.catalog import configs
from thermoscore.core.numbers import level_words, number, peak_words
from thermoscore.core.times import duration_text
from thermoscore.report.document import Cell, Table
from thermoscore.report.style import LABELS, grade, level_fill
from thermoscore.results.campaign import ALL_SATELLITES, CASES_OF, COMMON_CASES, Board
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer, Standing

# Returns the value of a model's metric.
Lookup = Callable[[str, str], float | None]

_HINTS = {
    "std_oc": "once calibrated",
    "rms_oc": "as it is",
    "r": "1 is ideal",
    "mean_oc": "1 is ideal",
    "nrmse": "lower is better",
    "pe": "higher is better",
    "peak_error": "lower is better",
}


def data_sentence(result: Result, satellite: str) -> str:
    """What the satellite's observations are."""
    record = result.observations(satellite)
    height = (
        f", near {record.mean_altitude_km:.0f} km" if record.mean_altitude_km and "global-mean" not in satellite else ""
    )
    step = f" every {duration_text(record.cadence_s)}" if record.cadence_s else ""
    return f"{configs.satellite_title(satellite)}: {record.description}; {record.samples:,} samples{step}{height}."


def _remarks(standing: Standing, by_spread: Answer | None) -> str:
    remarks = ["not ranked"] * (not standing.rank)
    if by_spread and standing.model in by_spread.equal:
        remarks.append("practically equal")
    elif by_spread and by_spread.contenders and standing.rank and standing.model != by_spread.best:
        remarks.append("not ruled out" if standing.model in by_spread.contenders else "behind")
    return ", ".join(remarks + [f"covers {min(standing.coverage, 0.99):.0%}"] * (standing.coverage < 0.9995))


def _rows(
    standings: list[Standing],
    lookup: Lookup,
    answers: dict[str, Answer],
    palette: dict[str, str],
    metrics: tuple[str, ...],
) -> list[list[Cell]]:
    rows, ranked = [], [standing.model for standing in standings if standing.rank]
    for standing in standings:
        model = standing.model
        rows.append([Cell(model, _remarks(standing, answers.get("calibrated")), swatch=palette[model])])
        for metric in metrics:
            value = lookup(model, metric)
            fill = grade(metric, value, (lookup(rival, metric) for rival in ranked)) if standing.rank else None
            rows[-1].append(Cell(number(value), level_words(value) if metric == "mean_oc" else "", fill))
    return rows


def _columns(metrics: tuple[str, ...]) -> list[Cell]:
    return [Cell("Model"), *(Cell(LABELS[metric], _HINTS[metric]) for metric in metrics)]


def event_table(part: SatelliteResult, palette: dict[str, str], caption: str = "") -> Table:
    """The models by spread, with their scores graded by colour."""
    metrics = ("std_oc", "rms_oc", "r", "mean_oc")
    columns, rows = _columns(metrics), _rows(part.standings, part.value, part.answers, palette, metrics)
    if "peak" in part.answers:
        columns.append(Cell("Peak", "model's error"))
        for row, standing in zip(rows, part.standings, strict=True):
            height, delay = part.peak(standing.model)
            row.append(
                Cell(
                    f"{number(100 * (height - 1), 0, '+')}%" if height else number(None),
                    "".join(peak_words(height, delay)[1:]),
                    level_fill(1 / height if height else None),
                )
            )
    return Table(headline_title(part), columns, rows, caption)


def board_table(board: Board, palette: dict[str, str], caption: str = "", folded: bool = False) -> Table:
    """A leaderboard's models in order, with their means graded by colour."""
    rows = _rows(board.standings, board.value, board.answers, palette, board.metrics)
    return Table(board_title(board), _columns(board.metrics), rows, caption, folded=folded)


def headline_title(part: SatelliteResult) -> str:
    """What the headline table was scored on."""
    score = next(filter(None, (part.headline(standing.model, "r") for standing in part.standings)), None)
    what = "Storm onset to post-storm" if part.protocol == "phases" else "The whole event"
    return f"{what}, {score.n if score else 0:,} samples ({part.protocol} protocol, scope {part.scope})"


def table_title(table: str) -> str:
    """The title of a protocol/scope."""
    protocol, scope = table.split("/")
    other = "The peak" if scope == "none" else "Storm response"
    return f"{LABELS.get(scope, other)} ({protocol}, {scope})"


def board_title(board: Board) -> str:
    """A leaderboard's table, satellites and number of events."""
    ranked = {standing.model for standing in board.standings if standing.rank}
    events = next((score.n for score in board.scores if score.model in ranked), 0)
    subsets = {ALL_SATELLITES: "all satellites", COMMON_CASES: "only the cases that every model has"}
    where = subsets.get(board.satellite) or configs.satellite_title(board.satellite)
    if board.satellite.startswith(CASES_OF):
        where = f"only the {board.satellite[1:-1]}"
    return f"{table_title(board.table)}, {where}: {events} shared event{'s' * (events != 1)}"
