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
from thermoscore.report.document import Block, Document, Explorer, Heading, Picture

_TEMPLATE_FOLDER = Path(__file__).parent / "templates"
# ASCII, Latin-1 and the signs that our own text uses, all of which the bundled font has.
_USUAL_CHARACTERS = {chr(code) for code in [*range(32, 127), *range(160, 256)]} | set("–−…←→⁻⁰⁴⁵⁶⁷⁸⁹★")


def _data_uri(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_TEMPLATE_FOLDER),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
templates.filters["data_uri"] = _data_uri


def render(document: Document, kind: str) -> bytes:
    """Render the document as `kind`, which is html or pdf, and return the file's content."""
    if kind == "html":
        return _html(document).encode()
    return _pdf(document)


def _html(document: Document) -> str:
    """Fill in the page, with the blocks grouped into sections so that each can be folded."""
    before_sections: list[Block] = []
    sections: list[tuple[Heading, list[Block]]] = []
    current = before_sections
    for block in document.blocks:
        if isinstance(block, Heading) and block.level == 2:
            current = []
            sections.append((block, current))
        else:
            current.append(block)

    uplot = None
    if any(isinstance(block, Picture) and block.chart for block in document.blocks):
        uplot = {path.suffix: path.read_text("utf-8") for path in (_TEMPLATE_FOLDER / "uplot").iterdir()}
    return templates.get_template("page.html").render(
        document=document,
        top=before_sections,
        sections=sections,
        has_explorer=any(isinstance(block, Explorer) for block in document.blocks),
        uplot=uplot,
    )


def _pdf(document: Document) -> bytes:
    """Typeset the document, and warn if it has characters that no font can draw."""
    text = json.dumps(_for_print(document), default=vars, ensure_ascii=False)
    # Searching the system's fonts is slow, so it is done only for text that the bundled ones lack.
    unusual = "".join(sorted(set(text) - _USUAL_CHARACTERS))
    needs_system_fonts = bool(unusual) and not _can_draw(unusual, system_fonts=False)
    if needs_system_fonts:
        undrawable = _find_undrawable(unusual)
        if undrawable:
            log.warning(
                "No installed font has characters such as %s, so the PDF of '%s' shows boxes for them. Install a font "
                "that has them, or use the HTML page.",
                undrawable,
                document.title,
            )
    return _typeset((_TEMPLATE_FOLDER / "page.typ").read_bytes(), text, needs_system_fonts)


def _for_print(document: Document) -> Document:
    """Leave out what only a screen can use: the explorer, the layouts for phones and the zoomable charts."""
    blocks: list[Block] = []
    for block in document.blocks:
        if isinstance(block, Picture):
            blocks.append(replace(block, narrow_svg=None, chart=None))
        elif not isinstance(block, Explorer):
            blocks.append(block)
    return replace(document, blocks=blocks)


def _matplotlib_fonts() -> Path:
    """Find the folder of the fonts that come with Matplotlib, without the slow import of it."""
    package = find_spec("matplotlib")
    if not package or not package.origin:
        raise ModuleNotFoundError("No module named 'matplotlib'")
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"


def _typeset(template: bytes, text: str, system_fonts: bool, **options: Any) -> bytes:
    """Compile a Typst template to PDF. It gets `text` as sys.inputs.document, and `options` go to Typst."""
    import typst

    compile_pdf: Callable[..., bytes] = typst.compile
    fonts = _matplotlib_fonts()
    # Typst takes whole folders, and Matplotlib's also has a font that draws every character as a box.
    with tempfile.TemporaryDirectory(prefix="thermoscore-") as folder:
        for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
            shutil.copy(fonts / name, folder)
        return compile_pdf(
            template,
            root=str(_TEMPLATE_FOLDER),
            sys_inputs={"document": text},
            font_paths=[folder],
            ignore_system_fonts=not system_fonts,
            **options,
        )


def _can_draw(characters: str, system_fonts: bool) -> bool:
    """Check whether the fonts have a glyph for each of the characters."""
    import typst

    # Typst silently draws a box for a missing glyph, except in PDF/A, where it is an error.
    try:
        _typeset(b'#text(font: "DejaVu Sans", sys.inputs.document)', characters, system_fonts, pdf_standards=["a-2b"])
    except typst.TypstError:
        return False
    return True


def _find_undrawable(characters: str) -> str | None:
    """Find the first of the characters that no installed font has, by bisection; None if all can be drawn."""
    if _can_draw(characters, system_fonts=True):
        return None
    if len(characters) == 1:
        return characters
    half = len(characters) // 2
    in_first_half = _find_undrawable(characters[:half])
    if in_first_half:
        return in_first_half
    return _find_undrawable(characters[half:])
