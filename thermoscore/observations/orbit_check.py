"""Refusing positions that are no orbit, with the likeliest cause."""

from dataclasses import replace

import numpy as np

from thermoscore.core.frames import earth_fixed
from thermoscore.core.orbits import Motion, is_off_pace, is_off_plane, motion
from thermoscore.core.times import DAY, HOUR, MINUTE, Mask, iso_date
from thermoscore.core.track import Track, cadence, geodetic
from thermoscore.formats.reading import Request
from thermoscore.observations.variation import duration_setting

# A track is judged if it has enough arcs, and refused if more than this share of them is impossible.
_LEAST_ARCS = 5
_MOST_IMPOSSIBLE_SHARE = 0.2
# A longer track is thinned, though only to a step at which it still shows its arcs.
_MOST_SAMPLES = 200_000
_LONGEST_THINNED_STEP = 4 * MINUTE
_SAMPLES_FOR_CADENCE = 1000
_SAMPLES_FOR_CAUSE = 20_000
_NEAR_MIDDLE_DEG = 30
_MOST_NEAR_MIDDLE = 0.8
_DEGREES_PER_HOUR = 15
_SECONDS_PER_DEGREE = 240


def check_orbit(track: Track, request: Request) -> None:
    """Refuse a track if it, or any one day of it, is not flown at an orbit's speed in a steady plane."""
    if not track.is_placed:
        return
    track = _thinned(track)
    arcs = _arcs(track)
    if not _could_be_flown(track, arcs):
        raise request.error(f"its positions are no orbit: {_explanation(track, request)}")
    midnight = _first_bad_day(arcs)
    if midnight is not None:
        day = track[track.between(midnight, midnight + DAY)]
        raise request.error(f"its positions on {iso_date(midnight)} are no orbit: {_explanation(day, request)}")


def is_orbit(track: Track) -> bool:
    """Tell whether a satellite could have had these positions, as far as their number and spacing show."""
    track = _thinned(track)
    return _could_be_flown(track, _arcs(track))


def _could_be_flown(track: Track, arcs: Motion) -> bool:
    if _are_many(arcs.impossible):
        return False
    fixed = track.cartesian()
    if _are_many(is_off_plane(track.time, fixed)):
        return False
    # In a dense track, the long steps are a few gaps, which may hide a manoeuvre.
    is_sparse = len(arcs.time) < _LEAST_ARCS
    return not (is_sparse and (_are_many(is_off_pace(track.time, fixed)) or _stays_at_the_origin(track)))


def _are_many(is_impossible: Mask) -> bool:
    """Tell whether enough was judged, and too much of it is impossible."""
    return len(is_impossible) >= _LEAST_ARCS and bool(is_impossible.mean() > _MOST_IMPOSSIBLE_SHARE)


def _stays_at_the_origin(track: Track) -> bool:
    """Tell whether the positions stay near the middle of the range of both angles, as means over a day do."""
    from_middle = np.minimum(np.abs(track.longitude), 180 - np.abs(track.longitude))
    is_near = (np.abs(track.latitude) < _NEAR_MIDDLE_DEG) & (from_middle < _NEAR_MIDDLE_DEG)
    return len(track) >= 2 * _LEAST_ARCS and cadence(track.time) > HOUR and bool(is_near.mean() > _MOST_NEAR_MIDDLE)


def _thinned(track: Track) -> Track:
    step_s = max(cadence(track.time[:_SAMPLES_FOR_CADENCE]), 1)
    stride = min(len(track) // _MOST_SAMPLES, int(_LONGEST_THINNED_STEP // step_s))
    return track[:: max(1, stride)]


def _arcs(track: Track) -> Motion:
    """Measure the speed and the orbital plane over arcs of some minutes."""
    return motion(track.time, track.cartesian())


def _first_bad_day(arcs: Motion) -> float | None:
    """Return the start of the first day on which most arcs are impossible, or None."""
    days, day_of_arc = np.unique(arcs.time // DAY, return_inverse=True)
    total = np.bincount(day_of_arc)
    impossible = np.bincount(day_of_arc, weights=arcs.impossible)
    bad_days = days[(total >= _LEAST_ARCS) & (impossible > total / 2)]
    if not len(bad_days):
        return None
    return bad_days[0] * DAY


def _explanation(track: Track, request: Request) -> str:
    """Say what is wrong with the motion, what may have caused it, and how to waive the check."""
    arcs = _arcs(track)
    if not _are_many(arcs.impossible):
        symptom = "they keep to no steady plane and pace"
    elif arcs.wrong_speed.mean() > _MOST_IMPOSSIBLE_SHARE:
        symptom = f"they move at {np.median(arcs.speed[arcs.wrong_speed]):.2g} times a satellite's speed"
    else:
        symptom = f"their plane turns by {np.median(arcs.tilt_deg[arcs.impossible]):.0f}° within an hour"
    cause = _likely_cause(track[:_SAMPLES_FOR_CAUSE], request)
    return f"{symptom}. {cause}. If they are not meant to be an orbit, add --set {request.name}.check_orbit=false"


def _likely_cause(track: Track, request: Request) -> str:
    """Name the mistake whose correction gives the best orbit, or give general advice if none gives one."""
    misfits = {}
    for cause, corrected in misreadings(track, request).items():
        arcs = _arcs(corrected)
        if len(arcs.time) >= _LEAST_ARCS and is_orbit(corrected):
            misfits[cause] = arcs.misfit_deg
    if misfits:
        return min(misfits, key=lambda cause: misfits[cause])
    advice = "Check the columns of time and position, their frame, and that the rows are of one satellite"
    if request.purpose == "positions":
        return advice
    name = request.name
    return (
        f"Averaged or resampled positions are no orbit: for means, give the orbit with --set {name}.orbit=PATH and "
        f"their window with --set {name}.average={duration_setting(cadence(track.time))}, and add --set "
        f"{name}.window=leading if each is stamped at its start. {advice}"
    )


def misreadings(track: Track, request: Request) -> dict[str, Track]:
    """Correct the track for each usual mistake in turn. Return the results by the sentence that names the mistake."""
    latitude = track.latitude
    longitude = track.longitude
    longitude_in_radians = request.option("longitude_unit", "rad")
    latitude_in_radians = request.option("latitude_unit", "rad")
    from_local_time = _DEGREES_PER_HOUR * longitude - track.time % DAY / _SECONDS_PER_DEGREE
    from_inertial = geodetic(*earth_fixed(track.time, track.cartesian(), "teme"))
    return {
        f"The longitudes seem to be in radians; say so with {longitude_in_radians}": replace(
            track, longitude=np.degrees(longitude)
        ),
        f"The latitudes seem to be in radians; say so with {latitude_in_radians}": replace(
            track, latitude=np.degrees(latitude)
        ),
        f"Both angles seem to be in radians; say so with {latitude_in_radians} {longitude_in_radians}": replace(
            track, latitude=np.degrees(latitude), longitude=np.degrees(longitude)
        ),
        "Latitude and longitude seem to be swapped": replace(track, latitude=longitude, longitude=latitude),
        "The longitudes seem to count westwards; change their sign": replace(track, longitude=-longitude),
        "The longitudes seem to be in hours; multiply them by 15": replace(
            track, longitude=_DEGREES_PER_HOUR * longitude
        ),
        "The longitudes seem to be local times; give longitudes east of Greenwich": replace(
            track, longitude=from_local_time
        ),
        "The positions seem to be inertial; give longitudes east of Greenwich, or x, y and z with their frame": Track(
            track.time, *from_inertial
        ),
    }
