"""The modified Taylor diagram of Elvidge et al. (2014): variability, correlation and bias in one picture."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.report import scales
from thermoscore.report.document import Block, Cell, Gallery
from thermoscore.report.sheet import NARROW, Panel, Sheet
from thermoscore.report.style import DIVERGING, GRID, INK, MUTED, SCOPE_TITLES, Palette, density_exponent, density_unit
from thermoscore.results.event import SatelliteResult

# The spokes of a quarter circle, and of the half circle that a negative correlation needs.
_POSITIVE_CORRELATIONS = (0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.99)
_ALL_CORRELATIONS = (-0.9, -0.5, 0.0, 0.5, 0.9)
_MOST_ERROR_ARCS = 5
_LEAST_VALUES = 4
# From a model that is too low to one that is too high. The two at each end are dark.
_BIAS_COLOURS = DIVERGING[::-1]
_DARK_COLOURS = _BIAS_COLOURS[:2] + _BIAS_COLOURS[-2:]
# The key's range in kg/m³ if no model has any bias.
_TINY_BIAS = 1e-15
# Markers that are closer than this many points hide each other's numbers.
_OVERLAP = 8
_HOW_TO_READ = (
    "The star is a perfect model. Distance from the origin is the model's variability over the observed one, and the "
    "angle is its correlation. Distance from the star (dotted arcs) is the spread of its error, in observed standard "
    "deviations. The fill is its bias."
)


@dataclass(frozen=True)
class _Point:
    """One model in a diagram: its standard deviation over the observed one, its correlation and its bias in kg/m³."""

    model: str
    std_ratio: float
    r: float
    bias: float


def taylor_galleries(part: SatelliteResult, palette: Palette) -> list[Block]:
    """Draw the ranked models in a diagram for each time scale, and for each polar region, that has enough values."""
    ranked = {standing.model: palette[standing.model] for standing in part.standings if standing.rank}
    scopes = [score.scope for score in part.scores if score.protocol == "timescale" and score.n >= _LEAST_VALUES]
    by_scope = {SCOPE_TITLES[scope]: _scope_points(part, scope, list(ranked)) for scope in dict.fromkeys(scopes)}
    by_region = {}
    for region in ("north", "south"):
        by_region[f"Poleward of 40° {region}"] = _polar_points(part, region, list(ranked))
    galleries = [
        _gallery("Modified Taylor diagrams", _HOW_TO_READ, by_scope, ranked),
        _gallery("Polar Taylor diagrams", "Single samples, after Kodikara et al. (2018).", by_region, ranked),
    ]
    return [gallery for gallery in galleries if gallery.svgs]


def _scope_points(part: SatelliteResult, scope: str, models: list[str]) -> list[_Point]:
    """Collect the models that have all three scores at a time scale."""
    points = []
    for model in models:
        values = {}
        for metric in ("std_ratio", "r", "bias"):
            score = part.by_key.get((model, "timescale", scope, metric))
            if score and score.value is not None:
                values[metric] = score.value
        if len(values) == 3:
            points.append(_Point(model, **values))
    return points


def _polar_points(part: SatelliteResult, region: str, models: list[str]) -> list[_Point]:
    """Collect the models that have all three scores in a polar region."""
    scores = {score.model: score for score in part.diagnostics.polar if score.region == region}
    points = []
    for model in models:
        score = scores.get(model)
        if not score or score.n < _LEAST_VALUES:
            continue
        if score.std_ratio is not None and score.r is not None and score.bias is not None:
            points.append(_Point(model, std_ratio=score.std_ratio, r=score.r, bias=score.bias))
    return points


def _gallery(title: str, caption: str, diagrams: dict[str, list[_Point]], palette: Palette) -> Gallery:
    """Draw each diagram that has points, under a legend that numbers the models."""
    svgs = [_diagram(name, points, palette) for name, points in diagrams.items() if points]
    legend = [Cell(f"{number} {model}", swatch=colour) for number, (model, colour) in enumerate(palette.items(), 1)]
    return Gallery(title, caption, svgs, legend)


def _diagram(title: str, points: list[_Point], palette: Palette) -> str:
    """Draw one diagram as SVG. The points are in the order of the models' ranks."""
    # The radius is a multiple of 0.5, with a little room beyond the furthest model.
    radius = max(1.5, np.ceil(2.15 * max(point.std_ratio for point in points)) / 2)
    panel = _draw_frame(radius, is_half_circle=any(point.r < 0 for point in points))

    largest_bias = max(abs(point.bias) for point in points)
    if largest_bias == 0:
        largest_bias = _TINY_BIAS
    edges = np.linspace(-0.875, 0.875, len(_BIAS_COLOURS) - 1) * largest_bias
    _draw_markers(panel, points, edges, palette)

    exponent = density_exponent(largest_bias)
    marks = [f"{edge / 10.0**exponent:.1f}".replace("-", "−") for edge in edges]
    panel.sheet.key(_BIAS_COLOURS, marks, f"Bias, model − observed ({density_unit(exponent)})", left=27)
    panel.sheet.title(title)
    return panel.sheet.svg()


def _draw_markers(panel: Panel, points: list[_Point], bias_edges: Floats, palette: Palette) -> None:
    """Draw each model as a numbered ring in its colour, filled by its bias, with the better models on top."""
    sheet = panel.sheet
    across = panel.across(np.array([point.std_ratio * point.r for point in points]))
    down = panel.down(np.array([point.std_ratio * np.sqrt(1 - point.r**2) for point in points]))
    for index in reversed(range(len(points))):
        point = points[index]
        x, y = across[index], down[index]
        fill = _BIAS_COLOURS[int(np.searchsorted(bias_edges, point.bias))]
        ring = f'stroke="{palette[point.model]}" stroke-width="1.8"'
        sheet.elements.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5.8" fill="{fill}" {ring}/>')

        number = str(list(palette).index(point.model) + 1)
        markers_on_top = int(np.sum(np.hypot(across[:index] - x, down[:index] - y) < _OVERLAP))
        if markers_on_top:
            # The number stands off on a line, which turns further for each marker in the pile.
            angle = 2.3 - 0.9 * markers_on_top
            dx, dy = np.cos(angle), -np.sin(angle)
            sheet.stroke(f"M{x:.1f} {y:.1f}l{17 * dx:.1f} {17 * dy:.1f}", palette[point.model], 0.8)
            sheet.text(x + 22 * dx, y + 22 * dy + 2.5, number, size=7)
        else:
            sheet.text(x, y + 2.5, number, colour="white" if fill in _DARK_COLOURS else INK, size=7)


def _draw_frame(radius: float, is_half_circle: bool) -> Panel:
    """Start a sheet with the axes, spokes, arcs and star. `radius` is in observed standard deviations."""
    step = 0.5 if radius <= 3 else round(radius / 4)
    ticks = np.arange(0, radius + 0.01, step)
    label = "Model's std / observed std"
    if is_half_circle:
        x = scales.with_ticks(-radius, radius, ticks, label)
        y = scales.with_ticks(0, radius, [], "")
        panel = Sheet(NARROW, 198).panel(x, y, left=33, top=30, width=200, height=100)
        _draw_spokes(panel, _ALL_CORRELATIONS)
    else:
        x = scales.with_ticks(0, radius, ticks, label)
        y = scales.with_ticks(0, radius, ticks, "")
        panel = Sheet(NARROW, 262).panel(x, y, left=48, top=26, width=168, height=168)
        _draw_spokes(panel, _POSITIVE_CORRELATIONS)
    for error in np.arange(step / 2, radius, step / 2)[:_MOST_ERROR_ARCS]:
        _draw_arc(panel, centre=1, radius=float(error), colour=MUTED, dashes="1 2")
    _draw_arc(panel, centre=0, radius=radius, colour=MUTED, dashes="none")
    _draw_arc(panel, centre=0, radius=1, colour=INK, dashes="3 2")
    panel.sheet.text(float(panel.across(1)), float(panel.down(0)) + 4, "★", size=12)
    return panel


def _draw_spokes(panel: Panel, correlations: tuple[float, ...]) -> None:
    """Draw a labelled line from the origin for each correlation, which is the cosine of its angle."""
    sheet = panel.sheet
    x, y = float(panel.across(0)), float(panel.down(0))
    length = panel.height
    for r in correlations:
        right = length * r
        up = length * np.sqrt(1 - r * r)
        sheet.stroke(f"M{x:.1f} {y:.1f}l{right:.1f} {-up:.1f}", GRID, 0.6)
        # A label beside the rim needs more room than one above it.
        beyond = 1 + (7 + 6 * abs(r)) / length
        sheet.text(x + right * beyond, y - up * beyond + 3, f"{r:g}", colour=MUTED, size=8)
    diagonal = 0.7 * (length + 30)
    sheet.turned_text(x + diagonal, y - diagonal, "Correlation", degrees=45)


def _draw_arc(panel: Panel, centre: float, radius: float, colour: str, dashes: str) -> None:
    """Draw the part of a circle around (`centre`, 0) that lies inside the diagram."""
    angle = np.linspace(0, np.pi, 91)
    x = centre + radius * np.cos(angle)
    y = radius * np.sin(angle)
    # The small allowances keep the rim itself, in spite of rounding.
    inside = (np.hypot(x, y) <= panel.y.high * 1.0001) & (x >= panel.x.low - 1e-9)
    path = ""
    if inside.any():
        path = "M" + " ".join(panel.points(x[inside], y[inside]))
    panel.sheet.stroke(path, colour, 0.6, f'stroke-dasharray="{dashes}"')
