"""A table's positions, in whichever coordinates it has them."""

from dataclasses import dataclass, field

import numpy as np

from thermoscore.core.frames import FRAMES, J2000_NAMES, earth_fixed
from thermoscore.core.orbits import motion
from thermoscore.core.times import Floats
from thermoscore.core.track import EARTH_RADIUS_KM, from_geocentric, geodetic, surface_radius
from thermoscore.formats.tables.columns import Roles, reason_for, rivals
from thermoscore.formats.tables.table import InputTable
from thermoscore.formats.units import HIGHEST_KM, LOWEST_KM, to_km
from thermoscore.results.provenance import Column

# Two columns agree if they are no further apart than this. Geocentric and geodetic latitude differ by up to 0.2°.
_SAME_DEGREES = 0.3
_SAME_KM = 0.5
_KM_PER_UNIT = {"km": 1.0, "m": 1e-3, "Earth radii": EARTH_RADIUS_KM}
# Near the poles, the surface is up to so much nearer to the centre than the mean radius.
_POLAR_MARGIN_KM = 20
_ROWS_TO_JUDGE_MOTION = 20_000


@dataclass(frozen=True)
class Positions:
    """A table's positions, each of shape (n,), with NaN for what it lacks.

    Attributes:
        latitude: Geodetic degrees north.
        longitude: Degrees east.
        altitude: km above the ellipsoid.
        choices: The columns and units that they were read from.
        notes: Warnings for the user.
    """

    latitude: Floats
    longitude: Floats
    altitude: Floats
    choices: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_positions(table: InputTable, roles: Roles, time: Floats) -> Positions:
    """Read positions from latitude, longitude and a height or radius; else from x, y and z; else the height alone.

    `time` is each row's UTC seconds, which inertial positions need.
    """
    has_axes = {"x", "y", "z"} <= roles.keys()
    if has_axes and ("x" in table.request.spec.columns or not _has_angles_and_height(table, roles)):
        return _from_axes(table, roles, time)
    if "latitude" in roles or "longitude" in roles:
        return _from_angles(table, roles)
    absent = np.full(len(time), np.nan)
    if "altitude" not in roles:
        return Positions(latitude=absent, longitude=absent, altitude=absent)
    altitude, choice = _read_height(table, roles)
    return Positions(latitude=absent, longitude=absent, altitude=altitude, choices=[choice])


def _has_angles_and_height(table: InputTable, roles: Roles) -> bool:
    """Tell whether the table has latitude, longitude, and some height in the thermosphere."""
    if not {"latitude", "longitude", "altitude"} <= roles.keys():
        return False
    heights = _in_km(table, roles["altitude"])
    return bool(np.any((heights > LOWEST_KM) & (heights < HIGHEST_KM)))


def _from_angles(table: InputTable, roles: Roles) -> Positions:
    """Read positions from a geodetic or geocentric latitude, a longitude, and a height or radius."""
    request = table.request
    vertical = "radius" if "radius" in roles else "altitude"
    for role in ("latitude", "longitude", vertical):
        if role not in roles:
            option = request.option(f"columns.{role}", "NAME")
            raise request.error(f"no {role} column is recognised; name it with {option}")
    latitude, latitude_choice = _read_angle(table, roles, "latitude", request.spec.latitude_unit)
    longitude, longitude_choice = _read_angle(table, roles, "longitude", request.spec.longitude_unit)

    if _goes_by_radius(table, roles):
        distances, unit = _read_distances(table, [roles["radius"]])
        radius = distances[0]
        if _is_titled_geodetic(table, roles):
            altitude = radius - surface_radius(latitude)
            reason = "its title"
        else:
            latitude, longitude, altitude = from_geocentric(latitude, longitude, radius)
            reason = f"{reason_for('radius', request)}; latitude is geocentric"
        vertical_choice = Column("radius", table.title(roles["radius"]), unit, reason)
    else:
        altitude, vertical_choice = _read_height(table, roles)
        if _is_titled_geocentric(table, roles):
            latitude, _, _ = from_geocentric(latitude, longitude, surface_radius(latitude) + altitude)
    choices = [latitude_choice, longitude_choice, vertical_choice]
    return Positions(latitude=latitude, longitude=longitude, altitude=altitude, choices=choices)


def _is_titled_geodetic(table: InputTable, roles: Roles) -> bool:
    return bool(table.headings[roles["latitude"]].words & {"gd", "geodetic", "gdlat"})


def _is_titled_geocentric(table: InputTable, roles: Roles) -> bool:
    return bool(table.headings[roles["latitude"]].words & {"geocentric", "gc"})


def _goes_by_radius(table: InputTable, roles: Roles) -> bool:
    """Tell whether the radius column, and not the height, goes with the latitude."""
    if "radius" not in roles:
        return False
    if "altitude" not in roles or "radius" in table.request.spec.columns or _is_titled_geocentric(table, roles):
        return True
    # VirES marks what is geodetic, so its plain Latitude beside Height_GD is geocentric.
    return "gd" in table.headings[roles["altitude"]].words and "gd" not in table.headings[roles["latitude"]].words


def _in_km(table: InputTable, column: int) -> Floats:
    return to_km(table.numbers(column), table.headings[column].unit, table.request)


def _numeric_rivals(table: InputTable, roles: Roles, role: str) -> list[int]:
    """List the other columns of numbers that could have a role."""
    return [column for column in rivals(table.headings, role, roles, table.request) if table.is_numeric(column)]


def _typical_size(differences: Floats) -> float:
    """Return the size that nine in ten finite differences stay within, or 0 if there are none."""
    sizes = np.abs(differences[np.isfinite(differences)])
    if not len(sizes):
        return 0.0
    return float(np.quantile(sizes, 0.9))


def _read_height(table: InputTable, roles: Roles) -> tuple[Floats, Column]:
    """Read the height in km, unless another column could be it and disagrees. Also return how it was read."""
    request = table.request
    column = roles["altitude"]
    heights = _in_km(table, column)
    for rival in _numeric_rivals(table, roles, "altitude"):
        # The same heights in metres, without their unit, are no disagreement.
        others = table.numbers(rival)
        apart = min(_typical_size(heights - others), _typical_size(heights - others / 1000))
        if apart > _SAME_KM:
            raise table.disagreement("altitude", (column, rival), f"they are {apart:.3g} km apart")

    unit = request.spec.altitude_unit or table.headings[column].unit
    reason = reason_for("altitude", request)
    if not unit:
        unit = "km"
        reason += "; no unit is stated"
    return heights, Column("altitude", table.title(column), unit, reason)


def _read_angle(table: InputTable, roles: Roles, role: str, set_unit: str | None) -> tuple[Floats, Column]:
    """Read the latitude or longitude in degrees, unless another column could be it and disagrees.

    `set_unit` is the user's unit, which overrides the title's. Also return how the column was read.
    """
    column = roles[role]
    unit = _angle_unit(set_unit or table.headings[column].unit)
    degrees = _in_degrees(table.numbers(column), unit)
    for rival in _numeric_rivals(table, roles, role):
        others = _in_degrees(table.numbers(rival), _angle_unit(table.headings[rival].unit))
        apart = _typical_size((degrees - others + 180) % 360 - 180)
        if apart > _SAME_DEGREES:
            raise table.disagreement(role, (column, rival), f"they are {apart:.3g}° apart")
    return degrees, Column(role, table.title(column), unit, reason_for(role, table.request))


def _angle_unit(stated: str | None) -> str:
    """Return "rad" for any spelling of radians, and "deg" for anything else."""
    if stated and stated.lower().startswith("rad"):
        return "rad"
    return "deg"


def _in_degrees(angles: Floats, unit: str) -> Floats:
    return np.degrees(angles) if unit == "rad" else angles


def _read_distances(table: InputTable, columns: list[int]) -> tuple[Floats, str]:
    """Read a radius, or x, y and z, in km of shape (columns, n). Also return the unit that they were in.

    The unit is told from their size, since km, m and Earth radii differ a thousandfold.
    """
    values = np.array([table.numbers(column) for column in columns])
    radii = np.linalg.norm(values, axis=0)
    radii = radii[np.isfinite(radii)]
    if not len(radii):
        return values, "km"
    median = float(np.median(radii))
    for unit, km in _KM_PER_UNIT.items():
        if LOWEST_KM < median * km - EARTH_RADIUS_KM + _POLAR_MARGIN_KM < HIGHEST_KM:
            return values * km, unit
    titles = ", ".join(table.title(column) for column in columns)
    raise table.request.error(f"'{titles}' gives a distance of {median:.6g}, which is no low orbit's in km, m or radii")


def _from_axes(table: InputTable, roles: Roles, time: Floats) -> Positions:
    """Read positions from x, y and z, in the frame that the user, their titles or their motion says."""
    request = table.request
    position, unit = _read_distances(table, [roles[axis] for axis in "xyz"])
    title_words = table.headings[roles["x"]].words
    frame: str
    if request.spec.frame:
        frame = request.spec.frame
        reason = "as you set it"
    elif titled := _frame_by_title(title_words):
        frame = titled
        reason = "by its title"
    else:
        frame = _frame_by_motion(table, time, position)
        reason = "since only in that is it an orbit"

    notes = []
    if frame == "j2000" and not request.spec.frame and title_words.isdisjoint(J2000_NAMES):
        notes.append(
            "Its inertial positions were taken as J2000, which can be 40 km from TEME's; state the frame with "
            f"{request.option('frame', 'j2000', 'teme')}."
        )
    choices = [Column(axis, table.title(roles[axis]), unit, f"frame {frame}, {reason}") for axis in "xyz"]
    latitude, longitude, altitude = geodetic(*earth_fixed(time, position, frame))
    return Positions(latitude=latitude, longitude=longitude, altitude=altitude, choices=choices, notes=notes)


def _frame_by_title(words: set[str]) -> str | None:
    """Return the frame that one of a title's words names, or None."""
    for frame, names in FRAMES.items():
        if words.intersection(names):
            return frame
    return None


def _frame_by_motion(table: InputTable, time: Floats, position: Floats) -> str:
    """Tell "ecef" from "j2000" by which makes the positions, in km of shape (3, n), far more like an orbit."""
    is_known = np.asarray(np.isfinite(position).all(axis=0))
    # The first known position at each time, in order of time.
    _, rows = np.unique(np.where(is_known, time, np.inf), return_index=True)
    rows = rows[is_known[rows]][:_ROWS_TO_JUDGE_MOTION]
    if not len(rows):
        return "ecef"
    if_fixed = motion(time[rows], position[:, rows])
    if len(if_fixed.time) >= 3:
        if_inertial = motion(time[rows], earth_fixed(time[rows], position[:, rows], "teme"))
        if if_fixed.misfit_deg < if_inertial.misfit_deg / 2:
            return "ecef"
        if if_inertial.misfit_deg < if_fixed.misfit_deg / 2:
            return "j2000"
    raise table.request.error(
        "its x, y and z may be Earth-fixed or inertial, and their motion does not tell; say which with "
        f"{table.request.option('frame', 'ecef', 'j2000', 'teme')}"
    )
