"""Text in whatever encoding it was saved."""

import codecs
import re

# UTF-16 and UTF-32 show themselves within so many bytes, by their zeros.
_HEAD_BYTES = 4096


def is_code_page(content: bytes) -> bool:
    """Tell whether text is in none of Unicode's encodings."""
    if content.isascii() or b"\0" in content[:_HEAD_BYTES]:
        return False
    try:
        content.decode()
    except UnicodeDecodeError:
        return True
    return False


def to_utf8(content: bytes) -> bytes:
    """Convert text in any common encoding to UTF-8 with Unix line ends, and without byte-order marks."""
    if encoding := _wide_encoding(content[:_HEAD_BYTES]):
        content = content.decode(encoding, errors="replace").encode()
    elif is_code_page(content):
        content = _from_windows_1252(content)
    if not content.isascii():
        content = content.replace(codecs.BOM_UTF8, b"")
    if b"\r" in content:
        content = re.sub(rb"\r+\n|\r", b"\n", content)
    # Old programs end a file with Ctrl-Z, or pad it with zeros.
    return content.rstrip(b"\x1a\x00")


def _wide_encoding(head: bytes) -> str | None:
    """Recognise UTF-32 or UTF-16 by its byte-order mark, or UTF-16 by a zero in every second byte."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head[1::2].count(0) > len(head) / 3:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 3:
        return "utf-16-be"
    return None


def _from_windows_1252(content: bytes) -> bytes:
    """Convert the bytes that are not valid UTF-8 as if they were Windows-1252, and keep the rest.

    A wrong guess of code page can spoil a title or a unit's sign, never a digit.
    """

    def decode_byte(escaped: re.Match[str]) -> str:
        return escaped[0].encode(errors="surrogateescape").decode("cp1252", "replace")

    text = content.decode(errors="surrogateescape")
    return re.sub("[\udc80-\udcff]", decode_byte, text).encode()
