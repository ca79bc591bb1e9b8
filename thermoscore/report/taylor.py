"""The modified Taylor diagram of Elvidge et al. (2014): variability, correlation and bias in one picture."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from thermoscore.report.canvas import MUTED, NARROW, axes_at, svg
from thermoscore.report.document import Cell, Gallery
from thermoscore.report.style import INK, LABELS, density_exponent, power
from thermoscore.store.scores import SatelliteResult

_CORRELATIONS = (0.0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.99)
_LEAST_N = 4


@dataclass(frozen=True)
class _Point:
    number: int
    colour: str
    std_ratio: float
    r: float
    bias: float


def _arc(centre: float, radius: float, last: float) -> np.ndarray:
    angle = np.linspace(0, last, 60)
    return np.column_stack([centre + radius * np.cos(angle), radius * np.sin(angle)])


def _frame(axes: Axes, reach: float, both_signs: bool) -> None:
    last, step = np.pi if both_signs else np.pi / 2, 0.5 if reach <= 3 else round(reach / 4)
    correlations = (-0.9, -0.5, 0.0, 0.5, 0.9) if both_signs else _CORRELATIONS
    rays = [np.array([[0, 0], [r, np.sqrt(1 - r * r)]]) * reach for r in correlations]
    errors = [_arc(1, radius, np.pi) for radius in np.arange(step / 2, reach, step / 2)[:5]]
    errors = [arc[(np.hypot(*arc.T) <= reach) & (both_signs | (arc[:, 0] >= 0))] for arc in errors]
    axes.add_collection(LineCollection(rays, colors="#e3e7ec", linewidths=0.6))
    axes.add_collection(LineCollection(errors, colors=MUTED, linewidths=0.5, linestyles="dotted"))
    axes.add_collection(
        LineCollection(
            [_arc(0, reach, last), _arc(0, 1, last)],
            colors=[MUTED, INK],
            linewidths=0.7,
            linestyles=["solid", "dashed"],
        )
    )
    for r, ray in zip(correlations, rays, strict=True):
        if r or both_signs:
            x, y = ray[1] * (1.09 if both_signs else 1.065)
            axes.text(x, y, f"{r:g}", ha="center", va="center", color=MUTED, size=8)
    axes.text(0.83 * reach, 0.85 * reach, "Correlation", rotation=-45, ha="center", va="center")
    axes.plot(1, 0, "*", color=INK, markersize=11, clip_on=False)
    axes.set(xlim=(-reach * both_signs, reach), ylim=(0, reach), aspect="equal", xlabel="Model's std / observed std")
    axes.set_xticks(ticks := np.arange(0, reach + 0.01, step))
    axes.set_yticks([] if both_signs else ticks)
    axes.spines["left"].set_visible(not both_signs)


def _draw(figure: Figure, points: list[_Point], title: str, bias_limit: float) -> None:
    axes = axes_at(figure, 0.42, 1.0, 0.5, 0.4)
    _frame(
        axes,
        max(1.5, np.ceil(2.15 * max(point.std_ratio for point in points)) / 2),
        any(point.r < 0 for point in points),
    )
    exponent = density_exponent(bias_limit)
    scale, colours = Normalize(-bias_limit / 10.0**exponent, bias_limit / 10.0**exponent), colormaps["PuOr_r"]
    places = np.array([[point.r, np.sqrt(1 - point.r**2)] for point in points]) * [
        [point.std_ratio] for point in points
    ]
    near = 0.035 * np.ptp(axes.get_xlim())
    for index, (point, (x, y)) in reversed(list(enumerate(zip(points, places, strict=True)))):
        share = float(scale(point.bias / 10.0**exponent))
        axes.plot(x, y, "o", color=colours(share), markersize=11.5, mec=point.colour, mew=1.8, clip_on=False, zorder=4)
        centred: dict[str, Any] = {"ha": "center", "va": "center_baseline", "size": 7}
        if hidden_by := int(np.sum(np.hypot(*(places[:index] - (x, y)).T) < near)):
            # A better model's marker lies on top, so this number stands off on a line.
            turn, leader = (
                2.3 - 0.9 * hidden_by,
                {"arrowstyle": "-", "color": point.colour, "shrinkA": 0, "shrinkB": 0},
            )
            offset = 22 * np.cos(turn), 22 * np.sin(turn)
            axes.annotate(str(point.number), (x, y), offset, textcoords="offset points", arrowprops=leader, **centred)
        else:
            axes.text(x, y, str(point.number), color=INK if 0.2 < share < 0.85 else "white", zorder=4, **centred)
    bar = axes_at(figure, 0.7, 0.4, 0.7, figure.get_size_inches()[1] - 0.48)
    edges = np.linspace(scale.vmin or 0, scale.vmax or 1, 16)
    bar.pcolormesh(edges, [0, 1], [edges[1:] + edges[:-1]], cmap=colours)
    bar.set(yticks=[], xlabel=f"Bias, model − observed ({power(exponent)} kg/m³)")
    bar.locator_params(axis="x", nbins=4)
    figure.text(0.02, 0.965, title, weight="bold")


def taylor_gallery(part: SatelliteResult, palette: dict[str, str]) -> Gallery | None:
    """A diagram for each scope with enough values; None if there is none."""
    ranked = [standing.model for standing in part.standings if standing.rank]
    svgs = []
    for scope in dict.fromkeys(
        score.scope for score in part.scores if score.protocol == "timescale" and score.n >= _LEAST_N
    ):
        points = []
        for number, model in enumerate(ranked, 1):
            scores = [part.by_key.get((model, "timescale", scope, metric)) for metric in ("std_ratio", "r", "bias")]
            values = [score.value for score in scores if score and score.value is not None]
            points += [_Point(number, palette[model], *values)] if len(values) == 3 else []
        if points:
            limit = 1.3 * max(abs(point.bias) for point in points) or 1e-15
            svgs.append(svg(partial(_draw, points=points, title=LABELS[scope], bias_limit=limit), NARROW, 4.15))
    caption = (
        "The star is a perfect model. Distance from the origin is the model's variability over the observed one, and "
        "the angle is its correlation. Distance from the star (dotted arcs) is the spread of its error, in observed "
        "standard deviations. The fill is its bias: orange too high, purple too low."
    )
    legend = [Cell(f"{number} {model}", swatch=palette[model]) for number, model in enumerate(ranked, 1)]
    return Gallery("Modified Taylor diagrams", caption, svgs, legend) if svgs else None
