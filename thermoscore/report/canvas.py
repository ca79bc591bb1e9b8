"""What the figures that Matplotlib draws share: size, type and SVG output."""

import io
import re
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thermoscore.report.style import GRID, INK, MUTED

# Half the page, in inches.
NARROW = 3.7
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
    "grid.color": GRID,
    "grid.linewidth": 0.6,
    "path.simplify_threshold": 0.4,
}
_PATH_DATA = re.compile(r'(?<= d=")[^"]*')

Drawing = Callable[[Figure], None]


def svg(draw: Drawing, width: float, height: float) -> str:
    """Draw a figure of this size in inches, and return it as SVG with its text kept as text."""
    # Without these, the same figure always gives the same bytes.
    no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # Text stays text in the SVG, where the viewer's fonts supply any missing glyph.
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(figsize=(width, height))
        draw(figure)
        buffer = io.StringIO()
        figure.savefig(buffer, format="svg", metadata=no_metadata)
    text = buffer.getvalue()
    text = text[text.index("<svg") :]
    text = _PATH_DATA.sub(_shorten_path, text)
    return text.replace("'DejaVu Sans'", "'DejaVu Sans', Verdana, sans-serif")


def _shorten_path(path: re.Match[str]) -> str:
    """Cut a path's coordinates to two decimals, and put it on one line."""
    return re.sub(r"(\.\d\d)\d+", r"\1", path[0]).replace(" \n", "")


def axes_at(figure: Figure, *, left: float, bottom: float, right: float, top: float) -> Axes:
    """Add axes with these margins in inches. Fixed margins draw several times faster than an automatic layout."""
    width, height = figure.get_size_inches()
    return figure.add_axes((left / width, bottom / height, 1 - (left + right) / width, 1 - (bottom + top) / height))
