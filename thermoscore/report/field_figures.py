"""Maps of the calibrated field, drawn by Matplotlib. Sizes are in inches."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from thermoscore.core.times import Floats
from thermoscore.report.canvas import NARROW, axes_at, svg
from thermoscore.report.document import Gallery
from thermoscore.report.scales import floats, tick_text, times
from thermoscore.report.style import INK, density_exponent, density_unit
from thermoscore.results.summaries import Component, FieldSummary

_LEFT_MARGIN = 0.6
_RIGHT_MARGIN = 0.2
_MAP_HEIGHT = 2.5
_COMPONENT_HEIGHT = 3.9
# The room under a component's map for its time series.
_SERIES_HEIGHT = 1.4
# Widens a map's range of values, so that a constant map has one too.
_PADDING = 1e-3


def field_galleries(field: FieldSummary) -> list[Gallery]:
    """Map the calibrated field's mean and spread at each height, and its principal components if it has any."""
    maps = []
    for height, mean, spread in zip(field.heights_km, field.mean_pct, field.spread_pct, strict=True):
        maps.append(_difference_map(field, floats(mean), f"{height:g} km, mean", is_signed=True))
        maps.append(_difference_map(field, floats(spread), f"{height:g} km, standard deviation", is_signed=False))
    caption = "Its difference from NRLMSISE-00 over the event. Each map has its own scale."
    galleries = [Gallery("The calibrated field by height", caption, maps)]

    components = []
    for number, component in enumerate(field.components, 1):
        draw = partial(_draw_component, field=field, component=component, number=number)
        components.append(svg(draw, NARROW, _COMPONENT_HEIGHT))
    if components:
        height = field.component_height_km
        caption = f"Of the calibrated minus the plain density at {height:g} km, with cells weighted by area."
        galleries.append(Gallery("Principal components", caption, components))
    return galleries


def _difference_map(field: FieldSummary, values_pct: Floats, title: str, is_signed: bool) -> str:
    label = "Calibrated against plain (%)"
    draw = partial(_draw_map, field=field, values=values_pct, title=title, label=label, is_signed=is_signed)
    return svg(draw, NARROW, _MAP_HEIGHT)


def _draw_component(figure: Figure, field: FieldSummary, component: Component, number: int) -> None:
    """Draw a principal component's pattern above its amplitude over time."""
    pattern = floats(component.pattern)
    exponent = density_exponent(float(np.abs(pattern).max()))
    title = f"Component {number}: {component.variance_share:.1%} of the variance"
    label = f"Pattern ({density_unit(exponent)})"
    _draw_map(figure, field, pattern / 10.0**exponent, title, label, is_signed=True, room_below=_SERIES_HEIGHT)

    axes = axes_at(figure, left=_LEFT_MARGIN, bottom=0.45, right=_RIGHT_MARGIN, top=figure.get_figheight() - 1.3)
    axes.plot(field.component_time, floats(component.series), color=INK, linewidth=1.2)
    time = times(field.component_time[0], field.component_time[-1], most=4)
    axes.set_xticks([tick for tick, _ in time.ticks], [words for _, words in time.ticks])
    axes.set(xlim=(time.low, time.high), xlabel=time.label, ylabel="Amplitude (std)")


def _draw_map(
    figure: Figure, field: FieldSummary, values: Floats, title: str, label: str, is_signed: bool, room_below: float = 0
) -> None:
    """Draw a contour map of the globe above its key. `values` is flat, row by row from the south."""
    colour_map, edges = _colour_steps(values, is_signed)
    shades = colormaps[colour_map](np.linspace(0, 1, len(edges) - 1))
    axes = axes_at(figure, left=_LEFT_MARGIN, bottom=1.0 + room_below, right=_RIGHT_MARGIN, top=0.25)
    axes.contourf(field.longitude, field.latitude, values.reshape(len(field.latitude), -1), edges, colors=shades)
    axes.set(xticks=[-180, -90, 0, 90], yticks=[-60, 0, 60], xlabel="Longitude (°E)", ylabel="Latitude (°N)")
    axes.set_title(title, y=1.0, pad=3)

    above_key = figure.get_figheight() - 0.49 - room_below
    key_axes = axes_at(figure, left=_LEFT_MARGIN, bottom=0.4 + room_below, right=_RIGHT_MARGIN, top=above_key)
    _draw_key(key_axes, edges.tolist(), colour_map, label)


def _colour_steps(values: Floats, is_signed: bool) -> tuple[str, Floats]:
    """Choose a colour map, and round values for the edges of its steps. Positive is orange and negative purple."""
    low, high = float(values.min()), float(values.max())
    # A map of one sign gets the whole scale for its own range, or it would be a single colour.
    if not is_signed:
        colour_map = "Blues"
    elif low >= 0:
        colour_map = "Oranges"
    elif high <= 0:
        colour_map = "Purples_r"
    else:
        colour_map = "PuOr_r"
        high = max(-low, high)
        low = -high
    edges = MaxNLocator(9, steps=[1, 2, 5, 10]).tick_values(low - _PADDING, high + _PADDING)
    return colour_map, np.asarray(edges).round(6)


def _draw_key(axes: Axes, edges: Sequence[float], colour_map: str, label: str) -> None:
    """Draw a colour bar of equal steps, with as many of its edges marked as there is room for."""
    axes.pcolormesh(np.arange(len(edges)), [0, 1], [np.arange(len(edges) - 1)], cmap=colour_map)
    if len(edges) <= 6:
        every = 1
    elif len(edges) == 10:
        # Nine steps: marking every third edge reaches both ends.
        every = 3
    else:
        every = 2
    axes.set_xticks(range(0, len(edges), every), [tick_text(edge) for edge in edges[::every]])
    axes.set(yticks=[], xlabel=label)
