"""Which orbits are quiet and which are the storm's, by the rules of Kalafatoglu Eyiguler et al. (2019)."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import HOUR, Floats, Ints

# Under Kp 3−, however that was rounded.
QUIET_KP_BELOW = 8 / 3 - 0.01
# The threshold as a share of the quiet level, unless the event names one.
THRESHOLD_SHARE = 0.06
LEAST_QUIET_ORBITS = 2
# Quiet orbits lie within this time before the onset. Earlier ones had another solar flux and local time.
_QUIET_REACH = 48 * HOUR


@dataclass(frozen=True)
class StormOrbits:
    """The storm's orbits and the quiet ones before it, as positions in a series of orbit means.

    Attributes:
        storm: The orbits from the onset to the return to the quiet level.
        quiet: The orbits whose mean is the quiet level.
        threshold: The least change of density that is not quiet, in kg/m³. It is None without quiet orbits.
        recovered: Whether the density returns to its quiet level before the data end.
    """

    storm: Ints
    quiet: Ints
    threshold: float | None = None
    recovered: bool = True


def find_storm_orbits(
    time: Floats, density: Floats, kp: Floats, peak: int, threshold: float | None, named_quiet: Ints | None = None
) -> StormOrbits | None:
    """Find the quiet orbits and the storm's; None if the 48 h before the onset hold under two quiet orbits.

    Args:
        time: The middles of n whole orbits, of shape (n,).
        density: Their observed means, in kg/m³.
        kp: The highest Kp in each of them.
        peak: The position of the storm's peak.
        threshold: The event's own threshold in kg/m³, if it has one.
        named_quiet: The positions of the orbits in the event's own quiet interval, if it has one.
    """
    # From the orbit before.
    rise = np.diff(density, prepend=np.nan)
    if named_quiet is None:
        quiet = _quiet_orbits(time, density, rise, kp, peak, threshold)
    else:
        quiet = named_quiet[named_quiet < peak]
    if len(quiet) < LEAST_QUIET_ORBITS:
        return None
    level = float(density[quiet].mean())
    threshold = _threshold(threshold, level)

    onset = _onset(quiet, peak, density, rise, threshold)
    back_to_quiet = peak + 1 + np.flatnonzero(density[peak + 1 :] <= level + threshold)
    recovered = len(back_to_quiet) > 0
    last = back_to_quiet[0] if recovered else len(density) - 1
    return StormOrbits(storm=np.arange(onset, last + 1), quiet=quiet, threshold=threshold, recovered=recovered)


def _threshold(own: float | None, quiet_level: float) -> float:
    """Return the event's own threshold, or else the usual share of the quiet level."""
    if own:
        return own
    return THRESHOLD_SHARE * quiet_level


def _quiet_orbits(time: Floats, density: Floats, rise: Floats, kp: Floats, peak: int, threshold: float | None) -> Ints:
    """Find the steady orbits with a low Kp in the 48 h before the onset."""
    calm = np.flatnonzero(kp[:peak] < QUIET_KP_BELOW)
    if len(calm) < LEAST_QUIET_ORBITS:
        return calm
    # The onset and the quiet orbits define each other. The last orbit with a low Kp is the first guess of the onset.
    quiet = _steady_orbits(calm[time[calm] >= time[calm[-1]] - _QUIET_REACH], density, rise, threshold)
    if len(quiet) < LEAST_QUIET_ORBITS:
        return quiet
    onset = _onset(quiet, peak, density, rise, _threshold(threshold, density[quiet].mean()))
    just_before = calm[(calm < onset) & (time[calm] >= time[onset] - _QUIET_REACH)]
    return _steady_orbits(just_before, density, rise, threshold)


def _steady_orbits(calm: Ints, density: Floats, rise: Floats, threshold: float | None) -> Ints:
    """Keep those of the orbits with a low Kp that differ from the orbit before by at most the threshold."""
    steady = calm
    # The threshold and the quiet level define each other; a second round settles both.
    for _ in range(2):
        if len(steady) < LEAST_QUIET_ORBITS:
            break
        # The first orbit has none before it, so it is compared with the second.
        change = np.abs(rise[np.maximum(calm, 1)])
        steady = calm[change <= _threshold(threshold, density[steady].mean())]
    return steady


def _onset(quiet: Ints, peak: int, density: Floats, rise: Floats, threshold: float) -> int:
    """Find the storm's first orbit, between the last quiet orbit and the peak."""
    candidates = np.arange(quiet[-1] + 1, peak + 1)
    level = density[quiet].mean()
    next_rise = np.append(rise[1:], np.nan)
    climbing = candidates[(rise[candidates] > threshold) & (next_rise[candidates] > 0)]
    if len(climbing):
        return int(climbing[0])
    # A slow storm may never climb by the threshold in one orbit.
    raised = candidates[density[candidates] > level + threshold]
    if len(raised):
        return int(raised[0])
    return int(candidates[-1])
