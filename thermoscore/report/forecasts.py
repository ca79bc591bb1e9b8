"""Forecasts by lead, and the scores of models that state their uncertainty."""

from dataclasses import dataclass, field

import numpy as np

from thermoscore.catalog.added_models import CORRECTED, PERSISTENCE
from thermoscore.core.numbers import ABSENT, number
from thermoscore.core.times import Floats
from thermoscore.core.wording import counted
from thermoscore.report import scales
from thermoscore.report.document import Block, Cell, Gallery, Table
from thermoscore.report.scales import Scale, floats
from thermoscore.report.sheet import small_plot
from thermoscore.report.style import INK, Palette, colours, grade, legend
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.scoring.leads import LEAST_ISSUES, Lead, cases_in, leads_of, shared_leads
from thermoscore.scoring.metrics import METRICS, Metric
from thermoscore.scoring.protocols import FORECAST, HINDCAST, LEADS_H
from thermoscore.verdict.lead_remarks import comparable_leads
from thermoscore.verdict.leads import km_decimals, mean_errors

_ALONG_TRACK = METRICS["along_track_km"]
_DRIVERS = {FORECAST: "the drivers known at the issue time", HINDCAST: "the observed drivers"}
_REFERENCES = (
    "Persistence is the last orbit's observed mean. A corrected model is scaled by its O/C before the issue time."
)
_DRIVER_RULE = (
    "After the issue time, solar indices relax to their 81-day median with an e-folding time of 10 days, and "
    "geomagnetic ones to their 27-day median with one of 12 h. Your own forecasts have the drivers that they had."
)
_OWN_ISSUE_TIMES = "Each lead has all its own issue times here, so compare within a column only."
_EXPECTED_COVERAGE = "coverage_90_expected"
_FEW_MEMBERS = "With m members, under 19, a calibrated model has only (m − 1) / (m + 1) inside: 0.67 for five."
# Keeps a perfect model from stretching the plot's logarithmic axis without end.
_LEAST_PLOTTED_KM = 1e-6
# A model's stated uncertainty is about right if its spread over its skill lies between these.
_LEAST_SPREAD_SKILL = 0.8
_MOST_SPREAD_SKILL = 1.25


@dataclass(frozen=True)
class _ScoresByLead:
    """One metric of one protocol at every lead that has scores.

    Attributes:
        values: By lead in hours, then by model.
        counts: By lead, a few words under its column's title that say how many issue times it has.
        marks: By lead, a warning that follows its column's title.
        remarks: By model, a few words under its name.
    """

    metric: Metric
    values: dict[int, dict[str, float]]
    counts: dict[int, str]
    marks: dict[int, str] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)

    @property
    def models(self) -> list[str]:
        """Persistence first, then the models by name, each followed by its corrected form."""
        names = {model for by_model in self.values.values() for model in by_model}
        return sorted(names, key=lambda model: (model != PERSISTENCE, model.removesuffix(CORRECTED), model))


def main_tables(results: list[Result]) -> list[Block]:
    """Tabulate the along-track error by lead: as the verdict has it, on shared issue times, and in hindsight."""
    leads = _leads_by_protocol(results)
    palette = _palette(leads)
    coefficients = sorted({result.ballistic_coefficient for result in results if cases_in([result])})
    tables: list[Block] = []
    for protocol, by_hours in leads.items():
        title = f"{_ALONG_TRACK.title} by lead, with {_DRIVERS[protocol]}"
        caption = "These are no forecasts: they show the error that is the model's own."
        if protocol == FORECAST:
            caption = _forecast_caption(by_hours, coefficients)
        tables.append(_lead_table(title, _along_track_scores(by_hours), palette, caption))
        if protocol == FORECAST:
            tables += _across_leads(results, palette)
    return tables


def _across_leads(results: list[Result], palette: Palette) -> list[Block]:
    """Tabulate the forecasts' errors on the issue times that the leads share, if two or more do."""
    shared = shared_leads(cases_in(results))
    if len(shared) < 2:
        return []
    title = f"{_ALONG_TRACK.title} on the issue times that the leads share"
    which = comparable_leads(results)
    caption = f"This shows how the error grows with the lead. Choose a model by the table above. {which}"
    scores = _along_track_scores(shared)
    return [_lead_table(title, scores, colours([*palette, *scores.models]), caption, is_graded=False)]


def of_events(results: list[Result]) -> list[Block]:
    """Show the along-track error by lead, and for a single satellite its other scores too, if there are any."""
    leads = _leads_by_protocol(results)
    if not leads:
        return []
    palette = _palette(leads)
    cases = cases_in(results)
    shared = {protocol: shared_leads(cases, protocol) for protocol in leads}
    blocks = main_tables(results) + _error_plots(shared, palette)
    if len(cases) == 1:
        _, part = cases[0]
        blocks += _own_issue_tables(part, palette)
    return blocks


def _leads_by_protocol(results: list[Result]) -> dict[str, dict[int, Lead]]:
    """Lay out the protocols that have models. A hindcast needs one besides persistence, which takes no drivers."""
    found = {}
    for protocol, least_models in ((FORECAST, 1), (HINDCAST, 2)):
        leads = leads_of(cases_in(results), protocol)
        if any(len(lead.models) >= least_models for lead in leads.values()):
            found[protocol] = leads
    return found


def _palette(leads: dict[str, dict[int, Lead]]) -> Palette:
    return colours(model for by_hours in leads.values() for model in _along_track_scores(by_hours).models)


def _along_track_scores(leads: dict[int, Lead]) -> _ScoresByLead:
    scores = _ScoresByLead(_ALONG_TRACK, values={}, counts={})
    for hours, lead in leads.items():
        scores.values[hours] = mean_errors(lead)
        scores.counts[hours] = f"n = {lead.usual_issues:,}"
        if lead.usual_issues < LEAST_ISSUES:
            scores.marks[hours] = " (too few)"
    return scores


def _forecast_caption(leads: dict[int, Lead], coefficients: list[float]) -> str:
    """Explain the main table. The coefficients are the results' Cd·A/m, in m²/kg."""
    coefficient = " or ".join(f"{value:g}" for value in coefficients)
    sentences = [
        f"The RMS error in position that builds up over the whole lead, for Cd·A/m = {coefficient} m²/kg. n counts "
        "issue times."
    ]
    events = max(lead.events for lead in leads.values())
    if events > 1:
        sentences.append(
            f"These are means over up to {counted(events, 'event')}, of which low orbits weigh most; n is the median."
        )
    return " ".join([*sentences, _OWN_ISSUE_TIMES, _REFERENCES, _DRIVER_RULE])


def _own_issue_tables(part: SatelliteResult, palette: Palette) -> list[Block]:
    """Tabulate one satellite's other scores as scores.csv has them, with each lead on all its own issue times."""
    errors = _satellite_scores(part, "rms_oc")
    skill = _satellite_scores(part, "skill")
    palette = colours([*palette, *errors.models])
    last_orbit = (
        "The RMS of ln(O/C) of the mean density over the orbit that ends at the valid time. A forecast that misses a "
        f"whole storm can do well here. {_OWN_ISSUE_TIMES}"
    )
    of_skill = (
        "1 − the last orbit's mean squared error over that of persistence. Under 0, no model at all would be better."
    )
    blocks: list[Block] = []
    blocks.append(_lead_table("RMS error of the last orbit alone", errors, palette, last_orbit))
    blocks.append(_lead_table(skill.metric.title, skill, palette, of_skill))

    crps = _satellite_scores(part, "crps")
    if crps.models:
        coverage = _satellite_scores(part, "coverage_90")
        for by_model in _satellite_scores(part, _EXPECTED_COVERAGE).values.values():
            coverage.remarks.update({model: _expected_words(share) for model, share in by_model.items()})
        blocks.append(_lead_table(f"{crps.metric.title} by lead", crps, palette))
        title = "Share inside the stated 90% interval"
        blocks.append(_lead_table(title, coverage, palette, _FEW_MEMBERS, is_graded=False))
    return blocks


def _satellite_scores(part: SatelliteResult, metric: str) -> _ScoresByLead:
    """Collect one metric of a satellite's forecasts, with the number of them at each lead."""
    scores = _ScoresByLead(METRICS[metric], values={}, counts={})
    for hours in LEADS_H:
        scope = f"lead_{hours}h"
        if by_model := part.at_lead(FORECAST, scope, metric):
            scores.values[hours] = by_model
            scores.counts[hours] = f"n = {part.by_key[PERSISTENCE, FORECAST, scope, 'rms_oc'].n:,}"
    return scores


def _lead_table(
    title: str, scores: _ScoresByLead, palette: Palette, caption: str = "", is_graded: bool = True
) -> Table:
    """Make a table with a row for each model, and a column for each lead."""
    columns = [Cell("Model")]
    rows = [[Cell(model, scores.remarks.get(model, ""), swatch=palette[model])] for model in scores.models]
    for hours, by_model in scores.values.items():
        columns.append(Cell(f"{hours} h{scores.marks.get(hours, '')}", scores.counts[hours]))
        digits = scores.metric.digits
        if scores.metric == _ALONG_TRACK:
            # The least error needs two digits too.
            errors = list(by_model.values())
            digits = max(km_decimals(float(np.median(errors))), km_decimals(min(errors)) - 1)
        for row, model in zip(rows, scores.models, strict=True):
            if model not in by_model:
                row.append(Cell(ABSENT))
                continue
            fill = grade(scores.metric, by_model[model], by_model.values()) if is_graded else None
            row.append(Cell(number(by_model[model], digits), fill=fill))
    return Table(title, columns, rows, caption)


def _error_plots(leads: dict[str, dict[int, Lead]], palette: Palette) -> list[Block]:
    """Plot the error against the leads that share their issue times: in km, and then over that of persistence."""
    shared = {}
    for protocol, by_hours in leads.items():
        errors = {hours: mean_errors(lead) for hours, lead in by_hours.items()}
        if len(errors) > 1:
            shared[protocol] = errors
    if FORECAST not in shared:
        return []
    in_km = _curves(shared[FORECAST])
    palette = colours([*palette, *(model for errors in shared.values() for model in _curves(errors))])
    y = scales.logarithmic(np.concatenate(list(in_km.values())), _ALONG_TRACK.title)
    svgs = [_lead_plot(in_km, y, f"With {_DRIVERS[FORECAST]}", list(shared[FORECAST]), palette)]

    # The error grows a thousand times and more over the leads, which hides the gaps between the models.
    ratios = {}
    for protocol, errors in shared.items():
        curves = _curves(errors)
        ratios[protocol] = {model: values / curves[PERSISTENCE] for model, values in curves.items()}
    all_ratios = [values for curves in ratios.values() for values in curves.values()]
    y = scales.ratio(np.concatenate(all_ratios), "Over that of persistence")
    for protocol, curves in ratios.items():
        svgs.append(_lead_plot(curves, y, f"With {_DRIVERS[protocol]}", list(shared[protocol]), palette))

    uncorrected = {model: colour for model, colour in palette.items() if not model.endswith(CORRECTED)}
    caption = "On the issue times that the leads share. Dashed: the model as it is. Solid: corrected."
    return [Gallery("Error against lead", caption, svgs, legend(uncorrected))]


def _curves(errors: dict[int, dict[str, float]]) -> dict[str, Floats]:
    """Turn errors by lead and model into each model's errors by lead, with NaN where it has none."""
    curves = {}
    for model in sorted({model for by_model in errors.values() for model in by_model}):
        curves[model] = np.maximum(floats([by_model.get(model) for by_model in errors.values()]), _LEAST_PLOTTED_KM)
    return curves


def _lead_plot(curves: dict[str, Floats], y: Scale, title: str, leads_h: list[int], palette: Palette) -> str:
    x = scales.with_ticks(0.9, 1.1 * leads_h[-1], LEADS_H, "Lead (h)", is_log=True)
    panel = small_plot(x, y, title, height=220)
    for model, values in curves.items():
        if model == PERSISTENCE or model.endswith(CORRECTED):
            panel.line(floats(leads_h), values, palette[model], width=1.7)
        else:
            panel.line(floats(leads_h), values, palette[model], width=1.0, dashed=True)
    return panel.sheet.svg()


def uncertainty_blocks(part: SatelliteResult, palette: Palette) -> list[Block]:
    """Show the scores and the calibration plot of the models that state their uncertainty, if there are any."""
    if not part.calibration:
        return []
    shown = {model: palette[model] for model in part.calibration}
    return [_uncertainty_table(part, shown), _calibration_plot(part, shown)]


def _uncertainty_table(part: SatelliteResult, palette: Palette) -> Table:
    metrics = [METRICS[name] for name in ("crps", "coverage_90", "spread_skill")]
    crps, coverage, spread_skill = metrics
    columns = [
        Cell("Model"),
        Cell(crps.title, crps.hint),
        Cell(coverage.title),
        Cell(spread_skill.title, spread_skill.hint),
    ]
    rows = []
    for model, colour in palette.items():
        words = {
            coverage.name: _expected_words(part.value(model, _EXPECTED_COVERAGE)),
            spread_skill.name: _sureness_words(part.value(model, spread_skill.name)),
        }
        row = [Cell(model, swatch=colour)]
        for metric in metrics:
            row.append(Cell(number(part.value(model, metric.name), metric.digits), words.get(metric.name, "")))
        rows.append(row)
    caption = f"In ln(density). Spread over skill is the stated standard deviation over the RMS error. {_FEW_MEMBERS}"
    return Table("Stated uncertainty", columns, rows, caption)


def _expected_words(share: float | None) -> str:
    if share is None:
        return ""
    return f"{share:.2f} if calibrated"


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
