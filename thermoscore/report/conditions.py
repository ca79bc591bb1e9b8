"""A campaign's scores under each condition: by solar flux, height and storm strength."""

from thermoscore.core.wording import counted
from thermoscore.report.document import Cell, Table
from thermoscore.report.headline import metric_columns, model_rows
from thermoscore.report.style import Palette
from thermoscore.results.campaign import Board, Case
from thermoscore.verdict.campaign import verdict_boards, verdict_boards_of
from thermoscore.verdict.conditions import CONDITIONS, classes_of
from thermoscore.verdict.questions import MAIN_QUESTIONS, QUESTIONS

# With more models, the tables start closed.
_MOST_UNFOLDED_MODELS = 5
_CAPTION = (
    "'best; 5 of 7' marks the least mean error, and says that this model beats the next in 5 of the 7 events that have "
    "the score. These are counts, with no test. Flux, height and years often go together."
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
    for condition in CONDITIONS:
        rows = []
        for index, members in sorted(classes_of(condition, cases).items()):
            label = Cell(condition.label(index), counted(len({case.event.id for case in members}), "event"))
            for row in _class_rows(verdict_boards_of(members, headline.table), metrics, palette):
                rows.append([label, *row])
                # Only a class's first row names it.
                label = Cell("")
        if rows:
            columns = [Cell(condition.heading), *metric_columns(metrics)]
            tables.append(Table(condition.title, columns, rows, "" if tables else _CAPTION, labels=2, folded=folded))
    return tables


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
