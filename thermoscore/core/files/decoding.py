"""Text in whatever encoding it was saved."""

import codecs
import re


def is_code_page(content: bytes) -> bool:
    """Whether text is in none of Unicode's encodings."""
    try:
        return not content.isascii() and b"\0" not in content[:4096] and not content.decode()
    except UnicodeDecodeError:
        return True


def to_utf8(content: bytes) -> bytes:
    """Text in any common encoding as UTF-8 with \\n line ends."""
    encoding = None
    head = content[:4096]
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif head[1::2].count(0) > len(head) / 3:
        encoding = "utf-16-le"
    elif head[0::2].count(0) > len(head) / 3:
        encoding = "utf-16-be"
    if encoding:
        content = content.decode(encoding, errors="replace").encode()
    elif is_code_page(content):
        # A wrong guess of code page can spoil a title or a unit's sign, never a digit.
        text = content.decode(errors="surrogateescape")
        content = re.sub(
            "[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", "replace"), text
        ).encode()
    if not content.isascii():
        content = content.replace(codecs.BOM_UTF8, b"")
    if b"\r" in content:
        content = re.sub(rb"\r+\n|\r", b"\n", content)
    return content.rstrip(b"\x1a\x00")
