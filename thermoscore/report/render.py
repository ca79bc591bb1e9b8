"""A document as one self-contained HTML page, or as a PDF. Text only ever reaches either as data."""

import base64
import json
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2

from thermoscore.core.progress import log
from thermoscore.report.document import Block, Document, Heading, Picture

_FOLDER = Path(__file__).parent / "templates"
templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_FOLDER),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
templates.filters["data_uri"] = lambda svg: "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
# ASCII, Latin-1 and the signs that our own text uses, all of which the bundled font has.
_USUAL = set(map(chr, [*range(32, 127), *range(160, 256)])) | set("–−…←→⁻⁰⁴⁵⁶⁷⁸⁹★")


def render(document: Document, kind: str) -> bytes:
    """The document as `kind`, which is html or pdf."""
    if kind == "html":
        return _page(document).encode()
    printed = [
        replace(block, narrow_svg=None, chart=None) if isinstance(block, Picture) else block
        for block in document.blocks
        if block.kind != "explorer"
    ]
    text = json.dumps(replace(document, blocks=printed), default=vars, ensure_ascii=False)
    # Searching the system's fonts is slow, so it is done only for text that the bundled ones lack.
    unusual = "".join(sorted(set(text) - _USUAL))
    needs_system_fonts = bool(unusual) and not _can_draw(unusual, system_fonts=False)
    if needs_system_fonts and (lacking := _undrawable(unusual)):
        log.warning(
            "No installed font has characters such as %s, so the PDF of '%s' shows boxes for them. Install a font "
            "that has them, or use the HTML page.",
            lacking,
            document.title,
        )
    return _typeset((_FOLDER / "page.typ").read_bytes(), text, needs_system_fonts)


def _page(document: Document) -> str:
    top: list[Block] = []
    sections: list[tuple[Heading, list[Block]]] = []
    for block in document.blocks:
        if isinstance(block, Heading) and block.level == 2:
            sections.append((block, []))
        else:
            (sections[-1][1] if sections else top).append(block)
    has_charts = any(isinstance(block, Picture) and block.chart for block in document.blocks)
    return templates.get_template("page.html").render(
        document=document,
        top=top,
        sections=sections,
        has_explorer=any(block.kind == "explorer" for block in document.blocks),
        uplot={path.suffix: path.read_text("utf-8") for path in (_FOLDER / "uplot").iterdir()} if has_charts else None,
    )


def _typeset(template: bytes, text: str, system_fonts: bool, **options: Any) -> bytes:
    import typst

    matplotlib = find_spec("matplotlib")
    fonts = Path(matplotlib.origin if matplotlib and matplotlib.origin else "").parent / "mpl-data" / "fonts" / "ttf"
    compile_pdf: Callable[..., bytes] = typst.compile
    # Typst takes whole folders, and Matplotlib's also has a font that draws every character as a box.
    with tempfile.TemporaryDirectory(prefix="thermoscore-") as folder:
        for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
            shutil.copy(fonts / name, folder)
        return compile_pdf(
            template,
            root=str(_FOLDER),
            sys_inputs={"document": text},
            font_paths=[folder],
            ignore_system_fonts=not system_fonts,
            **options,
        )


def _can_draw(characters: str, system_fonts: bool) -> bool:
    """Typst draws a box for a missing glyph without a word, except in PDF/A, where it is an error."""
    import typst

    try:
        _typeset(b'#text(font: "DejaVu Sans", sys.inputs.document)', characters, system_fonts, pdf_standards=["a-2b"])
    except typst.TypstError:
        return False
    return True


def _undrawable(characters: str) -> str:
    """One of them that no installed font has, if there is any."""
    if _can_draw(characters, system_fonts=True):
        return ""
    if len(characters) == 1:
        return characters
    half = len(characters) // 2
    return _undrawable(characters[:half]) or _undrawable(characters[half:])
