"""Figures against time."""

from collections.abc import Sequence

import numpy as np

from thermoscore.catalog.added_models import CALIBRATED
from thermoscore.core.numbers import power
from thermoscore.core.times import DAY, HOUR
from thermoscore.report import scales
from thermoscore.report.document import Picture
from thermoscore.report.scales import Scale, floats
from thermoscore.report.sheet import NARROW, WIDE, Panel, Sheet
from thermoscore.report.style import INK, LABELS, MUTED, density_exponent, legend
from thermoscore.results.diagnostics import WindowSeries
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.summaries import AssimilationSummary

_PHASE_FILLS = {"pre_storm": "#eef1f4", "onset": "#fdf3dc", "main_recovery": "#fbe7e2", "post_storm": "#e6f1ea"}
_PHASE_WORDS = {"pre_storm": "pre", "onset": "onset", "main_recovery": "main and recovery", "post_storm": "post"}
_PARAMETER_LABELS = {
    "log_scale": "ln density scale",
    "flux_offset": "Both fluxes (sfu)",
    "daily_flux_offset": "Daily flux (sfu)",
    "log_ap_factor": "ln ap factor",
}
_MOST_DRAWN, _MOST_ZOOMABLE = 2000, 6000


def _filled(series: WindowSeries) -> int:
    return max(sum(value is not None for value in values) for values in series.ratio.values())


def _span(result: Result, series: WindowSeries) -> tuple[float, float]:
    if series.scope == "epoch":
        return series.time[0] - 30, series.time[-1] + 30
    return min(result.event.start, series.time[0]), max(result.event.end, series.time[-1])


def _stacked(width: int, span: tuple[float, float], rows: Sequence[tuple[Scale, float]]) -> list[Panel]:
    """Panels of these scales and heights above one another, with one time axis."""
    sheet, time = Sheet(width, 36 + sum(height + 10 for _, height in rows)), scales.times(*span, width // 62)
    panels, top = [], 14.0
    for index, (scale, height) in enumerate(rows, 1):
        panels.append(sheet.panel((44, top, width - 52, height), time if index == len(rows) else time.bare(), scale))
        top += height + 10
    return panels


def _shade(panels: list[Panel], part: SatelliteResult) -> None:
    top = panels[0]
    for phase in (phase for phase in part.phases if phase.name in _PHASE_FILLS):
        left, right = float(top.across(phase.start)), float(top.across(phase.end))
        for panel in panels if left < right else ():
            panel.shade(phase.start, phase.end, _PHASE_FILLS[phase.name])
        if right - left > 4.4 * len(word := _PHASE_WORDS[phase.name]):
            top.sheet.text((left + right) / 2, 10, word, colour=MUTED, size=8)


def _finest(part: SatelliteResult, most: int) -> WindowSeries:
    usable = [series for series in part.series if series.observed and _filled(series) > 2] or part.series
    return next((series for series in usable if _filled(series) <= most), usable[-1])


def density_picture(result: Result, part: SatelliteResult, palette: dict[str, str], narrow: bool) -> Picture:
    """Observed and modelled density against time, above ap. On a page with scripts, it can be zoomed."""
    series, activity = _finest(part, _MOST_DRAWN), result.activity
    (start, end), time = _span(result, series), floats(series.time)
    exponent = density_exponent(float(np.nanmax(np.append(floats(series.observed), 0))))
    lines = {
        name: floats(values) / 10.0**exponent for name, values in (series.modelled | {"": series.observed}).items()
    }
    edges = np.repeat(activity.start + activity.step * np.arange(len(activity.ap) + 1), 2)[1:-1]
    ap = np.repeat(np.nan_to_num(floats(activity.ap)), 2)
    density = scales.linear(np.concatenate(list(lines.values())), f"Density ({power(exponent)} kg/m³)", 0)
    shown = ap[(edges > start - activity.step) & (edges < end + activity.step)]
    geomagnetic = scales.linear(shown, "ap (2 nT)" if activity.step < DAY else "Ap (2 nT)", 0, most=3)

    def drawn(width: int) -> str:
        main, below = panels = _stacked(width, (start, end), [(density, 160), (geomagnetic, 45)])
        _shade(panels, part)
        main.grid()
        for model, colour in reversed(palette.items()):
            main.line(time, lines[model], colour)
        main.line(time, lines[""], INK, 2.0)
        below.band(edges, 0 * ap, ap, MUTED, 1)
        return main.sheet.svg()

    caption = f"{LABELS[series.scope]} of the observed and modelled density, with geomagnetic activity beneath."
    caption = caption.replace("Every sample", "Single samples") + " The storm's phases are shaded." * bool(part.phases)
    fine = _finest(part, _MOST_ZOOMABLE)
    chart = {
        "means": LABELS[fine.scope].replace("Every sample", "Single samples"),
        "time": [round(moment) for moment in fine.time],
        "unit": f"{power(exponent)} kg/m³",
        "series": [
            {
                "name": name,
                "colour": colour,
                "values": [value and float(f"{value / 10.0**exponent:.4g}") for value in values],
            }
            for name, colour, values in [
                ("observed", INK, fine.observed),
                *((m, c, fine.modelled[m]) for m, c in palette.items()),
            ]
        ],
    }
    return Picture("Density", caption, drawn(WIDE), drawn(NARROW) if narrow else None, legend(palette, True), chart)


def ratio_picture(result: Result, part: SatelliteResult, palette: dict[str, str], narrow: bool) -> Picture:
    """O/C against time; for a period, at each time scale."""
    order = ("epoch", "orbit", "24h-running", "day", "27-day", "year")
    shown = sorted((s for s in part.series if _filled(s) > (s.scope != "year")), key=lambda s: order.index(s.scope))
    shown = (shown if result.event.kind == "period" else shown[:1]) or part.series[:1]
    ratios = [{model: floats(series.ratio[model]) for model in palette} for series in shown]
    label, height, most = ("Observed / model", 130, 7) if len(shown) == 1 else ("O/C", 75, 5)
    rows = [(scales.ratio(np.concatenate(list(lines.values())), label, most), height) for lines in ratios]

    def drawn(width: int) -> str:
        panels = _stacked(width, _span(result, shown[0]), rows)
        _shade(panels, part)
        for panel, series, lines in zip(panels, shown, ratios, strict=True):
            panel.grid().level(1)
            for model, colour in reversed(palette.items()):
                panel.line(floats(series.time), lines[model], colour)
            panel.note("model too low" if len(shown) == 1 else LABELS[series.scope], at_top=True)
            panel.note("model too high" * (len(shown) == 1), at_top=False)
        return panels[0].sheet.svg()

    means = ", ".join(LABELS[series.scope].lower() for series in shown)
    caption = f"Observed over modelled density (O/C): {means}. Above 1 the model is too low."
    return Picture("Ratio over time", caption, drawn(WIDE), drawn(NARROW) if narrow else None, legend(palette))


def parameter_picture(summary: AssimilationSummary, colour: str, narrow: bool) -> Picture:
    """The filter's parameters against time."""
    time, every = floats(summary.time), len(summary.time) // 1000 + 1
    bands = {name: (floats(summary.mean[name]), floats(summary.spread[name])) for name in _PARAMETER_LABELS}
    rows = [
        (scales.linear(np.concatenate([mean - spread, mean + spread]), _PARAMETER_LABELS[name], 0, most=4), 80)
        for name, (mean, spread) in bands.items()
    ]

    def drawn(width: int) -> str:
        panels = _stacked(width, (time[0], time[-1] + HOUR), rows)
        for panel, (mean, spread) in zip(panels, bands.values(), strict=True):
            panel.grid().level(0).band(time[::every], (mean - spread)[::every], (mean + spread)[::every], colour)
            panel.line(time, mean, colour)
        return panels[0].sheet.svg()

    caption = (
        f"The four parameters of {CALIBRATED}: the ensemble's mean and one standard deviation. At 0 it is the plain "
        "model."
    )
    return Picture("Calibrated parameters", caption, drawn(WIDE), drawn(NARROW) if narrow else None)
