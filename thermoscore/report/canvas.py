"""What all figures share: size, type, axes and SVG output."""

import io
import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from thermoscore.core.times import DAY, HOUR, YEAR, Floats, as_datetime, calendar_seconds
from thermoscore.report.document import Cell, Picture
from thermoscore.report.style import INK

WIDE, NARROW = 7.4, 3.7
MUTED = "#5b6675"
_STYLE: Any = {
    "font.family": ["DejaVu Sans"],
    "font.size": 8.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "thermoscore",
    "text.parse_math": False,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "grid.color": "#e3e7ec",
    "grid.linewidth": 0.6,
    "path.simplify_threshold": 0.4,
}
_MOST_POINTS = 2400
_TIME_STEPS = [HOUR * hours for hours in (1 / 60, 1 / 12, 1 / 6, 0.5, 1, 2, 3, 6, 12, 24, 48, 96, 168, 336)]

Draw = Callable[[Figure], None]


def svg(draw: Draw, width: float, height: float) -> str:
    """A figure of this size in inches, with its text kept as text."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # Text stays text in the SVG, where the viewer's fonts supply any missing glyph.
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(figsize=(width, height))
        draw(figure)
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    body = text.getvalue()
    body = re.sub(
        r'(?<= d=")[^"]*',
        lambda path: re.sub(r"(\.\d\d)\d+", r"\1", path[0]).replace(" \n", ""),
        body[body.index("<svg") :],
    )
    return body.replace("'DejaVu Sans'", "'DejaVu Sans', Verdana, sans-serif")


def picture(title: str, caption: str, draw: Draw, height: float, legend: list[Cell], narrow: bool) -> Picture:
    """A figure at the page's width, and with `narrow` at a phone's too."""
    return Picture(title, caption, svg(draw, WIDE, height), svg(draw, NARROW, height) if narrow else None, legend)


def axes_at(figure: Figure, left: float, bottom: float, right: float, top: float) -> Axes:
    """Axes with these margins in inches. Fixed margins draw several times faster than an automatic layout."""
    width, height = figure.get_size_inches()
    return figure.add_axes((left / width, bottom / height, 1 - (left + right) / width, 1 - (bottom + top) / height))


def stacked(figure: Figure, shares: Sequence[float], top: float = 0.1) -> list[Axes]:
    """Panels above one another, for one time axis."""
    height, bottom, gap = figure.get_size_inches()[1], 0.45, 0.14
    unit = (height - top - bottom - gap * (len(shares) - 1)) / sum(shares)
    panels = []
    for share in shares:
        panels.append(axes_at(figure, 0.62, height - top - unit * share, 0.12, top))
        panels[-1].grid(axis="y")
        panels[-1].yaxis.set_major_locator(MaxNLocator(max(2, round(unit * share * 2.5)), steps=[1, 2, 5, 10]))
        panels[-1].yaxis.set_label_coords(-0.45 / (figure.get_size_inches()[0] - 0.74), 0.5)
        top += unit * share + gap
    return panels


def time_axis(panels: Sequence[Axes], start: float, end: float) -> None:
    """Gives stacked panels one time axis, labelled under the last."""
    span, most = end - start, int(panels[0].figure.bbox.width / panels[0].figure.dpi * 1.15)
    if step := next((step for step in _TIME_STEPS if span / step <= most), None):
        ticks, form = (np.arange(np.ceil(start / step) * step, end + 1, step), "%d %b" if step >= DAY else "%H:%M")
    else:
        months = next((m for m in (1, 2, 3, 4, 6, 12, 24, 60, 120) if span / (m * YEAR / 12) <= most - 1), 240)
        count = np.arange(as_datetime(start).year * 12 // months * months, as_datetime(end).year * 12 + 13, months)
        ticks, form = (calendar_seconds(floats(count // 12), floats(count % 12 + 1)), "%Y" if months >= 12 else "%b %Y")

    # A label at the very end would be cut off.
    ticks = ticks[(ticks >= start) & (end - ticks > span / (4 * most))]
    labels = [as_datetime(tick).strftime("%d %b" if form == "%H:%M" and tick % DAY == 0 else form) for tick in ticks]
    for panel in panels:
        last = panel is panels[-1]
        panel.set_xticks(ticks if last else [], labels if last else [])
        panel.set_xlim(start, end)
    first, final = as_datetime(start), as_datetime(end - 1)
    dated = (
        f", {first:%d %b %Y}"
        if span < DAY
        else f", {first.year}"
        if first.year == final.year
        else f", {first.year} to {final.year}"
    )
    panels[-1].set_xlabel("Time (UTC)" + ("" if "%Y" in form else dated))


def floats(values: Sequence[float | None] | np.ndarray) -> Floats:
    """Stored values as an array, with NaN for None."""
    return np.array(values, dtype=np.float64)


def line(axes: Axes, time: Sequence[float], values: Floats, colour: str, width: float = 1.2) -> None:
    """A long series is reduced to the lowest and highest value of each stretch, which looks the same."""
    x, known = np.array(time), np.isfinite(values)
    if len(x) > _MOST_POINTS:
        starts = np.linspace(0, len(x), _MOST_POINTS // 2, endpoint=False).astype(int)
        x, values = (
            np.repeat(x[starts], 2),
            np.column_stack([f.reduceat(values, starts) for f in (np.fmin, np.fmax)]).ravel(),
        )
    elif len(alone := np.flatnonzero(known & ~np.append(known[1:], False) & ~np.append(False, known[:-1]))):
        axes.plot(x[alone], values[alone], ".", color=colour, markersize=2.5 if len(alone) > 30 else 5)
    axes.plot(x, values, color=colour, linewidth=width if len(time) < 400 else width / 2)


def ratio_axis(axes: Axes, values: Floats) -> None:
    """Logarithmic, so that half and double are equally far from 1."""
    known = np.append(values[np.isfinite(values)], [0.95, 1.05])
    low, high = known.min() / 1.04, known.max() * 1.04
    choices: list[Any] = [
        np.arange(0.5, 2, 0.05),
        np.arange(0.5, 2, 0.1),
        [0.4, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5],
        [0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10],
    ]
    most = 6 if axes.bbox.height / axes.figure.dpi > 1.3 else 4
    for choice in [*choices, 2.0 ** np.arange(-12, 13), 10.0 ** np.arange(-9, 10)]:
        ticks = [tick for tick in choice if low <= tick <= high]
        if len(ticks) <= most and choice[0] / 1.5 <= low and high <= choice[-1] * 1.5:
            break
    axes.set_yscale("log")
    axes.set_ylim(low, high)
    axes.yaxis.set_major_locator(FixedLocator(ticks))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
    axes.axhline(1, color=INK, linewidth=0.7)
