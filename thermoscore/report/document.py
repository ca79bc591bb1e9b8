"""A report as plain data. The HTML and the PDF are made from the same blocks, so they say the same.

The templates tell the blocks apart by their `kind`, and read their fields by name.
"""

from dataclasses import dataclass, field
from typing import Any

from thermoscore.verdict.findings import Findings


@dataclass(frozen=True)
class Cell:
    """A table's cell or a legend's entry.

    Attributes:
        detail: A second, smaller line.
        fill: The colour of the background.
        swatch: The colour of a dot before the text, which marks a model.
        link: The address to which the text leads.
    """

    text: str
    detail: str = ""
    fill: str | None = None
    swatch: str | None = None
    link: str | None = None


@dataclass(frozen=True)
class Heading:
    """The title of a section (level 2) or of a part of one (level 3). On screen, a folded section starts closed."""

    text: str
    level: int = 2
    folded: bool = False
    kind: str = "heading"


@dataclass(frozen=True)
class Text:
    """Paragraphs, one for each of `lines`. `style` is plain, verdict, warning or small."""

    lines: list[str]
    style: str = "plain"
    kind: str = "text"


@dataclass(frozen=True)
class Table:
    """A table with a title above it and a caption below.

    Attributes:
        columns: The columns' headings.
        labels: How many of the first columns hold text. The rest hold numbers, which are set to the right.
        folded: Whether it starts closed on screen.
    """

    title: str
    columns: list[Cell]
    rows: list[list[Cell]]
    caption: str = ""
    labels: int = 1
    folded: bool = False
    kind: str = "table"


@dataclass(frozen=True)
class Picture:
    """A figure as wide as the page.

    Attributes:
        svg: The figure's source.
        narrow_svg: A second layout, for phones.
        chart: The figure's series for templates/charts.js, which lets the reader zoom.
    """

    title: str
    caption: str
    svg: str
    narrow_svg: str | None = None
    legend: list[Cell] = field(default_factory=list)
    chart: dict[str, Any] | None = None
    kind: str = "picture"


@dataclass(frozen=True)
class Gallery:
    """Small pictures that stand side by side where there is room."""

    title: str
    caption: str
    svgs: list[str]
    legend: list[Cell] = field(default_factory=list)
    # True if the page's script has to reach into the pictures.
    inline: bool = False
    # True if no more than two are to stand side by side.
    in_pairs: bool = False
    kind: str = "gallery"


@dataclass(frozen=True)
class Explorer:
    """The campaign's filters, in HTML only. `data` is for templates/explorer.js."""

    data: dict[str, Any]
    kind: str = "explorer"


Block = Heading | Text | Findings | Table | Picture | Gallery | Explorer


@dataclass(frozen=True)
class Document:
    """A whole report. `kicker` is the small line above its title."""

    kicker: str
    title: str
    subtitle: list[str]
    blocks: list[Block]
    footer: str
