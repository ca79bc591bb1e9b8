"""Colours, and how numbers and names are written."""

import math
from collections.abc import Iterable

from thermoscore.catalog import configs
from thermoscore.catalog.added_models import CORRECTED
from thermoscore.core.numbers import number
from thermoscore.report.document import Cell
from thermoscore.results.campaign import PUBLISHED
from thermoscore.results.scores import Score
from thermoscore.scoring.protocols import LEADS_H

INK, MUTED = "#1b2430", "#5b6675"
_MADE_HERE = {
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
    "persistence": "#777777",
    "cda-nrlmsise00": "#EE3377",
    "scaled-nrlmsise00": "#E69F00",
}
_FOR_USERS = ("#E69F00", "#CC3311", "#5D3A9B", "#33BBEE", "#8C564B", "#777777", "#EE99AA", "#004488")
# Steps of error above the best model's, and their fills from best to worst.
_GRADES = ((1.03, "#9ecae1"), (1.15, "#c6dbef"), (1.4, "#e8f1fa"), (math.inf, None))
_TOO_HIGH, _TOO_LOW = ("#fee8cf", "#fdc68a"), ("#e6e3f1", "#c3bedd")
# ColorBrewer's PuOr, from a model that is too high to one that is too low.
DIVERGING = ("#b35806", "#e08214", "#fdb863", "#fee0b6", "#f7f7f7", "#d8daeb", "#b2abd2", "#8073ac", "#542788")
GRADE_KEY = (
    "Darker blue is closer to the column's best (within 3%, 15% and 40% of its error). "
    "Orange marks a model that is too high and purple one that is too low (by over 5% and 20%)."
)

LABELS = {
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
    "std_oc": "Spread",
    "rms_oc": "RMS error",
    "peak_error": "Peak error",
    "r": "Correlation",
    "mean_oc": "Mean O/C",
    "debiased_mean_oc": "Debiased O/C",
    "nrmse": "NRMSE",
    "pe": "Prediction efficiency",
}


def colours(models: Iterable[str]) -> dict[str, str]:
    """Known models have one colour on every card. A user's take theirs in alphabetical order."""
    known = _MADE_HERE | {name: info.colour for name, info in configs.models().items()}
    known |= {info.ccmc + PUBLISHED: info.colour for info in configs.models().values() if info.ccmc}
    names = list(dict.fromkeys(models))
    # A corrected forecast has its model's colour.
    bases = {name: base if (base := name.removesuffix(CORRECTED)) in names else name for name in names}
    own = sorted({base for base in bases.values() if base not in known})
    return {name: known.get(base) or _FOR_USERS[own.index(base) % len(_FOR_USERS)] for name, base in bases.items()}


def density_exponent(level: float) -> int:
    """The power of ten in which to show densities of this size."""
    return math.floor(math.log10(level)) if level > 0 else -12


def interval(score: Score | None, digits: int = 2) -> str:
    """The score's 95% interval in words; empty if it has none."""
    if not score or score.ci_low is None:
        return ""
    return f"{number(score.ci_low, digits)} to {number(score.ci_high, digits)}"


def level_fill(mean_oc: float | None) -> str | None:
    """The colour for a model that is over 5% too high or too low."""
    excess = 1 / mean_oc - 1 if mean_oc else 0.0
    return (_TOO_HIGH if excess > 0 else _TOO_LOW)[abs(excess) > 0.2] if abs(excess) > 0.05 else None


def grade(metric: str, value: float | None, rivals: Iterable[float | None]) -> str | None:
    """The colour for a score, by its error against the best of its rivals. Without a metric there is none."""
    if not metric:
        return None
    if value is None or metric.endswith("mean_oc"):
        return level_fill(value)
    errors = [1 - v if metric in ("r", "pe", "nse") else v for v in (value, *rivals) if v is not None]
    return next(fill for step, fill in _GRADES if errors[0] <= step * min(errors) + 1e-30 or not fill)


def legend(palette: dict[str, str], observed: bool = False) -> list[Cell]:
    """An entry for each model, and first for the observations if asked."""
    return [Cell(name, swatch=colour) for name, colour in (({"observed": INK} if observed else {}) | palette).items()]
