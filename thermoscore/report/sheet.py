"""Plain plots written straight as SVG. A card has dozens of panels, and Matplotlib takes 50 times as long over each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.report.scales import Scale
from thermoscore.report.style import INK, MUTED

# Widths in points: the page's, and half of it or a phone's.
WIDE, NARROW = 532, 266
_FONTS = "'DejaVu Sans', Verdana, sans-serif"
_GRID = "#e3e7ec"
_MOST_POINTS = 2400


@dataclass
class Sheet:
    """A figure. Places are in points from its top left corner."""

    width: float
    height: float
    parts: list[str] = field(default_factory=list)

    def text(
        self,
        x: float,
        y: float,
        words: str,
        anchor: str = "middle",
        colour: str = INK,
        size: float = 8.5,
        more: str = "",
    ) -> None:
        """Text with its baseline at `y`. `more` holds further SVG attributes."""
        if words := escape("".join(character for character in words if character.isprintable())):
            place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
            self.parts.append(f'<text {place} fill="{colour}" font-size="{size:g}" {more}>{words}</text>')

    def title(self, words: str, x: float = 2, y: float = 10) -> None:
        """A panel's name, in bold."""
        self.text(x, y, words if len(words) < 44 else words[:42] + "…", "start", more='font-weight="bold"')

    def stroke(self, path: str, colour: str, width: float, more: str = "") -> None:
        """An unfilled path."""
        self.parts.append(f'<path d="{path}" stroke="{colour}" stroke-width="{width:g}" {more}/>')

    def box(self, left: float, top: float, width: float, height: float, colour: str) -> None:
        """A filled rectangle."""
        self.parts.append(f'<path d="M{left:.1f} {top:.1f}h{width:.1f}v{height:.1f}h{-width:.1f}z" fill="{colour}"/>')

    def panel(self, place: tuple[float, float, float, float], x: Scale, y: Scale) -> "Panel":
        """Axes at this left, top, width and height, with their ticks and titles."""
        panel = Panel(self, *place, x, y)
        left, top, width, height = place
        marks = [f"M{left} {top:.1f}v{height:.1f}h{width:.1f}"]
        for value, words in x.ticks:
            marks.append(f"M{panel.across(value):.1f} {top + height:.1f}v3")
            self.text(float(panel.across(value)), top + height + 12.5, words, colour=MUTED)
        for value, words in y.ticks:
            marks.append(f"M{left} {panel.down(value):.1f}h-3")
            self.text(left - 5, float(panel.down(value)) + 3, words, "end", MUTED)
        self.stroke("".join(marks), MUTED, 0.6)
        self.text(left + width / 2, top + height + 26, x.label)
        self.text(0, 0, y.label, more=f'transform="translate({left - 33:.1f} {top + height / 2:.1f}) rotate(-90)"')
        return panel

    def key(
        self, left: float, top: float, width: float, colours: Sequence[str], marks: Sequence[str], label: str
    ) -> None:
        """A bar of equal steps. `marks` holds the text at each edge between two colours."""
        step = width / len(colours)
        for index, colour in enumerate(colours):
            self.box(left + index * step, top, step + 0.2, 7, colour)
        for index, words in enumerate(marks, 1):
            self.text(left + index * step, top + 16, words, colour=MUTED, size=7.5)
        self.text(left + width / 2, top + 28, label, size=8)

    def svg(self) -> str:
        """The whole figure."""
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{self.width}pt" height="{self.height:g}pt" '
            f'viewBox="0 0 {self.width} {self.height:g}" font-family="{_FONTS}" fill="none" '
            f'stroke-linejoin="round">{"".join(self.parts)}</svg>'
        )


@dataclass(frozen=True)
class Panel:
    """One pair of axes. Values beyond them are drawn at their edge, and NaN is left out."""

    sheet: Sheet
    left: float
    top: float
    width: float
    height: float
    x: Scale
    y: Scale

    def across(self, x: Floats | float) -> Floats:
        """The place of a value on the horizontal axis."""
        return self.left + self.width * np.clip(self.x.share(x), 0, 1)

    def down(self, y: Floats | float) -> Floats:
        """The place of a value on the vertical axis."""
        return self.top + self.height * (1 - np.clip(self.y.share(y), 0, 1))

    def _points(self, x: Floats, y: Floats) -> list[str]:
        return [f"{a:.1f} {b:.1f}" for a, b in zip(self.across(x).tolist(), self.down(y).tolist(), strict=True)]

    def grid(self) -> "Panel":
        """Faint lines at the vertical axis's ticks."""
        lines = (
            f"M{self.left} {self.down(value):.1f}h{self.width:.1f}" for value, _ in self.y.ticks if value != self.y.low
        )
        self.sheet.stroke("".join(lines), _GRID, 0.6)
        return self

    def level(self, y: float) -> "Panel":
        """A horizontal line, for the ideal value."""
        self.sheet.stroke(f"M{self.left} {self.down(y):.1f}h{self.width:.1f}", INK, 0.7)
        return self

    def shade(self, first: float, last: float, colour: str) -> None:
        """Fills the panel between two horizontal values."""
        left = float(self.across(first))
        self.sheet.box(left + 0.3, self.top, float(self.across(last)) - left, self.height - 0.3, colour)

    def note(self, words: str, at_top: bool) -> None:
        """A few words in a left corner."""
        self.sheet.text(self.left + 4, self.top + (9 if at_top else self.height - 4), words, "start", MUTED, 8)

    def dots(self, x: Floats, y: Floats, colour: str, size: float = 4, opacity: float = 1) -> None:
        """A round dot at each point."""
        known = np.isfinite(x) & np.isfinite(y)
        if known.any():
            path = "".join(f"M{point}h.01" for point in self._points(x[known], y[known]))
            self.sheet.stroke(path, colour, size, f'stroke-linecap="round" stroke-opacity="{opacity}"')

    def line(self, x: Floats, y: Floats, colour: str, width: float = 1.2, dashed: bool = False) -> None:
        """Broken at gaps. A long series is reduced to each stretch's lowest and highest value, which looks the same."""
        width = width if len(x) < 400 else width / 2
        if len(x) > _MOST_POINTS:
            starts = np.linspace(0, len(x), _MOST_POINTS // 2, endpoint=False).astype(int)
            x, y = np.repeat(x[starts], 2), np.column_stack([f.reduceat(y, starts) for f in (np.fmin, np.fmax)]).ravel()
        known = np.isfinite(y)
        begins = known & ~np.append(False, known[:-1])
        steps = zip(begins[known].tolist(), self._points(x[known], y[known]), strict=True)
        path = "".join(f"{'M' if is_first else ' '}{point}" for is_first, point in steps)
        self.sheet.stroke(path, colour, width, 'stroke-dasharray="4 2.5"' * dashed)
        alone = begins & ~np.append(known[1:], False)
        self.dots(x[alone], y[alone], colour, 2.5 * width)

    def band(self, x: Floats, low: Floats, high: Floats, colour: str, opacity: float = 0.18) -> None:
        """Fills the area between two lines."""
        known = np.isfinite(low + high)
        if known.any():
            outline = " ".join(self._points(x[known], low[known]) + self._points(x[known], high[known])[::-1])
            self.sheet.parts.append(f'<path d="M{outline}z" fill="{colour}" fill-opacity="{opacity}"/>')

    def cells(
        self, columns: Floats, rows: Floats, values: Floats, edges: Sequence[float], colours: Sequence[str]
    ) -> None:
        """A map of values (row, column) between these edges of the cells. `edges` separates the colours."""
        self.sheet.box(self.left + 0.3, self.top, self.width - 0.3, self.height - 0.3, "#d5dae0")
        classes = np.where(np.isfinite(values), np.searchsorted(edges, values), -1)
        x, y, paths = self.across(columns).round(1), self.down(rows).round(1), [""] * len(colours)
        for row, kinds in enumerate(classes):
            starts = np.flatnonzero(np.diff(kinds, prepend=-2, append=-2))
            for kind, left, right in zip(kinds[starts[:-1]].tolist(), x[starts[:-1]], x[starts[1:]], strict=True):
                if kind >= 0:
                    paths[kind] += f"M{left:g} {y[row]:g}H{right:g}V{y[row + 1]:g}H{left:g}z"
        for path, colour in zip(paths, colours, strict=True):
            # The outline closes the hairlines that viewers leave between neighbours.
            self.sheet.parts += [f'<path d="{path}" fill="{colour}" stroke="{colour}" stroke-width=".3"/>'] * bool(path)


def small_plot(x: Scale, y: Scale, title: str = "", height: float = 180) -> Panel:
    """A sheet of half the page's width with one panel."""
    sheet, top = Sheet(NARROW, height), 18 if title else 6
    sheet.title(title)
    return sheet.panel((44, top, NARROW - 54, height - top - 32), x, y).grid()
