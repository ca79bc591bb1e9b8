"""Plain plots written straight as SVG. A card has dozens of panels, and Matplotlib takes 50 times as long over each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.report.scales import Scale
from thermoscore.report.style import GRID, INK, MUTED

# Widths in points: the page's, and half of it or a phone's.
WIDE = 532
NARROW = 266
# The room for the vertical axis's ticks and title, in points.
LEFT_MARGIN = 44
_FONTS = "'DejaVu Sans', Verdana, sans-serif"
_EMPTY_CELL = "#d5dae0"
_LONGEST_TITLE = 43
# A line with this many points is drawn thinner, and one with more than the most is reduced.
_MANY_POINTS = 400
_MOST_POINTS = 2400


def shortened(words: str, most: int) -> str:
    """Cut a text to at most `most` characters, and mark the cut with an ellipsis."""
    if len(words) <= most:
        return words
    return words[: most - 1] + "…"


@dataclass
class Sheet:
    """A figure, to whose `elements` each method adds SVG. Places are in points from its top left corner."""

    width: float
    height: float
    elements: list[str] = field(default_factory=list)

    def text(
        self,
        x: float,
        y: float,
        words: str,
        anchor: str = "middle",
        colour: str = INK,
        size: float = 8.5,
        attributes: str = "",
    ) -> None:
        """Write text with its baseline at `y`, and its start, middle or end at `x`. `attributes` is further SVG."""
        words = escape("".join(character for character in words if character.isprintable()))
        if words:
            place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
            self.elements.append(f'<text {place} fill="{colour}" font-size="{size:g}" {attributes}>{words}</text>')

    def turned_text(self, x: float, y: float, words: str, degrees: int) -> None:
        """Write text that is centred on a place and turned clockwise about it."""
        self.text(0, 0, words, attributes=f'transform="translate({x:.1f} {y:.1f}) rotate({degrees})"')

    def title(self, words: str) -> None:
        """Write the figure's name in bold, in the top left corner."""
        self.text(2, 10, shortened(words, _LONGEST_TITLE), anchor="start", attributes='font-weight="bold"')

    def stroke(self, path: str, colour: str, width: float, attributes: str = "") -> None:
        """Draw an unfilled path, given in SVG's notation."""
        self.elements.append(f'<path d="{path}" stroke="{colour}" stroke-width="{width:g}" {attributes}/>')

    def box(self, left: float, top: float, width: float, height: float, colour: str) -> None:
        """Draw a filled rectangle."""
        path = f"M{left:.1f} {top:.1f}h{width:.1f}v{height:.1f}h{-width:.1f}z"
        self.elements.append(f'<path d="{path}" fill="{colour}"/>')

    def panel(self, x: Scale, y: Scale, *, left: float, top: float, width: float, height: float) -> "Panel":
        """Draw a pair of axes with their ticks and titles, and return the panel inside them."""
        panel = Panel(sheet=self, left=left, top=top, width=width, height=height, x=x, y=y)
        bottom = top + height
        axes_and_ticks = [f"M{left} {top:.1f}v{height:.1f}h{width:.1f}"]
        for value, words in x.ticks:
            place = float(panel.across(value))
            axes_and_ticks.append(f"M{place:.1f} {bottom:.1f}v3")
            self.text(place, bottom + 12.5, words, colour=MUTED)
        for value, words in y.ticks:
            place = float(panel.down(value))
            axes_and_ticks.append(f"M{left} {place:.1f}h-3")
            self.text(left - 5, place + 3, words, anchor="end", colour=MUTED)
        self.stroke("".join(axes_and_ticks), MUTED, 0.6)
        self.text(left + width / 2, bottom + 26, x.label)
        self.turned_text(left - 33, top + height / 2, y.label, degrees=-90)
        return panel

    def key(self, colours: Sequence[str], marks: Sequence[str], label: str, left: float) -> None:
        """Draw a colour bar of equal steps at the foot. `marks` holds the text at each edge between two colours."""
        top = self.height - 32
        width = 212
        step = width / len(colours)
        for index, colour in enumerate(colours):
            # The boxes overlap a little, so that viewers leave no hairline between them.
            self.box(left + index * step, top, step + 0.2, 7, colour)
        for index, words in enumerate(marks, 1):
            self.text(left + index * step, top + 16, words, colour=MUTED, size=7.5)
        self.text(left + width / 2, top + 28, label, size=8)

    def svg(self) -> str:
        """Return the whole figure as SVG."""
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{self.width}pt" height="{self.height:g}pt" '
            f'viewBox="0 0 {self.width} {self.height:g}" font-family="{_FONTS}" fill="none" '
            f'stroke-linejoin="round">{"".join(self.elements)}</svg>'
        )


@dataclass(frozen=True)
class Panel:
    """One pair of axes on a sheet. Values beyond them are drawn at their edge, and NaN is left out."""

    sheet: Sheet
    left: float
    top: float
    width: float
    height: float
    x: Scale
    y: Scale

    def across(self, x: Floats | float) -> Floats:
        """Convert values on the horizontal axis to points from the sheet's left edge."""
        return self.left + self.width * np.clip(self.x.share(x), 0, 1)

    def down(self, y: Floats | float) -> Floats:
        """Convert values on the vertical axis to points from the sheet's top."""
        return self.top + self.height * (1 - np.clip(self.y.share(y), 0, 1))

    def points(self, x: Floats, y: Floats) -> list[str]:
        """Write the place of each pair of values in the notation of an SVG path."""
        places = zip(self.across(x).tolist(), self.down(y).tolist(), strict=True)
        return [f"{across:.1f} {down:.1f}" for across, down in places]

    def grid(self) -> None:
        """Draw faint lines at the vertical axis's ticks."""
        lines = [self._horizontal(value) for value, _ in self.y.ticks if value != self.y.low]
        self.sheet.stroke("".join(lines), GRID, 0.6)

    def level(self, y: float) -> None:
        """Draw a horizontal line, which marks the ideal value."""
        self.sheet.stroke(self._horizontal(y), INK, 0.7)

    def _horizontal(self, y: float) -> str:
        return f"M{self.left} {self.down(y):.1f}h{self.width:.1f}"

    def shade(self, first: float, last: float, colour: str) -> None:
        """Fill the panel between two values on the horizontal axis."""
        left = float(self.across(first))
        right = float(self.across(last))
        # Half the axes' line width is left clear.
        self.sheet.box(left + 0.3, self.top, right - left, self.height - 0.3, colour)

    def note(self, words: str, at_top: bool) -> None:
        """Write a few words in the top or bottom left corner."""
        below_top = 9 if at_top else self.height - 4
        self.sheet.text(self.left + 4, self.top + below_top, words, anchor="start", colour=MUTED, size=8)

    def dots(self, x: Floats, y: Floats, colour: str, size: float = 4, opacity: float = 1) -> None:
        """Draw a round dot at each point."""
        known = np.isfinite(x) & np.isfinite(y)
        if known.any():
            # A tiny stroke with round ends is a dot, in far fewer bytes than a circle.
            path = "".join(f"M{point}h.01" for point in self.points(x[known], y[known]))
            self.sheet.stroke(path, colour, size, f'stroke-linecap="round" stroke-opacity="{opacity}"')

    def line(self, x: Floats, y: Floats, colour: str, width: float = 1.2, dashed: bool = False) -> None:
        """Draw a line that is broken where `y` is NaN. A value between two gaps is drawn as a dot."""
        if len(x) >= _MANY_POINTS:
            width = width / 2
        if len(x) > _MOST_POINTS:
            x, y = _envelope(x, y)
        known = np.isfinite(y)
        follows_gap = known & ~np.append(False, known[:-1])
        precedes_gap = known & ~np.append(known[1:], False)
        commands = np.where(follows_gap[known], "M", " ").tolist()
        path = "".join(
            command + point for command, point in zip(commands, self.points(x[known], y[known]), strict=True)
        )
        self.sheet.stroke(path, colour, width, 'stroke-dasharray="4 2.5"' if dashed else "")
        alone = follows_gap & precedes_gap
        self.dots(x[alone], y[alone], colour, size=2.5 * width)

    def band(self, x: Floats, low: Floats, high: Floats, colour: str, opacity: float = 0.18) -> None:
        """Fill the area between two lines."""
        known = np.isfinite(low + high)
        if known.any():
            lower = self.points(x[known], low[known])
            upper = self.points(x[known], high[known])
            outline = " ".join(lower + upper[::-1])
            self.sheet.elements.append(f'<path d="M{outline}z" fill="{colour}" fill-opacity="{opacity}"/>')

    def cells(
        self, columns: Floats, rows: Floats, values: Floats, edges: Sequence[float], colours: Sequence[str]
    ) -> None:
        """Draw a map of coloured cells, which are grey where the value is NaN.

        Args:
            columns: The cells' edges on the horizontal axis, of shape (c + 1,).
            rows: Their edges on the vertical axis, of shape (r + 1,).
            values: Of shape (r, c).
            edges: The rising values at which one colour gives way to the next.
            colours: From the lowest values to the highest; one more than there are edges.
        """
        self.sheet.box(self.left + 0.3, self.top, self.width - 0.3, self.height - 0.3, _EMPTY_CELL)
        no_colour = -1
        colour_indices = np.where(np.isfinite(values), np.searchsorted(edges, values), no_colour)
        x = self.across(columns).round(1)
        y = self.down(rows).round(1)
        paths = [""] * len(colours)
        for row, indices in enumerate(colour_indices):
            # Neighbours of one colour are drawn as one rectangle.
            changes = np.flatnonzero(np.diff(indices)) + 1
            starts = np.append(0, changes)
            ends = np.append(changes, len(indices))
            for index, left, right in zip(indices[starts].tolist(), x[starts], x[ends], strict=True):
                if index != no_colour:
                    paths[index] += f"M{left:g} {y[row]:g}H{right:g}V{y[row + 1]:g}H{left:g}z"
        for path, colour in zip(paths, colours, strict=True):
            if path:
                # The outline closes the hairlines that viewers leave between neighbours.
                self.sheet.elements.append(f'<path d="{path}" fill="{colour}" stroke="{colour}" stroke-width=".3"/>')


def _envelope(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Reduce a long series to the lowest and highest value of each stretch, which looks the same when drawn."""
    starts = np.linspace(0, len(x), _MOST_POINTS // 2, endpoint=False).astype(int)
    lowest = np.fmin.reduceat(y, starts)
    highest = np.fmax.reduceat(y, starts)
    return np.repeat(x[starts], 2), np.column_stack([lowest, highest]).ravel()


def small_plot(x: Scale, y: Scale, title: str = "", height: float = 180) -> Panel:
    """Start a sheet of half the page's width, and return its one panel."""
    sheet = Sheet(NARROW, height)
    sheet.title(title)
    top = 18 if title else 6
    panel = sheet.panel(x, y, left=LEFT_MARGIN, top=top, width=NARROW - 54, height=height - top - 32)
    panel.grid()
    return panel
