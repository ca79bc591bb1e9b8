"""The modified Taylor diagram of Elvidge et al. (2014): variability, correlation and bias in one picture."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.numbers import power
from thermoscore.report import scales
from thermoscore.report.document import Cell, Gallery
from thermoscore.report.sheet import NARROW, Panel, Sheet
from thermoscore.report.style import DIVERGING, INK, LABELS, MUTED, density_exponent
from thermoscore.results.event import SatelliteResult

_CORRELATIONS = (0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.99)
_LEAST_N = 4
_HOW = (
    "The star is a perfect model. Distance from the origin is the model's variability over the observed one, and the "
    "angle is its correlation. Distance from the star (dotted arcs) is the spread of its error, in observed standard "
    "deviations. The fill is its bias."
)


@dataclass(frozen=True)
class _Point:
    model: str
    std_ratio: float
    r: float
    bias: float


def _arc(panel: Panel, centre: float, radius: float, colour: str, dashes: str = "none") -> None:
    angle = np.linspace(0, np.pi, 91)
    x, y = centre + radius * np.cos(angle), radius * np.sin(angle)
    inside = (np.hypot(x, y) <= panel.y.high * 1.0001) & (x >= panel.x.low - 1e-9)
    path = " ".join(f"{a:.1f} {b:.1f}" for a, b in zip(panel.across(x[inside]), panel.down(y[inside]), strict=True))
    panel.sheet.stroke(f"M{path}" if path else "", colour, 0.6, f'stroke-dasharray="{dashes}"')


def _frame(reach: float, both_signs: bool) -> Panel:
    step = 0.5 if reach <= 3 else round(reach / 4)
    ticks, sheet = np.arange(0, reach + 0.01, step), Sheet(NARROW, 198 if both_signs else 262)
    x = scales.with_ticks(-reach * both_signs, reach, ticks, "Model's std / observed std")
    y = scales.with_ticks(0, reach, [] if both_signs else ticks, "")
    panel = sheet.panel((33, 30, 200, 100) if both_signs else (48, 26, 168, 168), x, y)
    origin = float(panel.across(0)), float(panel.down(0))
    for r in (-0.9, -0.5, 0.0, 0.5, 0.9) if both_signs else _CORRELATIONS:
        across, up = panel.height * r, panel.height * np.sqrt(1 - r * r)
        panel.sheet.stroke(f"M{origin[0]:.1f} {origin[1]:.1f}l{across:.1f} {-up:.1f}", "#e3e7ec", 0.6)
        beyond = 1 + (7 + 6 * abs(r)) / panel.height
        panel.sheet.text(origin[0] + across * beyond, origin[1] - up * beyond + 3, f"{r:g}", colour=MUTED, size=8)
    corner = origin[0] + 0.7 * (panel.height + 30), origin[1] - 0.7 * (panel.height + 30)
    panel.sheet.text(0, 0, "Correlation", more=f'transform="translate({corner[0]:.1f} {corner[1]:.1f}) rotate(45)"')
    for radius in np.arange(step / 2, reach, step / 2)[:5]:
        _arc(panel, 1, float(radius), MUTED, "1 2")
    _arc(panel, 0, reach, MUTED)
    _arc(panel, 0, 1, INK, "3 2")
    panel.sheet.text(float(panel.across(1)), origin[1] + 4, "★", size=12)
    return panel


def _diagram(title: str, points: list[_Point], palette: dict[str, str]) -> str:
    reach = max(1.5, np.ceil(2.15 * max(point.std_ratio for point in points)) / 2)
    panel = _frame(reach, any(point.r < 0 for point in points))
    sheet, limit = panel.sheet, max(abs(point.bias) for point in points) or 1e-15
    exponent = density_exponent(limit)
    edges = np.linspace(-0.875, 0.875, len(DIVERGING) - 1) * limit
    places = np.array(
        [[panel.across(p.std_ratio * p.r), panel.down(p.std_ratio * np.sqrt(1 - p.r**2))] for p in points]
    )
    for index, point in reversed(list(enumerate(points))):
        (x, y), shade = places[index], len(edges) - int(np.searchsorted(edges, point.bias))
        ring = f'stroke="{palette[point.model]}" stroke-width="1.8"'
        sheet.parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5.8" fill="{DIVERGING[shade]}" {ring}/>')
        colour = INK if 1 < shade < len(edges) - 1 else "white"
        if hidden_by := int(np.sum(np.hypot(*(places[:index] - (x, y)).T) < 8)):
            # A better model's marker lies on top, so this number stands off on a line.
            turn = np.array([np.cos(2.3 - 0.9 * hidden_by), -np.sin(2.3 - 0.9 * hidden_by)])
            sheet.stroke(f"M{x:.1f} {y:.1f}l{17 * turn[0]:.1f} {17 * turn[1]:.1f}", palette[point.model], 0.8)
            (x, y), colour = places[index] + 22 * turn, INK
        sheet.text(x, y + 2.5, str(list(palette).index(point.model) + 1), colour=colour, size=7)
    marks = [f"{edge / 10.0**exponent:.1f}".replace("-", "−") for edge in edges]
    sheet.key(27, sheet.height - 32, 212, DIVERGING[::-1], marks, f"Bias, model − observed ({power(exponent)} kg/m³)")
    sheet.title(title)
    return sheet.svg()


def _gallery(title: str, caption: str, diagrams: dict[str, list[_Point]], palette: dict[str, str]) -> Gallery | None:
    svgs = [_diagram(name, points, palette) for name, points in diagrams.items() if points]
    legend = [Cell(f"{number} {model}", swatch=colour) for number, (model, colour) in enumerate(palette.items(), 1)]
    return Gallery(title, caption, svgs, legend) if svgs else None


def _ranked(part: SatelliteResult, palette: dict[str, str]) -> dict[str, str]:
    return {standing.model: palette[standing.model] for standing in part.standings if standing.rank}


def taylor_gallery(part: SatelliteResult, palette: dict[str, str]) -> Gallery | None:
    """A diagram for each scope with enough values; None if there is none."""
    ranked, diagrams = _ranked(part, palette), {}
    for scope in dict.fromkeys(s.scope for s in part.scores if s.protocol == "timescale" and s.n >= _LEAST_N):
        points = []
        for model in ranked:
            scores = [part.by_key.get((model, "timescale", scope, metric)) for metric in ("std_ratio", "r", "bias")]
            values = [score.value for score in scores if score and score.value is not None]
            points += [_Point(model, *values)] if len(values) == 3 else []
        diagrams[LABELS[scope]] = points
    return _gallery("Modified Taylor diagrams", _HOW, diagrams, ranked)


def polar_gallery(part: SatelliteResult, palette: dict[str, str]) -> Gallery | None:
    """A diagram for each polar region, as in Kodikara et al. (2018)."""
    ranked, diagrams = _ranked(part, palette), {}
    for region in ("north", "south"):
        scores = {
            score.model: score for score in part.diagnostics.polar if score.region == region and score.n >= _LEAST_N
        }
        diagrams[f"Poleward of 40° {region}"] = [
            _Point(model, s.std_ratio, s.r, s.bias)
            for model in ranked
            if (s := scores.get(model)) and s.std_ratio is not None and s.r is not None and s.bias is not None
        ]
    return _gallery("Polar Taylor diagrams", "Single samples, after Kodikara et al. (2018).", diagrams, ranked)
