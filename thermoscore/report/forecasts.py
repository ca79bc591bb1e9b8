"""Forecasts by lead, and the scores of models that state their uncertainty."""

import numpy as np

from thermoscore.catalog.added_models import CORRECTED, PERSISTENCE
from thermoscore.core.numbers import number
from thermoscore.report import scales
from thermoscore.report.document import Block, Cell, Gallery, Table
from thermoscore.report.scales import floats
from thermoscore.report.sheet import small_plot
from thermoscore.report.style import INK, colours, grade, legend
from thermoscore.results.campaign import ALL_SATELLITES, Board
from thermoscore.results.event import SatelliteResult
from thermoscore.scoring.protocols import BY_LEAD, FORECAST, HINDCAST, LEADS_H

# Each model's value at each lead, keyed by the lead in hours.
ByLead = dict[int, dict[str, float]]

_TITLES = {FORECAST: "With the drivers known at the issue time", HINDCAST: "With the observed drivers"}
_WHAT = (
    "The RMS of ln(O/C) of the mean density over the orbit that ends at the valid time. Persistence is the last "
    "orbit's observed mean. A corrected model is scaled by its O/C before the issue time."
)
_RULE = (
    "After the issue time, solar indices relax to their 81-day median with an e-folding time of 10 days, and "
    "geomagnetic ones to their 27-day median with one of 12 h. Your own forecasts have the drivers that they had."
)


def _models(values: ByLead) -> list[str]:
    names = dict.fromkeys(model for row in values.values() for model in row)
    return sorted(names, key=lambda model: (model != PERSISTENCE, model.removesuffix(CORRECTED), model))


def _table(
    title: str,
    values: ByLead,
    counts: dict[int, str],
    palette: dict[str, str],
    digits: int = 3,
    caption: str = "",
    metric: str = "rms_oc",
) -> Table:
    leads = [lead for lead, row in values.items() if row]
    rows = [
        [
            Cell(model, swatch=palette[model]),
            *(
                Cell(number(value := values[lead].get(model), digits), fill=grade(metric, value, values[lead].values()))
                for lead in leads
            ),
        ]
        for model in _models(values)
    ]
    return Table(title, [Cell("Model"), *(Cell(f"{lead} h", counts.get(lead, "")) for lead in leads)], rows, caption)


def _plots(errors: dict[str, ByLead], palette: dict[str, str]) -> Gallery:
    everything = floats([value for values in errors.values() for row in values.values() for value in row.values()])
    x, y = scales.with_ticks(0.9, 80, LEADS_H, "Lead (h)", is_log=True), scales.linear(everything, "RMS error", 0)
    svgs = []
    for protocol, values in errors.items():
        panel = small_plot(x, y, _TITLES[protocol], 200)
        for model in _models(values):
            line = floats(LEADS_H), floats([values[lead].get(model) for lead in LEADS_H])
            is_raw = model != PERSISTENCE and not model.endswith(CORRECTED)
            panel.line(*line, palette[model], 1.0 if is_raw else 1.7, dashed=is_raw)
        svgs.append(panel.sheet.svg())
    shown = legend({model: colour for model, colour in palette.items() if not model.endswith(CORRECTED)})
    caption = "Dashed: the model as it is. Solid: corrected. The difference between the panels is due to the drivers."
    return Gallery("Error against lead", caption, svgs, shown)


def _error_blocks(errors: dict[str, ByLead], counts: dict[str, dict[int, str]]) -> tuple[list[Block], dict[str, str]]:
    errors = {protocol: values for protocol, values in errors.items() if len(_models(values)) > (protocol == HINDCAST)}
    palette = colours(model for values in errors.values() for model in _models(values))
    captions = {
        FORECAST: f"{_WHAT} {_RULE}",
        HINDCAST: "These are no forecasts: they show the error that is the model's own.",
    }
    blocks: list[Block] = [
        _table(
            f"RMS error by lead, {_TITLES[protocol][0].lower()}{_TITLES[protocol][1:]}",
            values,
            counts[protocol],
            palette,
            caption=captions[protocol],
        )
        for protocol, values in errors.items()
    ]
    return ([blocks[0], _plots(errors, palette), *blocks[1:]] if blocks else []), palette


def _of(part: SatelliteResult, protocol: str, metric: str) -> ByLead:
    return {lead: part.at_lead(protocol, f"lead_{lead}h", metric) for lead in LEADS_H}


def of_satellite(part: SatelliteResult, ballistic_coefficient: float) -> list[Block]:
    """Error, skill and along-track error by lead. The first block is the main table."""
    counts = {
        protocol: {
            lead: f"n = {s.n:,}"
            for lead in LEADS_H
            if (s := part.by_key.get((PERSISTENCE, protocol, f"lead_{lead}h", "rms_oc")))
        }
        for protocol in BY_LEAD
    }
    blocks, palette = _error_blocks({protocol: _of(part, protocol, "rms_oc") for protocol in BY_LEAD}, counts)
    if not blocks:
        return []
    skill = "1 − the mean squared error over that of persistence. Under 0, no model at all would be better."
    drag = f"The RMS error in position of a satellite on this orbit with Cd·A/m = {ballistic_coefficient:g} m²/kg."
    blocks.append(_table("Skill against persistence", _of(part, FORECAST, "skill"), {}, palette, 2, skill, "nse"))
    blocks.append(_table("Along-track error (km)", _of(part, FORECAST, "along_track_km"), {}, palette, 3, drag))
    stated = {metric: _of(part, FORECAST, metric) for metric in ("crps", "coverage_90")}
    if _models(stated["crps"]):
        blocks.append(_table("CRPS by lead", stated["crps"], {}, palette))
        blocks.append(_table("Share inside the stated 90% interval", stated["coverage_90"], {}, palette, 2, metric=""))
    return blocks


def of_campaign(boards: list[Board]) -> list[Block]:
    """The mean error over the events, by lead."""
    found = {board.table: board for board in boards if board.satellite == ALL_SATELLITES}
    errors: dict[str, ByLead] = {protocol: {lead: {} for lead in LEADS_H} for protocol in BY_LEAD}
    counts: dict[str, dict[int, str]] = {protocol: {} for protocol in BY_LEAD}
    for protocol, lead in ((protocol, lead) for protocol in BY_LEAD for lead in LEADS_H):
        if (board := found.get(f"{protocol}/lead_{lead}h")) and board.ranked:
            errors[protocol][lead] = {model: board.value(model, "rms_oc") or 0.0 for model in board.ranked}
            counts[protocol][lead] = f"{board.answers['as_is'].rounds} events"
    return _error_blocks(errors, counts)[0]


def uncertainty_blocks(part: SatelliteResult, palette: dict[str, str]) -> list[Block]:
    """The scores and the calibration plot of the models that state their uncertainty."""
    if not part.calibration:
        return []
    share, levels = scales.with_ticks(0, 1, np.linspace(0, 1, 6), "Stated quantile"), np.linspace(0.05, 0.95, 19)
    panel = small_plot(share, scales.with_ticks(0, 1, np.linspace(0, 1, 6), "Share observed under it"), height=210)
    panel.line(np.arange(2.0), np.arange(2.0), INK, 0.7)
    rows = []
    for model, curve in part.calibration.items():
        panel.line(levels, floats(curve), palette[model], 1.6)
        crps, coverage, ratio = (part.value(model, metric) for metric in ("crps", "coverage_90", "spread_skill"))
        words = "" if ratio is None else "too sure" if ratio < 0.8 else "too unsure" if ratio > 1.25 else "about right"
        rows.append(
            [
                Cell(model, swatch=palette[model]),
                Cell(number(crps)),
                Cell(number(coverage, 2)),
                Cell(number(ratio, 2), words),
            ]
        )
    columns = [
        Cell("Model"),
        Cell("CRPS", "lower is better"),
        Cell("Inside 90% interval", "0.90 is ideal"),
        Cell("Spread / skill", "1 is ideal"),
    ]
    caption = "In ln(density). Spread over skill is the stated standard deviation over the RMS error."
    how = "A calibrated model follows the diagonal. A flatter line is too sure; one above it is too high."
    shown = legend({model: palette[model] for model in part.calibration})
    return [
        Table("Stated uncertainty", columns, rows, caption),
        Gallery("Calibration", how, [panel.sheet.svg()], shown),
    ]
