"""Figures of the error against place, activity, lead and the observed density.

Where a function takes `narrow`, it draws a second layout for phones if that is true.
"""

import math
from collections.abc import Sequence

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.report import scales
from thermoscore.report.document import Gallery, Picture
from thermoscore.report.scales import Scale, floats
from thermoscore.report.sheet import LEFT_MARGIN, NARROW, WIDE, Panel, Sheet, shortened, small_plot
from thermoscore.report.style import DIVERGING, INK, MUTED, Palette, density_exponent, density_unit, legend
from thermoscore.results.diagnostics import PassMap, RatioMap, Trend, WindowSeries
from thermoscore.results.summaries import AssimilationSummary

# The values of O/C between the colours of DIVERGING.
_RATIO_EDGES = (0.67, 0.8, 0.9, 0.97, 1.03, 1.1, 1.25, 1.5)
# Steps of viridis, which suits colour-blind readers.
_DENSITY_COLOURS = ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725")
_DRIVER_LABELS = {"kp": "Kp", "f107": "F10.7 (sfu)"}
_LATITUDE_TICKS = (-60, 0, 60)
# In the order in which a PassMap stores them.
_PASSES = ("ascending", "descending")
# From one row of maps to the next, in points.
_ROW_HEIGHT = 126
_LONGEST_NAME = 21


def activity_maps(ratios: RatioMap, models: list[str], means: str, narrow: bool) -> Picture:
    """Map each model's O/C by Kp and F10.7, and the number of values in each cell. `means` says what these are."""
    # Kp is marked in the middle of every other row.
    kp_ticks = [edge + 0.5 for edge in ratios.rows[:-1:2]]
    x = scales.with_ticks(ratios.columns[0], ratios.columns[-1], ratios.columns[1::3], _DRIVER_LABELS["f107"])
    y = scales.with_ticks(ratios.rows[0], ratios.rows[-1], kp_ticks, _DRIVER_LABELS["kp"])
    names = [model for model in models if model in ratios.ratio]
    names.append("number of means")
    return _ratio_maps("Kp by F10.7", f"O/C of {means}. Grey cells are empty.", ratios, names, x, y, narrow)


def local_time_maps(ratios: RatioMap, models: list[str], narrow: bool) -> Picture:
    """Map each model's O/C by latitude and local time."""
    x = scales.with_ticks(ratios.columns[0], ratios.columns[-1], (6, 12, 18), "Local time (h)")
    y = scales.with_ticks(ratios.rows[0], ratios.rows[-1], _LATITUDE_TICKS, "Latitude (°N)")
    names = [model for model in models if model in ratios.ratio]
    caption = "Mean O/C of the samples in each cell. The satellite did not visit the grey ones."
    return _ratio_maps("Latitude by local time", caption, ratios, names, x, y, narrow)


def _ratio_maps(
    title: str, caption: str, ratios: RatioMap, names: list[str], x: Scale, y: Scale, narrow: bool
) -> Picture:
    """Draw a map of O/C for each of `names`, above one key. A name that is no model's gets the cells' counts."""

    def draw(width: int, per_row: int) -> str:
        sheet = Sheet(width, 40 + _ROW_HEIGHT * math.ceil(len(names) / per_row))
        step = (width - 40) / per_row
        for index, name in enumerate(names):
            row, column = divmod(index, per_row)
            left = LEFT_MARGIN + column * step
            top = 14 + row * _ROW_HEIGHT
            y_axis = y if column == 0 else y.without_text()
            panel = sheet.panel(x, y_axis, left=left, top=top, width=step - 10, height=82)
            sheet.text(left + step / 2 - 5, top - 4, shortened(name, _LONGEST_NAME), size=8)
            if name in ratios.ratio:
                values = floats(ratios.ratio[name]).reshape(len(ratios.rows) - 1, -1)
                panel.cells(floats(ratios.columns), floats(ratios.rows), values, _RATIO_EDGES, DIVERGING)
            else:
                _write_counts(panel, ratios)
        _draw_ratio_key(sheet)
        return sheet.svg()

    narrow_svg = draw(NARROW, per_row=2) if narrow else None
    return Picture(title, caption, draw(WIDE, _maps_per_row(len(names))), narrow_svg)


def _maps_per_row(count: int) -> int:
    """Choose how many maps stand side by side on a page, so that few places stay empty."""
    if count in (1, 2, 3, 6, 9):
        return 3
    if count in (5, 10) or count > 12:
        return 5
    return 4


def _draw_ratio_key(sheet: Sheet) -> None:
    marks = [f"{edge:g}" for edge in _RATIO_EDGES]
    sheet.key(DIVERGING, marks, "model too high  ←  O/C  →  model too low", left=sheet.width / 2 - 92)


def _write_counts(panel: Panel, ratios: RatioMap) -> None:
    """Write the number of values in the middle of each cell that has any."""
    counts = np.reshape(ratios.counts, (len(ratios.rows) - 1, -1))
    for (row, column), count in np.ndenumerate(counts):
        if not count:
            continue
        x = panel.across((ratios.columns[column] + ratios.columns[column + 1]) / 2)
        y = panel.down((ratios.rows[row] + ratios.rows[row + 1]) / 2)
        words = str(count) if count < 1000 else f"{count / 1000:.0f}k"
        panel.sheet.text(float(x), float(y) + 2, words, size=5.5)


def pass_gallery(passes: PassMap, models: list[str]) -> Gallery:
    """Map the observed density, and each model's O/C, by latitude and time."""
    svgs = [_observed_pass_maps(passes)]
    for model in models:
        if model in passes.ratio:
            sheet = _pass_sheet(passes, model, floats(passes.ratio[model]), _RATIO_EDGES, DIVERGING)
            _draw_ratio_key(sheet)
            svgs.append(sheet.svg())
    caption = "Density along the orbit, and each model's ratio to it. Grey cells have no samples."
    return Gallery("Latitude by time", caption, svgs)


def _observed_pass_maps(passes: PassMap) -> str:
    """Map the observed density, with colours in equal ratios between its 3rd and 99th percentile."""
    observed = floats(passes.observed)
    exponent = density_exponent(float(np.nanmedian(observed)))
    low, high = np.nanpercentile(observed, [3, 99]) / 10.0**exponent
    edges = np.geomspace(low, high, len(_DENSITY_COLOURS) - 1).tolist()
    sheet = _pass_sheet(passes, "observed", observed / 10.0**exponent, edges, _DENSITY_COLOURS)
    marks = [f"{edge:.0f}" if edge >= 10 else f"{edge:.2g}" for edge in edges]
    sheet.key(_DENSITY_COLOURS, marks, f"Density ({density_unit(exponent)})", left=41)
    return sheet.svg()


def _pass_sheet(passes: PassMap, title: str, values: Floats, edges: Sequence[float], colours: Sequence[str]) -> Sheet:
    """Map the ascending passes above the descending ones. `values` is flat, in a PassMap's order."""
    sheet = Sheet(NARROW, 216)
    sheet.title(title)
    time = scales.times(passes.times[0], passes.times[-1], most=4)
    latitude = scales.with_ticks(-90, 90, _LATITUDE_TICKS, "Latitude (°N)")
    maps = values.reshape(len(_PASSES), len(passes.latitudes) - 1, -1)
    for index, label in enumerate(_PASSES):
        top = 24 + 70 * index
        x_axis = time.without_text() if index == 0 else time
        panel = sheet.panel(x_axis, latitude, left=LEFT_MARGIN, top=top, width=NARROW - 52, height=57)
        panel.cells(floats(passes.times), floats(passes.latitudes), maps[index], edges, colours)
        hour = passes.local_times[index]
        if hour is not None:
            label += f", local time {hour:.1f} h"
        sheet.text(NARROW - 8, top - 2.5, label, anchor="end", colour=MUTED, size=7.5)
    return sheet


def scatter_picture(samples: WindowSeries, palette: Palette, narrow: bool) -> Picture:
    """Plot each model's density against the observed one, in panels with the same axes."""
    exponent = density_exponent(float(np.median(floats(samples.observed))))
    observed = floats(samples.observed) / 10.0**exponent
    modelled = {model: floats(samples.modelled[model]) / 10.0**exponent for model in palette}
    all_densities = np.concatenate([observed, *modelled.values()])
    x = scales.logarithmic(all_densities, f"Observed ({density_unit(exponent)})", most=5)
    y = scales.logarithmic(all_densities, f"Model ({density_unit(exponent)})", most=5)
    diagonal = np.array([x.low, x.high])

    def draw(width: int, per_row: int) -> str:
        step = (width - 40) / per_row
        row_height = step + 36
        sheet = Sheet(width, row_height * math.ceil(len(palette) / per_row))
        for index, (model, colour) in enumerate(palette.items()):
            row, column = divmod(index, per_row)
            left = LEFT_MARGIN + column * step
            top = 14 + row * row_height
            y_axis = y if column == 0 else y.without_text()
            panel = sheet.panel(x, y_axis, left=left, top=top, width=step - 12, height=step - 12)
            panel.grid()
            sheet.text(left + step / 2 - 6, top - 4, shortened(model, _LONGEST_NAME), size=8)
            panel.dots(observed, modelled[model], colour, size=1.7, opacity=0.75)
            panel.line(diagonal, diagonal, INK, width=0.7)
        return sheet.svg()

    caption = f"{len(observed):,} evenly spaced samples. Above the line, the model is too high."
    per_row = 3 if len(palette) in (1, 2, 3, 5, 6, 9) else 4
    narrow_svg = draw(NARROW, per_row=2) if narrow else None
    return Picture("Modelled against observed", caption, draw(WIDE, per_row), narrow_svg)


def trend_gallery(trends: list[Trend], palette: Palette, means: str) -> Gallery:
    """Plot O/C against each driver. `means` says which values were binned, such as "orbit means"."""
    svgs = []
    for driver in dict.fromkeys(trend.driver for trend in trends):
        lines = [trend for trend in trends if trend.driver == driver]
        x = scales.linear(np.concatenate([floats(line.centres) for line in lines]), _DRIVER_LABELS[driver])
        y = scales.ratio(np.concatenate([floats(line.ratio) for line in lines]))
        panel = small_plot(x, y)
        panel.level(1)
        for line in lines:
            panel.line(floats(line.centres), floats(line.ratio), palette[line.model])
            panel.dots(floats(line.centres), floats(line.ratio), palette[line.model], size=3.5)
        svgs.append(panel.sheet.svg())
    fitted = {trend.model for trend in trends}
    shown = {model: colour for model, colour in palette.items() if model in fitted}
    caption = f"O/C of {means}, averaged in bins. A rising line means that the model responds too weakly."
    return Gallery("Error against activity", caption, svgs, legend(shown))


def lead_gallery(summary: AssimilationSummary, palette: Palette) -> Gallery:
    """Plot the gain of the assimilation's forecasts over the plain model against their lead."""
    leads = floats(summary.leads_h)
    gains = {model: floats(values) for model, values in summary.improvement_pct.items()}
    x = scales.linear(leads, "Lead time (h)", including=0)
    y = scales.linear(np.concatenate(list(gains.values())), "RMSE below nrlmsise00's (%)", including=0)
    panel = small_plot(x, y)
    panel.level(0)
    for model, values in gains.items():
        panel.line(leads, values, palette[model])
        panel.dots(leads, values, palette[model])
    shown = {model: palette[model] for model in gains}
    caption = "Under 0, the forecast is worse than the plain model."
    return Gallery("Skill against lead time", caption, [panel.sheet.svg()], legend(shown))
