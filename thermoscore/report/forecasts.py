"""Forecasts by lead, and the scores of models that state their uncertainty."""

from dataclasses import dataclass

import numpy as np

from thermoscore.catalog.added_models import CORRECTED, PERSISTENCE
from thermoscore.core.numbers import number
from thermoscore.report import scales
from thermoscore.report.document import Block, Cell, Gallery, Table
from thermoscore.report.scales import floats
from thermoscore.report.sheet import small_plot
from thermoscore.report.style import INK, Palette, colours, grade, legend
from thermoscore.results.campaign import ALL_SATELLITES, Board
from thermoscore.results.event import SatelliteResult
from thermoscore.scoring.metrics import METRICS, UNCERTAINTY_METRICS, Metric
from thermoscore.scoring.protocols import BY_LEAD, FORECAST, HINDCAST, LEADS_H

_DRIVERS = {FORECAST: "the drivers known at the issue time", HINDCAST: "the observed drivers"}
_ERROR_CAPTIONS = {
    FORECAST: (
        "The RMS of ln(O/C) of the mean density over the orbit that ends at the valid time. Persistence is the last "
        "orbit's observed mean. A corrected model is scaled by its O/C before the issue time. "
        "After the issue time, solar indices relax to their 81-day median with an e-folding time of 10 days, and "
        "geomagnetic ones to their 27-day median with one of 12 h. Your own forecasts have the drivers that they had."
    ),
    HINDCAST: "These are no forecasts: they show the error that is the model's own.",
}
# A model's stated uncertainty is about right if its spread over its skill lies between these.
_LEAST_SPREAD_SKILL = 0.8
_MOST_SPREAD_SKILL = 1.25


@dataclass(frozen=True)
class _ScoresByLead:
    """One metric of one protocol at every lead.

    Attributes:
        values: By lead in hours, then by model. A lead without scores has no models.
        counts: By lead, a few words under its column's title that say how many forecasts or events it has.
    """

    metric: Metric
    values: dict[int, dict[str, float]]
    counts: dict[int, str]

    @property
    def models(self) -> list[str]:
        """Persistence first, then the models by name, each followed by its corrected form."""
        names = {model for by_model in self.values.values() for model in by_model}
        return sorted(names, key=lambda model: (model != PERSISTENCE, model.removesuffix(CORRECTED), model))


def of_satellite(part: SatelliteResult, ballistic_coefficient: float) -> list[Block]:
    """Show a satellite's error, skill and along-track error by lead. The first block is the main table."""
    errors = _worth_showing({protocol: _satellite_errors(part, protocol) for protocol in BY_LEAD})
    if not errors:
        return []
    palette = _palette(errors)
    blocks = _error_blocks(errors, palette)

    skill = _satellite_scores(part, FORECAST, "skill")
    caption = "1 − the mean squared error over that of persistence. Under 0, no model at all would be better."
    blocks.append(_lead_table(skill.metric.title, skill, palette, caption))

    along_track = _satellite_scores(part, FORECAST, "along_track_km")
    caption = f"The RMS error in position of a satellite on this orbit with Cd·A/m = {ballistic_coefficient:g} m²/kg."
    blocks.append(_lead_table(along_track.metric.title, along_track, palette, caption))

    crps = _satellite_scores(part, FORECAST, "crps")
    if crps.models:
        coverage = _satellite_scores(part, FORECAST, "coverage_90")
        blocks.append(_lead_table(f"{crps.metric.title} by lead", crps, palette))
        blocks.append(_lead_table("Share inside the stated 90% interval", coverage, palette, is_graded=False))
    return blocks


def of_campaign(boards: list[Board]) -> list[Block]:
    """Show the mean error over a campaign's events, by lead. There are no blocks if it has no forecasts."""
    errors = _worth_showing({protocol: _campaign_errors(boards, protocol) for protocol in BY_LEAD})
    if not errors:
        return []
    return _error_blocks(errors, _palette(errors))


def _satellite_scores(part: SatelliteResult, protocol: str, metric: str) -> _ScoresByLead:
    values = {lead: part.at_lead(protocol, f"lead_{lead}h", metric) for lead in LEADS_H}
    return _ScoresByLead(METRICS[metric], values, counts={})


def _satellite_errors(part: SatelliteResult, protocol: str) -> _ScoresByLead:
    """Collect a satellite's RMS errors, with the number of forecasts at each lead."""
    errors = _satellite_scores(part, protocol, "rms_oc")
    for lead in LEADS_H:
        reference = part.by_key.get((PERSISTENCE, protocol, f"lead_{lead}h", "rms_oc"))
        if reference:
            errors.counts[lead] = f"n = {reference.n:,}"
    return errors


def _campaign_errors(boards: list[Board], protocol: str) -> _ScoresByLead:
    """Collect the ranked models' mean RMS errors over all satellites, with the number of events at each lead."""
    by_table = {board.table: board for board in boards if board.satellite == ALL_SATELLITES}
    errors = _ScoresByLead(METRICS["rms_oc"], values={lead: {} for lead in LEADS_H}, counts={})
    for lead in LEADS_H:
        board = by_table.get(f"{protocol}/lead_{lead}h")
        if not board or not board.ranked:
            continue
        for model in board.ranked:
            error = board.value(model, "rms_oc")
            errors.values[lead][model] = 0.0 if error is None else error
        errors.counts[lead] = f"{board.answers['as_is'].rounds} events"
    return errors


def _worth_showing(errors: dict[str, _ScoresByLead]) -> dict[str, _ScoresByLead]:
    """Keep the protocols that have models. A hindcast needs one besides persistence, which takes no drivers."""
    least_models = {FORECAST: 1, HINDCAST: 2}
    return {protocol: scores for protocol, scores in errors.items() if len(scores.models) >= least_models[protocol]}


def _palette(errors: dict[str, _ScoresByLead]) -> Palette:
    return colours(model for scores in errors.values() for model in scores.models)


def _error_blocks(errors: dict[str, _ScoresByLead], palette: Palette) -> list[Block]:
    """Make a table of each protocol's RMS errors, with the plots of all after the first."""
    blocks: list[Block] = []
    for protocol, scores in errors.items():
        title = f"{scores.metric.title} by lead, with {_DRIVERS[protocol]}"
        blocks.append(_lead_table(title, scores, palette, _ERROR_CAPTIONS[protocol]))
    blocks.insert(1, _error_plots(errors, palette))
    return blocks


def _lead_table(
    title: str, scores: _ScoresByLead, palette: Palette, caption: str = "", is_graded: bool = True
) -> Table:
    """Make a table with a row for each model, and a column for each lead that has scores."""
    leads = [lead for lead, by_model in scores.values.items() if by_model]
    columns = [Cell("Model"), *(Cell(f"{lead} h", scores.counts.get(lead, "")) for lead in leads)]
    rows = []
    for model in scores.models:
        row = [Cell(model, swatch=palette[model])]
        for lead in leads:
            by_model = scores.values[lead]
            value = by_model.get(model)
            fill = grade(scores.metric, value, by_model.values()) if is_graded else None
            row.append(Cell(number(value, scores.metric.digits), fill=fill))
        rows.append(row)
    return Table(title, columns, rows, caption)


def _error_plots(errors: dict[str, _ScoresByLead], palette: Palette) -> Gallery:
    """Plot the RMS error against the lead, with a panel for each protocol on the same axes."""
    all_errors: list[float] = []
    for scores in errors.values():
        for by_model in scores.values.values():
            all_errors += by_model.values()
    x = scales.with_ticks(0.9, 80, LEADS_H, "Lead (h)", is_log=True)
    y = scales.linear(floats(all_errors), METRICS["rms_oc"].title, including=0)
    svgs = []
    for protocol, scores in errors.items():
        panel = small_plot(x, y, f"With {_DRIVERS[protocol]}", height=200)
        for model in scores.models:
            values = floats([scores.values[lead].get(model) for lead in LEADS_H])
            if model == PERSISTENCE or model.endswith(CORRECTED):
                panel.line(floats(LEADS_H), values, palette[model], width=1.7)
            else:
                panel.line(floats(LEADS_H), values, palette[model], width=1.0, dashed=True)
        svgs.append(panel.sheet.svg())
    uncorrected = {model: colour for model, colour in palette.items() if not model.endswith(CORRECTED)}
    caption = "Dashed: the model as it is. Solid: corrected. The difference between the panels is due to the drivers."
    return Gallery("Error against lead", caption, svgs, legend(uncorrected))


def uncertainty_blocks(part: SatelliteResult, palette: Palette) -> list[Block]:
    """Show the scores and the calibration plot of the models that state their uncertainty, if there are any."""
    if not part.calibration:
        return []
    shown = {model: palette[model] for model in part.calibration}
    return [_uncertainty_table(part, shown), _calibration_plot(part, shown)]


def _uncertainty_table(part: SatelliteResult, palette: Palette) -> Table:
    metrics = [METRICS[name] for name in UNCERTAINTY_METRICS]
    columns = [Cell("Model"), *(Cell(metric.title, metric.hint) for metric in metrics)]
    rows = []
    for model, colour in palette.items():
        row = [Cell(model, swatch=colour)]
        for metric in metrics:
            value = part.value(model, metric.name)
            words = _sureness_words(value) if metric.name == "spread_skill" else ""
            row.append(Cell(number(value, metric.digits), words))
        rows.append(row)
    caption = "In ln(density). Spread over skill is the stated standard deviation over the RMS error."
    return Table("Stated uncertainty", columns, rows, caption)


def _sureness_words(spread_skill: float | None) -> str:
    if spread_skill is None:
        return ""
    if spread_skill < _LEAST_SPREAD_SKILL:
        return "too sure"
    if spread_skill > _MOST_SPREAD_SKILL:
        return "too unsure"
    return "about right"


def _calibration_plot(part: SatelliteResult, palette: Palette) -> Gallery:
    """Plot the share of the observations under each of a model's stated quantiles."""
    ticks = np.linspace(0, 1, 6)
    x = scales.with_ticks(0, 1, ticks, "Stated quantile")
    y = scales.with_ticks(0, 1, ticks, "Share observed under it")
    panel = small_plot(x, y, height=210)
    diagonal = np.array([0.0, 1.0])
    panel.line(diagonal, diagonal, INK, width=0.7)
    quantiles = np.linspace(0.05, 0.95, 19)
    for model, colour in palette.items():
        panel.line(quantiles, floats(part.calibration[model]), colour, width=1.6)
    caption = "A calibrated model follows the diagonal. A flatter line is too sure; one above it is too high."
    return Gallery("Calibration", caption, [panel.sheet.svg()], legend(palette))
