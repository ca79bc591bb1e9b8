"""Figures against time.

Where a function takes `narrow`, it draws a second layout for phones if that is true.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from thermoscore.catalog.added_models import CALIBRATED
from thermoscore.core.times import DAY, HOUR, Floats
from thermoscore.report import scales
from thermoscore.report.document import Cell, Picture
from thermoscore.report.scales import Scale, floats
from thermoscore.report.sheet import LEFT_MARGIN, NARROW, WIDE, Panel, Sheet
from thermoscore.report.style import INK, MUTED, SCOPE_TITLES, Palette, density_exponent, density_unit, legend
from thermoscore.results.diagnostics import WindowSeries
from thermoscore.results.event import Activity, Result, SatelliteResult
from thermoscore.results.summaries import AssimilationSummary

_PHASE_FILLS = {"pre_storm": "#eef1f4", "onset": "#fdf3dc", "main_recovery": "#fbe7e2", "post_storm": "#e6f1ea"}
_PHASE_WORDS = {"pre_storm": "pre", "onset": "onset", "main_recovery": "main and recovery", "post_storm": "post"}
_PARAMETER_LABELS = {
    "log_scale": "ln density scale",
    "flux_offset": "Both fluxes (sfu)",
    "daily_flux_offset": "Daily flux (sfu)",
    "log_ap_factor": "ln ap factor",
}
_FINEST_FIRST = ("epoch", "orbit", "24h-running", "day", "27-day", "year")
# The most values in one series of the density picture, of its zoomable chart, and in the outline of a band.
_MOST_DRAWN = 2000
_MOST_ZOOMABLE = 6000
_MOST_IN_BAND = 1000
# In points.
_LETTER_WIDTH = 4.4
_WIDTH_PER_TIME_TICK = 62
_GAP_BETWEEN_PANELS = 10


def density_picture(result: Result, part: SatelliteResult, palette: Palette, narrow: bool) -> Picture:
    """Plot the observed and modelled density against time, above ap. On a page with scripts, it can be zoomed."""
    series = _finest_densities(part, _MOST_DRAWN)
    start, end = _time_span(result, series)
    time = floats(series.time)
    # The 0 stands in if no window has a value.
    exponent = density_exponent(float(np.nanmax(np.append(floats(series.observed), 0))))
    observed = floats(series.observed) / 10.0**exponent
    modelled = {model: floats(values) / 10.0**exponent for model, values in series.modelled.items()}
    all_densities = np.concatenate([*modelled.values(), observed])
    density_axis = scales.linear(all_densities, f"Density ({density_unit(exponent)})", including=0)

    activity = result.activity
    ap_time, ap = _ap_steps(activity)
    is_in_view = (ap_time > start - activity.step) & (ap_time < end + activity.step)
    ap_label = "ap (2 nT)" if activity.step < DAY else "Ap (2 nT)"
    ap_axis = scales.linear(ap[is_in_view], ap_label, including=0, most=3)

    def draw(width: int) -> str:
        panels = _stacked_panels(width, start, end, [(density_axis, 160), (ap_axis, 45)])
        _shade_phases(panels, part)
        density_panel, ap_panel = panels
        density_panel.grid()
        # The best model is drawn last, so that it lies on top.
        for model, colour in reversed(palette.items()):
            density_panel.line(time, modelled[model], colour)
        density_panel.line(time, observed, INK, width=2.0)
        ap_panel.band(ap_time, np.zeros_like(ap), ap, MUTED, opacity=1)
        return density_panel.sheet.svg()

    caption = f"{_values_title(series)} of the observed and modelled density, with geomagnetic activity beneath."
    if part.phases:
        caption += " The storm's phases are shaded."
    return Picture(
        title="Density",
        caption=caption,
        svg=draw(WIDE),
        narrow_svg=draw(NARROW) if narrow else None,
        legend=[Cell("observed", swatch=INK), *legend(palette)],
        chart=_chart(_finest_densities(part, _MOST_ZOOMABLE), palette, exponent),
    )


def _ap_steps(activity: Activity) -> tuple[Floats, Floats]:
    """Return the times and values of the corners of ap's step line, two for each interval. A missing ap is 0."""
    edges = activity.start + activity.step * np.arange(len(activity.ap) + 1)
    return np.repeat(edges, 2)[1:-1], np.repeat(np.nan_to_num(floats(activity.ap)), 2)


def _values_title(series: WindowSeries) -> str:
    """Say what a series' values are, such as "Orbit means"."""
    if series.scope == "epoch":
        return "Single samples"
    return SCOPE_TITLES[series.scope]


def _chart(series: WindowSeries, palette: Palette, exponent: int) -> dict[str, Any]:
    """Collect the data from which templates/charts.js draws a zoomable chart, in units of 10^exponent kg/m³."""
    lines = [{"name": "observed", "colour": INK, "values": _chart_values(series.observed, exponent)}]
    for model, colour in palette.items():
        lines.append({"name": model, "colour": colour, "values": _chart_values(series.modelled[model], exponent)})
    return {
        "means": _values_title(series),
        "time": [round(moment) for moment in series.time],
        "unit": density_unit(exponent),
        "series": lines,
    }


def _chart_values(densities: list[float | None], exponent: int) -> list[float | None]:
    """Convert densities to units of 10^exponent kg/m³, with four digits to keep the page small."""
    return [None if density is None else float(f"{density / 10.0**exponent:.4g}") for density in densities]


def ratio_picture(result: Result, part: SatelliteResult, palette: Palette, narrow: bool) -> Picture:
    """Plot O/C against time: for a storm at the finest time scale, and for a period in a panel for each."""
    shown = _ratio_series(result, part)
    start, end = _time_span(result, shown[0])
    axes = []
    for series in shown:
        ratios = np.concatenate([floats(series.ratio[model]) for model in palette])
        if len(shown) == 1:
            axes.append((scales.ratio(ratios, "Observed / model", most=7), 130))
        else:
            axes.append((scales.ratio(ratios, "O/C", most=5), 75))

    def draw(width: int) -> str:
        panels = _stacked_panels(width, start, end, axes)
        _shade_phases(panels, part)
        for panel, series in zip(panels, shown, strict=True):
            panel.grid()
            panel.level(1)
            time = floats(series.time)
            for model, colour in reversed(palette.items()):
                panel.line(time, floats(series.ratio[model]), colour)
            if len(shown) == 1:
                panel.note("model too low", at_top=True)
                panel.note("model too high", at_top=False)
            else:
                panel.note(SCOPE_TITLES[series.scope], at_top=True)
        return panels[0].sheet.svg()

    means = ", ".join(SCOPE_TITLES[series.scope].lower() for series in shown)
    caption = f"Observed over modelled density (O/C): {means}. Above 1 the model is too low."
    narrow_svg = draw(NARROW) if narrow else None
    return Picture("Ratio over time", caption, draw(WIDE), narrow_svg, legend(palette))


def _ratio_series(result: Result, part: SatelliteResult) -> list[WindowSeries]:
    """Choose the series that the ratio picture shows, finest first."""
    usable = []
    for series in part.series:
        # One yearly mean is worth showing; of shorter means, it takes two.
        least_values = 1 if series.scope == "year" else 2
        if _count_values(series) >= least_values:
            usable.append(series)
    if not usable:
        return part.series[:1]
    usable.sort(key=lambda series: _FINEST_FIRST.index(series.scope))
    if result.event.kind == "period" or part.storm_beside:
        return usable
    return usable[:1]


def parameter_picture(summary: AssimilationSummary, colour: str, narrow: bool) -> Picture:
    """Plot each of the filter's parameters against time, in a band of one standard deviation."""
    time = floats(summary.time)
    thinned = slice(None, None, len(time) // _MOST_IN_BAND + 1)
    means = {name: floats(summary.mean[name]) for name in _PARAMETER_LABELS}
    lows = {name: mean - floats(summary.spread[name]) for name, mean in means.items()}
    highs = {name: mean + floats(summary.spread[name]) for name, mean in means.items()}
    axes = []
    for name, label in _PARAMETER_LABELS.items():
        axis = scales.linear(np.concatenate([lows[name], highs[name]]), label, including=0, most=4)
        axes.append((axis, 80))

    def draw(width: int) -> str:
        panels = _stacked_panels(width, time[0], time[-1] + HOUR, axes)
        for panel, name in zip(panels, _PARAMETER_LABELS, strict=True):
            panel.grid()
            panel.level(0)
            panel.band(time[thinned], lows[name][thinned], highs[name][thinned], colour)
            panel.line(time, means[name], colour)
        return panels[0].sheet.svg()

    caption = (
        f"The four parameters of {CALIBRATED}: the ensemble's mean and one standard deviation. At 0 it is the plain "
        "model."
    )
    narrow_svg = draw(NARROW) if narrow else None
    return Picture("Calibrated parameters", caption, draw(WIDE), narrow_svg)


def _count_values(series: WindowSeries) -> int:
    """Count the windows that have a ratio, for the model that has the most."""
    return max(len(ratios) - ratios.count(None) for ratios in series.ratio.values())


def _finest_densities(part: SatelliteResult, most: int) -> WindowSeries:
    """Choose the finest series of densities that has from 3 to `most` values, or else the coarsest."""
    usable = [series for series in part.series if series.observed and _count_values(series) > 2]
    if not usable:
        usable = part.series
    for series in usable:
        if _count_values(series) <= most:
            return series
    return usable[-1]


def _time_span(result: Result, series: WindowSeries) -> tuple[float, float]:
    """Choose the ends of the time axis: 30 s beyond single samples, and for means the whole event."""
    if series.scope == "epoch":
        return series.time[0] - 30, series.time[-1] + 30
    return min(result.event.start, series.time[0]), max(result.event.end, series.time[-1])


def _stacked_panels(width: int, start: float, end: float, axes: Sequence[tuple[Scale, float]]) -> list[Panel]:
    """Start a sheet of panels above one time axis. `axes` holds each one's vertical scale and height in points."""
    sheet = Sheet(width, 36 + sum(height + _GAP_BETWEEN_PANELS for _, height in axes))
    time = scales.times(start, end, most=width // _WIDTH_PER_TIME_TICK)
    panels = []
    top = 14.0
    for index, (y, height) in enumerate(axes):
        is_lowest = index == len(axes) - 1
        x = time if is_lowest else time.without_text()
        panels.append(sheet.panel(x, y, left=LEFT_MARGIN, top=top, width=width - 52, height=height))
        top += height + _GAP_BETWEEN_PANELS
    return panels


def _shade_phases(panels: list[Panel], part: SatelliteResult) -> None:
    """Shade the storm's phases in every panel, and name them above the first where there is room."""
    first = panels[0]
    for phase in part.phases:
        if phase.name not in _PHASE_FILLS:
            continue
        left = float(first.across(phase.start))
        right = float(first.across(phase.end))
        if left < right:
            for panel in panels:
                panel.shade(phase.start, phase.end, _PHASE_FILLS[phase.name])
        words = _PHASE_WORDS[phase.name]
        if right - left > _LETTER_WIDTH * len(words):
            first.sheet.text((left + right) / 2, 10, words, colour=MUTED, size=8)
