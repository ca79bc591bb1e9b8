"""Orbital periods, and a test of whether positions are an orbit: at Kepler's speed, in a plane that hardly turns."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.frames import rotated_about_z
from thermoscore.core.times import DAY, HOUR, MINUTE, Floats, Ints, Mask
from thermoscore.core.track import Track

GM_KM3_S2 = 398600.4418
_EARTH_TURN_RAD_S = 7.292115e-5
# An arc is long enough for rounded positions, and well short of half an orbit.
_USUAL_ARC = 8 * MINUTE
_SHORTEST_ARC = 2 * MINUTE
_LONGEST_ARC = 25 * MINUTE
# A plane precesses by under 1° in the longest lag, while the Earth turns by 14° in the usual one.
_USUAL_LAG = 55 * MINUTE
_LONGEST_LAG = 3 * HOUR
_MOST_TILT_DEG = 5.0
# Against a circular orbit's speed; an ellipse is faster at its perigee.
_LEAST_SPEED = 0.8
_MOST_SPEED = 1.25
_MOST_ARCS = 5000
# The samples of a run, and how far they may lie from their plane: by rounding, and as the plane turns.
_RUN = 8
_MOST_RUNS = 300
_MOST_MISFIT_DEG = 1.0
_PRECESSION_MISFIT_DEG_PER_DAY = 2.0
_LONGEST_PACED_STEP = 7 * HOUR
# The errors of rounded positions, and of Kepler's period round a flattened Earth.
_MOST_PACE_ERROR_RAD = 0.05
_PERIOD_ERROR = 0.005
_SAMPLES_FOR_MEAN_RADIUS = 5000


@dataclass(frozen=True)
class Motion:
    """The speed and plane of a track over arcs of some minutes. Each array has one value an arc.

    Attributes:
        time: The arc's start, in UTC seconds.
        speed: Its speed in an inertial frame, as a multiple of a circular orbit's at that radius.
        tilt_deg: The angle between its plane and that of an arc about an hour later; 0 if there is none.
    """

    time: Floats
    speed: Floats
    tilt_deg: Floats

    @property
    def wrong_speed(self) -> Mask:
        """The arcs that are too slow or too fast for a satellite."""
        return (self.speed < _LEAST_SPEED) | (self.speed > _MOST_SPEED)

    @property
    def impossible(self) -> Mask:
        """The arcs whose speed is wrong, or whose plane turns too far."""
        return self.wrong_speed | (self.tilt_deg > _MOST_TILT_DEG)

    @property
    def misfit_deg(self) -> float:
        """One measure of both faults, to choose between two readings of the same positions."""
        return float(np.median(self.tilt_deg + np.degrees(np.abs(self.speed - 1))))


def motion(time: Floats, fixed: Floats) -> Motion:
    """Measure the speed and plane of arcs along a track. Samples that are too far apart give no arcs.

    Args:
        time: UTC seconds in rising order, of shape (n,).
        fixed: Earth-fixed x, y and z in km, of shape (3, n).
    """
    first = np.arange(0, len(time), len(time) // _MOST_ARCS + 1)
    last = _rows_after(time, first, _USUAL_ARC)
    usable = _is_arc(time, first, last)
    first, last = first[usable], last[usable]
    normal, speed = _normal_and_speed(time, fixed, first, last)

    # The later arc is found among all samples, since those that were chosen may be hours apart.
    later_first = _rows_after(time, first, _USUAL_LAG)
    later_last = _rows_after(time, later_first, _USUAL_ARC)
    has_later = _is_arc(time, later_first, later_last) & (time[later_first] - time[first] <= _LONGEST_LAG)
    later_normal, _ = _normal_and_speed(time, fixed, later_first, later_last)
    tilt = np.degrees(np.arccos(np.clip((normal * later_normal).sum(axis=0), -1, 1)))
    return Motion(time=time[first], speed=speed, tilt_deg=np.where(has_later, tilt, 0.0))


def _rows_after(time: Floats, rows: Ints, seconds: float) -> Ints:
    """Find for each row the first that is at least so many seconds later, or else the last of all."""
    return np.minimum(np.searchsorted(time, time[rows] + seconds), len(time) - 1)


def _is_arc(time: Floats, first: Ints, last: Ints) -> Mask:
    """Tell which pairs of rows are a usable time apart."""
    duration = time[last] - time[first]
    return (duration >= _SHORTEST_ARC) & (duration <= _LONGEST_ARC)


def _normal_and_speed(time: Floats, fixed: Floats, first: Ints, last: Ints) -> tuple[Floats, Floats]:
    """Compute each arc's unit normal in an inertial frame, of shape (3, arcs), and its speed as in `Motion`."""
    start = rotated_about_z(fixed[:, first], -_EARTH_TURN_RAD_S * time[first])
    end = rotated_about_z(fixed[:, last], -_EARTH_TURN_RAD_S * time[last])
    normal = np.cross(start, end, axis=0)
    size = np.linalg.norm(normal, axis=0)
    angle = np.arctan2(size, (start * end).sum(axis=0))
    radius = (np.linalg.norm(start, axis=0) + np.linalg.norm(end, axis=0)) / 2
    circular_angle = np.sqrt(GM_KM3_S2 / radius**3) * np.maximum(time[last] - time[first], 1)
    return normal / np.maximum(size, 1e-9), angle / circular_angle


def is_off_plane(time: Floats, fixed: Floats) -> Mask:
    """Tell for each run of successive samples, within a day, whether it lies in no plane through the Earth's centre.

    Unlike `motion`, this also judges samples that are hours apart. The arguments are the same.
    """
    first = np.arange(0, len(time) - _RUN + 1, len(time) // _MOST_RUNS + 1)
    rows = first[:, None] + np.arange(_RUN)
    rows = rows[time[rows[:, -1]] - time[first] <= DAY]
    inertial = rotated_about_z(fixed[:, rows], -_EARTH_TURN_RAD_S * time[rows])
    directions = np.moveaxis(inertial / np.linalg.norm(inertial, axis=0), 0, -1)
    # The least singular value is the root of the summed squares of the distances from the best plane.
    misfit_deg = np.degrees(np.linalg.svd(directions, compute_uv=False)[:, -1] / np.sqrt(_RUN))
    days = (time[rows[:, -1]] - time[rows[:, 0]]) / DAY
    return misfit_deg > _MOST_MISFIT_DEG + _PRECESSION_MISFIT_DEG_PER_DAY * days


def is_off_pace(time: Floats, fixed: Floats) -> Mask:
    """Tell for each step that is too long for an arc whether a satellite at that radius would have gone another angle.

    Steps of over some hours are left out, as the period is not known well enough. The arguments are those of `motion`.
    """
    step = np.diff(time)
    rows = np.flatnonzero((step > _LONGEST_ARC) & (step <= _LONGEST_PACED_STEP))[:_MOST_ARCS]
    if not len(rows):
        return np.zeros(0, dtype=bool)
    start = rotated_about_z(fixed[:, rows], -_EARTH_TURN_RAD_S * time[rows])
    end = rotated_about_z(fixed[:, rows + 1], -_EARTH_TURN_RAD_S * time[rows + 1])
    angle = np.arctan2(np.linalg.norm(np.cross(start, end, axis=0), axis=0), (start * end).sum(axis=0))
    radius = np.linalg.norm(start, axis=0)
    flown = np.sqrt(GM_KM3_S2 / radius**3) * step[rows]
    # On an ellipse, a sample's radius is not the orbit's mean one, and the pace is uneven.
    eccentricity = np.ptp(radius) / 2 / radius.mean()
    allowed = _MOST_PACE_ERROR_RAD + _PERIOD_ERROR * flown + eccentricity * (4 + 1.5 * flown)
    return np.abs(angle - np.arccos(np.cos(flown))) > allowed


def periods(track: Track, time: Floats) -> Floats:
    """Estimate the orbital period in seconds at each time, from the track's northward crossings of the equator.

    If the track holds no two crossings in a row, the period is Kepler's for its mean radius.
    """
    thinned = track[:: len(track) // _SAMPLES_FOR_MEAN_RADIUS + 1]
    radius = np.linalg.norm(thinned.cartesian(), axis=0).mean()
    kepler = 2 * np.pi * np.sqrt(radius**3 / GM_KM3_S2)

    latitude = track.latitude
    step = np.diff(track.time)
    # A crossing within a gap of a fifth of an orbit cannot be timed.
    rows = np.flatnonzero((latitude[:-1] < 0) & (latitude[1:] >= 0) & (step < kepler / 5))
    crossings = track.time[rows] - latitude[rows] * step[rows] / (latitude[rows + 1] - latitude[rows])
    intervals = np.diff(crossings)
    is_one_orbit = np.abs(intervals / kepler - 1) < 0.1
    if not is_one_orbit.any():
        return np.full(len(time), kepler)
    middles = crossings[1:] - intervals / 2
    return np.interp(time, middles[is_one_orbit], intervals[is_one_orbit])
