"""Figures of the error against place, activity and the observed density."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from thermoscore.core.numbers import power
from thermoscore.core.times import Floats
from thermoscore.report import scales
from thermoscore.report.document import Gallery, Picture
from thermoscore.report.scales import floats
from thermoscore.report.sheet import NARROW, WIDE, Panel, Sheet, small_plot
from thermoscore.report.style import DIVERGING, INK, MUTED, density_exponent, legend
from thermoscore.results.diagnostics import PassMap, RatioMap, Trend, WindowSeries
from thermoscore.results.summaries import AssimilationSummary

_RATIO_EDGES = (0.67, 0.8, 0.9, 0.97, 1.03, 1.1, 1.25, 1.5)
# Steps of viridis, which suits colour-blind readers.
_DENSITY_COLOURS = ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725")
_DRIVER_LABELS = {"kp": "Kp", "f107": "F10.7 (sfu)"}
_ROW_HEIGHT = 126


@dataclass(frozen=True)
class MapAxes:
    """A map's axis titles and ticks."""

    x_label: str
    y_label: str
    x_ticks: Sequence[float]
    y_ticks: Sequence[float]


def _ratio_key(sheet: Sheet) -> None:
    marks, label = [f"{edge:g}" for edge in _RATIO_EDGES], "model too high  ←  O/C  →  model too low"
    sheet.key(sheet.width / 2 - 92, sheet.height - 32, 212, DIVERGING, marks, label)


def _write_counts(panel: Panel, ratios: RatioMap) -> None:
    for (row, column), count in np.ndenumerate(np.reshape(ratios.counts, (len(ratios.rows) - 1, -1))):
        x, y = (
            panel.across(sum(ratios.columns[column : column + 2]) / 2),
            panel.down(sum(ratios.rows[row : row + 2]) / 2),
        )
        words = "" if not count else str(count) if count < 1000 else f"{count / 1000:.0f}k"
        panel.sheet.text(float(x), float(y) + 2, words, size=5.5)


def ratio_maps(
    title: str, caption: str, ratios: RatioMap, labels: MapAxes, order: list[str], narrow: bool, counts: bool = False
) -> Picture:
    """A map of O/C for each model in `order`, and with `counts` one of the cells' sizes."""
    names = [name for name in order if name in ratios.ratio] + ["number of means"] * counts
    x = scales.with_ticks(ratios.columns[0], ratios.columns[-1], labels.x_ticks, labels.x_label)
    y = scales.with_ticks(ratios.rows[0], ratios.rows[-1], labels.y_ticks, labels.y_label)

    def drawn(width: int, across: int) -> str:
        sheet, step = Sheet(width, 40 + _ROW_HEIGHT * -(-len(names) // across)), (width - 40) / across
        for index, name in enumerate(names):
            left, top = 44 + index % across * step, 14 + index // across * _ROW_HEIGHT
            panel = sheet.panel((left, top, step - 10, 82), x, y.bare() if index % across else y)
            sheet.text(left + step / 2 - 5, top - 4, name if len(name) < 22 else name[:20] + "…", size=8)
            if name not in ratios.ratio:
                _write_counts(panel, ratios)
                continue
            values = floats(ratios.ratio[name]).reshape(len(ratios.rows) - 1, -1)
            panel.cells(floats(ratios.columns), floats(ratios.rows), values, _RATIO_EDGES, DIVERGING)
        _ratio_key(sheet)
        return sheet.svg()

    across = 3 if len(names) in (1, 2, 3, 6, 9) else 5 if len(names) in (5, 10) or len(names) > 12 else 4
    return Picture(title, caption, drawn(WIDE, across), drawn(NARROW, 2) if narrow else None)


def _pass_sheet(passes: PassMap, title: str, values: Floats, edges: Sequence[float], colours: Sequence[str]) -> Sheet:
    sheet, time = Sheet(NARROW, 216), scales.times(passes.times[0], passes.times[-1], 4)
    latitude = scales.with_ticks(-90, 90, (-60, 0, 60), "Latitude (°N)")
    sheet.title(title)
    for index, cells in enumerate(values.reshape(2, len(passes.latitudes) - 1, -1)):
        top, hour = 24 + 70 * index, passes.local_times[index]
        panel = sheet.panel((44, top, NARROW - 52, 57), time if index else time.bare(), latitude)
        panel.cells(floats(passes.times), floats(passes.latitudes), cells, edges, colours)
        when = "" if hour is None else f", local time {hour:.1f} h"
        sheet.text(NARROW - 8, top - 2.5, ("ascending", "descending")[index] + when, "end", MUTED, 7.5)
    return sheet


def pass_gallery(passes: PassMap, order: list[str]) -> Gallery:
    """The observed density, and each model's O/C, by latitude and time."""
    observed = floats(passes.observed)
    exponent = density_exponent(float(np.nanmedian(observed)))
    low, high = np.nanpercentile(observed, [3, 99]) / 10.0**exponent
    edges = np.geomspace(low, high, len(_DENSITY_COLOURS) - 1).tolist()
    first = _pass_sheet(passes, "observed", observed / 10.0**exponent, edges, _DENSITY_COLOURS)
    marks = [f"{edge:.0f}" if edge >= 10 else f"{edge:.2g}" for edge in edges]
    first.key(41, first.height - 32, 212, _DENSITY_COLOURS, marks, f"Density ({power(exponent)} kg/m³)")
    sheets = [first]
    for model in (model for model in order if model in passes.ratio):
        sheets.append(_pass_sheet(passes, model, floats(passes.ratio[model]), _RATIO_EDGES, DIVERGING))
        _ratio_key(sheets[-1])
    caption = "Density along the orbit, and each model's ratio to it. Grey cells have no samples."
    return Gallery("Latitude by time", caption, [sheet.svg() for sheet in sheets])


def scatter_picture(samples: WindowSeries, palette: dict[str, str], narrow: bool) -> Picture:
    """Each model's density against the observed one, on the same axes."""
    observed = floats(samples.observed)
    exponent = density_exponent(float(np.median(observed)))
    modelled = {model: floats(samples.modelled[model]) / 10.0**exponent for model in palette}
    observed, unit = observed / 10.0**exponent, f"{power(exponent)} kg/m³"
    everything = np.concatenate([observed, *modelled.values()])
    x, y = (scales.logarithmic(everything, f"{word} ({unit})", 5) for word in ("Observed", "Model"))

    def drawn(width: int, across: int) -> str:
        step = (width - 40) / across
        sheet = Sheet(width, (step + 36) * -(-len(palette) // across))
        for index, (model, colour) in enumerate(palette.items()):
            left, top = 44 + index % across * step, 14 + index // across * (step + 36)
            panel = sheet.panel((left, top, step - 12, step - 12), x, y.bare() if index % across else y).grid()
            sheet.text(left + step / 2 - 6, top - 4, model if len(model) < 22 else model[:20] + "…", size=8)
            panel.dots(observed, modelled[model], colour, 1.7, 0.75)
            panel.line(np.array([x.low, x.high]), np.array([x.low, x.high]), INK, 0.7)
        return sheet.svg()

    caption = f"{len(observed):,} evenly spaced samples. Above the line, the model is too high."
    across = 3 if len(palette) in (1, 2, 3, 5, 6, 9) else 4
    return Picture("Modelled against observed", caption, drawn(WIDE, across), drawn(NARROW, 2) if narrow else None)


def trend_gallery(trends: list[Trend], palette: dict[str, str], means: str) -> Gallery:
    """O/C against each driver."""
    svgs = []
    for driver in dict.fromkeys(trend.driver for trend in trends):
        lines = {t.model: (floats(t.centres), floats(t.ratio)) for t in trends if t.driver == driver}
        centres, ratios = (np.concatenate(values) for values in zip(*lines.values(), strict=True))
        panel = small_plot(scales.linear(centres, _DRIVER_LABELS[driver]), scales.ratio(ratios)).level(1)
        for model, points in lines.items():
            panel.line(*points, palette[model])
            panel.dots(*points, palette[model], 3.5)
        svgs.append(panel.sheet.svg())
    shown = {model: colour for model, colour in palette.items() if any(trend.model == model for trend in trends)}
    caption = f"O/C of {means}, averaged in bins. A rising line means that the model responds too weakly."
    return Gallery("Error against activity", caption, svgs, legend(shown))


def lead_gallery(summary: AssimilationSummary, palette: dict[str, str]) -> Gallery:
    """The forecasts' gain against their lead."""
    leads, gains = floats(summary.leads_h), {model: floats(values) for model, values in summary.improvement_pct.items()}
    gain = scales.linear(np.concatenate(list(gains.values())), "RMSE below nrlmsise00's (%)", 0)
    panel = small_plot(scales.linear(leads, "Lead time (h)", 0), gain).level(0)
    for model, values in gains.items():
        panel.line(leads, values, palette[model])
        panel.dots(leads, values, palette[model])
    caption = "Under 0, the forecast is worse than the plain model."
    return Gallery("Skill against lead time", caption, [panel.sheet.svg()], legend({m: palette[m] for m in gains}))
