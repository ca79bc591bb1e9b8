"""Our scores beside CCMC's, and in CCMC's own way of averaging."""

from thermoscore.core.numbers import number
from thermoscore.report.document import Cell, Table
from thermoscore.report.style import LABELS, colours, grade
from thermoscore.results.campaign import Board
from thermoscore.results.event import SatelliteResult

OTHER_DATA = (
    "Scores marked (published) are NASA CCMC's own, on its observations. Ours may rest on other data for the same "
    "satellite and storm. CCMC interpolates empirical models between heights, which lowers their O/C by 1 to 2%."
)
_METRICS = ("std_oc", "r", "mean_oc", "debiased_mean_oc")
_CCMC_COLUMNS = {
    "mean_oc": "Mean O/C",
    "debiased_mean_oc": "Debiased O/C",
    "std_oc_pct": "Spread (%)",
    "r": "Correlation",
}


def published_table(part: SatelliteResult) -> Table | None:
    """Our models and CCMC's over the whole storm, by spread; None if CCMC's scores were not given."""
    ours = [standing.model for standing in part.standings if standing.rank] if part.protocol == "phases" else []
    values: dict[str, dict[str, float]] = {}
    for score in [*part.published, *(score for score in part.scores if score.model in ours)]:
        if (score.protocol, score.scope) == ("phases", "total") and score.value is not None:
            values.setdefault(score.model, {})[score.metric] = score.value
    if len(values) == len(ours):
        return None
    palette, rows = colours(values), []
    for place, model in enumerate(sorted(values, key=lambda model: values[model]["std_oc"]), 1):
        own = {metric: values[model].get(metric) for metric in _METRICS}
        cells = [Cell(number(v), fill=grade(m, v, (other.get(m) for other in values.values()))) for m, v in own.items()]
        name = Cell(model, swatch=palette[model])
        rows.append([Cell(str(place)), name, *cells])
    caption = OTHER_DATA + " The data cover too little of the storm for ours to be listed." * (not ours)
    columns = [Cell("#"), Cell("Model"), *(Cell(LABELS[metric]) for metric in _METRICS)]
    return Table("Among CCMC's published scores: whole storm, by spread", columns, rows, caption, labels=2)


def ccmc_means_table(board: Board, palette: dict[str, str]) -> Table | None:
    """A storm leaderboard's ranked models as CCMC's dashboard would show them."""
    scores = {
        (score.model, score.metric.removeprefix("ccmc_")): score for score in board.scores if "ccmc_" in score.metric
    }
    if not scores or not board.ranked:
        return None
    rows = [
        [
            Cell(model, swatch=palette[model]),
            *(
                Cell(number(s.value if (s := scores.get((model, m))) else None, 1 if "pct" in m else 3))
                for m in _CCMC_COLUMNS
            ),
        ]
        for model in board.ranked
    ]
    caption = (
        f"Arithmetic means over {scores[board.ranked[0], 'r'].n:,} cases, with spread as 100 (exp(std) − 1). The "
        "debiased ratio is O/C over its pre-storm value. An arithmetic mean of ratios is above our geometric one."
    )
    return Table(
        "The same cases, averaged as CCMC does", [Cell("Model"), *map(Cell, _CCMC_COLUMNS.values())], rows, caption
    )
