"""Putting a series that is given along one track onto the samples of another, the wanted track."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from thermoscore.core.times import HOUR, MINUTE, Floats, Ints, Mask, gps_lead
from thermoscore.core.track import Track, chunks
from thermoscore.formats.reading import Request
from thermoscore.formats.units import scale_height_km
from thermoscore.models.base import IN_GAP, OUTSIDE_RUN, OtherSatelliteError
from thermoscore.observations.orbit_check import misreadings

SAME_TIME_S = 1.0
MAX_GAP_S = 65.0
# GRACE's twins fly 170 km or more apart, and Swarm A and C mostly over 100 km.
MAX_DISTANCE_KM = 50.0
_SAME_HEIGHT_KM = 2.0
# The Earth's equatorial radius less its polar one.
_FLATTENING_KM = 21.4
# Half the gravity in low orbit, in km/s². It sets how far a chord lies inside the orbit: 9 km for one of 90 s.
_HALF_GRAVITY = 4.5e-3
# More than GPS time's lead over UTC.
_CLOCK_MARGIN_S = 30
# About this many samples are enough to compare two tracks.
_COMPARED_SAMPLES = 20_000
# In the search for a mistake, each guess is tried on this many samples, between rows up to this far apart.
_SAMPLES_PER_GUESS = 300
_LONGEST_CHORD_S = 330.0
# The offset of every time zone from UTC, in quarters of an hour.
_TIME_ZONES = [quarters * HOUR / 4 for quarters in range(-14 * 4, 14 * 4 + 1) if quarters]
_TIME_ZONE_MARGIN = 15 * HOUR


@dataclass(frozen=True)
class _Neighbours:
    """The given rows either side of each wanted time.

    Attributes:
        before: The earlier row. If a row is at the wanted time, or none is found, both rows are the nearest.
        after: The later row.
        weight: The later row's share in a linear interpolation.
        found: Whether a row is at the wanted time, or two rows near enough to each other enclose it.
    """

    before: Ints
    after: Ints
    weight: Floats
    found: Mask

    @classmethod
    def of(cls, given: Floats, wanted: Floats, max_gap: float) -> "_Neighbours":
        """Find the neighbours of each wanted time among the given times. All are in seconds."""
        after = np.minimum(np.searchsorted(given, wanted), len(given) - 1)
        before = np.maximum(after - 1, 0)
        nearest = np.where(np.abs(wanted - given[before]) < np.abs(given[after] - wanted), before, after)
        is_same = np.abs(given[nearest] - wanted) <= SAME_TIME_S
        gap = given[after] - given[before]
        is_between = (given[before] < wanted) & (wanted < given[after]) & (gap <= max_gap) & ~is_same
        divisor = np.where(is_between, gap, 1)
        return cls(
            before=np.where(is_between, before, nearest),
            after=np.where(is_between, after, nearest),
            weight=np.where(is_between, (wanted - given[before]) / divisor, 0.0),
            found=is_same | is_between,
        )

    def distance(self, given: Track, wanted: Track) -> Floats:
        """Compute the km from each wanted sample to where the given track is at that time."""
        position = given[self.before].cartesian()
        if self.weight.any():
            position += self.weight * (given[self.after].cartesian() - position)
        # A chord cuts the corner of the orbit; only the excess over that counts.
        gap = given.time[self.after] - given.time[self.before]
        sag = _HALF_GRAVITY * self.weight * (1 - self.weight) * gap**2
        return np.maximum(np.linalg.norm(position - wanted.cartesian(), axis=0) - sag, 0)


def match(given: Track, density: Floats, wanted: Track, max_gap: float, shift: float) -> tuple[Floats, Counter[str]]:
    """Interpolate log density in time to the wanted samples, and count those without a value by reason.

    The given stamps run `shift` seconds ahead of the wanted ones. No step over `max_gap` seconds is bridged.
    """
    result = np.full(len(wanted), np.nan)
    missing: Counter[str] = Counter()
    for rows in chunks(len(wanted)):
        part = wanted[rows]
        time = part.time + shift
        near = _Neighbours.of(given.time, time, max_gap)
        is_outside = ~near.found & ((time < given.time[0]) | (time > given.time[-1]))
        is_astray = near.found & (near.distance(given, part) > 2 * MAX_DISTANCE_KM)
        values = density[near.before] * (density[near.after] / density[near.before]) ** near.weight
        result[rows] = np.where(near.found & ~is_astray, values, np.nan)
        missing[OUTSIDE_RUN] += int(is_outside.sum())
        missing[IN_GAP] += int((~near.found & ~is_outside).sum())
        missing["at another position"] += int(is_astray.sum())
    return result, Counter({reason: count for reason, count in missing.items() if count})


def clock_shift(given: Track, wanted: Track, max_gap: float, request: Request) -> float:
    """Find the seconds by which the given stamps run ahead: 0, unless the positions show GPS time labelled as UTC.

    Raises:
        OtherSatelliteError: The two tracks are far apart at the same times.
    """
    distance = _median_distance(given, wanted, 0.0, max_gap)
    if distance <= MAX_DISTANCE_KM:
        return 0.0

    lead = float(gps_lead(wanted.time[:1])[0])
    shifted = {shift: _median_distance(given, wanted, shift, max_gap) for shift in (lead, -lead)}
    for shift, shifted_distance in shifted.items():
        # A twin on the same orbit also lines up after a shift, but not as exactly as the same satellite does.
        if shifted_distance <= MAX_DISTANCE_KM / 2:
            return shift

    cause = _likely_cause(given, wanted, request)
    distances = [distance, *shifted.values()]
    if np.isnan(distances).all():
        if cause:
            raise OtherSatelliteError(f"{request.label}: it has none of the observations' times. {cause}")
        return 0.0
    if not np.isfinite(distance):
        distance = np.nanmin(distances)
    finding = (
        f"{request.label}: its positions are typically {distance:,.0f} km from the observations' at the same times "
        f"(the limit is {MAX_DISTANCE_KM:g} km)"
    )
    if cause:
        raise OtherSatelliteError(f"{finding}. {cause}")
    raise OtherSatelliteError(f"{finding}, so it is another satellite's track")


def _median_distance(given: Track, wanted: Track, shift: float, max_gap: float) -> float:
    """Compute the median km between two tracks at the same times. It is NaN if they have none in common."""
    overlap = wanted[wanted.between(given.time[0] - _CLOCK_MARGIN_S, given.time[-1] + _CLOCK_MARGIN_S)]
    sample = overlap[:: max(1, len(overlap) // _COMPARED_SAMPLES)]
    near = _Neighbours.of(given.time, sample.time + shift, max_gap)
    if not near.found.any():
        return np.nan
    return float(np.median(near.distance(given, sample)[near.found]))


def _likely_cause(given: Track, wanted: Track, request: Request) -> str | None:
    """Describe the mistake that would make the given track the satellite's own, if there is one."""
    given = given[:_COMPARED_SAMPLES]
    near = wanted[wanted.between(given.time[0] - _TIME_ZONE_MARGIN, given.time[-1] + _TIME_ZONE_MARGIN)]
    near = near[:: len(near) // _SAMPLES_PER_GUESS + 1]

    def fits(track: Track, shift: float = 0.0) -> bool:
        return _median_distance(track, near, shift, _LONGEST_CHORD_S) <= MAX_DISTANCE_KM

    for shift in _TIME_ZONES:
        if fits(given, shift):
            return _time_zone_advice(shift, request)

    corrected_tracks = misreadings(given, request)
    corrected_tracks["Its longitudes seem to be 180° off"] = replace(given, longitude=given.longitude + 180)
    if len(near):
        level = replace(given, altitude=np.interp(given.time, wanted.time, wanted.altitude))
        offset = float(np.median(given.altitude - level.altitude))
        corrected_tracks[f"It follows the same ground track, but its heights are {offset:+,.0f} km off"] = level
    for cause, track in corrected_tracks.items():
        if fits(track):
            return cause
    return None


def _time_zone_advice(shift: float, request: Request) -> str:
    """Tell the user how to state that the model's clock is `shift` seconds ahead of UTC."""
    if shift > 0:
        sign, direction = "+", "later"
    else:
        sign, direction = "-", "earlier"
    hours, minutes = divmod(round(abs(shift) / MINUTE), 60)
    option = request.option("clock", f"{sign}{hours:02}:{minutes:02}")
    return (
        f"It follows the same orbit {abs(shift) / HOUR:g} h {direction}, so one of the two clocks is not UTC; "
        f"if it is the model's, say so with {option}"
    )


def height_warning(model: str, given: Track, wanted: Track, max_gap: float, shift: float) -> str | None:
    """Warn if a model's densities are for other heights than the satellite's, and say how much that matters."""
    sample = wanted[:: len(wanted) // _COMPARED_SAMPLES + 1]
    near = _Neighbours.of(given.time, sample.time + shift, max_gap)
    heights = given.altitude[near.before] + near.weight * (given.altitude[near.after] - given.altitude[near.before])
    found = near.found & np.isfinite(heights + sample.altitude)
    offset = (heights - sample.altitude)[found]
    if not len(offset) or np.mean(np.abs(offset)) <= _SAME_HEIGHT_KM:
        return None

    mean_offset = float(offset.mean())
    scale_height = scale_height_km(float(sample.altitude[found].mean()))
    density_error = abs(np.expm1(-mean_offset / scale_height))
    if mean_offset < 0:
        heights_are, density_is = "low", "high"
    else:
        heights_are, density_is = "high", "low"
    warning = (
        f"{model} has heights that are {abs(mean_offset):.0f} km {heights_are} on average ({offset.min():+.0f} to "
        f"{offset.max():+.0f} km against the satellite's), which makes its density about "
        f"{density_error:.0%} too {density_is}."
    )
    flattening = _FLATTENING_KM * np.sin(np.radians(sample.latitude[found])) ** 2
    if np.std(offset + flattening) < np.std(offset) / 2:
        warning += " They seem to be heights above a sphere, not above the ellipsoid."
    return warning
