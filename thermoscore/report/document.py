"""A report as plain data. The HTML and the PDF are made from the same blocks, so they say the same."""

from dataclasses import dataclass, field
from typing import Any

from thermoscore.verdict.sentences import Findings


@dataclass(frozen=True)
class Cell:
    """A table's cell or a legend's entry. `fill` and `swatch` are colours."""

    text: str
    # A second, smaller line.
    detail: str = ""
    fill: str | None = None
    swatch: str | None = None
    link: str | None = None


@dataclass(frozen=True)
class Heading:
    """A section's title. On screen, a folded one hides all up to the next of level 2 until it is opened."""

    text: str
    level: int = 2
    folded: bool = False
    kind: str = "heading"


@dataclass(frozen=True)
class Text:
    """`style` is plain, verdict, warning or small."""

    lines: list[str]
    style: str = "plain"
    kind: str = "text"


@dataclass(frozen=True)
class Table:
    """The first `labels` columns are text, the rest numbers. A folded table is closed until asked for on screen."""

    title: str
    columns: list[Cell]
    rows: list[list[Cell]]
    caption: str = ""
    labels: int = 1
    folded: bool = False
    kind: str = "table"


@dataclass(frozen=True)
class Picture:
    """SVG, and a second layout for narrow screens if it has one."""

    title: str
    caption: str
    svg: str
    narrow_svg: str | None = None
    legend: list[Cell] = field(default_factory=list)
    # Its series, for a page that lets the reader zoom.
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
    kind: str = "gallery"


@dataclass(frozen=True)
class Explorer:
    """The campaign's filters, in HTML only. `data` is for its script."""

    data: dict[str, Any]
    kind: str = "explorer"


Block = Heading | Text | Findings | Table | Picture | Gallery | Explorer


@dataclass(frozen=True)
class Document:
    """A whole report."""

    kicker: str
    title: str
    subtitle: list[str]
    blocks: list[Block]
    footer: str
