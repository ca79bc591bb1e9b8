"""The two notations of CCSDS's orbit messages: lines of KEY = VALUE, and XML."""

import io
import re
from collections.abc import Iterator
from xml.etree import ElementTree

from thermoscore.formats.reading import Request

# A value may have its unit after it, as in 51.6 [deg].
_KEY_AND_VALUE = re.compile(r"\s*([A-Z][A-Z_0-9]*)\s*=\s*(.*?)\s*(?:\[[^\]]*\])?\s*")
_HEAD_BYTES = 1024


def key_and_value(line: str) -> tuple[str, str] | None:
    """Split a line such as 'INCLINATION = 51.6 [deg]', without the unit. Return None for any other line."""
    match = _KEY_AND_VALUE.fullmatch(line)
    if not match:
        return None
    return match[1], match[2]


def is_xml(text: bytes) -> bool:
    """Tell whether a text begins as XML does."""
    return text[:_HEAD_BYTES].lstrip().startswith(b"<")


def xml_elements(text: bytes, request: Request) -> Iterator[tuple[str, str]]:
    """Yield each element's name, without its namespace, and its own text. An element comes after those inside it."""
    if b"<!ENTITY" in text:
        raise request.error("it declares XML entities, which no orbit message has")
    # The text is UTF-8 by now, whatever its first line declares.
    parser = ElementTree.XMLParser(encoding="utf-8")
    try:
        for _, element in ElementTree.iterparse(io.BytesIO(text.lstrip()), events=["end"], parser=parser):
            yield element.tag.rpartition("}")[2], (element.text or "").strip()
            element.clear()
    except ElementTree.ParseError as error:
        raise request.error(f"the XML is damaged or cut short ({error})") from None
