"""What all tables and figures share: the models' colours, the fills of graded cells, titles and units."""

import math
from collections.abc import Iterable

from thermoscore.catalog import configs
from thermoscore.catalog.added_models import CORRECTED
from thermoscore.core.numbers import power
from thermoscore.report.document import Cell
from thermoscore.results.campaign import PUBLISHED
from thermoscore.scoring.metrics import Metric
from thermoscore.scoring.protocols import LEADS_H

# The colour of each model by its name, in the order in which the models are shown.
Palette = dict[str, str]

INK = "#1b2430"
MUTED = "#5b6675"
GRID = "#e3e7ec"
# ColorBrewer's PuOr, from a model that is too high (orange) to one that is too low (purple).
DIVERGING = ("#b35806", "#e08214", "#fdb863", "#fee0b6", "#f7f7f7", "#d8daeb", "#b2abd2", "#8073ac", "#542788")

# The colours of the models that the methods add. Those of the catalog's models are in configs/models.yaml.
_ADDED_MODEL_COLOURS = {
    "ensemble-ew": "#999933",
    "ensemble-pw": "#DDCC77",
    "ensemble-pwb": "#88CCEE",
    "ensemble-rea": "#44AA99",
    "ensemble-iw": "#882255",
    "ensemble-nnls": "#332288",
    "ensemble-best": "#EE3377",
    "filtered-member": "#EE99AA",
    "ensemble-blend": "#EE3377",
    "ensemble-blend-of-one": "#999933",
    "ensemble-geometric-mean": "#332288",
    "persistence": "#777777",
    "cda-nrlmsise00": "#EE3377",
    "scaled-nrlmsise00": "#E69F00",
}
_USER_MODEL_COLOURS = ("#E69F00", "#CC3311", "#5D3A9B", "#33BBEE", "#8C564B", "#777777", "#EE99AA", "#004488")

# The fills of table cells.
DARK_BLUE = "#9ecae1"
BLUE = "#c6dbef"
PALE_BLUE = "#e8f1fa"
ORANGE = "#fdc68a"
PALE_ORANGE = "#fee8cf"
PURPLE = "#c3bedd"
PALE_PURPLE = "#e6e3f1"
# A cell gets the first fill for which its error is at most this many times the best model's.
_GRADES = ((1.03, DARK_BLUE), (1.15, BLUE), (1.4, PALE_BLUE))
# Far below any density in kg/m³.
_NEGLIGIBLE_ERROR = 1e-30
GRADE_KEY = (
    "Darker blue is closer to the column's best (within 3%, 15% and 40% of its error). "
    "Orange marks a model that is too high and purple one that is too low (by over 5% and 20%)."
)

SCOPE_TITLES = {
    "epoch": "Every sample",
    "orbit": "Orbit means",
    "day": "Daily means",
    "27-day": "27-day means",
    "year": "Yearly means",
    "24h-running": "24 h running mean",
    "pre_storm": "Pre-storm",
    "onset": "Onset",
    "main_recovery": "Main and recovery",
    "post_storm": "Post-storm",
    "total": "Whole storm",
    **{f"lead_{lead}h": f"{lead} h ahead" for lead in LEADS_H},
}
# The power of ten of densities near 400 km, in kg/m³.
_USUAL_EXPONENT = -12


def colours(models: Iterable[str]) -> Palette:
    """Give each model its colour. A known model has the same on every card; a user's take theirs alphabetically."""
    names = list(dict.fromkeys(models))
    # A corrected forecast has its model's colour.
    coloured_as = {}
    for name in names:
        uncorrected = name.removesuffix(CORRECTED)
        coloured_as[name] = uncorrected if uncorrected in names else name

    assigned = _known_colours()
    users_models = sorted(set(coloured_as.values()) - assigned.keys())
    for index, name in enumerate(users_models):
        assigned[name] = _USER_MODEL_COLOURS[index % len(_USER_MODEL_COLOURS)]
    return {name: assigned[coloured_as[name]] for name in names}


def _known_colours() -> Palette:
    known = dict(_ADDED_MODEL_COLOURS)
    for name, info in configs.models().items():
        known[name] = info.colour
        if info.ccmc:
            known[info.ccmc + PUBLISHED] = info.colour
    return known


def legend(palette: Palette) -> list[Cell]:
    """Make a legend with an entry for each model."""
    return [Cell(name, swatch=colour) for name, colour in palette.items()]


def density_exponent(density: float) -> int:
    """Choose the power of ten in which to show densities of this size, in kg/m³."""
    if density > 0:
        return math.floor(math.log10(density))
    return _USUAL_EXPONENT


def density_unit(exponent: int) -> str:
    """Write a unit like 10⁻¹² kg/m³."""
    return f"{power(exponent)} kg/m³"


def level_fill(mean_oc: float | None) -> str | None:
    """Choose a cell's fill from a model's O/C: orange if it is over 5% too high, purple if over 5% too low."""
    if not mean_oc:
        return None
    excess = 1 / mean_oc - 1
    if excess > 0.2:
        return ORANGE
    if excess > 0.05:
        return PALE_ORANGE
    if excess < -0.2:
        return PURPLE
    if excess < -0.05:
        return PALE_PURPLE
    return None


def grade(metric: Metric, value: float | None, rivals: Iterable[float | None]) -> str | None:
    """Choose the fill of a score's cell, as GRADE_KEY explains it; None for no fill.

    A ratio is taken to be O/C, and is filled by its level. Any other score is filled by its distance from the ideal,
    against the smallest such distance among the `rivals`, which are the other values in its column.
    """
    if value is None or metric.ideal is None:
        return None
    if metric.is_ratio:
        return level_fill(value)
    error = abs(value - metric.ideal)
    rival_errors = [abs(rival - metric.ideal) for rival in rivals if rival is not None]
    best_error = min([error, *rival_errors])
    for factor, fill in _GRADES:
        if error <= factor * best_error + _NEGLIGIBLE_ERROR:
            return fill
    return None
