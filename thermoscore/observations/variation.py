"""Telling means from single samples by their values: density must rise and fall round an orbit."""

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.times import MINUTE, Floats, duration_text
from thermoscore.core.track import cadence
from thermoscore.observations.series import Series

# Samples that are further apart do not trace an orbit by themselves.
LONGEST_DENSE_STEP = 25 * MINUTE
_SHORTEST_ORBIT = 80 * MINUTE
_LONGEST_ORBIT = 130 * MINUTE
# A quarter of an orbit shows both the change from day to night and that from the equator to the poles.
QUARTER_ORBIT = 23 * MINUTE
_MOST_SAMPLES = 5000
# Limits on `orbital_variation`. docs/validation.md has the values of real samples and of real means.
_LEAST_OF_SAMPLES = 0.03
_MOST_OF_MEANS = 0.08
_LEAST_VALUES = 8


def orbital_variation(time: Floats, density: Floats) -> float | None:
    """Compute by how much ln(density) typically differs from the mean of that a quarter orbit before and after.

    Return None if the samples are too sparse or too few to tell, or are all the same.
    """
    step = cadence(time[:_MOST_SAMPLES])
    if not 0 < step <= LONGEST_DENSE_STEP or np.ptp(density) == 0:
        return None
    lag = round(QUARTER_ORBIT / step) * step
    rows = np.arange(0, len(time), len(time) // _MOST_SAMPLES + 1)
    before = np.searchsorted(time, time[rows] - lag - step / 2)
    after = np.searchsorted(time, time[rows] + lag - step / 2).clip(max=len(time) - 1)
    has_both = (np.abs(time[rows] - time[before] - lag) <= step) & (np.abs(time[after] - time[rows] - lag) <= step)
    has_both &= (before < rows) & (rows < after)
    if np.count_nonzero(has_both) < _LEAST_VALUES or np.ptp(time[rows[has_both]]) < _SHORTEST_ORBIT:
        return None
    either_side = np.sqrt(density[before] * density[after])
    return float(np.median(np.abs(np.log(density[rows] / either_side))[has_both]))


def _half_range(time: Floats, density: Floats) -> float | None:
    """Compute half the range of ln(density), for a short series. Return None unless it traces half an orbit."""
    step = cadence(time)
    traces_half_an_orbit = step <= LONGEST_DENSE_STEP and (len(time) - 1) * step >= 2 * QUARTER_ORBIT
    if len(time) < _LEAST_VALUES or not traces_half_an_orbit or np.ptp(density) == 0:
        return None
    return float(np.ptp(np.log(density))) / 2


def flatness(series: Series) -> str | None:
    """Say that the densities do not vary round the orbit, if that is so."""
    time = series.track.time
    variation = orbital_variation(time, series.density)
    if variation is None:
        variation = _half_range(time, series.density)
    if variation is None or variation >= _LEAST_OF_SAMPLES:
        return None
    return f"its densities vary by only {variation:.1%} round the orbit, which no atmosphere does"


def varies_as_samples(series: Series) -> bool:
    """Tell whether the densities vary round the orbit by more than any means over an orbit do."""
    variation = orbital_variation(series.track.time, series.density)
    return variation is not None and variation > _MOST_OF_MEANS


def sign_of_means(series: Series) -> str | None:
    """Say why a series that is taken for single samples seems to be means, or return None if it does not."""
    step = cadence(series.track.time)
    if _SHORTEST_ORBIT <= step <= _LONGEST_ORBIT and len(series.density) >= _LEAST_VALUES:
        return f"it has about one value an orbit, {duration_text(step)} apart"
    return flatness(series)


def sign_of_unplaced_means(series: Series) -> str | None:
    """Do as `sign_of_means` for a series without any positions, whose sparse values can show nothing."""
    step = cadence(series.track.time)
    sign = sign_of_means(series)
    if not sign and step > LONGEST_DENSE_STEP:
        return f"its values are {duration_text(step)} apart and have no positions"
    return sign


def average_advice(name: str, step: float) -> str:
    """Word the settings that say what a series stands for. `step` is the seconds between its values."""
    window = "orbit"
    if LONGEST_DENSE_STEP < step < _SHORTEST_ORBIT or step > _LONGEST_ORBIT:
        window = duration_setting(step)
    return (
        f"say what each is a mean over with --set {name}.average={window} (or another window), or that they "
        f"are single samples with --set {name}.average=none"
    )


def needs_average_error(where: str, sign: str, name: str, step: float) -> InputError:
    """Build the error for observations that may be means. `sign` says why, and `step` is their cadence in seconds."""
    return InputError(
        f"{where}: {sign}, so they may be means; {average_advice(name, step)}. A window is centred on its time, unless "
        f"you add --set {name}.window=leading (or trailing)"
    )


def duration_setting(duration: float) -> str:
    """Write seconds as a setting takes them, such as 3h or 90min."""
    minutes = round(duration / MINUTE)
    for unit, length in (("d", 1440), ("h", 60)):
        if minutes and minutes % length == 0:
            return f"{minutes // length}{unit}"
    return f"{duration / MINUTE:.4g}min"
