"""Spelling our signs in ASCII, for a stream whose encoding lacks them."""

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_SPELLINGS = {
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{EM DASH}": "-",
    "\N{SUPERSCRIPT MINUS}": "^-",
    "\N{MULTIPLICATION SIGN}": "x",
    "\N{MIDDLE DOT}": "*",
    "\N{LEFT SINGLE QUOTATION MARK}": "'",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "\N{GREEK SMALL LETTER RHO}": "rho",
    "Σ": "sum",
    "∫": "integral",
    "“": '"',
    "”": '"',
    "„": '"',
    "°": " deg",
    "±": "+/-",
    "½": "1/2",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "…": "...",
    "←": "<-",
    "→": "->",
    "★": "*",
}


def spelt_for(encoding: str, text: str) -> str:
    """Replace each character that an encoding lacks by its ASCII spelling, or else by its escape.

    Example:
        >>> spelt_for("ascii", "\N{MINUS SIGN}42% in kg/m³")
        '-42% in kg/m3'
    """
    if text.isascii():
        return text
    return "".join(_character_for(encoding, character) for character in text)


def _character_for(encoding: str, character: str) -> str:
    try:
        character.encode(encoding)
    except UnicodeEncodeError:
        spelling = _SPELLINGS.get(character, character.translate(_SUPERSCRIPTS))
        return spelling.encode("ascii", "backslashreplace").decode()
    return character
