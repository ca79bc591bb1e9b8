"""Figures against time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thermoscore.catalog.added_models import CALIBRATED
from thermoscore.core.times import DAY, HOUR
from thermoscore.report.canvas import MUTED, floats, line, picture, ratio_axis, stacked, time_axis
from thermoscore.report.document import Picture
from thermoscore.report.style import INK, LABELS, density_exponent, legend, power
from thermoscore.store.diagnostics import WindowSeries
from thermoscore.store.scores import Result, SatelliteResult
from thermoscore.store.summaries import AssimilationSummary

_PHASE_FILLS = {"pre_storm": "#eef1f4", "onset": "#fdf3dc", "main_recovery": "#fbe7e2", "post_storm": "#e6f1ea"}
_PHASE_WORDS = {"pre_storm": "pre", "onset": "onset", "main_recovery": "main and recovery", "post_storm": "post"}
_PARAMETER_LABELS = {
    "log_scale": "ln density scale",
    "flux_offset": "Both fluxes (sfu)",
    "daily_flux_offset": "Daily flux (sfu)",
    "log_ap_factor": "ln ap factor",
}


def _filled(series: WindowSeries) -> int:
    return max(sum(value is not None for value in values) for values in series.ratio.values())


def _span(result: Result, series: WindowSeries) -> tuple[float, float]:
    if series.scope == "epoch":
        return series.time[0] - 30, series.time[-1] + 30
    return min(result.event.start, series.time[0]), max(result.event.end, series.time[-1])


def _shade(panels: list[Axes], part: SatelliteResult, start: float, end: float) -> None:
    for phase in (phase for phase in part.phases if phase.name in _PHASE_FILLS):
        first, last = max(phase.start, start), min(phase.end, end)
        for panel in panels if first < last else ():
            panel.axvspan(first, last, color=_PHASE_FILLS[phase.name], linewidth=0, zorder=0)
        inches = (last - first) / (end - start) * panels[0].bbox.width / panels[0].figure.dpi
        if inches > 0.06 * len(word := _PHASE_WORDS[phase.name]):
            place = panels[0].get_xaxis_transform()
            panels[0].text((first + last) / 2, 1.02, word, transform=place, ha="center", color=MUTED, size=8)


def density_picture(result: Result, part: SatelliteResult, palette: dict[str, str], narrow: bool) -> Picture:
    """Observed and modelled density against time, above ap."""
    usable = [series for series in part.series if series.observed and _filled(series) > 2] or part.series
    series = next((series for series in usable if _filled(series) <= 2000), usable[-1])
    observed, (start, end) = floats(series.observed), _span(result, series)
    exponent = density_exponent(float(np.nanmax(np.append(observed, 0))))
    activity = result.activity

    def draw(figure: Figure) -> None:
        main, below = panels = stacked(figure, (3.3, 1), top=0.22)
        _shade(panels, part, start, end)
        for model, colour in reversed(palette.items()):
            line(main, series.time, floats(series.modelled[model]) / 10.0**exponent, colour)
        line(main, series.time, observed / 10.0**exponent, INK, 2.0)
        main.set_ylabel(f"Density ({power(exponent)} kg/m³)")
        main.set_ylim(bottom=0)
        edges = activity.start + activity.step * np.arange(len(activity.ap) + 1)
        ap = np.where((edges[1:] > start) & (edges[:-1] < end), floats(activity.ap), np.nan)
        below.stairs(np.nan_to_num(ap), edges, fill=True, color=MUTED, linewidth=0)
        below.set_ylabel("ap (2 nT)" if activity.step < DAY else "Ap (2 nT)")
        time_axis(panels, start, end)

    caption = f"{LABELS[series.scope]} of the observed and modelled density, with geomagnetic activity beneath."
    caption += " The storm's phases are shaded." * bool(part.phases)
    return picture(
        "Density", caption.replace("Every sample", "Single samples"), draw, 3.7, legend(palette, True), narrow
    )


def ratio_picture(result: Result, part: SatelliteResult, palette: dict[str, str], narrow: bool) -> Picture:
    """O/C against time; for a period, at each time scale."""
    order = ("epoch", "orbit", "24h-running", "day", "27-day", "year")
    shown = sorted(
        (s for s in part.series if _filled(s) > (s.scope != "year")), key=lambda series: order.index(series.scope)
    )
    shown = (shown if result.event.kind == "period" else shown[:1]) or part.series[:1]
    start, end = _span(result, shown[0])

    def draw(figure: Figure) -> None:
        panels = stacked(figure, [1] * len(shown), top=0.22)
        _shade(panels, part, start, end)
        for panel, series in zip(panels, shown, strict=True):
            for model, colour in reversed(palette.items()):
                line(panel, series.time, floats(series.ratio[model]), colour)
            ratio_axis(panel, floats([value for values in series.ratio.values() for value in values]))
            panel.set_ylabel("Observed / model" if len(shown) == 1 else "O/C")
            words = {0.97: "model too low", 0.03: "model too high"} if len(shown) == 1 else {0.97: LABELS[series.scope]}
            for height, text in words.items():
                box = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1}
                panel.text(
                    0.01,
                    height,
                    text,
                    transform=panel.transAxes,
                    va="top" if height > 0.5 else "bottom",
                    color=MUTED,
                    bbox=box,
                )
        time_axis(panels, start, end)

    caption = (
        f"Observed over modelled density (O/C): {', '.join(LABELS[series.scope].lower() for series in shown)}. Above "
        "1 the model is too low."
    )
    return picture("Ratio over time", caption, draw, 1.3 + 1.15 * len(shown), legend(palette), narrow)


def parameter_picture(summary: AssimilationSummary, colour: str, narrow: bool) -> Picture:
    """The filter's parameters against time."""

    def draw(figure: Figure) -> None:
        panels = stacked(figure, [1] * len(_PARAMETER_LABELS))
        for panel, (name, label) in zip(panels, _PARAMETER_LABELS.items(), strict=True):
            mean, spread, every = (
                floats(summary.mean[name]),
                floats(summary.spread[name]),
                len(summary.time) // 1000 + 1,
            )
            band = (mean - spread)[::every], (mean + spread)[::every]
            panel.fill_between(summary.time[::every], *band, color=colour, alpha=0.2, linewidth=0)
            line(panel, summary.time, mean, colour)
            panel.axhline(0, color=INK, linewidth=0.6)
            panel.set_ylabel(label, size=7.5)
        time_axis(panels, summary.time[0], summary.time[-1] + HOUR)

    caption = (
        f"The four parameters of {CALIBRATED}: the ensemble's mean and one standard deviation. At 0 it is the plain "
        "model."
    )
    return picture("Calibrated parameters", caption, draw, 5.4, [], narrow)
