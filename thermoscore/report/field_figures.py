"""Maps of the calibrated field."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from thermoscore.core.numbers import power
from thermoscore.core.times import Floats
from thermoscore.report.canvas import NARROW, axes_at, svg
from thermoscore.report.document import Gallery
from thermoscore.report.scales import floats, times
from thermoscore.report.style import INK, density_exponent
from thermoscore.results.summaries import Component, FieldSummary


def _key(axes: Axes, edges: Sequence[float], colours: str, label: str) -> None:
    """A bar of equal steps, as wide as the map."""
    axes.pcolormesh(np.arange(len(edges)), [0, 1], [np.arange(len(edges) - 1)], cmap=colours)
    every = 1 if len(edges) <= 6 else 3 if len(edges) == 10 else 2
    axes.set_xticks(range(0, len(edges), every), [f"{edge + 0.0:.4g}".replace("-", "−") for edge in edges[::every]])
    axes.set(yticks=[], xlabel=label)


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
    axes.plot(field.component_time, floats(component.series), color=INK, linewidth=1.2)
    time = times(field.component_time[0], field.component_time[-1], 4)
    axes.set_xticks([tick for tick, _ in time.ticks], [words for _, words in time.ticks])
    axes.set(xlim=(time.low, time.high), xlabel=time.label, ylabel="Amplitude (std)")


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
