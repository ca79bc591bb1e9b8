"""A figure's axes: their ranges and ticks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from thermoscore.core.times import DAY, HOUR, YEAR, Floats, as_datetime, calendar_seconds

# The choices for an axis, from the finest to the coarsest.
_TIME_STEPS = [HOUR * hours for hours in (1 / 60, 1 / 12, 1 / 6, 0.5, 1, 2, 3, 6, 12, 24, 48, 96, 168, 336)]
_MONTH_STEPS = (1, 2, 3, 4, 6, 12, 24, 60, 120, 240)
_RATIO_TICKS: list[Sequence[float] | np.ndarray] = [
    np.arange(0.5, 2, 0.05),
    np.arange(0.5, 2, 0.1),
    [0.4, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5],
    [0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10],
    np.outer(10.0 ** np.arange(-9, 10), [1, 2, 5]).ravel(),
    np.outer(10.0 ** np.arange(-9, 10), [1, 3]).ravel(),
    10.0 ** np.arange(-9, 10),
]
# A logarithmic axis reaches this factor beyond its values.
_LOG_MARGIN = 1.04
# It may reach this factor beyond the first and last of a set of ticks.
_BEYOND_TICKS = 1.5


@dataclass(frozen=True)
class Scale:
    """An axis from `low` to `high`, with each tick's value and text."""

    low: float
    high: float
    ticks: list[tuple[float, str]]
    label: str = ""
    is_log: bool = False

    def share(self, values: Floats | float) -> Floats:
        """Compute how far along the axis each value lies, from 0 at `low` to 1 at `high`."""
        forward = np.log if self.is_log else np.asarray
        with np.errstate(all="ignore"):
            return (forward(values) - forward(self.low)) / (forward(self.high) - forward(self.low))

    def without_text(self) -> "Scale":
        """Return a copy without any text, for a panel that shares its neighbour's axis."""
        return replace(self, ticks=[(value, "") for value, _ in self.ticks], label="")


def floats(values: Sequence[float | None] | np.ndarray) -> Floats:
    """Convert stored values to an array, with NaN for None."""
    return np.array(values, dtype=np.float64)


def tick_text(value: float) -> str:
    """Write a tick's value to four significant digits, with a true minus sign."""
    # Adding 0.0 turns -0.0 into 0.0.
    return f"{round(value, 9) + 0.0:.4g}".replace("-", "−")


def with_ticks(low: float, high: float, ticks: Sequence[float] | np.ndarray, label: str, is_log: bool = False) -> Scale:
    """Make a scale with those of the ticks that lie on it, allowing for rounding at its ends."""
    inside = [float(tick) for tick in ticks if low - 1e-9 * abs(low) <= tick <= high + 1e-9 * abs(high)]
    return Scale(low, high, [(tick, tick_text(tick)) for tick in inside], label, is_log)


def linear(values: Floats, label: str, including: float | None = None, most: int = 6) -> Scale:
    """Make a linear scale that holds the values, and `including` too, with up to about `most` round ticks."""
    known = values[np.isfinite(values)]
    if including is not None:
        known = np.append(known, including)
    low, high = 0.0, 1.0
    if len(known):
        low, high = float(known.min()), float(known.max())
    margin = _margin(low, high)
    # An axis that starts at `including`, which is mostly 0, starts exactly there.
    if low != including:
        low -= margin
    high += margin

    decade = 10.0 ** np.floor(np.log10((high - low) / most))
    for factor in (1, 2, 5, 10):
        step = decade * factor
        if (high - low) / step <= most:
            break
    return with_ticks(low, high, step * np.arange(low // step, high // step + 1), label)


def _margin(low: float, high: float) -> float:
    """Choose the room at the ends of a linear axis, which is never 0."""
    if high > low:
        return 0.05 * (high - low)
    if high != 0:
        return 0.1 * abs(high)
    return 1.0


def logarithmic(values: Floats, label: str, most: int = 6) -> Scale:
    """Make a logarithmic scale that holds the positive values, with up to `most` round ticks."""
    known = values[np.isfinite(values) & (values > 0)]
    low, high = 0.9, 1.1
    if len(known):
        low, high = float(known.min()) / _LOG_MARGIN, float(known.max()) * _LOG_MARGIN
    for ticks in _RATIO_TICKS:
        count = sum(low <= tick <= high for tick in ticks)
        spans_the_axis = ticks[0] / _BEYOND_TICKS <= low and high <= ticks[-1] * _BEYOND_TICKS
        if count <= most and spans_the_axis:
            break
    scale = with_ticks(low, high, ticks, label, is_log=True)
    if len(scale.ticks) > 1:
        return scale
    # The range is too narrow for two of the usual ticks.
    even_ticks = [tick for tick, _ in linear(known, "", most=4).ticks]
    return with_ticks(low, high, even_ticks, label, is_log=True)


def ratio(values: Floats, label: str = "Observed / model", most: int = 6) -> Scale:
    """Make a logarithmic scale that holds the values and 1."""
    return logarithmic(np.append(values, [0.95, 1.05]), label, most)


def times(start: float, end: float, most: int) -> Scale:
    """Make a scale of times in Unix seconds, with up to `most` ticks in UTC."""
    for step in _TIME_STEPS:
        if (end - start) / step <= most:
            return _clock_scale(start, end, step, most)
    return _calendar_scale(start, end, most)


def _clock_scale(start: float, end: float, step: float, most: int) -> Scale:
    """Make a scale with a tick every `step` seconds. Those at midnight show the date, and the others the time."""
    ticks = []
    for tick in _with_room(np.arange(np.ceil(start / step) * step, end + 1, step), start, end, most):
        form = "%d %b" if tick % DAY == 0 else "%H:%M"
        ticks.append((tick, as_datetime(tick).strftime(form)))
    first, last = as_datetime(start), as_datetime(end - 1)
    if end - start < DAY:
        when = f"{first:%d %b %Y}"
    elif first.year == last.year:
        when = str(first.year)
    else:
        when = f"{first.year} to {last.year}"
    return Scale(start, end, ticks, f"Time (UTC), {when}")


def _calendar_scale(start: float, end: float, most: int) -> Scale:
    """Make a scale with ticks at the starts of months or years."""
    for step in _MONTH_STEPS:
        if (end - start) / (step * YEAR / 12) <= most - 1:
            break
    # Months are counted from January of the year 0.
    first_month = as_datetime(start).year * 12 // step * step
    last_month = (as_datetime(end).year + 1) * 12
    months = np.arange(first_month, last_month + 1, step)
    seconds = calendar_seconds(floats(months // 12), floats(months % 12 + 1))
    form = "%Y" if step >= 12 else "%b %Y"
    ticks = [(tick, as_datetime(tick).strftime(form)) for tick in _with_room(seconds, start, end, most)]
    return Scale(start, end, ticks, "Time (UTC)")


def _with_room(ticks: Floats, start: float, end: float, most: int) -> list[float]:
    """Keep the ticks on the axis, except one so near its end that the label would be cut off."""
    room = (end - start) / (4 * most)
    return ticks[(ticks >= start) & (end - ticks > room)].tolist()
