"""How numbers are written for a reader."""

ABSENT = "–"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float | None, digits: int = 3, sign: str = "") -> str:
    """A value with a true minus sign; a dash for None."""
    if value is None:
        return ABSENT
    return (
        f"{round(value, digits) + 0.0:{sign},.{digits}f}".replace("-", "−") if abs(value) < 1e6 else scientific(value)
    )


def power(exponent: int) -> str:
    """Like 10⁻¹²."""
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def scientific(value: float | None) -> str:
    """Like 1.23×10⁻¹²."""
    if not value:
        return ABSENT if value is None else "0"
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{mantissa}×{power(int(exponent))}".replace("-", "−")


def level_words(mean_oc: float | None) -> str:
    """The model against the observations. O/C above 1 means that the model is too low."""
    if not mean_oc:
        return ""
    excess = 100 * (1 / mean_oc - 1)
    return "within 1%" if abs(excess) < 1 else f"{abs(excess):,.0f}% too {'high' if excess > 0 else 'low'}"


def peak_words(ratio_max: float | None, delay_h: float | None) -> list[str]:
    """A model's peak against the observed one: its height, then its time."""
    if not ratio_max or delay_h is None:
        return []
    return [
        level_words(1 / ratio_max),
        f"{abs(delay_h):.1f} h {'late' if delay_h > 0 else 'early'}" if delay_h else "on time",
    ]
