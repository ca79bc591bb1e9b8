"""A table's positions, in whichever coordinates it has them."""

from dataclasses import dataclass, field

import numpy as np

from thermoscore.core.frames import FRAMES, earth_fixed
from thermoscore.core.orbits import motion
from thermoscore.core.times import Floats
from thermoscore.core.track import EARTH_RADIUS_KM, from_geocentric, geodetic, surface_radius
from thermoscore.formats.tables.columns import Roles, rivals, why
from thermoscore.formats.tables.table import InputTable
from thermoscore.formats.units import HIGHEST_KM, LOWEST_KM, to_km
from thermoscore.results.provenance import Column

# Geocentric and geodetic latitude differ by up to 0.2°.
_SAME_DEGREES, _SAME_KM = 0.3, 0.5
_KM_PER_UNIT = {"km": 1.0, "m": 1e-3, "Earth radii": EARTH_RADIUS_KM}


@dataclass(frozen=True)
class Positions:
    """Geodetic degrees and km; NaN for what the table lacks."""

    latitude: Floats
    longitude: Floats
    altitude: Floats
    choices: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_positions(table: InputTable, roles: Roles, time: Floats) -> Positions:
    """From latitude and longitude with a height or radius; else from x, y and z; else the height alone, if any."""
    request = table.request
    has_angles, has_axes = bool(roles.keys() & {"latitude", "longitude"}), set("xyz") <= roles.keys()
    if has_axes and ("x" in request.spec.columns or not has_angles or not _has_usable_height(table, roles)):
        return _from_axes(table, roles, time)
    absent = np.full(len(time), np.nan)
    if not has_angles:
        altitude, choices = _height(table, roles) if "altitude" in roles else (absent, [])
        return Positions(absent, absent, altitude, choices)
    for role in ("latitude", "longitude", "radius" if "radius" in roles else "altitude"):
        if role not in roles:
            raise request.error(
                f"no {role} column is recognised; name it with {request.option(f'columns.{role}', 'NAME')}"
            )
    (latitude, north), (longitude, east) = _angle(table, roles, "latitude"), _angle(table, roles, "longitude")
    if _goes_by_radius(table, roles):
        (radius,), unit = _distances(table, [roles["radius"]])
        up = Column("radius", table.title(roles["radius"]), unit, f"{why('radius', request)}; latitude is geocentric")
        if table.headings[roles["latitude"]].words & {"gd", "geodetic", "gdlat"}:
            height = radius - surface_radius(latitude)
            return Positions(latitude, longitude, height, [north, east, Column("radius", up.title, unit, "its title")])
        return Positions(*from_geocentric(latitude, longitude, radius), [north, east, up])
    altitude, choices = _height(table, roles)
    if _is_geocentric(table, roles):
        latitude = from_geocentric(latitude, longitude, surface_radius(latitude) + altitude)[0]
    return Positions(latitude, longitude, altitude, [north, east, *choices])


def _is_geocentric(table: InputTable, roles: Roles) -> bool:
    return bool(table.headings[roles["latitude"]].words & {"geocentric", "gc"})


def _goes_by_radius(table: InputTable, roles: Roles) -> bool:
    if "radius" not in roles:
        return False
    if "altitude" not in roles or "radius" in table.request.spec.columns or _is_geocentric(table, roles):
        return True
    # VirES marks what is geodetic, so its plain Latitude beside Height_GD is geocentric.
    return "gd" in table.headings[roles["altitude"]].words - table.headings[roles["latitude"]].words


def _has_usable_height(table: InputTable, roles: Roles) -> bool:
    if not {"latitude", "longitude", "altitude"} <= roles.keys():
        return False
    heights = _in_km(table, roles["altitude"])
    return bool(np.any((heights > LOWEST_KM) & (heights < HIGHEST_KM)))


def _in_km(table: InputTable, column: int) -> Floats:
    return to_km(table.numbers(column), table.headings[column].unit, table.request)


def _typical(differences: Floats) -> float:
    known = np.abs(differences[np.isfinite(differences)])
    return float(np.quantile(known, 0.9)) if len(known) else 0.0


def _height(table: InputTable, roles: Roles) -> tuple[Floats, list[Column]]:
    column, request = roles["altitude"], table.request
    heights = _in_km(table, column)
    for rival in filter(table.is_numeric, rivals(table.headings, "altitude", roles, request)):
        # The same heights in metres, without their unit, are no disagreement.
        apart = min(_typical(heights - table.numbers(rival) / per_km) for per_km in (1, 1000))
        if apart > _SAME_KM:
            raise table.disagreement("altitude", (column, rival), f"they are {apart:.3g} km apart")
    unit = request.spec.altitude_unit or table.headings[column].unit
    reason = why("altitude", request) + ("" if unit else "; no unit is stated")
    return heights, [Column("altitude", table.title(column), unit or "km", reason)]


def _angle(table: InputTable, roles: Roles, role: str) -> tuple[Floats, Column]:
    spec, column = table.request.spec, roles[role]
    chosen = spec.latitude_unit if role == "latitude" else spec.longitude_unit

    def degrees(index: int, unit: str | None) -> tuple[Floats, str]:
        in_radians = (unit or table.headings[index].unit or "").lower().startswith("rad")
        return (np.degrees(table.numbers(index)), "rad") if in_radians else (table.numbers(index), "deg")

    values, unit = degrees(column, chosen)
    for rival in filter(table.is_numeric, rivals(table.headings, role, roles, table.request)):
        apart = _typical((values - degrees(rival, None)[0] + 180) % 360 - 180)
        if apart > _SAME_DEGREES:
            raise table.disagreement(role, (column, rival), f"they are {apart:.3g}° apart")
    return values, Column(role, table.title(column), unit, why(role, table.request))


def _distances(table: InputTable, columns: list[int]) -> tuple[Floats, str]:
    """Coordinates from the Earth's centre in km, and their unit. Its three usual units differ a thousandfold."""
    values = np.array([table.numbers(column) for column in columns])
    sizes = np.linalg.norm(values, axis=0)
    size = float(np.median(sizes[np.isfinite(sizes)])) if np.isfinite(sizes).any() else 7000.0
    for unit, km in _KM_PER_UNIT.items():
        if LOWEST_KM < size * km - EARTH_RADIUS_KM + 20 < HIGHEST_KM:
            return values * km, unit
    titles = ", ".join(table.title(column) for column in columns)
    raise table.request.error(f"'{titles}' gives a distance of {size:.6g}, which is no low orbit's in km, m or radii")


def _from_axes(table: InputTable, roles: Roles, time: Floats) -> Positions:
    position, unit = _distances(table, [roles[axis] for axis in "xyz"])
    words, notes = table.headings[roles["x"]].words, []
    frame: str | None = table.request.spec.frame
    reason = f"frame {frame}, as you set it"
    if not frame:
        frame = next((name for name, spellings in FRAMES.items() if words & set(spellings)), None)
        reason = f"frame {frame}, by its title"
    if not frame:
        frame = _frame_by_motion(table, time, position)
        reason = f"frame {frame}, since only in that is it an orbit"
    if frame == "j2000" and not table.request.spec.frame and words.isdisjoint(FRAMES["j2000"][:7]):
        notes.append(
            "Its inertial positions were taken as J2000, which can be 40 km from TEME's; state the frame with "
            f"{table.request.option('frame', 'j2000', 'teme')}."
        )
    choices = [Column(axis, table.title(roles[axis]), unit, reason) for axis in "xyz"]
    return Positions(*geodetic(*earth_fixed(time, position, frame)), choices, notes)


def _frame_by_motion(table: InputTable, time: Floats, position: Floats) -> str:
    _, rows = np.unique(np.where(np.isfinite(position).all(axis=0), time, np.inf), return_index=True)
    rows = rows[np.isfinite(position[:, rows]).all(axis=0)][:20_000]
    if not len(rows):
        return "ecef"
    fixed = motion(time[rows], position[:, rows])
    if len(fixed.time) >= 3:
        inertial = motion(time[rows], earth_fixed(time[rows], position[:, rows], "teme"))
        if fixed.misfit_deg < inertial.misfit_deg / 2:
            return "ecef"
        if inertial.misfit_deg < fixed.misfit_deg / 2:
            return "j2000"
    raise table.request.error(
        "its x, y and z may be Earth-fixed or inertial, and their motion does not tell; say which with "
        f"{table.request.option('frame', 'ecef', 'j2000', 'teme')}"
    )
