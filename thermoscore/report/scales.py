"""A figure's axes: their ranges and ticks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from thermoscore.core.times import DAY, HOUR, YEAR, Floats, as_datetime, calendar_seconds

_TIME_STEPS = [HOUR * hours for hours in (1 / 60, 1 / 12, 1 / 6, 0.5, 1, 2, 3, 6, 12, 24, 48, 96, 168, 336)]
_RATIO_TICKS: list[Sequence[float] | np.ndarray] = [
    np.arange(0.5, 2, 0.05),
    np.arange(0.5, 2, 0.1),
    [0.4, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5],
    [0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10],
    np.outer(10.0 ** np.arange(-9, 10), [1, 2, 5]).ravel(),
    np.outer(10.0 ** np.arange(-9, 10), [1, 3]).ravel(),
    10.0 ** np.arange(-9, 10),
]


@dataclass(frozen=True)
class Scale:
    """An axis from `low` to `high`, with each tick's value and text."""

    low: float
    high: float
    ticks: list[tuple[float, str]]
    label: str = ""
    is_log: bool = False

    def share(self, values: Floats | float) -> Floats:
        """How far along the axis each value lies, from 0 to 1."""
        forward = np.log if self.is_log else np.asarray
        with np.errstate(all="ignore"):
            return (forward(values) - forward(self.low)) / (forward(self.high) - forward(self.low))

    def bare(self) -> "Scale":
        """Without any text, for a panel that shares its neighbour's."""
        return replace(self, ticks=[(value, "") for value, _ in self.ticks], label="")


def floats(values: Sequence[float | None] | np.ndarray) -> Floats:
    """Stored values as an array, with NaN for None."""
    return np.array(values, dtype=np.float64)


def with_ticks(low: float, high: float, ticks: Sequence[float] | np.ndarray, label: str, is_log: bool = False) -> Scale:
    """A scale with those of the ticks that lie on it."""
    inside = [float(tick) for tick in ticks if low - 1e-9 * abs(low) <= tick <= high + 1e-9 * abs(high)]
    return Scale(low, high, [(tick, f"{round(tick, 9) + 0.0:.4g}".replace("-", "−")) for tick in inside], label, is_log)


def linear(values: Floats, label: str, including: float | None = None, most: int = 6) -> Scale:
    """A scale that holds the values, and `including` too, with round ticks."""
    known = np.append(values[np.isfinite(values)], [] if including is None else [including])
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    margin = 0.05 * (high - low) or 0.1 * abs(high) or 1.0
    low, high = low - margin * (low != including), high + margin
    decade = 10.0 ** np.floor(np.log10((high - low) / most))
    step = next(decade * factor for factor in (1, 2, 5, 10) if (high - low) / (decade * factor) <= most)
    return with_ticks(low, high, step * np.arange(low // step, high // step + 1), label)


def logarithmic(values: Floats, label: str, most: int = 6) -> Scale:
    """A scale on which half and double are equally far."""
    known = values[np.isfinite(values) & (values > 0)]
    low, high = (float(known.min()) / 1.04, float(known.max()) * 1.04) if len(known) else (0.9, 1.1)
    for ticks in _RATIO_TICKS:
        if sum(low <= tick <= high for tick in ticks) <= most and ticks[0] / 1.5 <= low and high <= ticks[-1] * 1.5:
            break
    scale = with_ticks(low, high, ticks, label, is_log=True)
    return (
        scale
        if len(scale.ticks) > 1
        else with_ticks(low, high, [t for t, _ in linear(known, "", most=4).ticks], label, True)
    )


def ratio(values: Floats, label: str = "Observed / model", most: int = 6) -> Scale:
    """A logarithmic scale that holds 1."""
    return logarithmic(np.append(values, [0.95, 1.05]), label, most)


def times(start: float, end: float, most: int) -> Scale:
    """A scale of UTC times with up to `most` ticks."""
    span = end - start
    if step := next((step for step in _TIME_STEPS if span / step <= most), None):
        ticks, form = np.arange(np.ceil(start / step) * step, end + 1, step), "%d %b" if step >= DAY else "%H:%M"
    else:
        months = next((m for m in (1, 2, 3, 4, 6, 12, 24, 60, 120) if span / (m * YEAR / 12) <= most - 1), 240)
        count = np.arange(as_datetime(start).year * 12 // months * months, as_datetime(end).year * 12 + 13, months)
        ticks, form = calendar_seconds(floats(count // 12), floats(count % 12 + 1)), "%Y" if months >= 12 else "%b %Y"
    # A label at the very end would be cut off.
    ticks = ticks[(ticks >= start) & (end - ticks > span / (4 * most))]
    texts = [as_datetime(tick).strftime("%d %b" if form == "%H:%M" and tick % DAY == 0 else form) for tick in ticks]
    first, final = as_datetime(start), as_datetime(end - 1)
    years = f", {first.year}" if first.year == final.year else f", {first.year} to {final.year}"
    dated = "" if "%Y" in form else f", {first:%d %b %Y}" if span < DAY else years
    return Scale(start, end, list(zip(ticks.tolist(), texts, strict=True)), f"Time (UTC){dated}")
