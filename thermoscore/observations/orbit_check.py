"""Refusing positions that are no orbit, with the likeliest cause."""

from dataclasses import replace

import numpy as np

from thermoscore.core.frames import earth_fixed
from thermoscore.core.orbits import Motion, motion
from thermoscore.core.times import DAY, MINUTE, iso_date
from thermoscore.core.track import Track, cadence, geodetic
from thermoscore.formats.reading import Request
from thermoscore.observations.series import Series

_MOST_IMPOSSIBLE = 0.2
_LEAST_ARCS = 5
_MOST_SAMPLES = 200_000


def _motion(track: Track) -> Motion:
    return motion(track.time, track.cartesian())


def _is_orbit(found: Motion) -> bool:
    return len(found.time) < _LEAST_ARCS or found.impossible.mean() <= _MOST_IMPOSSIBLE


def claims_an_orbit(series: Series) -> bool:
    """Kamodo flies through a model along any path, and its own sample paths are no orbits."""
    return any(origin.format != "Kamodo" for origin in series.origins)


def check_orbit(track: Track, request: Request) -> None:
    """Refuses a track, or any one day of it, that is not flown at an orbit's speed in a steady plane."""
    if not track.is_placed:
        return
    # Thinned to no less than a sample in four minutes, a long track still shows its arcs.
    most_step = int(4 * MINUTE // max(cadence(track.time[:1000]), 1))
    track = track[:: max(1, min(len(track) // _MOST_SAMPLES, most_step))]
    found, when = _motion(track), ""
    if _is_orbit(found):
        days, index = np.unique(found.time // DAY, return_inverse=True)
        arcs, impossible = np.bincount(index), np.bincount(index, found.impossible)
        bad_days = days[(arcs >= _LEAST_ARCS) & (impossible > arcs / 2)] * DAY
        if not len(bad_days):
            return
        track, when = track[track.between(bad_days[0], bad_days[0] + DAY)], f" on {iso_date(bad_days[0])}"
        found = _motion(track)
    if found.wrong_speed.mean() > _MOST_IMPOSSIBLE:
        symptom = f"they move at {np.median(found.speed[found.wrong_speed]):.2g} times a satellite's speed"
    else:
        symptom = f"their plane turns by {np.median(found.tilt_deg[found.impossible]):.0f}° within an hour"
    raise request.error(
        f"its positions{when} are no orbit: {symptom}. {_likely_cause(track[:20_000], request)}. If they are not meant "
        f"to be an orbit, add --set {request.name}.check_orbit=false"
    )


def misreadings(track: Track, request: Request) -> dict[str, Track]:
    """What the track would be if each usual mistake had been made, by the sentence that names the mistake."""
    latitude, longitude = track.latitude, track.longitude
    east_in_radians, north_in_radians = request.option("longitude_unit", "rad"), request.option("latitude_unit", "rad")
    return {
        f"The longitudes seem to be in radians; say so with {east_in_radians}": replace(
            track, longitude=np.degrees(longitude)
        ),
        f"The latitudes seem to be in radians; say so with {north_in_radians}": replace(
            track, latitude=np.degrees(latitude)
        ),
        f"Both angles seem to be in radians; say so with {north_in_radians} {east_in_radians}": replace(
            track, latitude=np.degrees(latitude), longitude=np.degrees(longitude)
        ),
        "Latitude and longitude seem to be swapped": replace(track, latitude=longitude, longitude=latitude),
        "The longitudes seem to count westwards; change their sign": replace(track, longitude=-longitude),
        "The longitudes seem to be in hours; multiply them by 15": replace(track, longitude=15 * longitude),
        "The longitudes seem to be local times; give longitudes east of Greenwich": replace(
            track, longitude=15 * longitude - track.time % DAY / 240
        ),
        "The positions seem to be inertial; give longitudes east of Greenwich, or x, y and z with their frame": Track(
            track.time, *geodetic(*earth_fixed(track.time, track.cartesian(), "teme"))
        ),
    }


def _likely_cause(track: Track, request: Request) -> str:
    fits = {cause: found for cause, other in misreadings(track, request).items() if _is_orbit(found := _motion(other))}
    if fits:
        return min(fits, key=lambda cause: fits[cause].misfit_deg)
    return "Check the columns of time and position, their frame, and that the rows are of one satellite"
