"""Figures of the error against place and activity, and of the calibrated field."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from thermoscore.core.times import Floats
from thermoscore.report.canvas import NARROW, WIDE, axes_at, floats, line, ratio_axis, svg, time_axis
from thermoscore.report.document import Gallery, Picture
from thermoscore.report.style import INK, density_exponent, legend, power
from thermoscore.store.diagnostics import RatioMap, Trend
from thermoscore.store.summaries import AssimilationSummary, Component, FieldSummary

_RATIO_EDGES = [0.5, 0.67, 0.8, 0.9, 0.97, 1.03, 1.1, 1.25, 1.5, 2]
_DRIVER_LABELS = {"kp": "Kp", "f107": "F10.7 (sfu)"}
_PANEL_HEIGHT = 1.75


@dataclass(frozen=True)
class MapAxes:
    """A map's axis titles and ticks."""

    x_label: str
    y_label: str
    x_ticks: Sequence[float]
    y_ticks: Sequence[float]


def _key(axes: Axes, edges: Sequence[float], colours: str, label: str) -> None:
    """A bar of equal steps, as wide as the map."""
    axes.pcolormesh(np.arange(len(edges)), [0, 1], [np.arange(len(edges) - 1)], cmap=colours)
    every = 1 if len(edges) <= 6 else 3 if len(edges) == 10 else 2
    axes.set_xticks(range(0, len(edges), every), [f"{edge + 0.0:.4g}".replace("-", "−") for edge in edges[::every]])
    axes.set(yticks=[], xlabel=label)


def _draw_ratio_maps(figure: Figure, ratios: RatioMap, labels: MapAxes, panels: list[str], across: int) -> None:
    width, height = figure.get_size_inches()
    shape, cell = (len(ratios.rows) - 1, len(ratios.columns) - 1), (width - 0.5) / across
    for index, name in enumerate(panels):
        row, column = divmod(index, across)
        top = 0.25 + row * _PANEL_HEIGHT
        axes = axes_at(figure, 0.55 + column * cell, height - top - 1.2, width - 0.4 - (column + 1) * cell + 0.02, top)
        if name in ratios.ratio:
            values = np.clip(floats(ratios.ratio[name]), _RATIO_EDGES[0], _RATIO_EDGES[-1] - 1e-6).reshape(shape)
            axes.pcolormesh(ratios.columns, ratios.rows, values, cmap="PuOr", norm=BoundaryNorm(_RATIO_EDGES, 256))
        for (y, x), count in np.ndenumerate(np.reshape(ratios.counts, shape)) if name not in ratios.ratio else ():
            place = sum(ratios.columns[x : x + 2]) / 2, sum(ratios.rows[y : y + 2]) / 2
            axes.text(
                *place,
                "" if not count else count if count < 1000 else f"{count / 1000:.0f}k",
                ha="center",
                va="center",
                size=5.5,
            )
        axes.set(
            xlim=ratios.columns[:: shape[1]],
            ylim=ratios.rows[:: shape[0]],
            facecolor="#dfe3e8" if name in ratios.ratio else "white",
        )
        axes.set(
            xticks=labels.x_ticks, yticks=labels.y_ticks if column == 0 else [], ylabel=labels.y_label * (column == 0)
        )
        axes.set_xlabel(labels.x_label * (index + across >= len(panels)), labelpad=1)
        axes.set_title(name if len(name) < 24 else name[:22] + "…", y=1.0, pad=3, size=8.5)
    _key(
        axes_at(figure, width / 2 - 1.4, 0.4, width / 2 - 1.4, height - 0.49),
        _RATIO_EDGES,
        "PuOr",
        "model too high  ←  O/C  →  model too low",
    )


def ratio_maps(
    title: str, caption: str, ratios: RatioMap, labels: MapAxes, order: list[str], narrow: bool, counts: bool = False
) -> Picture:
    """A map of O/C for each model in `order`, and with `counts` one of the cells' sizes."""
    panels = [name for name in order if name in ratios.ratio] + ["number of means"] * counts

    def laid_out(width: float, across: int) -> str:
        draw = partial(_draw_ratio_maps, ratios=ratios, labels=labels, panels=panels, across=across)
        return svg(draw, width, 0.7 + _PANEL_HEIGHT * -(-len(panels) // across))

    across = 3 if len(panels) in (1, 2, 3, 6, 9) else 5 if len(panels) in (5, 10) or len(panels) > 12 else 4
    return Picture(title, caption, laid_out(WIDE, across), laid_out(NARROW, 2) if narrow else None)


def _small_axes(figure: Figure) -> Axes:
    axes = axes_at(figure, 0.62, 0.45, 0.12, 0.1)
    axes.grid(axis="y")
    return axes


def _draw_trends(figure: Figure, trends: list[Trend], palette: dict[str, str]) -> None:
    axes = _small_axes(figure)
    for trend in trends:
        axes.plot(trend.centres, floats(trend.ratio), "o-", color=palette[trend.model], markersize=3, linewidth=1.1)
    ratio_axis(axes, floats([value for trend in trends for value in trend.ratio]))
    axes.set(xlabel=_DRIVER_LABELS[trends[0].driver], ylabel="Observed / model")


def trend_gallery(trends: list[Trend], palette: dict[str, str], means: str) -> Gallery:
    """O/C against each driver."""
    drivers = dict.fromkeys(trend.driver for trend in trends)
    svgs = [
        svg(partial(_draw_trends, trends=[t for t in trends if t.driver == driver], palette=palette), NARROW, 2.5)
        for driver in drivers
    ]
    shown = {model: colour for model, colour in palette.items() if any(trend.model == model for trend in trends)}
    return Gallery(
        "Error against activity",
        f"O/C of {means}, averaged in bins. A rising line means that the model responds too weakly.",
        svgs,
        legend(shown),
    )


def lead_gallery(summary: AssimilationSummary, palette: dict[str, str]) -> Gallery:
    """The forecasts' gain against their lead."""

    def draw(figure: Figure) -> None:
        axes = _small_axes(figure)
        for model, gains in summary.improvement_pct.items():
            axes.plot(summary.leads_h, floats(gains), "o-", color=palette[model], markersize=3.5)
        axes.axhline(0, color=INK, linewidth=0.7)
        axes.set(xlabel="Lead time (h)", ylabel="RMSE below nrlmsise00's (%)", xticks=[1, *range(3, 22, 3)])

    shown = legend({model: palette[model] for model in summary.improvement_pct})
    return Gallery(
        "Skill against lead time",
        "Under 0, the forecast is worse than the plain model.",
        [svg(draw, NARROW, 2.6)],
        shown,
    )


def _draw_globe(
    figure: Figure, field: FieldSummary, values: Floats, title: str, label: str, signed: bool, below: float = 0.0
) -> None:
    low, high = float(values.min()), float(values.max())
    # A map of one sign gets the whole scale for its own range, or it would be a single colour.
    colours = "Blues" if not signed else "Oranges" if low >= 0 else "Purples_r" if high <= 0 else "PuOr_r"
    if colours == "PuOr_r":
        low, high = -max(-low, high), max(-low, high)
    edges = np.asarray(MaxNLocator(9, steps=[1, 2, 5, 10]).tick_values(low - 1e-3, high + 1e-3)).round(6)
    axes = axes_at(figure, 0.6, 1.0 + below, 0.2, 0.25)
    shades = colormaps[colours](np.linspace(0, 1, len(edges) - 1))
    axes.contourf(field.longitude, field.latitude, values.reshape(len(field.latitude), -1), edges, colors=shades)
    axes.set(xticks=[-180, -90, 0, 90], yticks=[-60, 0, 60], xlabel="Longitude (°E)", ylabel="Latitude (°N)")
    axes.set_title(title, y=1.0, pad=3)
    _key(
        axes_at(figure, 0.6, 0.4 + below, 0.2, figure.get_size_inches()[1] - 0.49 - below),
        edges.tolist(),
        colours,
        label,
    )


def _draw_component(figure: Figure, field: FieldSummary, component: Component, number: int) -> None:
    pattern = floats(component.pattern)
    exponent = density_exponent(float(np.abs(pattern).max()))
    title = f"Component {number}: {component.variance_share:.1%} of the variance"
    _draw_globe(figure, field, pattern / 10.0**exponent, title, f"Pattern ({power(exponent)} kg/m³)", True, 1.4)
    axes = axes_at(figure, 0.6, 0.45, 0.2, figure.get_size_inches()[1] - 1.3)
    line(axes, field.component_time, floats(component.series), INK)
    axes.set_ylabel("Amplitude (std)")
    time_axis([axes], field.component_time[0], field.component_time[-1])


def field_galleries(field: FieldSummary) -> list[Gallery]:
    """Maps of the calibrated field by height, and its principal components."""
    maps = []
    for height, mean, spread in zip(field.heights_km, field.mean_pct, field.spread_pct, strict=True):
        for values, what, signed in ((mean, "mean", True), (spread, "standard deviation", False)):
            draw = partial(
                _draw_globe,
                field=field,
                values=floats(values),
                title=f"{height:g} km, {what}",
                label="Calibrated against plain (%)",
                signed=signed,
            )
            maps.append(svg(draw, NARROW, 2.5))
    components = [
        svg(partial(_draw_component, field=field, component=c, number=n), NARROW, 3.9)
        for n, c in enumerate(field.components, 1)
    ]
    caption = (
        f"Of the calibrated minus the plain density at {field.component_height_km:g} km, with cells weighted by area."
    )
    galleries = [
        Gallery(
            "The calibrated field by height",
            "Its difference from NRLMSISE-00 over the event. Each map has its own scale.",
            maps,
        )
    ]
    return galleries + [Gallery("Principal components", caption, components)] * bool(components)
