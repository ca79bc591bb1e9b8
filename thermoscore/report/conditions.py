"""A campaign's scores under each condition: by solar flux, height and storm strength."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

from thermoscore.core.wording import counted
from thermoscore.report.document import Cell, Table
from thermoscore.report.headline import metric_columns, model_rows
from thermoscore.report.style import Palette
from thermoscore.results.campaign import Board, Case
from thermoscore.verdict.campaign import verdict_boards, verdict_boards_of
from thermoscore.verdict.questions import MAIN_QUESTIONS, QUESTIONS

# With more models, the tables start closed.
_MOST_UNFOLDED_MODELS = 5
_CAPTION = (
    "Under the closest model's score is the number of events in which it beats the next, of those that have the score. "
    "These are counts, with no test. Flux, height and years often go together."
)


@dataclass(frozen=True)
class _Condition:
    """A way of sorting cases into classes.

    Attributes:
        title: The table's title.
        heading: The title of its first column.
        value_of: Returns a case's value, or None if it is not known.
        edges: The rising values at which each class after the first begins.
    """

    title: str
    heading: str
    value_of: Callable[[Case], float | None]
    edges: tuple[int, ...]

    def label(self, index: int) -> str:
        """Name a class by its range."""
        if index == 0:
            return f"under {self.edges[0]}"
        if index == len(self.edges):
            return f"{self.edges[-1]} or more"
        return f"{self.edges[index - 1]} to {self.edges[index] - 1}"


_CONDITIONS = (
    _Condition("By solar flux", "Peak F10.7 (sfu)", lambda case: case.event.peak_f107, (100, 150, 200)),
    _Condition("By height", "Mean height (km)", lambda case: case.altitude_km, (350, 450, 550)),
    # These values of ap are Kp 6, 7 and 8.
    _Condition("By storm strength", "Peak ap", lambda case: case.event.peak_ap, (80, 132, 207)),
)


def condition_tables(cases: list[Case], boards: list[Board], palette: Palette) -> list[Table]:
    """Tabulate the losses of the main questions in each class of each condition. The first board is the headline."""
    answered = {key for board in verdict_boards(boards) for key, _ in board.all_answers}
    metrics = tuple(question.metric for question in MAIN_QUESTIONS if question.key in answered)
    if not metrics or len({case.event.id for case in cases}) < 2:
        return []

    headline = boards[0]
    folded = len(headline.ranked) > _MOST_UNFOLDED_MODELS
    tables: list[Table] = []
    for condition in _CONDITIONS:
        rows = []
        for index, members in sorted(_classes(condition, cases).items()):
            label = Cell(condition.label(index), counted(len({case.event.id for case in members}), "event"))
            for row in _class_rows(verdict_boards_of(members, headline.table), metrics, palette):
                rows.append([label, *row])
                # Only a class's first row names it.
                label = Cell("")
        if rows:
            columns = [Cell(condition.heading), *metric_columns(metrics)]
            tables.append(Table(condition.title, columns, rows, "" if tables else _CAPTION, labels=2, folded=folded))
    return tables


def _classes(condition: _Condition, cases: list[Case]) -> dict[int, list[Case]]:
    """Sort the cases whose value is known by the index of their class."""
    classes: dict[int, list[Case]] = {}
    for case in cases:
        value = condition.value_of(case)
        if value is not None:
            classes.setdefault(bisect_right(condition.edges, round(value)), []).append(case)
    return classes


def _class_rows(boards: list[Board], metrics: tuple[str, ...], palette: Palette) -> list[list[Cell]]:
    """Make a row for each model that is ranked on the first of a class's leaderboards."""
    if not boards:
        return []
    losses = {}
    counts = {}
    for board in boards:
        for key, answer in board.all_answers:
            metric = QUESTIONS[key].metric
            for model, loss in answer.losses.items():
                losses[model, metric] = loss
            if runner_up := next(iter(answer.wins), None):
                counts[answer.best, metric] = f"best; {answer.wins[runner_up]} of {answer.rounds}"

    def loss_of(model: str, metric: str) -> float | None:
        return losses.get((model, metric))

    standings = [standing for standing in boards[0].standings if standing.rank]
    return model_rows(standings, loss_of, metrics, palette, satellites=[], details=counts)
