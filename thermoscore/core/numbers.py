"""How numbers are written for a reader."""

ABSENT = "–"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# From here on, a number is written with a power of ten.
_LARGE = 1e6


def number(value: float | None, digits: int = 3, sign: str = "") -> str:
    """Write a value with `digits` decimals and a true minus sign, or a dash for None.

    With `sign="+"`, a positive value has its sign too.

    Example:
        >>> number(-1234.56, 1), number(30, 0, "+"), number(None)
        ('−1,234.6', '+30', '–')
    """
    if value is None:
        return ABSENT
    if abs(value) >= _LARGE:
        return scientific(value)
    # Adding 0.0 turns -0.0 into 0.0.
    rounded = round(value, digits) + 0.0
    return f"{rounded:{sign},.{digits}f}".replace("-", "−")


def power(exponent: int) -> str:
    """Write a power of ten, like 10⁻¹²."""
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def scientific(value: float | None) -> str:
    """Write a value like 1.23×10⁻¹², or a dash for None."""
    if value is None:
        return ABSENT
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{mantissa}×{power(int(exponent))}".replace("-", "−")


def level_words(mean_oc: float | None) -> str:
    """Say how far a model is too high or too low, from its ratio of observed to modelled density (O/C).

    Example:
        >>> level_words(2.0), level_words(0.5), level_words(None)
        ('50% too low', '100% too high', '')
    """
    if not mean_oc:
        return ""
    excess_pct = 100 * (1 / mean_oc - 1)
    if abs(excess_pct) < 1:
        return "within 1%"
    direction = "high" if excess_pct > 0 else "low"
    return f"{abs(excess_pct):,.0f}% too {direction}"


def delay_words(delay_h: float) -> str:
    """Say how early or late a model's peak is. A positive delay, in hours, is late."""
    if delay_h == 0:
        return "on time"
    direction = "late" if delay_h > 0 else "early"
    return f"{abs(delay_h):.1f} h {direction}"
