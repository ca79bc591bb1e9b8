"""What every orbit does: it is flown at Kepler's speed, in a plane that hardly turns."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.frames import turned
from thermoscore.core.times import HOUR, MINUTE, Floats, Mask
from thermoscore.core.track import Track

GM_KM3_S2 = 398600.4418
_EARTH_TURN_RAD_S = 7.292115e-5
# An arc is long enough for rounded positions, and well short of half an orbit.
_USUAL_ARC, _SHORTEST_ARC, _LONGEST_ARC = 8 * MINUTE, 2 * MINUTE, 25 * MINUTE
# A plane precesses by under 1° in the longest lag, while the Earth turns by 14° in the usual one.
_USUAL_LAG, _LONGEST_LAG = 55 * MINUTE, 3 * HOUR
_MOST_TILT_DEG = 5.0
# Against a circular orbit's speed; an ellipse is faster at its perigee.
_SPEEDS = 0.8, 1.25
_MOST_ARCS = 5000


@dataclass(frozen=True)
class Motion:
    """Arcs of some minutes: when each starts, its speed over a circular orbit's, and its plane's later tilt."""

    time: Floats
    speed: Floats
    tilt_deg: Floats

    @property
    def wrong_speed(self) -> Mask:
        """The arcs that no satellite could fly."""
        return (self.speed < _SPEEDS[0]) | (self.speed > _SPEEDS[1])

    @property
    def impossible(self) -> Mask:
        """The arcs that are no part of an orbit."""
        return self.wrong_speed | (self.tilt_deg > _MOST_TILT_DEG)

    @property
    def misfit_deg(self) -> float:
        """One measure of both faults, to choose between two readings of the same positions."""
        return float(np.median(self.tilt_deg + np.degrees(np.abs(self.speed - 1))))


def motion(time: Floats, fixed: Floats) -> Motion:
    """Of Earth-fixed rows of x, y and z in km, in order of time. Samples that are too far apart give no arcs."""
    first = np.arange(0, len(time), len(time) // _MOST_ARCS + 1)
    first, last = _arcs(time, first)
    normal, speed = _plane_and_speed(time, fixed, first, last)
    # Each arc's partner is found among all samples, since those that were chosen may be hours apart.
    starts = np.minimum(np.searchsorted(time, time[first] + _USUAL_LAG), len(time) - 1)
    ends = _arc_ends(time, starts)
    has_partner = _is_arc(time, starts, ends) & (time[starts] - time[first] <= _LONGEST_LAG)
    partner, _ = _plane_and_speed(time, fixed, starts, ends)
    tilt = np.degrees(np.arccos(np.clip((normal * partner).sum(axis=0), -1, 1)))
    return Motion(time[first], speed, np.where(has_partner, tilt, 0.0))


def _arc_ends(time: Floats, first: np.ndarray) -> np.ndarray:
    return np.minimum(np.searchsorted(time, time[first] + _USUAL_ARC), len(time) - 1)


def _is_arc(time: Floats, first: np.ndarray, last: np.ndarray) -> Mask:
    duration = time[last] - time[first]
    return (duration >= _SHORTEST_ARC) & (duration <= _LONGEST_ARC)


def _arcs(time: Floats, first: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    last = _arc_ends(time, first)
    usable = _is_arc(time, first, last)
    return first[usable], last[usable]


def _plane_and_speed(time: Floats, fixed: Floats, first: np.ndarray, last: np.ndarray) -> tuple[Floats, Floats]:
    start, end = (turned(fixed[:, rows], -_EARTH_TURN_RAD_S * time[rows]) for rows in (first, last))
    normal = np.cross(start, end, axis=0)
    size = np.linalg.norm(normal, axis=0)
    angle = np.arctan2(size, (start * end).sum(axis=0))
    radius = (np.linalg.norm(start, axis=0) + np.linalg.norm(end, axis=0)) / 2
    circular = np.sqrt(GM_KM3_S2 / radius**3) * np.maximum(time[last] - time[first], 1)
    return normal / np.maximum(size, 1e-9), angle / circular


def periods(track: Track, time: Floats) -> Floats:
    """The seconds from one northward crossing of the equator to the next, around each time."""
    kepler = (
        2
        * np.pi
        * np.sqrt(np.linalg.norm(track[:: len(track) // 5000 + 1].cartesian(), axis=0).mean() ** 3 / GM_KM3_S2)
    )
    latitude, step = track.latitude, np.diff(track.time)
    rows = np.flatnonzero((latitude[:-1] < 0) & (latitude[1:] >= 0) & (step < kepler / 5))
    crossings = track.time[rows] - latitude[rows] * step[rows] / (latitude[rows + 1] - latitude[rows])
    between = np.diff(crossings)
    single = np.abs(between / kepler - 1) < 0.1
    if not single.any():
        return np.full(len(time), kepler)
    return np.interp(time, (crossings[1:] - between / 2)[single], between[single])
