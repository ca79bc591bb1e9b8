"""A document as one self-contained HTML page, or as a PDF. Text only ever reaches either as data."""

import base64
import json
from collections.abc import Callable
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path

import jinja2

from thermoscore.report.document import Document

_FOLDER = Path(__file__).parent / "templates"
templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_FOLDER),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
templates.filters["data_uri"] = lambda svg: "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
# The bundled fonts end before the East Asian scripts.
_FIRST_UNBUNDLED = "\u2e80"


def render(document: Document, kind: str) -> bytes:
    """The document as `kind`, which is html or pdf."""
    if kind == "html":
        interactive = any(block.kind == "explorer" for block in document.blocks)
        return templates.get_template("page.html").render(document=document, interactive=interactive).encode()
    import typst

    data = asdict(document)
    data["blocks"] = [block | {"narrow_svg": None} for block in data["blocks"] if block["kind"] != "explorer"]
    text = json.dumps(data, ensure_ascii=False)
    matplotlib = find_spec("matplotlib")
    fonts = Path(matplotlib.origin if matplotlib and matplotlib.origin else "").parent / "mpl-data" / "fonts" / "ttf"
    compile_pdf: Callable[..., bytes] = typst.compile
    return compile_pdf(
        (_FOLDER / "page.typ").read_bytes(),
        root=str(_FOLDER),
        sys_inputs={"document": text},
        font_paths=[str(fonts)],
        ignore_system_fonts=max(text) < _FIRST_UNBUNDLED,
    )
