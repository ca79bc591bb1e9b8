"""Our scores beside CCMC's, and in CCMC's own way of averaging."""

from thermoscore.core.numbers import ABSENT, number
from thermoscore.report.document import Cell, Table
from thermoscore.report.headline import HEADLINE_DIGITS
from thermoscore.report.style import Palette, colours, grade
from thermoscore.results.campaign import Board, CaseValues
from thermoscore.results.event import SatelliteResult
from thermoscore.scoring.metrics import METRICS

OTHER_DATA = (
    "Scores marked (published) are NASA CCMC's own, on its observations. Ours may rest on other data for the same "
    "satellite and storm. CCMC interpolates empirical models between heights, which lowers their O/C by 1 to 2%."
)
_PUBLISHED_METRICS = ("std_oc", "r", "mean_oc", "debiased_mean_oc")
# A leaderboard holds CCMC's kind of mean of each of these under its name with the prefix.
_DASHBOARD_METRICS = ("mean_oc", "debiased_mean_oc", "std_oc_pct", "r")
_DASHBOARD_PREFIX = "ccmc_"


def published_table(part: SatelliteResult) -> Table | None:
    """Tabulate our models and CCMC's over the whole storm, by spread; None if CCMC's scores were not given."""
    ours = []
    if part.protocol == "phases":
        ours = [standing.model for standing in part.standings if standing.rank]
    values = _whole_storm_values(part, ours)
    if len(values) == len(ours):
        return None

    palette = colours(values)
    by_spread = sorted(values, key=lambda model: values[model]["std_oc"])
    rows = []
    for place, model in enumerate(by_spread, 1):
        row = [Cell(str(place)), Cell(model, swatch=palette[model])]
        for name in _PUBLISHED_METRICS:
            value = values[model].get(name)
            rivals = [rival.get(name) for rival in values.values()]
            row.append(Cell(number(value, HEADLINE_DIGITS), fill=grade(METRICS[name], value, rivals)))
        rows.append(row)
    caption = OTHER_DATA
    if not ours:
        caption += " The data cover too little of the storm for ours to be listed."
    columns = [Cell("#"), Cell("Model"), *(Cell(METRICS[name].title) for name in _PUBLISHED_METRICS)]
    return Table("Among CCMC's published scores: whole storm, by spread", columns, rows, caption, labels=2)


def _whole_storm_values(part: SatelliteResult, ours: list[str]) -> CaseValues:
    """Collect the whole storm's scores of CCMC's models and of `ours`, by model and metric."""
    our_scores = [score for score in part.scores if score.model in ours]
    values: CaseValues = {}
    for score in part.published + our_scores:
        if (score.protocol, score.scope) == ("phases", "total") and score.value is not None:
            values.setdefault(score.model, {})[score.metric] = score.value
    return values


def ccmc_means_table(board: Board, palette: Palette) -> Table | None:
    """Tabulate a leaderboard's ranked models as CCMC's dashboard would; None if it is not a board of storms."""
    scores = {}
    for score in board.scores:
        if score.metric.startswith(_DASHBOARD_PREFIX):
            scores[score.model, score.metric.removeprefix(_DASHBOARD_PREFIX)] = score
    if not scores or not board.ranked:
        return None

    metrics = [METRICS[name] for name in _DASHBOARD_METRICS]
    rows = []
    for model in board.ranked:
        row = [Cell(model, swatch=palette[model])]
        for metric in metrics:
            # The ratios are there to be compared with the headline table's.
            digits = HEADLINE_DIGITS if metric.is_ratio else metric.digits
            mean = scores.get((model, metric.name))
            row.append(Cell(number(mean.value, digits) if mean else ABSENT))
        rows.append(row)
    cases = scores[board.ranked[0], "r"].n
    caption = (
        f"Arithmetic means over {cases:,} cases, with spread as 100 (exp(std) − 1). The "
        "debiased ratio is O/C over its pre-storm value. An arithmetic mean of ratios is above our geometric one."
    )
    columns = [Cell("Model"), *(Cell(metric.title) for metric in metrics)]
    return Table("The same cases, averaged as CCMC does", columns, rows, caption)
