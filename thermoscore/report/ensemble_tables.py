"""The tables of the weights with which ensembles combine their members."""

from thermoscore.core.numbers import ABSENT, number
from thermoscore.report.document import Cell, Table
from thermoscore.report.style import BLUE, PALE_ORANGE, Palette
from thermoscore.report.tables import model_cell
from thermoscore.results.event import SatelliteResult
from thermoscore.results.summaries import BlendSummary, EnsembleSummary

_BLEND_TERM_TITLES = {
    "orbit_mean": "Orbit mean",
    "within_orbit": "Within the orbit",
    "rise_3h": "Rise over 3 h",
    "rise_12h": "Rise over 12 h",
}


def ensemble_table(summary: EnsembleSummary, part: SatelliteResult, palette: Palette) -> Table:
    """Tabulate each ensemble's gain over the best member, and its weights."""
    columns = [Cell("Ensemble"), Cell("Squared error cut", f"% of {summary.best_member}'s")]
    columns += [Cell(member, "weight") for member in summary.members]
    rows = []
    for name, weights in summary.weights.items():
        row = [model_cell(part, palette, name), _gain_cell(summary.improvement_pct[name])]
        row += [Cell(number(weight, 2)) for weight in weights]
        rows.append(row)
    caption = (
        f"The six schemes of Elvidge et al. (2023) are {summary.training}. ensemble-best always updates hourly "
        "from earlier observations, so its gain over a raw member is mostly theirs. Weights that vary are "
        "shown as their mean."
    )
    return Table("Ensembles and their weights", columns, rows, caption)


def _gain_cell(gain_pct: float | None) -> Cell:
    if gain_pct is None:
        return Cell(ABSENT)
    if gain_pct >= 0:
        return Cell(number(gain_pct, 0, "+"), "wins", BLUE)
    return Cell(number(gain_pct, 0, "+"), "loses", PALE_ORANGE)


def blend_table(summary: BlendSummary, palette: Palette) -> Table:
    """Tabulate the weights of ensemble-blend, by member and term."""
    columns = [Cell("Member"), *(Cell(title) for title in _BLEND_TERM_TITLES.values())]
    rows = []
    for member, weights in summary.weights.items():
        cells = [Cell(number(weights[term], 2)) for term in _BLEND_TERM_TITLES]
        rows.append([Cell(member, swatch=palette.get(member)), *cells])
    caption = (
        "Each member's ln(density) is split into its orbit mean and the rest. A rise is the orbit mean over its own "
        f"average in the hours before. ensemble-blend-of-one is {summary.single_member} with the same four terms. "
        "ensemble-geometric-mean gives all members equal weights in the first two terms, and none in the rises."
    )
    return Table("The blend's weights", columns, rows, caption)
